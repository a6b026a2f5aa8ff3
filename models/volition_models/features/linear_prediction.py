"""Linear prediction and its cepstrum (Pazhanirajan and Dhanalakshmi). Arrays may have any leading axes."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from volition_models.arrays import Floats
from volition_models.features.statistics import TINY

ORDER = 14
CEPSTRA = 19
FRAME, SHIFT = 160, 80
"""Samples: the paper's 20 ms and 10 ms at its 8 kHz. At an EEG rate, 20 ms holds fewer samples than the order."""
_NOISE_FLOOR = 1e-9
"""Of the power. It keeps the recursion stable on a pure tone, which a few coefficients predict exactly."""


def levinson_durbin(autocorrelation: Floats) -> Floats:
    """From r[0..p] to the a[1..p] that best predict s[n] as sum(a[k] s[n-k])."""
    order = autocorrelation.shape[-1] - 1
    predictor = np.zeros((*autocorrelation.shape[:-1], order))
    error = autocorrelation[..., 0]
    for m in range(order):
        known = predictor[..., :m]
        reflection = (autocorrelation[..., m + 1] - np.vecdot(known, autocorrelation[..., m:0:-1])) / error
        known -= reflection[..., None] * known[..., ::-1]
        predictor[..., m] = reflection
        error = error * (1 - reflection * reflection)
    return predictor


def cepstrum(predictor: Floats, count: int) -> Floats:
    """c[1..count] of the all-pole filter: c[m] = a[m] + sum(k/m c[k] a[m-k]), with a[m] = 0 beyond the order."""
    padded = np.zeros((*predictor.shape[:-1], max(count, predictor.shape[-1])))
    padded[..., : predictor.shape[-1]] = predictor
    cepstra = padded[..., :count].copy()
    for m in range(2, count + 1):
        cepstra[..., m - 1] += np.vecdot(cepstra[..., : m - 1] * np.arange(1, m) / m, padded[..., m - 2 :: -1])
    return cepstra


def frame_predictors(segments: Floats) -> Floats:
    """Shape (..., n_samples) to (..., n_frames, 14): of each Hamming frame of the differenced segment.

    The frames are counted back from the end, so that a live decision uses the newest samples.
    """
    differenced = np.diff(segments)
    spare = (differenced.shape[-1] - FRAME) % SHIFT
    frames = sliding_window_view(differenced, FRAME, axis=-1)[..., spare::SHIFT, :] * np.hamming(FRAME)
    lags = np.stack([np.vecdot(frames[..., lag:], frames[..., : FRAME - lag]) for lag in range(ORDER + 1)], axis=-1)
    lags[..., 0] += _NOISE_FLOOR * lags[..., 0] + TINY
    return levinson_durbin(lags)


def lpc_features(segments: Floats) -> Floats:
    """Shape (..., n_samples) to (..., 14): the frames' mean predictor."""
    return np.asarray(frame_predictors(segments).mean(axis=-2))


def lpcc_features(segments: Floats) -> Floats:
    """Shape (..., n_samples) to (..., 19): the frames' mean of m c[m]."""
    return np.asarray(cepstrum(frame_predictors(segments), CEPSTRA).mean(axis=-2) * np.arange(1, CEPSTRA + 1))
