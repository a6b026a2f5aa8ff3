"""Ten statistics of each set of coefficients in a three-level db4 decomposition (Postalcioglu 2021)."""

import numpy as np
import pywt
from numpy.lib.stride_tricks import sliding_window_view

from volition_models.arrays import Floats
from volition_models.features.statistics import TINY, centre, energy_entropy, skewness_and_kurtosis

WAVELET = "db4"
LEVELS = 3
LEAST_SAMPLES = 56
"""Fewer, and every coefficient of the last level would lean on the window's edges."""
_STATISTICS = (
    *("log_welch_power", "skewness", "kurtosis", "log_band_power", "median"),
    *("deviation", "minimum", "maximum", "log_energy", "entropy"),
)
NAMES = tuple(f"{level}_{statistic}" for level in ("a3", "d3", "d2", "d1") for statistic in _STATISTICS)


def welch_power(values: Floats) -> Floats:
    """The area under Welch's spectrum: three half-overlapping Hann segments, each less its mean.

    By Parseval's theorem that is the segments' tapered mean square, so no transform is needed.
    """
    length = values.shape[-1] // 2
    taper = np.hanning(length + 1)[:-1]
    tapered = centre(sliding_window_view(values, length, axis=-1)[..., :: length - length // 2, :]) * taper
    return np.asarray(np.vecdot(tapered, tapered).mean(axis=-1) / (taper @ taper))


def _statistics(values: Floats) -> list[Floats]:
    energy = np.vecdot(values, values)
    return [
        np.log(welch_power(values) + TINY),
        *skewness_and_kurtosis(values),
        np.log(energy / values.shape[-1] + TINY),
        np.median(values, axis=-1),
        values.std(axis=-1, ddof=1),
        values.min(axis=-1),
        values.max(axis=-1),
        np.log(energy + TINY),
        energy_entropy(values),
    ]


def wavelet_statistics(windows: Floats) -> Floats:
    """Shape (..., n_samples) to (..., 40), in the order of `NAMES`."""
    levels = pywt.wavedec(np.array(windows), WAVELET, level=LEVELS)  # a copy: PyWavelets refuses read-only views
    return np.stack([column for level in levels for column in _statistics(level)], axis=-1)
