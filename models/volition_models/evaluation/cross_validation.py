"""Recipes on a study, fold by fold on every core, and the figures that come of it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from joblib import Parallel, delayed

from volition_models.arrays import Ints
from volition_models.errors import VolitionError
from volition_models.evaluation.metrics import chance_bound, confusion_of, effective_blocks, kappa, mean_recall
from volition_models.evaluation.splits import Fold, Protocol, Split, folds_for, units_of
from volition_models.evaluation.study import AnyRecipe, Study, Windows, gathered, layout_of, window_s_of, windows_of
from volition_models.evaluation.trial import Clock, Trial, run_fold
from volition_models.recipes.base import Recipe
from volition_models.recipes.method import Layout
from volition_models.signal.windows import HOP_S
from volition_models.states import State

_Value = TypeVar("_Value")
_FEATURES_SHARE = 0.3
"""Of the progress bar."""


@dataclass(frozen=True)
class Workshop:
    """Where the work is done, and who is told."""

    jobs: int = 1
    """Processes, as joblib counts them: -1 is one for each core."""
    progress: Callable[[float, str], None] = lambda share, doing: None
    clock: Clock = float

    def map(self, task: Callable[..., _Value], calls: Sequence[tuple[Any, ...]], doing: str) -> list[_Value]:
        """`task(*call)` for each call, in order."""
        self.progress(0.0, doing)
        parallel = Parallel(self.jobs if len(calls) > 1 else 1, return_as="generator")
        values = []
        for value in parallel(delayed(task)(*call) for call in calls):
            values.append(value)
            self.progress(len(values) / len(calls), doing)
        return values

    def part(self, start: float, end: float) -> "Workshop":
        """The same, for work that takes the progress from `start` to `end`."""
        return replace(self, progress=lambda share, doing: self.progress(start + share * (end - start), doing))


@dataclass(frozen=True, eq=False)
class Result:
    """One recipe under one protocol. The figures pool the test windows of all folds."""

    protocol: Protocol
    layout: Layout
    window_s: float
    confusions: Ints
    """Shape (n_folds, n_classes, n_classes + 1)."""
    windows: int
    blocks: tuple[int, ...]
    """Of each class: the independent pieces of evidence."""
    chance: float
    choices: tuple[str, ...]
    """What each fold selected."""
    withheld: float | None
    """Of a live recipe: the share of labelled windows that the signal check, or a gap, kept from it."""
    smoothed: Ints | None
    """Of a live recipe: the confusion after its smoother, with `undefined` last."""
    features_s: float
    training_s: float
    """For one fold, as is the next."""
    testing_s: float
    honest: "Result | None" = None
    """Beside a shuffled split: the same recipe by block."""

    @property
    def confusion(self) -> Ints:
        """Of all folds together."""
        return np.asarray(self.confusions.sum(axis=0))

    @property
    def balanced_accuracy(self) -> float:
        """The mean of the classes' shares of right windows."""
        return mean_recall(self.confusion)

    @property
    def kappa(self) -> float:
        """Cohen's."""
        return kappa(self.confusion)

    @property
    def by_fold(self) -> list[float]:
        """Each fold's balanced accuracy."""
        return [mean_recall(confusion) for confusion in self.confusions]

    @property
    def above_chance(self) -> bool:
        """A shuffled figure proves nothing, so for one of those this speaks of the honest figure."""
        return self.honest.above_chance if self.honest else self.balanced_accuracy > self.chance


def measure_windows(recipe: AnyRecipe, study: Study, workshop: Workshop) -> tuple[Windows, float]:
    """The study's table, and the seconds that it took."""
    layout = layout_of(recipe, study)
    calls = [(workshop.clock, recipe, recording, study.classes, layout) for recording in study.recordings]
    parts, seconds = zip(*workshop.map(_timed_windows, calls, "features"), strict=True)
    return gathered(parts), sum(seconds)


def _timed_windows(clock: Clock, *arguments: Any) -> tuple[Windows, float]:
    started_s = clock()
    return windows_of(*arguments), clock() - started_s


