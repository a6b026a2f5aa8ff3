"""Summaries of arrays along their last axis, finite even where the signal is flat."""

import numpy as np

from volition_models.arrays import Floats

TINY = 1e-12
"""Far below the power of any recording in microvolts."""


def centre(values: Floats) -> Floats:
    """Less their mean."""
    return np.asarray(values - values.mean(axis=-1, keepdims=True))


def shares(weights: Floats) -> Floats:
    """Non-negative weights as parts of their sum."""
    return np.asarray(weights / np.maximum(weights.sum(axis=-1, keepdims=True), TINY))


def skewness_and_kurtosis(values: Floats) -> tuple[Floats, Floats]:
    """The third and fourth standardised moments. Kurtosis is 3 for a normal distribution."""
    centred = centre(values)
    squares = centred * centred
    variance = np.maximum(squares.mean(axis=-1), TINY)
    return (squares * centred).mean(axis=-1) / variance**1.5, (squares * squares).mean(axis=-1) / variance**2


def energy_entropy(values: Floats) -> Floats:
    """Shannon's entropy, in bits, of each value's share of the energy."""
    share = shares(values * values)
    return np.asarray(-np.vecdot(share, np.log2(np.maximum(share, TINY))))
