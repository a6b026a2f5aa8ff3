"""A window's loudness, and the shape of its spectrum and waveform. Only the first depends on the amplifier's gain."""

from itertools import pairwise

import numpy as np

from volition_models.arrays import Floats
from volition_models.signal.windows import RATE_HZ, WINDOW

EEG_BANDS_HZ = tuple(pairwise((0.5, 2, 4, 6, 8, 10, 12, 14, 17, 20, 25, 30, 35, 40, 45)))
MUSCLE_BANDS_HZ = tuple(pairwise((63, 70, 80, 96)))
MUSCLE_FLOOR = 1e-4
"""This share of the power at 20-45 Hz is added to each muscle band, which hides the depths of a filter's stop band."""
NAMES = (
    "level",
    *(f"power_{low:g}_{high:g}_hz" for low, high in EEG_BANDS_HZ + MUSCLE_BANDS_HZ),
    "variance",
    "mean_deviation",
    "mean_step",
    "range",
    "drift",
    "skewness",
    "step_skewness",
    "kurtosis",
    "step_kurtosis",
)
LEVEL = NAMES.index("level")

_TINY = 1e-12
_BATCH = 16
"""More windows at once are slower: their temporaries outgrow the cache, and are mapped afresh on each call."""
_HZ = np.fft.rfftfreq(WINDOW, 1 / RATE_HZ)


def _bands(*edges_hz: tuple[float, float]) -> Floats:
    return np.array([(low <= _HZ) & (high > _HZ) for low, high in edges_hz], np.float64).T


def _taper() -> Floats:
    """Rises through the window, so that a change of state shows sooner, and falls over the last eighth of a second."""
    taper = np.sqrt(np.linspace(0, 1, WINDOW))
    edge = np.hanning(RATE_HZ // 4 + 2)[1 : RATE_HZ // 8 + 1]
    taper[: len(edge)] *= edge
    taper[-len(edge) :] *= edge[::-1]
    return taper


_TAPER = _taper()
_BANDS = np.hstack((_bands(*EEG_BANDS_HZ), _bands(*MUSCLE_BANDS_HZ) + MUSCLE_FLOOR * _bands((20, 45))))
_SPECTRUM = slice(1, NAMES.index("variance"))
_POWERS = slice(1, NAMES.index("skewness"))


def profile_features(windows: Floats) -> Floats:
    """Shape (n_windows, 512), free of hum, to (n_windows, 27) in the order of `NAMES`.

    `level` is the mean log power of the EEG bands. The next, up to `drift`, are logs of squared amplitudes less that
    level. Spectra are of the steps between samples, which are nearly white, so that blinks leak little into them.
    """
    if len(windows) > _BATCH:
        return np.vstack(
            [profile_features(windows[first : first + _BATCH]) for first in range(0, len(windows), _BATCH)]
        )
    mean = windows.sum(axis=1) / WINDOW
    both = np.empty((len(windows), 2, WINDOW))
    centred, steps = both[:, 0], both[:, 1]
    np.subtract(windows, mean[:, None], out=centred)
    np.subtract(windows[:, 1:], windows[:, :-1], out=steps[:, 1:])
    steps[:, 0] = 0
    spectrum = np.fft.rfft(steps * _TAPER)
    squares = both * both
    variances = squares.sum(axis=2) / WINDOW + _TINY

    features = np.empty((len(windows), len(NAMES)))
    powers, waveform, moments = features[:, _POWERS], features[:, _SPECTRUM.stop :], features[:, _POWERS.stop :]
    features[:, _SPECTRUM] = (spectrum.real**2 + spectrum.imag**2) @ _BANDS
    waveform[:, 0] = variances[:, 0]
    waveform[:, 1:3] = (np.abs(both).sum(axis=2) / WINDOW) ** 2
    waveform[:, 3] = (centred.max(axis=1) - centred.min(axis=1)) ** 2
    waveform[:, 4] = mean * mean + 0.01 * variances[:, 0]  # the floor keeps a zero crossing from being an outlier
    np.log(powers + _TINY, out=powers)
    features[:, LEVEL] = powers[:, : len(EEG_BANDS_HZ)].sum(axis=1) / len(EEG_BANDS_HZ)
    powers -= features[:, LEVEL, None]
    moments[:, :2] = np.arcsinh(np.vecdot(squares, both) / (WINDOW * variances**1.5))
    moments[:, 2:] = np.log(np.vecdot(squares, squares) / (WINDOW * variances**2) + _TINY)
    return features
