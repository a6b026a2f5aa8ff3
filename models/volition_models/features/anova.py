"""One-way analysis of variance, column by column."""

import numpy as np

from volition_models.arrays import Floats, Ints

_ROUNDING = 1e-12


def explained_share(features: Floats, classes: Ints) -> Floats:
    """Eta squared: the share of each column's variance that lies between the classes. 0 for a constant column."""
    centred = features - features.mean(axis=0)
    between = sum(len(rows) * rows.mean(axis=0) ** 2 for rows in (centred[classes == n] for n in np.unique(classes)))
    varies = np.ptp(features, axis=0) > _ROUNDING * np.abs(features).max(axis=0)
    share = np.divide(between, (centred * centred).sum(axis=0), out=np.zeros(features.shape[1]), where=varies)
    return np.asarray(np.minimum(share, 1))


def anova_f(features: Floats, classes: Ints) -> Floats:
    """Each column's F. Unlike scikit-learn's and SciPy's, it is finite for a column that is constant."""
    share, count = explained_share(features, classes), len(np.unique(classes))
    return share / np.maximum(1 - share, _ROUNDING) * (len(classes) - count) / (count - 1)
