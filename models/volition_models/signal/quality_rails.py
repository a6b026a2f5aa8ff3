"""Clipping, found in the samples as they arrived, since resampling would blur it.

A *rail* is a limit of the amplifier. It is either declared, or shows as many samples at a window's highest or lowest
value.
"""

from typing import NamedTuple

import numpy as np

from volition_models.arrays import Bools, Floats, Samples
from volition_models.signal.windows import WINDOW_S, sliding

SHOWN_SHARE = 0.05
"""With this share of a window's samples at its highest or its lowest value, that value is a rail."""
SHOWN_WITHIN = 0.0015
"""How near a sample must be to that value, as a share of the window's range: just over one count of ten bits."""
LEAST_RANGE_UV = 50.0
"""A fainter signal repeats its extremes merely because the converter has few steps."""
BRIEF_S = 0.015
"""Hum stays at a rail, or crosses to the other, for less time than this. A blink takes longer."""


class Clipping(NamedTuple):
    """How one window touches the rails."""

    share: float = 0.0
    """Of its samples."""
    brief_share: float = 0.0
    """Of its samples, counting only brief touches."""
    longest_s: float = 0.0
    """The longest stay at a rail."""
    swings: int = 0
    """Brief crossings from one rail to the other."""


_NONE = Clipping()


class RailWatcher:
    """Watches one unbroken run. Samples are counted from its start."""

    def __init__(self, limits_uv: tuple[float, float] | None) -> None:
        low_uv, high_uv = limits_uv or (-np.inf, np.inf)
        margin_uv = (high_uv - low_uv) * 1e-4 if limits_uv else 0  # less than a count, more than rounding
        self._low_uv, self._high_uv = low_uv + margin_uv, high_uv - margin_uv
        self._held: Samples = np.empty(0, np.float32)  # single precision stays so, which halves the work
        self._first = 0
        self._length = 0

    def see(self, samples_uv: Samples) -> None:
        """Take the next samples."""
        self._held = np.concatenate((self._held, samples_uv))

    def clipping(self, spans: list[tuple[int, int]]) -> list[Clipping]:
        """For the next windows, each given as its first sample and the one after its last."""
        self._length = self._length or spans[0][1] - spans[0][0]  # at some rates, spans differ by a sample
        starts = [end - self._length - self._first for _, end in spans]
        held, self._held, self._first = self._held, self._held[starts[-1] :], self._first + starts[-1]
        if len(spans) == 1 and self._plainly_clear(self._held[: self._length]):
            return [_NONE]

        windows = sliding(held, self._length, 1)[starts]
        lowest, highest = windows.min(axis=1), windows.max(axis=1)
        near = np.where(highest - lowest >= LEAST_RANGE_UV, SHOWN_WITHIN * (highest - lowest), -1.0)
        at_lowest, at_highest = windows <= (lowest + near)[:, None], windows >= (highest - near)[:, None]
        low_shows, high_shows = _share(at_lowest) >= SHOWN_SHARE, _share(at_highest) >= SHOWN_SHARE
        found = [_NONE] * len(spans)
        for i in np.flatnonzero(low_shows | high_shows | (lowest <= self._low_uv) | (highest >= self._high_uv)):
            low = at_lowest[i] if low_shows[i] else windows[i] <= self._low_uv
            high = at_highest[i] if high_shows[i] else windows[i] >= self._high_uv
            found[i] = _measure(low, high)
        return found

    def _plainly_clear(self, window: Samples) -> bool:
        """A short cut for live use. Sorting costs less than the search above for one window, and more for many."""
        ordered, many = np.sort(window), max(0, int(SHOWN_SHARE * len(window)) - 1)
        lowest, low, high, highest = map(ordered.item, (0, many, -1 - many, -1))
        thinning_out = min(low - lowest, highest - high) > 2 * SHOWN_WITHIN * (highest - lowest)
        return bool(thinning_out and self._low_uv < lowest and highest < self._high_uv)


def _share(flags: Bools) -> Floats:
    return np.asarray(np.bitwise_count(np.packbits(flags, axis=1)).sum(axis=1) / flags.shape[1])


def _measure(low: Bools, high: Bools) -> Clipping:
    side = np.zeros(len(low) + 2, np.int8)
    side[1:-1] = high.view(np.int8) - low.view(np.int8)
    edges = np.flatnonzero(side[1:] != side[:-1])
    at_rail = side[edges + 1] != 0
    starts, ends = edges[at_rail], edges[1:][at_rail[:-1]]
    stays, brief = ends - starts, BRIEF_S / WINDOW_S * len(low)
    swings = (side[starts[1:] + 1] != side[ends[:-1]]) & (starts[1:] - ends[:-1] < brief)
    return Clipping(
        int(stays.sum()) / len(low),
        int(stays[stays < brief].sum()) / len(low),
        int(stays.max(initial=0)) / len(low) * WINDOW_S,
        int(swings.sum()),
    )
