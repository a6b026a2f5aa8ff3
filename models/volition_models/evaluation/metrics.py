"""Figures from a confusion matrix, and what luck can reach. Rows are true classes; a last column is `unknown`."""

from collections.abc import Sequence
from math import sqrt

import numpy as np

from volition_models.arrays import Ints

ONE_IN_TWENTY = 1.645
"""Deviations to a one-sided 5%."""


def confusion_of(classes: Ints, answers: Ints, count: int) -> Ints:
    """Shape (count, count + 1). An answer of -1 is counted in the last column."""
    confusion = np.zeros((count, count + 1), np.int64)
    np.add.at(confusion, (classes, answers), 1)
    return confusion


def mean_recall(confusion: Ints) -> float:
    """Balanced accuracy, over the classes that are present. `unknown` is wrong."""
    totals = confusion.sum(axis=1)
    return float((confusion.diagonal()[totals > 0] / totals[totals > 0]).mean())


def kappa(confusion: Ints) -> float:
    """Cohen's: agreement beyond what the two sides' habits alone would give."""
    shares = confusion / confusion.sum()
    expected = float(shares.sum(axis=1) @ shares.sum(axis=0)[: len(shares)])
    return (float(shares.trace()) - expected) / (1 - expected) if expected < 1 else 0.0


def effective_blocks(blocks: Ints) -> float:
    """Kish's number, from each window's block: one long block and some scraps are little more than one block."""
    sizes = np.unique(blocks, return_counts=True)[1]
    return float(sizes.sum() ** 2 / (sizes**2).sum())


def chance_bound(blocks: Sequence[float], spread: float | None = None, surprise: float = ONE_IN_TWENTY) -> float:
    """The balanced accuracy that luck rarely passes, given each class's number of independent blocks.

    `spread` is the deviation of the share of a block that a guess gets right. By default it is the largest possible,
    that of a guess which gets each block wholly right or wholly wrong.
    """
    level = 1 / len(blocks)
    spread = sqrt(level * (1 - level)) if spread is None else spread
    return min(1.0, level + surprise * spread * level * sqrt(sum(1 / count for count in blocks)))
