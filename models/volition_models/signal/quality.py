"""Whether a window can be trusted, and if not, why.

The limits are in microvolts and sit well outside real forehead EEG with natural blinks, which must pass. A window is
judged on itself alone, so nothing here can learn to accept a bad signal.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from volition_models.arrays import Bools, Floats, Ints, Samples
from volition_models.signal.windows import HOP, RATE_HZ, WINDOW, sliding
from volition_models.states import Signal

CLIPPED_SHARE = 0.15
"""Of a window's samples at the amplifier's limits. A large blink touches them for less."""
SWINGS = 6
"""From one limit to the other within a window. A loose electrode does this in 60 ms; a blink, at most twice."""
ADRIFT_SHARE = 0.5
"""Hum that clips more than this leaves nothing of the person: the electrode is as good as off."""
STILL_UV = 0.01
STILL_HOPS = 5
"""A window is flat when this many of its 32 hops hold nothing but an offset, a slope and hum."""
FAINT_UV = 0.35
"""Less than this between 4 and 30 Hz is the converter's own noise."""
SWAY_UV = 200.0
"""Root mean square of slow movement, after taking out a steady drift."""
BURST_UV = 80.0
"""Root mean square of fast activity within one hop: a knock, a pop, a clenched jaw."""
HARMONIC_SHARE = 0.15
"""Strong hum brings harmonics that count as fast activity, so this share of it is forgiven."""
LOUD_UV = 90.0
"""Root mean square between 4 and 30 Hz."""
HISS_RATIO = 0.35
"""EEG falls with frequency. Power density at 65-95 Hz over that at 1-12 Hz is 1 for white noise."""
AERIAL_RATIOS = (0.5, 0.08)
"""The same for 25-45 Hz and for 65-95 Hz. Under strong hum, a spectrum this level is an electrode in the air."""
HUM_NOTICED_UV = 25.0
HUM_REMOVABLE_UV = 1000.0

_HOPS = WINDOW // HOP
_HZ = np.fft.rfftfreq(WINDOW, 1 / RATE_HZ)
_TAPER = np.hanning(WINDOW)
_TAPER *= sqrt(2 / (WINDOW * _TAPER @ _TAPER))  # so that a band's bins sum to its mean square


def _band(low_hz: float, high_hz: float) -> Floats:
    return ((low_hz <= _HZ) & (high_hz >= _HZ)).astype(np.float64)


def _density(low_hz: float, high_hz: float) -> Floats:
    return _band(low_hz, high_hz) / float(_band(low_hz, high_hz).sum())


def _remover(*shapes: Floats) -> Floats:
    """A matrix that takes the best-fitting mix of these shapes out of a row."""
    basis = np.array(shapes).T
    return np.eye(len(basis)) - basis @ np.linalg.pinv(basis)


_BANDS = np.array([_band(4, 30), _band(48, 52) + _band(58, 62), _density(1, 12), _density(25, 45), _density(65, 95)]).T
_TICKS = np.arange(HOP) / RATE_HZ
_HUM_SHAPES = (wave(2 * np.pi * mains_hz * _TICKS) for mains_hz in (50, 60) for wave in (np.sin, np.cos))
_FAST_PART = _remover(np.ones(HOP), _TICKS, *_HUM_SHAPES) / sqrt(HOP)
_SWAY_PART = _remover(np.ones(_HOPS), np.arange(_HOPS, dtype=np.float64)) / sqrt(_HOPS)


@dataclass(frozen=True, eq=False)
class Assessment:
    """The condition of each of a run of windows."""

    signal: list[Signal]
    quality: Floats
    """0 to 1. Zero means that the window is withheld from the classifier."""


