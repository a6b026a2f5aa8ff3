"""How large, how recent and how alike the blinks in a window are.

Each blink has one steepest edge, whichever way up it points and however the headset has filtered or clipped it. So a
window is reduced to its slope between about 2 and 8 Hz, turned so that its steepest edges rise, and each tall peak
of that slope is taken for a blink. Whether it is one is left to the classifier.
"""

import numpy as np

from volition_models.arrays import Floats, Ints
from volition_models.signal.windows import RATE_HZ, WINDOW

BLINKS = 4
"""How many are described, the latest first."""
SLICES = 8
NAMES = (
    "size",
    "background",
    "count",
    "skewness",
    "kurtosis",
    "crossings",
    "periodicity",
    "period",
    "latest_slope",
    *(f"{name}_{n}" for name in ("present", "age", "height", "dip_before", "dip_after") for n in range(1, BLINKS + 1)),
    *(f"{name}_{n}" for name in ("interval", "unlikeness", "size_change") for n in range(1, BLINKS)),
    *(f"tempo_change_{n}" for n in range(1, BLINKS - 1)),
    "overdue",
    *(f"slice_{n}" for n in range(1, SLICES + 1)),
)
LEAST_HEIGHT = 0.4
"""Of the window's tallest peak. Lower ones are the slower edges of the same blinks."""
NO_INTERVAL_S = 2.0
"""Stands for an interval that the window does not hold."""

_STEP = 4
"""The slope is kept at 64 Hz. Its samples are called points."""
_POINT_S = _STEP / RATE_HZ
_POINTS = 112
_NEAREST = 8
"""Of two peaks within this many points, only the taller counts."""
_BEFORE, _AFTER = 12, 12
"""The points on each side of a peak that belong to its blink."""
_LAGS = range(11, 80)
"""The points from one blink to the next, at the fastest and the slowest tempo that a window can show."""
_LOG_LAGS_S = np.log(np.array(_LAGS) * _POINT_S)
_FLOOR_UV = 1.0


def _slope_kernel() -> Floats:
    """The change of the smoothed samples over 80 ms. Offset and hum do not get through."""
    smooth = np.hanning(43)[1:-1] ** 1.5
    return np.asarray((np.pad(smooth, (20, 0)) - np.pad(smooth, (0, 20))) / smooth.sum())


_KERNEL = _slope_kernel()
_FIRST = WINDOW - _STEP * (_POINTS - 1) - len(_KERNEL)
"""The first sample under the kernel, so that the last point ends with the window."""
_EVERY_POINT = np.arange(_POINTS)

# Tables by a peak's point. Their last row, -1, stands for no peak.
_AGE_S = np.append(_EVERY_POINT[::-1], _POINTS) * _POINT_S
_AROUND = _EVERY_POINT[:, None] + np.arange(-_BEFORE, _AFTER + 1)
_SEEN = np.pad((_AROUND >= 0) & (_AROUND < _POINTS), ((0, 1), (0, 0))).astype(np.float64)
"""1 for the points of its blink that lie within the window."""


def _stretches(rows: Floats, first: int, count: int, length: int, step: int = 1) -> Floats:
    """A view of contiguous `rows` with shape (n_rows, count, length). The stretches begin `step` apart."""
    size = rows.itemsize
    return np.ndarray((len(rows), count, length), rows.dtype, rows, first * size, (rows.strides[0], step * size, size))


def _slope(windows: Floats) -> Floats:
    """Shape (n_windows, `_POINTS`), about its mean, which removes drift."""
    slope: Floats = np.vecdot(_stretches(np.ascontiguousarray(windows), _FIRST, _POINTS, len(_KERNEL), _STEP), _KERNEL)
    slope -= slope.sum(axis=1, keepdims=True) / _POINTS
    return slope


def _peaks(slope: Floats, padded: Floats) -> tuple[Ints, Ints]:
    """The points of each row's last `BLINKS` tall peaks, latest first and -1 where there is none; and their count."""
    tallest = _stretches(padded, _BEFORE - _NEAREST, 2 * _NEAREST + 1, _POINTS).max(axis=1)
    peak = (slope >= tallest) & (slope > LEAST_HEIGHT * slope.max(axis=1, keepdims=True))
    peak[:, :: _POINTS - 1] = False
    return np.sort(np.where(peak, _EVERY_POINT, -1))[:, : -BLINKS - 1 : -1], peak.sum(axis=1)


def blink_features(windows: Floats) -> Floats:
    """Shape (n_windows, 512) to (n_windows, len(NAMES)).

    `size` is the log of the steepest edge in microvolts, and no other feature depends on the gain. Ages are in
    seconds, and intervals are logs of seconds.
    """
    slope = _slope(windows)
    size = np.abs(slope).max(axis=1, keepdims=True) + _FLOOR_UV
    slope /= size
    squares, steepness = slope * slope, np.abs(slope)
    power = np.vecdot(slope, slope) + 1e-6
    skewness = np.vecdot(squares, slope) / power
    slope *= np.copysign(1.0, skewness)[:, None]
    padded = np.zeros((len(slope), _BEFORE + _POINTS + _LAGS.stop))
    padded[:, _BEFORE : _BEFORE + _POINTS] = slope
    repeats = np.vecdot(_stretches(padded, _BEFORE + _LAGS.start, len(_LAGS), _POINTS), slope[:, None])

    at, count = _peaks(slope, padded)
    seen, age_s = _SEEN.take(at, axis=0), _AGE_S.take(at)
    waves = _stretches(padded, 0, _POINTS + _LAGS.stop - _AFTER, _AROUND.shape[1])[np.arange(len(at))[:, None], at]
    height = waves[:, :, _BEFORE]
    least_height = np.maximum(height, 0.1)
    log_height, waves = np.log(least_height), waves / least_height[:, :, None]
    dips = np.maximum(np.minimum.reduceat(waves, (0, _BEFORE), axis=2), -2.0)
    paired = at[:, 1:] >= 0
    difference = (waves[:, 1:] - waves[:, :-1]) * seen[:, 1:] * seen[:, :-1]
    unlikeness = np.sqrt(np.vecdot(difference, difference) / (np.vecdot(seen[:, 1:], seen[:, :-1]) + 1.0))
    interval_s = np.where(paired, age_s[:, 1:] - age_s[:, :-1], NO_INTERVAL_S)
    interval, rising = np.log(interval_s), slope > 0.0
    of_the_whole = (
        np.log(size[:, 0]),
        np.log(np.sort(squares)[:, _POINTS // 3] + 1e-4) / 2.0,
        count,
        np.abs(skewness),
        np.log(_POINTS * np.vecdot(squares, squares) / (power * power) + 1.0),
        (rising[:, 1:] != rising[:, :-1]).sum(axis=1),
        repeats.max(axis=1) / power,
        _LOG_LAGS_S.take(repeats.argmax(axis=1)),
        steepness[:, -3:].max(axis=1),
    )
    return np.concatenate(
        (
            np.array(of_the_whole).T,
            seen[:, :, _BEFORE],
            age_s,
            height,
            dips[:, :, 0],
            dips[:, :, 1],
            interval,
            np.where(paired, unlikeness, 0.5),
            np.where(paired, np.abs(log_height[:, 1:] - log_height[:, :-1]), 1.0),
            np.where(paired[:, 1:], np.abs(interval[:, 1:] - interval[:, :-1]), 1.0),
            np.minimum(age_s[:, :1] / interval_s[:, :1], 3.0),
            steepness.reshape(len(slope), SLICES, -1).max(axis=2),
        ),
        axis=1,
    )
