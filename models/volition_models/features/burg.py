"""Autoregressive coefficients by Burg's method."""

from collections.abc import Callable

import numpy as np

from volition_models.arrays import Floats

_TINY = 1e-300


def burg(centred: Floats, order: int) -> list[Floats]:
    """The coefficients a[1..order] of x[k] = -sum(a[i] x[k-i]) + e[k], along the last axis of zero-mean windows."""
    single = centred.ndim == 1  # as in live use, where the cost of calling NumPy outweighs the sums
    dot: Callable[[Floats, Floats], Floats] = np.ndarray.dot if single else np.vecdot
    forward, backward = centred[..., 1:], centred[..., :-1]
    coefficients: list[Floats] = []
    while True:
        energy = dot(forward, forward) + dot(backward, backward)
        reflection = -2 * dot(forward, backward) / (energy + _TINY)
        coefficients = [a + reflection * b for a, b in zip(coefficients, coefficients[::-1], strict=True)]
        coefficients.append(reflection)
        if len(coefficients) >= order:
            return coefficients
        gain = reflection if single else reflection[..., None]
        forward, backward = (forward + gain * backward)[..., 1:], (backward + gain * forward)[..., :-1]
