"""Statistics of each channel's cross-correlation with a reference, after the filters of Krishna et al. 2016."""

from functools import lru_cache

import numpy as np

from volition_models.arrays import Floats
from volition_models.features.statistics import TINY, centre, shares, skewness_and_kurtosis

NAMES = ("log_deviation", "at_zero", "maximum", "minimum", "centroid_s", "width_s", "frequency_hz", "kurtosis")
BAND_HZ = (8, 40)
FILTER_S = 0.5
_AVERAGE_S = 0.012
"""Three samples at the paper's 250 Hz. A longer average would take away the top of the band."""


@lru_cache(maxsize=8)
def filter_taps(rate_hz: float) -> Floats:
    """The moving average and a Hamming-windowed sinc band-pass, as one filter."""
    half = round(FILTER_S * rate_hz / 2)
    low, high = (min(2 * edge_hz / rate_hz, 1.0) for edge_hz in BAND_HZ)
    ticks = np.arange(-half, half + 1)
    band_pass = (high * np.sinc(high * ticks) - low * np.sinc(low * ticks)) * np.hamming(len(ticks))
    span = max(1, round(_AVERAGE_S * rate_hz))
    return np.convolve(band_pass, np.ones(span) / span)


def band_passed(windows: Floats, rate_hz: float) -> Floats:
    """Each window filtered on its own, less the half second in which the filter fills. No trial touches another."""
    taps, length = filter_taps(rate_hz), windows.shape[-1]
    return np.fft.irfft(np.fft.rfft(centre(windows)) * np.fft.rfft(taps, length), length)[..., len(taps) - 1 :]


def cross_correlation(signals: Floats, reference: Floats) -> Floats:
    """R[m] = sum(x[i] y[i-m]) along the last axis, for m from -(n-1) to n-1."""
    length = signals.shape[-1]
    size = 1 << (2 * length - 2).bit_length()
    product = np.fft.rfft(signals, size) * np.fft.rfft(reference[..., ::-1], size)
    return np.fft.irfft(product, size)[..., : 2 * length - 1]


def correlation_statistics(windows: Floats, rate_hz: float, reference: int) -> Floats:
    """Shape (n_windows, n_channels, n_samples) to (n_windows, n_channels, 8), in the order of `NAMES`."""
    signals = band_passed(windows, rate_hz)
    length = signals.shape[-1]
    correlation = cross_correlation(signals, signals[:, reference, None])
    energy = np.vecdot(signals, signals)
    most = np.sqrt(energy * energy[:, reference, None]) + TINY
    lag_s = np.arange(1 - length, length) / rate_hz
    weight = shares(correlation * correlation)
    centroid_s = weight @ lag_s
    columns = [
        np.log(correlation.std(axis=-1) / length + TINY),
        correlation[..., length - 1] / most,
        correlation.max(axis=-1) / most,
        correlation.min(axis=-1) / most,
        centroid_s,
        np.sqrt(np.maximum(weight @ lag_s**2 - centroid_s**2, 0)),
        _frequency(correlation) * rate_hz,
        skewness_and_kurtosis(correlation)[1],
    ]
    # The reference against itself gives constants, whose rounding noise a classifier's scaling would blow up.
    return np.stack(columns, axis=-1).round(9)


def _frequency(values: Floats) -> Floats:
    """Cycles a sample: those of the tone whose steps are as large, beside its level (Hjorth's mobility)."""
    steps = np.diff(values)
    mobility = np.sqrt(np.vecdot(steps, steps) / (np.vecdot(values, values) + TINY))
    return np.asarray(np.arcsin(np.minimum(mobility / 2, 1)) / np.pi)
