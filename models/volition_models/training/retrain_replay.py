"""Which old windows go back into training with the new. Their number is bounded, and so is the work of finding them."""

from collections.abc import Collection, Sequence

import numpy as np

from volition_models.arrays import Bools
from volition_models.evaluation.control_tracks import joined, runs_of
from volition_models.recipes.base import Examples
from volition_models.signal.windows import HOP
from volition_models.states import LABELS

RECENT = 3
OLDER = 2
MOST_WINDOWS = 3200
"""200 s of signal."""
_FADE = 0.7
"""The weight of a recording beside the next newer one in the replay."""
_SHORTEST_PIECE = 96


def choose_replay(labels: Sequence[Collection[str]], seed: int = 0) -> list[int]:
    """Given the labels in each past recording, oldest first: the places of those to replay, oldest first.

    For each label they are its latest three, and two drawn from the rest with odds that fall with age.
    """
    chosen: set[int] = set()
    for label in LABELS:
        places = [place for place, held in enumerate(labels) if label in held]
        chosen.update(places[-RECENT:])
        if older := places[:-RECENT]:
            odds = 1 / np.arange(len(older), 0, -1)
            random = np.random.default_rng([seed, len(older)])  # the same draw for both labels, where it can be
            chosen.update(random.choice(older, min(OLDER, len(older)), replace=False, p=odds / odds.sum()).tolist())
    return sorted(chosen)


def replay(past: Sequence[Examples]) -> Examples:
    """At most `MOST_WINDOWS` of these recordings' windows, half of them for each class and more of the newer."""
    examples = joined(past)
    kept = np.zeros(len(examples), bool)
    runs = runs_of(examples)
    for number in range(len(LABELS)):
        member = examples.classes == number
        recordings = np.unique(examples.recordings[member])
        left = MOST_WINDOWS // len(LABELS)
        for older, recording in reversed(list(enumerate(recordings))):
            places = np.flatnonzero(member & (examples.recordings == recording))
            share = 1 / (_FADE ** np.arange(older + 1)).sum()
            # What the older recordings are too short to use is not wasted.
            allowed = max(round(left * share), left - int((member & (examples.recordings < recording)).sum()))
            own = np.unique(runs[places])
            own = own[np.linspace(len(own) - 1, 0, min(len(own), max(1, allowed // _SHORTEST_PIECE))).astype(int)]
            for run in own:  # unbroken pieces, since a classifier may remember the windows before
                piece = places[runs[places] == run][::-1][: allowed // len(own)]
                kept[piece] = True
                left -= len(piece)
    return examples[kept]


def hold_back(old: Examples, end: int, window: int) -> tuple[Bools, Bools]:
    """Which windows to replay and which to test: a quarter of each block, from its start (`end` 0) or its end (1).

    The active model has learned every old block, so holding out whole ones would count ordinary differences between
    blocks as forgetting. A block too short to keep the two parts a window apart is both replayed and tested.
    """
    runs = runs_of(old)
    length = np.bincount(runs)[runs]
    place = np.arange(len(old)) - np.searchsorted(runs, runs)
    place = length - 1 - place if end else place
    gap = window // HOP
    return (place >= length // 4 + gap) | (length < 2 * gap), place < length // 4
