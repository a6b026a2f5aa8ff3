"""The 14 features that Phan et al. 2017 selected."""

import numpy as np

from volition_models.arrays import Floats
from volition_models.features.burg import burg
from volition_models.signal.windows import RATE_HZ, WINDOW

AR_ORDER = 6
NAMES = (
    "percent_alpha",
    "percent_beta",
    "power_alpha",
    "power_beta",
    "first_difference",
    "second_difference",
    "skewness",
    "kurtosis",
    *(f"ar_{lag}" for lag in range(1, AR_ORDER + 1)),
)

_TINY = 1e-12
_HZ = np.fft.rfftfreq(WINDOW, 1 / RATE_HZ)


def _bands(*edges_hz: tuple[float, float]) -> Floats:
    """A matrix that sums spectrum bins over each band, edges included."""
    return np.array([(low <= _HZ) & (high >= _HZ) for low, high in edges_hz], np.float64).T


# The paper ends alpha at 14 Hz for its share of amplitude (equation 8) and at 13 Hz for its power (equation 10).
_AMPLITUDE_BANDS = _bands((8, 14), (14, 30), (0.5, RATE_HZ / 2))
_POWER_BANDS = _bands((8, 13), (14, 30)) / WINDOW


def phan_features(windows: Floats) -> Floats:
    """Shape (n_windows, 512), in microvolts at 256 Hz, to (n_windows, 14) in the order of `NAMES`.

    Kurtosis is 3 for a normal distribution. The second difference is x[n+2] - x[n], as in the paper.
    """
    centred = windows - windows.mean(axis=1, keepdims=True)
    amplitude = np.abs(np.fft.rfft(centred))
    sums = amplitude @ _AMPLITUDE_BANDS
    squares = centred * centred
    variance = squares.mean(axis=1) + _TINY
    deviation = np.sqrt(variance * WINDOW / (WINDOW - 1))

    features = np.empty((len(windows), len(NAMES)))
    features[:, 0:2] = 100 * sums[:, :2] / (sums[:, 2:] + _TINY)
    features[:, 2:4] = (amplitude * amplitude) @ _POWER_BANDS
    features[:, 4] = np.abs(centred[:, 1:] - centred[:, :-1]).mean(axis=1) / deviation
    features[:, 5] = np.abs(centred[:, 2:] - centred[:, :-2]).mean(axis=1) / deviation
    features[:, 6] = np.vecdot(squares, centred) / (WINDOW * variance**1.5)
    features[:, 7] = np.vecdot(squares, squares) / (WINDOW * variance**2)
    features[:, 8:] = burg(centred, AR_ORDER)
    return features
