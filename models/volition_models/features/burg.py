"""Autoregressive coefficients by Burg's method."""

import numpy as np

from volition_models.arrays import Floats

_TINY = 1e-300


def burg(centred: Floats, order: int) -> Floats:
    """Coefficients a[1..order] of x[k] = -sum(a[i] x[k-i]) + e[k], shape (n_windows, order), for zero-mean windows."""
    forward, backward = centred[:, 1:], centred[:, :-1]
    coefficients = np.zeros((len(centred), order))
    for m in range(order):
        energy = np.vecdot(forward, forward) + np.vecdot(backward, backward)
        reflection = (-2 * np.vecdot(forward, backward) / (energy + _TINY))[:, None]
        coefficients[:, :m] += reflection * coefficients[:, :m][:, ::-1]
        coefficients[:, m : m + 1] = reflection
        forward, backward = (forward + reflection * backward)[:, 1:], (backward + reflection * forward)[:, :-1]
    return coefficients
