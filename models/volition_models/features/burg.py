"""Autoregressive coefficients by Burg's method."""

import numpy as np

from volition_models.arrays import Floats

_TINY = 1e-300


def burg(centred: Floats, order: int) -> list[Floats]:
    """The coefficients a[1..order] of x[k] = -sum(a[i] x[k-i]) + e[k], along the last axis of zero-mean windows."""
    # Forward errors, then backward ones, in one row: trimming its two ends lines them up for the next order.
    errors = np.concatenate((centred, centred), axis=-1)
    coefficients: list[Floats] = []
    for _ in range(order):
        row = errors[..., 1:-1]
        pair = row.reshape((*row.shape[:-1], 2, row.shape[-1] // 2))
        reflection = -2 * np.vecdot(pair[..., 0, :], pair[..., 1, :]) / (np.vecdot(row, row) + _TINY)
        coefficients = [a + reflection * b for a, b in zip(coefficients, coefficients[::-1], strict=True)]
        coefficients.append(reflection)
        pair += pair[..., ::-1, :] * reflection[..., None, None]
        errors = row
    return coefficients
