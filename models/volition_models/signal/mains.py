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
IMAGE_HZ, IMAGE_POLE_RADIUS = 68, 0.97
"""Resampling from 128 Hz leaves a faint mirror image of 60 Hz hum, for which a narrow notch will do."""
HIGH_PASS_HZ = 0.5
SETTLING = 6 * HOP
"""Samples of silence at the start of a run, while strong hum still rings in the notches."""
_POLE = np.exp(-2 * np.pi * HIGH_PASS_HZ / RATE_HZ)


def sections() -> Floats:
    """The filter as rows of (b0, b1, b2, 1, a1, a2). The high-pass is last."""
    rows = []
    for notch_hz, radius in [*((hz, POLE_RADIUS) for hz in NOTCHES_HZ), (IMAGE_HZ, IMAGE_POLE_RADIUS)]:
        zeros = np.array([1, -2 * np.cos(2 * np.pi * notch_hz / RATE_HZ), 1])
        poles = zeros * radius ** np.arange(3)
        rows.append([*(zeros * poles.sum() / zeros.sum()), *poles])
    return np.array([*rows, [_POLE, -_POLE, 0, 1, -_POLE, 0]])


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
        if self._seen == 0 and len(samples_uv):
            self._offset_uv = float(samples_uv[0])
        filtered = samples_uv - self._offset_uv
        for hop in filtered.reshape(-1, HOP):
            self._vector[:HOP] = hop
            self._vector = self._matrix @ self._vector
            hop[:] = self._vector[:HOP]
            if self._seen < SETTLING:
                # Hum may have put the first sample far from the true offset. This restarts the high-pass from zero.
                self._vector[-2] -= _POLE * hop[-1]
                hop[:] = 0
            self._seen += HOP
        return filtered
