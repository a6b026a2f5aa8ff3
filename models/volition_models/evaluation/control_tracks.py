"""A person's recordings as one table of windows, and the folds that keep held-out time apart from training."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from volition_models.arrays import Floats, Ints
from volition_models.recipes.base import Examples, Recipe
from volition_models.recording import Recording, Span
from volition_models.signal.windows import HOP, RATE_HZ
from volition_models.states import LABELS
from volition_models.training.examples import window_features

_LEAST_TO_FIT = 16
"""Windows of each class."""


@dataclass(frozen=True, eq=False)
class Track:
    """Every usable window of a recording. Unlabelled ones are kept, since classifiers and smoothers remember them."""

    time_s: Floats
    features: Floats
    classes: Ints
    """-1 unless the window lies wholly inside a block."""
    blocks: Ints
    """The index in `spans` of the block that the window ends in, or -1."""
    spans: tuple[Span, ...]


def track_of(recipe: Recipe, recording: Recording) -> Track:
    """Run a recording through a recipe's front end and features."""
    return label_windows(recipe, recording, *window_features(recipe, recording))


def label_windows(recipe: Recipe, recording: Recording, time_s: Floats, features: Floats) -> Track:
    """Windows that have been measured already, under the recording's labels."""
    whole = recording.block_of(time_s, recipe.window / RATE_HZ)
    class_of_block = [LABELS.index(span.label) if span.label in LABELS else -1 for span in recording.labels]
    blocks = np.where(whole >= 0, whole, recording.block_of(time_s, 1 / RATE_HZ))
    return Track(time_s, features, np.array([*class_of_block, -1])[whole], blocks, recording.labels)


def labelled(track: Track) -> Examples:
    """What can be learned from."""
    kept = track.classes >= 0
    return Examples(track.features[kept], track.classes[kept], track.blocks[kept], np.zeros(kept.sum(), np.int64))


def joined(parts: Sequence[Examples]) -> Examples:
    """The parts end to end, with their blocks and recordings renumbered so that none is shared."""

    def apart(numbers: list[Ints]) -> Ints:
        offsets = np.cumsum([0, *(each.max(initial=-1) + 1 for each in numbers)])
        return np.concatenate([each + offset for each, offset in zip(numbers, offsets, strict=False)])

    return Examples(
        np.concatenate([part.features for part in parts]),
        np.concatenate([part.classes for part in parts]),
        apart([part.blocks for part in parts]),
        apart([part.recordings for part in parts]),
    )


def runs_of(examples: Examples) -> Ints:
    """A rising number for each unbroken run of one label in one recording.

    Neighbouring blocks with the same label drift together, so they are one piece of evidence, not several.
    """
    changes = (np.diff(examples.classes, prepend=-1) != 0) | (np.diff(examples.recordings, prepend=-1) != 0)
    return np.asarray(np.cumsum(changes) - 1, np.int64)


def folds_of(examples: Examples, most: int, window: int) -> Ints | None:
    """The fold that holds each window out, or -1 for a window in none. None if there is too little to share out.

    A fold is a stretch of consecutive runs of each class. A class with one run is cut in half instead, and the
    windows that reach across the cut are dropped.
    """
    runs = runs_of(examples)
    members = [np.flatnonzero(examples.classes == number) for number in range(len(LABELS))]
    count = max(2, min(most, *(len(np.unique(runs[member])) for member in members)))
    folds = np.full(len(examples), -1, np.int64)
    for member in members:
        own, rank = np.unique(runs[member], return_inverse=True)
        if len(own) >= count:
            folds[member] = rank * count // len(own)
        else:
            middle, margin = len(member) // 2, window // HOP // 2
            folds[member[: max(0, middle - margin)]], folds[member[middle + margin :]] = 0, 1
    for member in members:
        sizes = np.bincount(folds[member] + 1, minlength=count + 1)[1:]
        if sizes.sum() - sizes.max() < _LEAST_TO_FIT:
            return None
    return folds
