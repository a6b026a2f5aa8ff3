"""A simulated person's forehead EEG. It proves plumbing, never accuracy.

The background, blinks and hum are sized like real forehead recordings. The difference between the two states runs the
usual way (concentration blocks alpha and raises beta) but is far larger than most people's, so it is easy to learn.
"""

from collections.abc import Sequence
from math import ceil

import numpy as np

from volition_models.arrays import Floats
from volition_models.recording import Recording, Segment, Span
from volition_models.states import INTENTION, LABELS

RHYTHMS = (
    # centre in Hz, width in Hz, microvolts rms at rest, and when concentrating
    (6.0, 1.2, 0.5, 1.8),
    (10.0, 0.9, 6.5, 1.0),
    (21.0, 4.5, 0.8, 3.2),
    (38.0, 9.0, 0.4, 1.6),
)
BACKGROUND_UV = 7.0
HUM_HZ, HUM_UV = 50.0, 2.0
BLINK_S, BLINK_UV, BLINK_EVERY_S = 0.35, (50.0, 110.0), (3.0, 9.0)
REACTION_S = 0.25
"""The time constant of a change of state."""


def _density(frequency_hz: Floats, concentrating: bool) -> Floats:
    """Power in each frequency bin, in square microvolts."""
    amplifier = frequency_hz**2 / (frequency_hz**2 + 0.5**2) / (1 + (frequency_hz / 70) ** 4)
    background = amplifier / (frequency_hz + 0.3) ** 1.4
    power = BACKGROUND_UV**2 * background / background.sum()
    for centre_hz, width_hz, rest_uv, intention_uv in RHYTHMS:
        peak = np.exp(-0.5 * ((frequency_hz - centre_hz) / width_hz) ** 2)
        power += (intention_uv if concentrating else rest_uv) ** 2 * peak / max(peak.sum(), 1.0)
    return np.asarray(power)


class SimulatedPerson:
    """An endless signal that follows `concentrating`. A seed gives the same signal however it is read."""

    def __init__(self, rate_hz: float = 512.0, seed: int = 0) -> None:
        self.rate_hz = rate_hz
        self.concentrating = False
        self._random = np.random.default_rng(seed)
        self._step = ceil(2 * rate_hz)
        frequency_hz = np.linspace(0, rate_hz / 2, self._step + 1)
        self._gains = self._step * np.sqrt([_density(frequency_hz, state) for state in (False, True)])
        self._taper = np.sin(np.pi * (np.arange(2 * self._step) + 0.5) / (2 * self._step))
        self._made = -self._step
        self._next_blink = round(self._random.uniform(*BLINK_EVERY_S) * rate_hz)
        self._overlap: Floats = np.zeros((2, self._step))
        self._make()  # fades in from silence, so it is not used
        self._ready: Floats = np.empty((2, 0))
        self._effort = 0.0

    def read(self, count: int) -> Floats:
        """The next samples in microvolts, shape (count,)."""
        missing = count - self._ready.shape[1]
        if missing > 0:
            self._ready = np.hstack([self._ready, *(self._make() for _ in range(ceil(missing / self._step)))])
        (resting, thinking), self._ready = self._ready[:, :count], self._ready[:, count:]
        goal = float(self.concentrating)
        effort = goal + (self._effort - goal) * np.exp(np.arange(count + 1) / (-REACTION_S * self.rate_hz))
        self._effort = float(effort[-1])
        return np.asarray(resting + effort[1:] * (thinking - resting))

    def _make(self) -> Floats:
        """The next two seconds in both states, shape (2, step): shaped noise in half-overlapping tapered frames."""
        real, imaginary = self._random.standard_normal((2, self._gains.shape[1]))
        frame = np.fft.irfft(self._gains * (real + 1j * imaginary)) * self._taper
        while self._next_blink < self._made + self._step:
            shape = self._blink()
            start = self._next_blink - self._made
            frame[:, start : start + len(shape)] += shape
            self._next_blink += round(self._random.uniform(*BLINK_EVERY_S) * self.rate_hz)
        time_s = (self._made + np.arange(self._step)) / self.rate_hz
        hum = HUM_UV * np.sqrt(2) * np.sin(2 * np.pi * HUM_HZ * time_s)
        done, self._overlap = self._overlap + frame[:, : self._step] + hum, frame[:, self._step :]
        self._made += self._step
        return np.asarray(done)

    def _blink(self) -> Floats:
        """A sharp peak, and the shallow dip that an amplifier's high-pass leaves after it."""
        length = round(BLINK_S * self.rate_hz)
        shape = np.concatenate((np.hanning(length) ** 2, -0.2 * np.hanning(2 * length)))
        return self._random.uniform(*BLINK_UV) * shape


def simulated_recording(blocks: Sequence[tuple[str, float]], rate_hz: float = 512, seed: int = 0) -> Recording:
    """One unbroken recording of (label, seconds) blocks. Any label but `intention` and `rest` is unlabelled rest."""
    person = SimulatedPerson(rate_hz, seed)
    parts, labels, start_s = [np.empty(0)], [], 0.0
    for label, seconds in blocks:
        person.concentrating = label == INTENTION
        parts.append(person.read(round((start_s + seconds) * rate_hz) - round(start_s * rate_hz)))
        if label in LABELS:
            labels.append(Span(start_s, start_s + seconds, label))
        start_s += seconds
    segment = Segment(0.0, np.concatenate(parts)[:, np.newaxis])
    return Recording(f"simulated-{seed}", float(rate_hz), ("Fp1",), (segment,), tuple(labels))