def _judge(clipped: float, still: int, sway_uv: float, burst_uv: float, powers: list[float]) -> tuple[Signal, float]:
    eeg_uv, hum_uv = sqrt(powers[0]), sqrt(powers[1])
    low, middle, high = powers[2:]
    humming = hum_uv > max(HUM_NOTICED_UV, 2 * eeg_uv)
    if humming and clipped > ADRIFT_SHARE:
        return Signal.NO_CONTACT, 0.0
    if clipped >= CLIPPED_SHARE:
        return (Signal.HUM if humming else Signal.CLIPPING), 0.0
    if still >= STILL_HOPS or eeg_uv < FAINT_UV:
        return (Signal.NO_CONTACT if humming else Signal.FLAT), 0.0
    if humming and hum_uv > HUM_REMOVABLE_UV:
        return Signal.HUM, 0.0
    roughness = max(sway_uv / SWAY_UV, burst_uv / (BURST_UV + HARMONIC_SHARE * hum_uv), eeg_uv / LOUD_UV)
    if not roughness < 1:
        return Signal.NOISY, 0.0
    if humming and middle > AERIAL_RATIOS[0] * low and high > AERIAL_RATIOS[1] * low:
        return Signal.NO_CONTACT, 0.0
    if high > HISS_RATIO * low:
        return Signal.NOISY, 0.0
    worst = max(roughness, hum_uv / HUM_REMOVABLE_UV, clipped / CLIPPED_SHARE)
    return (Signal.HUM if humming else Signal.GOOD), 1 - 0.9 * worst * worst


class QualityMonitor:
    """Watches one unbroken run of signal. Raw samples are counted from its start."""

    def __init__(self, limits_uv: tuple[float, float] | None) -> None:
        self._rails_uv = None
        if limits_uv:
            margin_uv = (limits_uv[1] - limits_uv[0]) * 1e-4  # less than a count, more than rounding
            self._rails_uv = (limits_uv[0] + margin_uv, limits_uv[1] - margin_uv)
        self._seen = 0
        self._contact_since = 0
        self._clipped: Ints = np.empty(0, np.int64)
        self._clipped_high: Bools = np.empty(0, bool)
        self._hops: Floats = np.empty((2, 0))

    def see_raw(self, samples_uv: Samples, contact: bool) -> None:
        """Note what resampling would blur: which samples are clipped, and which the headset disowns."""
        if self._rails_uv:
            (clipped,) = ((samples_uv <= self._rails_uv[0]) | (samples_uv >= self._rails_uv[1])).nonzero()
            if len(clipped):
                self._clipped = np.concatenate((self._clipped, clipped + self._seen))
                self._clipped_high = np.concatenate((self._clipped_high, samples_uv[clipped] >= self._rails_uv[1]))
        self._seen += len(samples_uv)
        if len(samples_uv) and not contact:
            self._contact_since = self._seen

    def assess(self, hops: Floats, windows: Floats, raw_spans: list[tuple[int, int]]) -> Assessment:
        """Judge the unfiltered `windows` that the new `hops` of samples completed, given each one's raw samples."""
        rows = hops.reshape(-1, HOP)
        fast = rows @ _FAST_PART
        held = np.concatenate((self._hops, (rows.sum(axis=1) / HOP, np.sqrt(np.vecdot(fast, fast)))), axis=1)
        self._hops = held[:, len(windows) :]
        if len(windows) == 0:
            return Assessment([], np.empty(0))

        levels, activity = sliding(held[0], _HOPS, 1), sliding(held[1], _HOPS, 1)
        sway = levels @ _SWAY_PART
        spectrum = np.fft.rfft((windows - levels.sum(axis=1, keepdims=True) / _HOPS) * _TAPER)
        measures = zip(
            self._clipped_shares(raw_spans),
            (activity < STILL_UV).sum(axis=1).tolist(),
            np.sqrt(np.vecdot(sway, sway)).tolist(),
            activity.max(axis=1).tolist(),
            ((spectrum.real**2 + spectrum.imag**2) @ _BANDS).tolist(),
            strict=True,
        )
        verdicts = [
            _judge(*measured) if first >= self._contact_since else (Signal.NO_CONTACT, 0.0)
            for (first, _), measured in zip(raw_spans, measures, strict=True)
        ]
        return Assessment([signal for signal, _ in verdicts], np.array([quality for _, quality in verdicts]))

    def _clipped_shares(self, raw_spans: list[tuple[int, int]]) -> list[float]:
        """For each window. One that swings between the limits counts as clipped however briefly it touches them."""
        if len(self._clipped) == 0:
            return [0.0] * len(raw_spans)
        before = np.searchsorted(self._clipped, raw_spans)
        shares = np.diff(before)[:, 0] / np.diff(raw_spans)[:, 0]
        (swings,) = np.diff(self._clipped_high).nonzero()
        swinging = np.searchsorted(swings, before[:, 1] - 1) - np.searchsorted(swings, before[:, 0]) >= SWINGS
        self._clipped, self._clipped_high = self._clipped[before[-1, 0] :], self._clipped_high[before[-1, 0] :]
        return list(np.maximum(shares, CLIPPED_SHARE * swinging).tolist())
