"""Which windows train and which test. Only `shuffled` lets the two share samples."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from volition_models.arrays import Bools, Ints
from volition_models.errors import VolitionError
from volition_models.evaluation.control_tracks import runs_of
from volition_models.evaluation.study import Study, Windows
from volition_models.training.sampling import consecutive_folds

SHUFFLED_TEST_SHARE = 0.15
LEAST_TO_TRAIN = 2
"""Windows of each class."""


class Split(StrEnum):
    """What is held out."""

    BLOCK = "block"
    RECORDING = "recording"
    PERSON = "person"
    SHUFFLED = "shuffled"


@dataclass(frozen=True)
class Protocol:
    """How to cross-validate."""

    split: Split = Split.BLOCK
    folds: int = 5
    """At most; or for `shuffled`, the repeats."""
    gap_s: float = 2.0
    """The least time between a sample that trains and one that tests."""
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Fold:
    """Masks over a table of windows."""

    train: Bools
    test: Bools


def near(windows: Windows, chosen: Bools, gap_s: float) -> Bools:
    """The windows that overlap a chosen one of their recording, or come within `gap_s` of it."""
    reach_s = windows.length_s + gap_s - 1e-6
    clock_s = windows.end_s + windows.examples.recordings * (windows.end_s.max() + 2 * reach_s)
    marks_s = clock_s[chosen]
    return np.asarray(
        np.searchsorted(marks_s, clock_s + reach_s) > np.searchsorted(marks_s, clock_s - reach_s, "right")
    )


def holding_out(windows: Windows, test: Bools, gap_s: float) -> Fold:
    """The fold that tests on the labelled ones of these windows, and trains on all that are clear of them."""
    labelled = windows.examples.classes >= 0
    return Fold(labelled & ~near(windows, test & labelled, gap_s), test & labelled)


def units_of(windows: Windows, study: Study, split: Split) -> Ints:
    """For each labelled window, the independent piece of evidence that it belongs to.

    That is its run of like blocks; or its person, if no person has more than one class.
    """
    examples = windows.examples[windows.examples.classes >= 0]
    people = _groups(windows, study, Split.PERSON)
    if split is Split.PERSON and len(set(zip(people, examples.classes, strict=True))) == len(set(people)):
        return people
    return runs_of(examples)


def folds_for(windows: Windows, study: Study, protocol: Protocol) -> list[Fold]:
    """The protocol's folds, or fewer where a class is too scarce. Every class must have some windows."""
    (places,) = (windows.examples.classes >= 0).nonzero()
    classes = windows.examples.classes[places]

    def mask(chosen: Bools | Ints) -> Bools:
        return np.bincount(places[chosen], minlength=len(windows.end_s)) > 0

    if protocol.split is Split.SHUFFLED:
        attempts = [[Fold(mask(~test), mask(test)) for test in _shuffled(classes, protocol)]]
    else:
        numberings = _numberings(windows, study, protocol)
        attempts = [
            [holding_out(windows, mask(own == n), protocol.gap_s) for n in np.unique(own)] for own in numberings
        ]
    scarce = 0
    for folds in attempts:
        least = np.min([np.bincount(windows.examples.classes[f.train], minlength=len(study.classes)) for f in folds], 0)
        if least.min() >= LEAST_TO_TRAIN:
            return folds
        scarce = int(least.argmin())
    raise VolitionError(
        f"There is too little of {study.classes[scarce]!r} to train on some and test on the rest. "
        "Record more blocks of it, or leave it out with --classes."
    )


def _numberings(windows: Windows, study: Study, protocol: Protocol) -> list[Ints]:
    """Each labelled window's fold, in order of preference."""
    from sklearn.model_selection import StratifiedGroupKFold

    classes = windows.examples.classes[windows.examples.classes >= 0]
    groups = _groups(windows, study, protocol.split)
    counts = [len(np.unique(groups[classes == number])) for number in range(len(study.classes))]
    if protocol.split is Split.BLOCK:
        most = min([protocol.folds, *(count for count in counts if count > 1)])
        return [consecutive_folds(classes, groups, count) for count in range(most, 1, -1)]
    if min(counts) < 2:
        how = "Give each person a folder, or tell them apart with --person" if protocol.split is Split.PERSON else ""
        raise VolitionError(
            f"All of {study.classes[np.argmin(counts)]!r} is from one {protocol.split}, so none can be held out. "
            f"{how or 'Add another'}, or use --split block."
        )
    numbers = np.empty(len(classes), np.int64)
    for number, (_, test) in enumerate(
        StratifiedGroupKFold(min(protocol.folds, *counts)).split(classes, classes, groups)
    ):
        numbers[test] = number
    return [numbers]


def _groups(windows: Windows, study: Study, split: Split) -> Ints:
    examples = windows.examples[windows.examples.classes >= 0]
    if split is Split.PERSON:
        return np.unique(study.people, return_inverse=True)[1][examples.recordings]
    return examples.recordings if split is Split.RECORDING else runs_of(examples)


def _shuffled(classes: Ints, protocol: Protocol) -> list[Bools]:
    random = np.random.default_rng(protocol.seed)
    tests = [np.zeros(len(classes), bool) for _ in range(protocol.folds)]
    for test in tests:
        for number in np.unique(classes):
            (member,) = (classes == number).nonzero()
            test[random.choice(member, max(1, round(SHUFFLED_TEST_SHARE * len(member))), replace=False)] = True
    return tests
