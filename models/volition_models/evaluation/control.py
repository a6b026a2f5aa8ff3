"""How much control a model gives one person: accuracy against chance, false activations, and time to decide."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import nan, sqrt
from typing import NamedTuple

import numpy as np

from volition_models.arrays import Floats, Ints, Weights
from volition_models.evaluation.control_tracks import Track, joined, labelled, runs_of
from volition_models.evaluation.metrics import chance_bound, effective_blocks
from volition_models.recipes.base import Recipe
from volition_models.signal.windows import HOP_S, WINDOW_S
from volition_models.states import INTENTION, LABELS, State

_BLOCK_SPREAD = 1 / sqrt(8)
"""The deviation of the share of a block that luck gets right. A decoder with a memory tends to get a block mostly
right or mostly wrong, as the arcsine law has it; a uniform share let too many recordings of mere rest through."""
_LONGEST_LULL = 160
"""Missing windows beyond this many tell a smoother nothing more."""
_STATES = (State.NON_INTENTION, State.UNDEFINED, State.INTENTION)


@dataclass(frozen=True)
class Control:
    """Figures from windows that the model had not learned from."""

    accuracy: float
    """Balanced: the mean of the two classes' shares of right windows."""
    chance: float
    """The accuracy that luck could reach on this many blocks."""
    blocks: tuple[int, int]
    """Of rest and of intention. Neighbours with one label count once."""
    false_per_min: float
    """Changes to `intention` in a minute of rest."""
    delay_s: float | None
    """Median time from a change of cue to the right state; a block that never gets there counts in full."""
    confusion: tuple[tuple[int, ...], ...]
    """Windows of rest and of intention, by state: non-intention, undefined, intention."""

    @property
    def optimistic(self) -> bool:
        """With one block of a class, drift cannot be told from skill."""
        return min(self.blocks) < 2


class Output(NamedTuple):
    """For each of a track's windows. The probability is NaN at a window that was not tested."""

    p_intention: Floats
    states: Ints


def luck_bound(blocks: Sequence[float]) -> float:
    """The balanced accuracy that luck passes one time in twenty, given each class's independent blocks."""
    return chance_bound(blocks, _BLOCK_SPREAD)


def balanced_accuracy(p_intention: Floats, classes: Ints) -> float:
    """Over the classes that are present."""
    right = (p_intention >= 0.5) == classes
    return float(np.mean([right[classes == number].mean() for number in np.unique(classes)]))


def follow(recipe: Recipe, weights: Weights, track: Track, pace: float) -> Output:
    """The probability and the state at each of a track's windows, with withheld ones passing as they do live."""
    if len(track.time_s) == 0:
        return Output(np.empty(0), np.empty(0, np.int64))
    p_intention = recipe.classifier(weights)(track.features)
    smoother = recipe.smoother(weights, pace)
    missing = np.rint(np.diff(track.time_s, prepend=track.time_s[0]) / HOP_S).astype(int) - 1
    states = []
    for p, lull in zip(p_intention.tolist(), missing.tolist(), strict=True):
        for _ in range(min(lull, _LONGEST_LULL)):
            smoother.push(nan)
        states.append(smoother.push(p))
    return Output(p_intention, np.array(states, np.int64))


def control_of(recipe: Recipe, weights: Weights, tracks: Sequence[Track], pace: float) -> Control:
    """A model on recordings that it has never met. They must hold windows of both classes."""
    return measure(tracks, [follow(recipe, weights, track, pace) for track in tracks])


def held_out_outputs(
    recipe: Recipe, tracks: Sequence[Track], folds: Ints, fit: Callable[[int], Weights], pace: float
) -> list[Output]:
    """Each fold of the tracks' labelled windows, decoded by `fit(fold)`, which must not learn from that fold."""
    ends = np.cumsum([(track.classes >= 0).sum() for track in tracks])
    owners = [_owners(track, own) for track, own in zip(tracks, np.split(folds, ends[:-1]), strict=True)]
    outputs = [Output(np.full(len(owner), nan), np.zeros(len(owner), np.int64)) for owner in owners]
    for fold in range(folds.max() + 1):
        weights = fit(fold)
        for track, owner, (p_intention, states) in zip(tracks, owners, outputs, strict=True):
            if (held := owner == fold).any():
                p, state = follow(recipe, weights, track, pace)
                p_intention[held], states[held] = p[held], state[held]
    return outputs


def _owners(track: Track, folds: Ints) -> Ints:
    """The fold of every window. Those that lead into a block go with it, since its delay is measured on them."""
    owner = np.full(len(track.time_s), -1, np.int64)
    owner[track.classes >= 0] = folds
    blocks, first = np.unique(track.blocks[track.classes >= 0], return_index=True)
    of_block = np.full(len(track.spans) + 1, -1, np.int64)
    of_block[blocks] = folds[first]
    return np.where(track.classes >= 0, owner, of_block[track.blocks])


def measure(tracks: Sequence[Track], outputs: Sequence[Output]) -> Control:
    """The figures for the labelled windows that were tested."""
    tracks = [
        replace(track, classes=np.where(np.isnan(output.p_intention), -1, track.classes))
        for track, output in zip(tracks, outputs, strict=True)
    ]
    examples = joined([labelled(track) for track in tracks])
    kept = np.concatenate([track.classes >= 0 for track in tracks])
    p_intention, states = (np.concatenate(column)[kept] for column in zip(*outputs, strict=True))
    starts = np.concatenate([np.diff((s == State.INTENTION).astype(int), prepend=0) > 0 for _, s in outputs])[kept]
    members = [examples.classes == number for number in range(len(LABELS))]
    runs = [runs_of(examples)[member] for member in members]
    delays = [delay for track, (_, state) in zip(tracks, outputs, strict=True) for delay in _delays(track, state)]
    return Control(
        accuracy=balanced_accuracy(p_intention, examples.classes),
        chance=luck_bound([effective_blocks(own) for own in runs]),
        blocks=(len(np.unique(runs[0])), len(np.unique(runs[1]))),
        false_per_min=float(starts[members[0]].mean() * 60 / HOP_S),
        delay_s=float(np.median(delays)) if delays else None,
        confusion=tuple(tuple(int((states[member] == state).sum()) for state in _STATES) for member in members),
    )


def _delays(track: Track, states: Ints) -> list[float]:
    """Only where the cue changes with no pause, since in a pause the person may have changed state already."""
    delays = []
    for block in np.unique(track.blocks[track.classes >= 0]):
        span, before = track.spans[block], track.spans[max(0, block - 1)]
        if before.label != span.label and span.start_s - before.end_s < WINDOW_S / 2:
            wanted = State.INTENTION if span.label == INTENTION else State.NON_INTENTION
            hits = track.time_s[(track.blocks == block) & (states == wanted)]
            delays.append(float(hits[0] if len(hits) else span.end_s) - span.start_s)
    return delays
