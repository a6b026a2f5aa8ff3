"""The one scorer: accuracy against chance and, for a live recipe, false activations and delays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import nan, sqrt

import numpy as np
from sklearn.metrics import cohen_kappa_score, confusion_matrix, recall_score

from volition_models.arrays import Bools, Floats, Ints
from volition_models.examples import WindowTable, runs_of
from volition_models.model import Model
from volition_models.recipes.base import DEFAULT_PACE, UNKNOWN, Predictions
from volition_models.signal.windows import HOP_S
from volition_models.states import State

_Z_95 = 1.645
"""Standard deviations to a one-sided 5%."""
_BLOCK_CORRELATION = 0.5
"""The least correlation assumed between the hits of separate windows in one block. A slow drift makes a decoder
mostly right or mostly wrong for a whole block; under a random walk, the arcsine law gives this value."""
_STATE_OF_CLASS = np.array([State.NON_INTENTION, State.INTENTION])


@dataclass(frozen=True, eq=False)
class Score:
    """How a model did on labelled, usable windows that it had not learned from. Tuples have an entry for each class."""

    confusion: Ints
    """Windows by true class (rows) and answer (columns). The last column is `unknown`, which counts as wrong."""
    hit_rates: tuple[float, ...]
    """The share of each class's windows that were answered right: its recall."""
    kappa: float
    chance: float
    """The balanced accuracy that luck passes one time in twenty."""
    blocks: tuple[int, ...]
    """Neighbouring blocks with one label count once."""
    smoothed: Ints | None = None
    """`confusion` for the states, with `undefined` last. This and the rest are measured for a live recipe only."""
    withheld: float = 0.0
    """The share of labelled windows that bad signal or a gap kept from being scored."""
    false_per_min: float = nan
    """Activations in a minute of rest. An `intention` that is carried halfway through a block of rest is one."""
    delays_s: tuple[tuple[float, ...], ...] = ((), ())
    """From each change of cue to the right state. A block that never gets there counts in full."""

    @property
    def accuracy(self) -> float:
        """Balanced accuracy: the mean of the hit rates."""
        return float(np.mean(self.hit_rates))

    @property
    def above_chance(self) -> bool:
        """Whether luck is an unlikely explanation."""
        return self.accuracy > self.chance

    @property
    def optimistic(self) -> bool:
        """With one block of a class, drift cannot be told from skill."""
        return min(self.blocks) < 2

    @property
    def delay_s(self) -> float | None:
        """The median over both states, or None if no cue followed another directly.

        It is None too if both are mostly wrong: the wrong state of one block then passes for an answer to the next.
        """
        return _median(sum(self.delays_s, ())) if max(self.hit_rates) >= 0.5 else None

    @property
    def state_delays_s(self) -> tuple[float | None, ...]:
        """The median for each state."""
        return tuple(map(_median, self.delays_s))


def _median(values: Sequence[float]) -> float | None:
    return float(np.median(values)) if values else None


def hit_rates(classes: Ints, answers: Ints) -> tuple[float, ...]:
    """The recall of each class that is present. Their mean is the balanced accuracy."""
    return tuple(recall_score(classes, answers, labels=np.unique(classes), average=None).tolist())


def score_model(model: Model, table: WindowTable, pace: float = DEFAULT_PACE) -> Score:
    """A model on recordings that it has not learned from. They must hold labelled windows of both classes."""
    return score(table, model.recipe.predict(model.weights, table, np.arange(len(table.end_s)), pace))


