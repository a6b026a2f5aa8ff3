"""The five EEG bands from an eight-level bior5.5 decomposition (Gowri et al. 2015)."""

from math import ceil, log2, sqrt

import numpy as np
import pywt

from volition_models.arrays import Floats
from volition_models.features.statistics import centre

WAVELET = "bior5.5"
LEVELS = 8
BANDS_HZ = {"delta": (0, 4), "theta": (4, 8), "alpha": (8, 14), "beta": (14, 30), "gamma": (30, 100)}
_MISFIT_OCTAVES = 0.1


def working_rate_hz(rate_hz: float) -> float:
    """The rate itself if its octaves fit the bands, as they do near a power of two; otherwise one whose octaves do.

    At 160 Hz, say, one level would run from 5 to 10 Hz, and be neither theta nor alpha.
    """
    octaves = log2(rate_hz)
    if abs(octaves - round(octaves)) < _MISFIT_OCTAVES and 7 <= round(octaves) <= 11:
        return rate_hz
    return float(2 ** min(max(ceil(octaves), 7), 9))


def level_edges_hz(rate_hz: float) -> dict[str, tuple[float, float]]:
    """What each level holds, from the finest detail, D1, down to the approximation, A8."""
    details = {f"D{level}": (rate_hz / 2 ** (level + 1), rate_hz / 2**level) for level in range(1, LEVELS + 1)}
    return {**details, f"A{LEVELS}": (0.0, rate_hz / 2 ** (LEVELS + 1))}


def levels_of_bands(rate_hz: float) -> dict[str, list[str]]:
    """Each band's levels: those whose geometric centre lies in it."""
    centres_hz = {level: sqrt(low * high) for level, (low, high) in level_edges_hz(rate_hz).items()}
    return {
        band: [level for level, centre_hz in centres_hz.items() if low <= centre_hz < high]
        for band, (low, high) in BANDS_HZ.items()
    }


def band_signals(samples: Floats, rate_hz: float) -> Floats:
    """Shape (..., n_samples) to (..., 5, n_samples): each band rebuilt from its own levels, without the offset."""
    # Level by level, since `pywt.wavedec` warns whenever a window is shorter than the deepest level's filter.
    approximation, details = centre(samples), []
    for _ in range(LEVELS):
        length = approximation.shape[-1]
        approximation, detail = pywt.dwt(approximation, WAVELET)
        details.append((detail, length))
    owned = np.array([[level in own for own in levels_of_bands(rate_hz).values()] for level in level_edges_hz(rate_hz)])
    bands = approximation[..., None, :] * owned[-1][:, None]
    for (detail, length), owner in zip(details[::-1], owned[-2::-1], strict=True):
        bands = pywt.idwt(bands, detail[..., None, :] * owner[:, None], WAVELET)[..., :length]
    return np.asarray(bands)


def rms(signals: Floats) -> Floats:
    """Root mean square along the last axis: what the paper calls energy."""
    return np.asarray(np.sqrt(np.vecdot(signals, signals) / signals.shape[-1]))
