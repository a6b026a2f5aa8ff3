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
_ONES = np.ones(WINDOW)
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
    # Live there is one window, and NumPy's scalars are ten times as quick as its arrays of one element.
    samples = windows[0] if len(windows) == 1 else windows
    centred = samples - np.vecdot(samples, _ONES)[..., None] / WINDOW
    amplitude = np.abs(np.fft.rfft(centred))
    alpha, beta, total = (amplitude @ _AMPLITUDE_BANDS).T
    squares = centred * centred
    variance = np.vecdot(centred, centred) / WINDOW + _TINY
    deviation = (variance * WINDOW / (WINDOW - 1)) ** 0.5
    columns = (
        100 * alpha / (total + _TINY),
        100 * beta / (total + _TINY),
        *((amplitude * amplitude) @ _POWER_BANDS).T,
        *(np.abs(centred[..., n:] - centred[..., :-n]) @ _ONES[n:] / ((WINDOW - n) * deviation) for n in (1, 2)),
        np.vecdot(squares, centred) / (WINDOW * variance**1.5),
        np.vecdot(squares, squares) / (WINDOW * variance**2),
        *burg(centred, AR_ORDER),
    )
    return np.array(columns).T.reshape(len(windows), len(NAMES))