def check_study(recipe: AnyRecipe, study: Study) -> None:
    """Refuse classes, channels or a rate that will not do for a recipe."""
    if len(study.classes) < 2:
        found = f"only the label {study.classes[0]!r}" if study.classes else "no labels"
        raise VolitionError(
            f"Evaluation needs two classes or more, and found {found}. Label whole files or folders as LABEL=PATH."
        )
    layout_of(recipe, study)
    if isinstance(recipe, Recipe) and len(study.classes) > 2:
        raise VolitionError(
            f"Run live, {recipe.name} tells two classes apart, and there are {len(study.classes)}. Keep two with "
            "--classes A,B, or choose a published method that takes more, such as --recipe db4-stats, without --live."
        )


def evaluate(recipe: AnyRecipe, study: Study, protocol: Protocol, workshop: Workshop) -> Result:
    """Cross-validate. A shuffled split never comes without the honest one."""
    check_study(recipe, study)
    windows, features_s = measure_windows(recipe, study, workshop.part(0, _FEATURES_SHARE))
    _check_windows(recipe, study, windows)
    protocols = [protocol, *([replace(protocol, split=Split.BLOCK)] if protocol.split is Split.SHUFFLED else [])]
    plans = [folds_for(windows, study, each) for each in protocols]
    layout = layout_of(recipe, study)
    calls = [
        (recipe, windows, fold, layout, protocol.seed + number, workshop.clock)
        for folds in plans
        for number, fold in enumerate(folds)
    ]
    trials = iter(workshop.part(_FEATURES_SHARE, 1).map(run_fold, calls, "folds"))
    result, *honest = (
        _result(recipe, study, windows, each, [(fold, next(trials)) for fold in folds], features_s)
        for each, folds in zip(protocols, plans, strict=True)
    )
    return replace(result, honest=next(iter(honest), None))


def _check_windows(recipe: AnyRecipe, study: Study, windows: Windows) -> None:
    found = Counter(windows.examples.classes.tolist())
    for number, label in enumerate(study.classes):
        if not found[number]:
            remedy = "Check the electrode and --unit" if isinstance(recipe, Recipe) else "Set a shorter window_s"
            raise VolitionError(
                f"{recipe.name} needs {window_s_of(recipe):g} s of good, unbroken signal within one block, and "
                f"{label!r} has none. {remedy}, or leave that label out with --classes."
            )


def _result(
    recipe: AnyRecipe,
    study: Study,
    windows: Windows,
    protocol: Protocol,
    trials: list[tuple[Fold, Trial]],
    features_s: float,
) -> Result:
    classes, count = windows.examples.classes, len(study.classes)
    labelled = classes[classes >= 0]
    units = units_of(windows, study, protocol.split)
    own_units = [units[labelled == number] for number in range(count)]
    smoothed = [
        confusion_of(classes[fold.test], np.where(trial.states == State.UNDEFINED, -1, trial.states > 0), count)
        for fold, trial in trials
        if trial.states is not None
    ]
    return Result(
        protocol=protocol,
        layout=layout_of(recipe, study),
        window_s=windows.length_s,
        confusions=np.array([confusion_of(classes[fold.test], trial.answers, count) for fold, trial in trials]),
        windows=len(labelled),
        blocks=tuple(len(np.unique(own)) for own in own_units),
        chance=chance_bound([effective_blocks(own) for own in own_units]),
        choices=tuple(trial.choices for _, trial in trials if trial.choices),
        withheld=_withheld(study, windows.length_s, len(labelled)) if smoothed else None,
        smoothed=np.sum(smoothed, axis=0) if smoothed else None,
        features_s=features_s,
        training_s=float(np.mean([trial.training_s for _, trial in trials])),
        testing_s=float(np.mean([trial.testing_s for _, trial in trials])),
    )


def _withheld(study: Study, window_s: float, found: int) -> float:
    hops = [(each, np.arange(0, each.duration_s + 1e-6, HOP_S, dtype=np.float64)) for each in study.recordings]
    return max(0.0, 1 - found / max(1, sum(int((each.block_of(end_s, window_s) >= 0).sum()) for each, end_s in hops)))
