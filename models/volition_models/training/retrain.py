"""Going on from a model's weights with a new recording, and deciding whether the result deserves to replace it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from volition_models.arrays import Floats, Ints, Weights
from volition_models.evaluation.control import (
    Control,
    balanced_accuracy,
    control_of,
    held_out_outputs,
    luck_bound,
    measure,
)
from volition_models.evaluation.control_tracks import Track, folds_of, joined, labelled
from volition_models.model import Model
from volition_models.recipes.base import Examples, Recipe
from volition_models.signal.windows import HOP_S
from volition_models.training.retrain_replay import hold_back, replay

AS_GOOD = 0.02
"""Accuracies this close on the new recording are a tie, and a tie goes to the model that has seen more."""
COLLAPSE = 0.10
"""The most accuracy that may be lost on old recordings. The active model has learned those, so it is flattered."""
REVERSED, AGREED = 0.35, 0.6
"""Bounds on how often the active model ranks a new window of intention above one of rest."""
STRANGE = 2.0
"""Deviations between a typical new window and the old ones. A person's later signal lies about one away."""
_STRETCH_S = 3.0
"""Steady noise forgets itself within a window and a smoother's memory."""
_CAUTION = 1.15
"""Widens the chance bound, since a mistake here costs a good model."""
_FOLDS = 2


class Refusal(Enum):
    """Why the active model stays."""

    TOO_SHORT = auto()
    STRANGE = auto()
    REVERSED = auto()
    NO_DIFFERENCE = auto()
    WORSE = auto()
    FORGETS = auto()


@dataclass(frozen=True)
class Retraining:
    """The candidate, if it is to become active, and the evidence as far as it was gathered."""

    before: Control
    """The active model on the new recordings."""
    after: Control | None = None
    """Candidates, on the parts of the new recordings that were held out from them."""
    old: tuple[float, float] | None = None
    """Accuracy on earlier recordings: of the active model, and of the candidates on parts held out from them."""
    refusal: Refusal | None = None
    model: Model | None = None
    sound: bool = False
    """Whether the recording is worth replaying later even if this candidate was refused: the person's own model
    agrees with its labels, and the difference in it beats luck."""


def retrain(
    model: Model,
    tracks: Sequence[Track],
    past: Sequence[Examples],
    pace: float,
    progress: Callable[[float], None] = lambda _: None,
    seed: int = 0,
) -> Retraining:
    """`tracks` are new and hold both classes. `past` are the person's earlier recordings, oldest first."""
    recipe, new = model.recipe, joined([labelled(track) for track in tracks])
    old = replay(past) if past else new[:0]
    result = Retraining(control_of(recipe, model.weights, tracks, pace))
    # The pretrained model may well have a new person the wrong way round; only their own can vouch for labels.
    agreement = _ranking(_probabilities(recipe, model.weights, new), new.classes) if len(old) else AGREED
    if agreement < REVERSED:
        return replace(result, refusal=Refusal.REVERSED)
    # A loose electrode drifts, and with one block of a state its drift can pass every other test.
    strange = len(old) > 0 and _distance(old, new) > STRANGE
    if strange and result.before.optimistic:
        return replace(result, refusal=Refusal.STRANGE)
    if (folds := folds_of(new, _FOLDS, recipe.window)) is None:
        return replace(result, refusal=Refusal.TOO_SHORT)
    shares = [hold_back(old, fold, recipe.window) for fold in range(_FOLDS)]
    p_old = np.full(len(old), np.nan)

    def trial(fold: int) -> Weights:
        progress(fold / (_FOLDS + 1))
        replayed, held = shares[fold]
        weights = recipe.refit(model.weights, joined([old[replayed], new[(folds != fold) & (folds >= 0)]]), seed)
        p_old[held] = _probabilities(recipe, weights, old)[held]
        return weights

    after = measure(tracks, held_out_outputs(recipe, tracks, folds, trial, pace))
    before = measure(tracks, held_out_outputs(recipe, tracks, folds, lambda _: model.weights, pace))  # same windows
    result = Retraining(before, after)
    if (tested := ~np.isnan(p_old)).any():
        on_old = (_probabilities(recipe, model.weights, old), p_old)
        was, now = (balanced_accuracy(p[tested], old.classes[tested]) for p in on_old)
        result = replace(result, old=(was, now))
    if refusal := _refusal(before, after, result.old, agreement):
        sound = len(old) > 0 and not strange and agreement >= AGREED and refusal is not Refusal.NO_DIFFERENCE
        return replace(result, refusal=refusal, sound=sound)
    progress(_FOLDS / (_FOLDS + 1))
    return replace(result, model=Model(recipe, recipe.refit(model.weights, joined([old, new]), seed)))


def _refusal(before: Control, after: Control, old: tuple[float, float] | None, agreement: float) -> Refusal | None:
    # Without this, noise would do: both models would score a half on it, and that is a tie. A few blocks cannot
    # prove much alone, so the bar is lower where the person's own model sees the same difference.
    stretches = [max(1.0, sum(row) * HOP_S / _STRETCH_S) for row in after.confusion]
    bar = min(after.chance, luck_bound(stretches)) if agreement >= AGREED else after.chance
    if max(after.accuracy, before.accuracy) <= 0.5 + _CAUTION * (bar - 0.5):
        return Refusal.NO_DIFFERENCE
    if after.accuracy < before.accuracy - AS_GOOD:
        return Refusal.WORSE
    if old and old[1] < old[0] - COLLAPSE:
        return Refusal.FORGETS
    return None


def _probabilities(recipe: Recipe, weights: Weights, examples: Examples) -> Floats:
    """Block by block, since the windows between blocks are missing and a classifier may remember."""
    pieces = np.split(examples.features, np.flatnonzero(np.diff(examples.blocks)) + 1)
    return np.concatenate([recipe.classifier(weights)(piece) if len(piece) else np.empty(0) for piece in pieces])


def _distance(old: Examples, new: Examples) -> float:
    deviations = (new.features - old.features.mean(axis=0)) / (old.features.std(axis=0) + 1e-9)
    return float(np.median(np.sqrt((deviations**2).mean(axis=1))))


def _ranking(p_intention: Floats, classes: Ints) -> float:
    """The area under the ROC curve. Unlike accuracy, it is not fooled by a model that leans to one answer today."""
    rest = np.sort(p_intention[classes == 0])
    below, up_to = (np.searchsorted(rest, p_intention[classes == 1], side) for side in ("left", "right"))
    return float((below + up_to).mean() / (2 * len(rest)))
