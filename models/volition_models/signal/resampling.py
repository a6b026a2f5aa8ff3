"""Causal resampling to the decoder's rate.

SciPy's resamplers look ahead and keep no state between chunks, and importing `scipy.signal` would double the
daemon's memory, so this polyphase filter is our own.
"""

from fractions import Fraction
from functools import lru_cache
from math import ceil

import numpy as np

from volition_models.arrays import Floats, Samples
from volition_models.signal.windows import RATE_HZ, sliding

_HALF_WIDTH = 10
"""Samples, at the lower of the two rates, on each side of the kernel's centre. This is also the filter's delay."""
_KAISER_BETA = 5.0
_MOST_PHASES = 4096


@lru_cache(maxsize=8)
def _kernels(up: int, down: int) -> Floats:
    """A windowed sinc for each of the `up` places where an output can fall between two inputs."""
    stretch = max(1.0, down / up)
    half = ceil(_HALF_WIDTH * stretch)
    offset = np.arange(2 * half + 1) - half + np.arange(up)[:, None] / up
    taper = np.i0(_KAISER_BETA * np.sqrt(np.clip(1 - (offset / half) ** 2, 0, None))) * (np.abs(offset) <= half)
    kernels = np.sinc(offset / stretch) * taper
    return np.asarray(kernels / kernels.sum(axis=1, keepdims=True))


class Resampler:
    """After t seconds of input it has given floor(256 t) samples, each computed from the past alone."""

    def __init__(self, rate_hz: float) -> None:
        ratio = Fraction(rate_hz / RATE_HZ).limit_denominator(_MOST_PHASES)
        self._down, self._up = ratio.numerator, ratio.denominator
        self._kernels = _kernels(self._up, self._down)
        self._past: Floats | None = None
        self._taken = 0
        self._given = 0

    def inputs_for(self, outputs: int) -> int:
        """How many input samples it takes, from the start, to give that many outputs."""
        return -(-outputs * self._down // self._up)

    def push(self, samples: Samples) -> Floats:
        """The outputs that these samples, shape (n_samples,), complete."""
        if self._up == self._down or len(samples) == 0:
            return samples.astype(np.float64)
        taps = self._kernels.shape[1]
        if self._past is None:
            self._past = np.full(taps - 1, samples[0], np.float64)  # no step from zero up to the signal's offset
        held: Floats = np.concatenate((self._past, samples), dtype=np.float64)
        total = (self._taken + len(samples)) * self._up // self._down
        if self._up == 1:  # ThinkGear's case: one kernel, and evenly spaced inputs
            first = self.inputs_for(self._given + 1) - 1 - self._taken
            outputs = np.vecdot(sliding(held[first:], taps, self._down), self._kernels[0])
        else:
            newest, phase = np.divmod(-np.arange(self._given + 1, total + 1) * self._down, self._up)
            outputs = np.vecdot(sliding(held, taps, 1)[-newest - 1 - self._taken], self._kernels[phase])
        self._past = held[len(samples) :]
        self._taken += len(samples)
        self._given = total
        return np.asarray(outputs)
