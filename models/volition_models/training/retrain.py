"""Going on from a model with a new recording: whether the recording is sound, and how much each one counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from sklearn.metrics import roc_auc_score

from volition_models.arrays import Weights
from volition_models.evaluation.cross_validation import held_out_score
from volition_models.evaluation.executor import SERIAL, Executor
from volition_models.evaluation.metrics import Score, score
from volition_models.evaluation.verdict import Grade, grade_of
from volition_models.examples import Examples, WindowTable
from volition_models.model import Model
from volition_models.recipes import successor
from volition_models.signal.windows import HOP_S

MOST_WINDOWS = 1600
"""Of each class, drawn from all of a person's recordings. It bounds the time that retraining takes."""
HALF_WEIGHT_S = 120.0
"""A window counts half when this much of its class has been recorded since, a third at twice as much, and so on."""
REVERSED_AUC = 0.3
"""Below this area under the ROC curve, the person's model has the new recording's states the wrong way round."""
AGREED_AUC = 0.8
"""From this area up, their model sees its usual difference in the new recording."""
UNUSUAL_DISTANCE, STRANGE_DISTANCE = 1.4, 2.0
"""Bounds on `_distance`. Later signal of the same sitting lies about 1 away, and a loose electrode's 1.5 or more."""
_AMPLE_S = 60.0
"""Less earlier signal than this does not show all that is usual for a person."""
LEAST_ACCURACY = 0.6
"""A recording shows no difference if neither the old model nor a retrained one reaches this on it."""


class Flaw(Enum):
    """Why a recording is not learned."""

    REVERSED = auto()
    """The person's own model ranks its two states the wrong way round."""
    STRANGE = auto()
    """Its signal is unlike the person's, as from a loose electrode."""
    NO_DIFFERENCE = auto()
    """It has enough blocks to show a difference between the states, and shows none."""


@dataclass(frozen=True)
class Retraining:
    """What came of a new recording."""

    before: Score
    """The old model on the new recording."""
    after: Score | None = None
    """Models retrained without some of the new blocks, on those blocks."""
    flaw: Flaw | None = None
    model: Model | None = None
    """Beside a flaw, this is the old model re-centred: it has not learned the recording."""


def retrain(
    model: Model,
    new: WindowTable,
    past: Sequence[Examples],
    pace: float,
    executor: Executor = SERIAL,
    recentre: bool = False,
) -> Retraining:
    """`new` holds both classes. `past` are the person's sound recordings, oldest first; none for a pretrained model.

    With `recentre`, as after a check, the new model's bias is set for the new recording alone.
    """
    recipe = successor(model.recipe)
    predictions = model.recipe.predict(model.weights, new, np.arange(len(new.end_s)), pace)
    before = score(new, predictions)
    # Unlike accuracy, the area under the ROC curve is not fooled by a model that leans to one answer today.
    auc = roc_auc_score(new.classes[new.labelled], predictions.p_intention[new.labelled])
    if past and auc < REVERSED_AUC:  # a pretrained model may well have a new person the wrong way round
        return Retraining(before, flaw=Flaw.REVERSED)

    def refit(examples: Examples, seed: int) -> Weights:
        weights = recipe.refit(model.weights, recent_sample([*past, examples]), seed)
        return recipe.recentre(weights, examples) if recentre else weights

    after = held_out_score(recipe, new, pace, executor, refit)
    scores = [before, after] if after else [before]
    distance = _distance(recent_sample(past), new.examples) if past else 0.0
    if distance > (UNUSUAL_DISTANCE if sum(map(len, past)) * HOP_S >= _AMPLE_S else STRANGE_DISTANCE):
        # Another day or another fit can look unusual too, but then the person's control shows through. One block of
        # each state cannot prove that, since a loose electrode's drift can pass for it.
        control = any(grade_of(each) is not Grade.NONE for each in scores)
        if auc < AGREED_AUC or not (distance <= STRANGE_DISTANCE if before.optimistic else control):
            return Retraining(before, after, Flaw.STRANGE)
    if not before.optimistic and max(each.accuracy for each in scores) < LEAST_ACCURACY:
        centred = Model(model.recipe, model.recipe.recentre(model.weights, new.examples))
        moved = recentre and past and centred.weights is not model.weights
        return Retraining(before, after, Flaw.NO_DIFFERENCE, centred if moved else None)
    return Retraining(before, after, model=Model(recipe, refit(new.examples, 0)))


def recent_sample(recordings: Sequence[Examples]) -> Examples:
    """Equally many windows of each class, from all the recordings (oldest first) but more densely from the recent."""
    examples = Examples.joined(recordings)
    members = [np.flatnonzero(examples.classes == number) for number in np.unique(examples.classes)]
    count = min(MOST_WINDOWS, max(map(len, members)))
    rows = []
    for member in members:
        age_s = HOP_S * np.arange(len(member))[::-1]
        cumulative = np.cumsum(1 / (1 + age_s / HALF_WEIGHT_S))
        rows.append(member[np.searchsorted(cumulative, (np.arange(count) + 0.5) / count * cumulative[-1])])
    return examples[np.sort(np.concatenate(rows))]


def _distance(old: Examples, new: Examples) -> float:
    """How far the median new window lies from the old ones, in their standard deviations."""
    deviations = (new.features - old.features.mean(axis=0)) / (old.features.std(axis=0) + 1e-9)
    return float(np.median(np.sqrt((deviations**2).mean(axis=1))))
