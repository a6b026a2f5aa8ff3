"""Cutting a stream into overlapping windows."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from volition_models.arrays import Floats

RATE_HZ = 256
WINDOW = 512
HOP = 16
WINDOW_S = WINDOW / RATE_HZ
HOP_S = HOP / RATE_HZ

_Float = TypeVar("_Float", bound=np.floating)


def sliding(samples: NDArray[_Float], length: int, hop: int) -> NDArray[_Float]:
    """A view of contiguous `samples` with shape (n_windows, length). NumPy's own takes ten times as long to make."""
    count = max(0, (len(samples) - length) // hop + 1)
    return np.ndarray((count, length), samples.dtype, samples, 0, (hop * samples.itemsize, samples.itemsize))


class Windower:
    """Gives every window of `length` samples that ends on a hop, as soon as its last sample is in."""

    def __init__(self, length: int = WINDOW, hop: int = HOP) -> None:
        self._length, self._hop = length, hop
        self._held: Floats = np.empty(0)

    def push(self, samples: Floats) -> Floats:
        """The windows that `samples` complete, shape (n_windows, length). They share memory: do not write to them."""
        held = np.concatenate((self._held, samples))
        windows = sliding(held, self._length, self._hop)
        self._held = held[len(windows) * self._hop :]
        return windows
