"""Every feature that Phan et al. 2017 considered (section 3.1), of which they kept 14."""

import numpy as np

from volition_models.arrays import Floats
from volition_models.features import phan
from volition_models.features.statistics import TINY, centre, energy_entropy, shares
from volition_models.signal.windows import RATE_HZ, WINDOW

_BANDS_HZ = {"delta": (0.5, 4), "theta": (4, 7), "alpha": (8, 13), "beta": (14, 30)}
_HZ = np.fft.rfftfreq(WINDOW, 1 / RATE_HZ)
_BINS = [slice(np.searchsorted(_HZ, low), np.searchsorted(_HZ, high, "right")) for low, high in _BANDS_HZ.values()]

NAMES = (
    *phan.NAMES,
    *("mean", "deviation", "raw_first_difference", "raw_second_difference"),
    *("percent_delta", "percent_theta", "power_delta", "power_theta", "alpha_beta_ratio"),
    *(f"{kind}_frequency_{band}" for kind in ("peak", "mean") for band in _BANDS_HZ),
    *("shannon_entropy", "log_energy_entropy"),
)


def candidate_features(windows: Floats) -> Floats:
    """Shape (n_windows, 512), in microvolts at 256 Hz, to (n_windows, 33) in the order of `NAMES`."""
    centred = centre(windows)
    amplitude = np.abs(np.fft.rfft(centred))
    power = amplitude * amplitude / WINDOW
    percent = 100 * shares(amplitude)
    delta, theta, alpha, beta = (power[:, bins].sum(axis=1) for bins in _BINS)
    return np.column_stack(
        [
            phan.phan_features(windows),
            windows.mean(axis=1),
            windows.std(axis=1, ddof=1),
            *(np.abs(windows[:, lag:] - windows[:, :-lag]).mean(axis=1) for lag in (1, 2)),
            *(percent[:, bins].sum(axis=1) for bins in _BINS[:2]),
            delta,
            theta,
            alpha / (beta + TINY),
            *(_HZ[bins][power[:, bins].argmax(axis=1)] for bins in _BINS),
            *(shares(power[:, bins]) @ _HZ[bins] for bins in _BINS),
            energy_entropy(centred),
            (np.log2(np.maximum(shares(centred * centred), TINY)) ** 2).sum(axis=1),
        ]
    )