def score(table: WindowTable, predictions: Predictions, people: Ints | None = None) -> Score:
    """The figures for predictions that cover every class.

    `people` numbers each recording's person. If each has one class only, people count in place of blocks.
    """
    tested = table[predictions.rows]
    scored = tested.labelled
    classes, answers = tested.classes[scored], predictions.answers[scored]
    count = int(classes.max()) + 1
    units = runs_of(tested[scored])
    if people is not None:
        own = people[tested.recordings[scored]]
        units = own if len(set(zip(own, classes, strict=True))) == len(set(own)) else units
    result = Score(
        confusion=_confusion(classes, answers, count),
        hit_rates=hit_rates(classes, answers),
        kappa=float(cohen_kappa_score(classes, answers)),
        chance=chance_bound(classes, answers == classes, units, tested.end_s[scored] / table.window_s),
        blocks=tuple(len(np.unique(units[classes == number])) for number in range(count)),
    )
    if len(states := predictions.states) == 0:
        return result
    return replace(
        result,
        smoothed=_confusion(classes, np.where(states == State.UNDEFINED, UNKNOWN, states > 0)[scored], count),
        withheld=float(1 - table.labelled.sum() / ((table.classes >= 0).sum() + table.missing)),
        false_per_min=float(_false_activations(tested, states) / ((classes == 0).sum() * HOP_S / 60)),
        delays_s=tuple(_delays(tested, states, number) for number in range(count)),
    )


def _confusion(classes: Ints, answers: Ints, count: int) -> Ints:
    return np.asarray(confusion_matrix(classes, answers, labels=[*range(count), UNKNOWN])[:count])


def chance_bound(classes: Ints, hits: Bools, blocks: Ints, ends: Floats) -> float:
    """The balanced accuracy that luck passes one time in twenty. `ends` are the windows' times, in window lengths.

    Windows overlap, so the evidence is counted in blocks. A block's hit rate is given the variance of a guess whose
    separate windows are correlated, or the variance seen between the class's blocks if that is more. With one window
    to a block, this is the binomial bound.
    """
    numbers = np.unique(classes)
    guess, variance = 1 / len(numbers), 0.0
    for number in numbers:
        member = classes == number
        order = np.argsort(blocks[member], kind="stable")
        _, firsts, sizes = np.unique(blocks[member][order], return_index=True, return_counts=True)
        weights, rates = sizes / sizes.sum(), np.add.reduceat(hits[member][order].astype(float), firsts) / sizes
        separate = 1 + np.array([np.ptp(own) for own in np.split(ends[member][order], firsts[1:])])
        assumed = guess * (1 - guess) * (_BLOCK_CORRELATION + (1 - _BLOCK_CORRELATION) / separate)
        seen = min(weights @ (rates - weights @ rates) ** 2, guess * (1 - guess))
        variance += weights**2 @ np.maximum(assumed, seen)
    return min(1.0, guess + _Z_95 * sqrt(variance) / len(numbers))


def activations(states: Ints) -> Bools:
    """Which of a run of states change to `intention`. A first one that is `intention` counts."""
    active = states == State.INTENTION
    return np.asarray(active & ~np.r_[False, active[:-1]])


def _false_activations(tested: WindowTable, states: Ints) -> int:
    """Changes to `intention` during rest, and blocks of rest that are in `intention` from their start to halfway."""
    active, resting = states == State.INTENTION, tested.labelled & (tested.classes == 0)
    starts = activations(states)
    blocks = np.split(np.flatnonzero(resting), np.flatnonzero(np.diff(tested.blocks[resting])) + 1)
    stuck = sum(active[rows[: len(rows) // 2 + 1]].all() and not starts[rows[0]] for rows in blocks)
    return int(starts[resting].sum() + stuck)


def _delays(tested: WindowTable, states: Ints, number: int) -> tuple[float, ...]:
    delays = []
    for block in np.unique(tested.blocks[tested.labelled & (tested.classes == number) & ~np.isnan(tested.onset_s)]):
        (rows,) = (tested.blocks == block).nonzero()
        right = rows[states[rows] == _STATE_OF_CLASS[number]]
        delays.append(float(tested.end_s[right[0] if len(right) else rows[-1]] - tested.onset_s[rows[0]]))
    return tuple(delays)
