"""From figures to one of three plain answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from volition_models.arrays import Ints, Weights
from volition_models.evaluation.control import Control, held_out_outputs, measure
from volition_models.evaluation.control_source import Artefact, artefacts
from volition_models.evaluation.control_tracks import Track, folds_of, joined, labelled
from volition_models.recipes.base import Recipe
from volition_models.recording import Recording

USABLE_ACCURACY = 0.70
GOOD_ACCURACY = 0.85
MOST_FOLDS = 3


class Grade(StrEnum):
    """The answer, as it is shown and stored."""

    GOOD = "good control"
    SOME = "some control"
    NONE = "no usable control yet"


@dataclass(frozen=True)
class Verdict:
    """A grade, and what is behind it."""

    grade: Grade
    control: Control | None
    """None when there was too little signal to hold any out."""
    artefacts: tuple[Artefact, ...] = ()

    @property
    def usable(self) -> bool:
        """Whether it is worth playing."""
        return self.grade is not Grade.NONE


def grade_of(control: Control | None) -> Grade:
    """Control must beat luck to count at all, and be shown on several blocks to count as good."""
    if control is None or control.accuracy <= max(control.chance, USABLE_ACCURACY):
        return Grade.NONE
    return Grade.GOOD if control.accuracy >= GOOD_ACCURACY and not control.optimistic else Grade.SOME


def verdict_of(control: Control | None, recordings: Sequence[Recording]) -> Verdict:
    """The verdict on figures from those recordings."""
    return Verdict(grade_of(control), control, artefacts(recordings))


def fold_fitter(
    recipe: Recipe, tracks: Sequence[Track], progress: Callable[[float], None] = lambda _: None
) -> tuple[Ints, Callable[[int], Weights]] | None:
    """The folds of the tracks' labelled windows, and a way to train without each. None if they are too few."""
    examples = joined([labelled(track) for track in tracks])
    folds = folds_of(examples, MOST_FOLDS, recipe.window)
    if folds is None:
        return None

    def fit(fold: int) -> Weights:
        progress(fold / int(folds.max() + 1))
        return recipe.fit(examples[(folds != fold) & (folds >= 0)], 0)

    return folds, fit


def cross_validate(
    recipe: Recipe, tracks: Sequence[Track], pace: float, progress: Callable[[float], None] = lambda _: None
) -> Control | None:
    """What a model trained on these tracks will do, judged by training without some blocks and decoding them."""
    plan = fold_fitter(recipe, tracks, progress)
    return measure(tracks, held_out_outputs(recipe, tracks, *plan, pace)) if plan else None
