"""Autoregressive coefficients by Burg's method."""

import numpy as np

from volition_models.arrays import Floats

_TINY = 1e-300


def burg(centred: Floats, order: int) -> list[Floats]:
    """The coefficients a[1..order] of x[k] = -sum(a[i] x[k-i]) + e[k], along the last axis of zero-mean windows."""
    forward, backward = centred[..., 1:], centred[..., :-1]
    coefficients: list[Floats] = []
    while True:
        energy = np.vecdot(forward, forward) + np.vecdot(backward, backward)
        reflection = -2 * np.vecdot(forward, backward) / (energy + _TINY)
        coefficients = [a + reflection * b for a, b in zip(coefficients, coefficients[::-1], strict=True)]
        coefficients.append(reflection)
        if len(coefficients) >= order:
            return coefficients
        gain = reflection[..., None] if reflection.ndim else reflection  # a scalar multiplies faster than an array
        forward, backward = (forward + gain * backward)[..., 1:], (backward + gain * forward)[..., :-1]
