"""One fold: train on some windows, and answer for others."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from volition_models.arrays import Bools, Floats, Ints, Weights
from volition_models.errors import VolitionError
from volition_models.evaluation.control import follow
from volition_models.evaluation.control_tracks import Track
from volition_models.evaluation.splits import Fold, near
from volition_models.evaluation.study import AnyRecipe, Windows
from volition_models.recipes.base import DEFAULT_PACE, Recipe
from volition_models.recipes.method import Layout

Clock = Callable[[], float]
"""Seconds of this process's work."""
_LEAST_LIVE_WINDOWS = 16
"""Of each class: a second's worth. Early stopping cannot set any aside from fewer."""


@dataclass(frozen=True, eq=False)
class Trial:
    """What came of a fold. The arrays have an entry for each test window."""

    answers: Ints
    states: Ints | None
    """Of a live recipe, after its smoother."""
    choices: str
    training_s: float
    testing_s: float


def run_fold(recipe: AnyRecipe, windows: Windows, fold: Fold, layout: Layout, seed: int, clock: Clock) -> Trial:
    """All that is learned, scaling and selection too, is learned here from the fold's training windows."""
    import sklearn.ensemble  # so that the first fold's time is not that of the import
    import sklearn.neural_network  # noqa: F401

    examples = windows.examples[fold.train]
    if isinstance(recipe, Recipe) and np.bincount(examples.classes).min() < _LEAST_LIVE_WINDOWS:
        raise VolitionError(f"A fold leaves {recipe.name} under 3 s of one class to train on. Record longer blocks.")
    started_s = clock()
    weights = recipe.fit(examples, seed)
    trained_s = clock()
    if isinstance(recipe, Recipe):
        p_intention, states = decode_fold(recipe, weights, windows, fold)
        return Trial((p_intention >= 0.5).astype(np.int64), states, "", trained_s - started_s, clock() - trained_s)
    batches = np.array_split(windows.examples.features[fold.test], 1 + fold.test.sum() // 2000)
    answers = np.concatenate([recipe.answers(weights, batch) for batch in batches])
    return Trial(answers, None, recipe.choices(weights, layout), trained_s - started_s, clock() - trained_s)


def decode_fold(recipe: Recipe, weights: Weights, windows: Windows, fold: Fold) -> tuple[Floats, Ints]:
    """The probability and the state of each test window, from a classifier and a smoother that run as they do live.

    Those may remember, so they start afresh after every training window: its right answer must not carry over.
    """
    learned = near(windows, fold.train, 0.0)
    shuffled = (learned & fold.test).any()
    p_intention, states = np.full(len(learned), np.nan), np.zeros(len(learned), np.int64)
    for rows in _stretches(windows, np.ones_like(learned) if shuffled else ~learned):
        if fold.test[rows].any():
            heard = windows.examples[rows]
            track = Track(windows.end_s[rows], heard.features, heard.classes, heard.blocks, ())
            p_intention[rows], states[rows] = follow(recipe, weights, track, DEFAULT_PACE)
    return p_intention[fold.test], states[fold.test]


def _stretches(windows: Windows, allowed: Bools) -> list[Ints]:
    (rows,) = allowed.nonzero()
    breaks = (np.diff(rows) > 1) | (np.diff(windows.examples.recordings[rows]) != 0)
    return np.split(rows, np.flatnonzero(breaks | (np.diff(windows.segments[rows]) != 0)) + 1)
