"""A causal filter that takes out mains hum, of either frequency, and the electrode's offset.

`scipy.signal.sosfilt` would do, but importing it would double the daemon's memory. So the recursion is unrolled once
into a matrix that takes a hop of input and the filter's state to a hop of output and the next state.
"""

from functools import cache

import numpy as np

from volition_models.arrays import Floats
from volition_models.signal.windows import HOP, RATE_HZ

NOTCHES_HZ = (50, 50, 50, 60, 60, 60, 100, 100, 120, 120)
"""Repeats make a notch's floor wide, for headsets whose clock is half a percent off."""
POLE_RADIUS = 0.9
"""A notch about 8 Hz wide, which stops ringing in a fraction of a second."""
HIGH_PASS_HZ = 0.5
SETTLING = 6 * HOP
"""Samples of silence at the start of a run, while strong hum still rings in the notches."""


def sections() -> Floats:
    """The filter as rows of (b0, b1, b2, 1, a1, a2)."""
    pole = np.exp(-2 * np.pi * HIGH_PASS_HZ / RATE_HZ)
    rows = [[pole, -pole, 0, 1, -pole, 0]]
    for cosine in np.cos(2 * np.pi * np.array(NOTCHES_HZ) / RATE_HZ):
        zeros = np.array([1, -2 * cosine, 1])
        poles = zeros * POLE_RADIUS ** np.arange(3)
        rows.append([*(zeros * poles.sum() / zeros.sum()), *poles])
    return np.array(rows)


@cache
def _hop_matrix() -> Floats:
    """Run the filter over one hop for each input sample and state variable alone. Both are overwritten in place."""
    cascade = sections()
    matrix = np.eye(HOP + 2 * len(cascade))
    for (b0, b1, b2, _, a1, a2), state in zip(cascade, matrix[HOP:].reshape(len(cascade), 2, -1), strict=True):
        for sample in matrix[:HOP]:
            output = b0 * sample + state[0]
            state[0], state[1] = b1 * sample - a1 * output + state[1], b2 * sample - a2 * output
            sample[:] = output
    return matrix


class MainsFilter:
    """Filters one unbroken run at 256 Hz, a whole number of hops at a time."""

    def __init__(self) -> None:
        self._matrix = _hop_matrix()
        self._vector: Floats = np.zeros(len(self._matrix))
        self._offset_uv = 0.0
        self._seen = 0

    def __call__(self, samples_uv: Floats) -> Floats:
        hops = samples_uv.reshape(-1, HOP)
        if self._seen == 0 and len(hops):
            self._offset_uv = float(np.average(hops[0], weights=np.hanning(HOP)))  # tapered, so that hum cancels
        hops = hops - self._offset_uv
        for hop in hops:
            self._vector[:HOP] = hop
            self._vector = self._matrix @ self._vector
            hop[:] = self._vector[:HOP]
        filtered = hops.ravel()
        filtered[: max(0, SETTLING - self._seen)] = 0
        self._seen += len(filtered)
        return filtered
