"""Training, checking and retraining a person's model, and keeping what came of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from volition.profiles import wording
from volition.profiles.index import Entry, Figures
from volition.profiles.outcome import Outcome
from volition.profiles.signals import entry_for, keep_examples, keep_signal, load_examples
from volition.profiles.store import INDEX, Profile, folder_of, open_profile
from volition_models.errors import VolitionError
from volition_models.evaluation.control import Control, control_of
from volition_models.evaluation.control_tracks import Track, joined, labelled, track_of
from volition_models.evaluation.verdict import Grade, cross_validate, grade_of, verdict_of
from volition_models.model import Model
from volition_models.recipes.base import DEFAULT_PACE, Examples, Recipe
from volition_models.recording import Recording
from volition_models.training.retrain import retrain
from volition_models.training.retrain_replay import choose_replay
from volition_models.training.train import require_both_labels

Progress = Callable[[float, str], None]
"""Told the share of the work that is done, and what comes next."""


@dataclass(frozen=True)
class _Batch:
    """Recordings that were given together, each once, with their windows."""

    recipe: Recipe
    entries: list[Entry]
    recordings: list[Recording]
    tracks: list[Track]
    examples: Examples

    @classmethod
    def of(cls, recipe: Recipe, recordings: Sequence[Recording], origin: str) -> "_Batch":
        found = [(entry_for(recording, origin), recording) for recording in recordings]
        distinct = {entry.id: (entry, recording) for entry, recording in found if entry.labels}.values()
        kept = [recording for _, recording in distinct] or list(recordings)
        tracks = [track_of(recipe, recording) for recording in kept]
        examples = joined([labelled(track) for track in tracks])
        require_both_labels(examples, kept)
        return cls(recipe, [entry for entry, _ in distinct], kept, tracks, examples)

    def keep(
        self, profile: Profile, control: Control | None, scored: int | None, note: str = "", sound: bool = False
    ) -> list[Entry]:
        """Write the copies, and return their entries for the index."""
        for entry, recording, track in zip(self.entries, self.recordings, self.tracks, strict=True):
            keep_signal(profile, entry, recording)
            keep_examples(profile, entry, self.recipe, labelled(track))
        figures = _figures(control)
        return [replace(entry, figures=figures, scored=scored, sound=sound, note=note) for entry in self.entries]


def _figures(control: Control | None) -> Figures | None:
    if control is None:
        return None
    grade = grade_of(control).value
    return Figures(grade, control.accuracy, control.chance, control.false_per_min, control.delay_s, control.optimistic)


def train_profile(
    name: str, recipe: Recipe, recordings: Sequence[Recording], progress: Progress, origin: str = "training"
) -> Outcome:
    """A new model from scratch, with its verdict. The profile is made if need be, but not if training fails.

    The model becomes active, except that a calibration which found no control leaves a working model in place.
    """
    pace = open_profile(name).pace if (folder_of(name) / INDEX).exists() else DEFAULT_PACE
    progress(0.1, "Measuring the signal")
    batch = _Batch.of(recipe, recordings, origin)
    progress(0.25, "Learning")
    model = Model(recipe, recipe.fit(batch.examples, 0))
    testing = "Testing on blocks held out"
    control = cross_validate(recipe, batch.tracks, pace, lambda share: progress(0.45 + 0.5 * share, testing))
    verdict = verdict_of(control, batch.recordings)
    profile = open_profile(name, create=True)
    index = profile.index()
    active = index.version(index.active)
    working = active is not None and active.figures is not None and active.figures.verdict != Grade.NONE
    activate = verdict.usable or not working or origin != "calibration"
    entries = batch.keep(profile, None, None)
    version = profile.add_model(model, origin, entries, _figures(control), activate=activate)
    return wording.trained(profile.name, verdict, version, activate, working)


def retrain_profile(profile: Profile, recordings: Sequence[Recording], progress: Progress) -> Outcome:
    """Continue the active model on whichever of these recordings it has not learned yet."""
    index = profile.index()
    known = {entry.id for entry in index.lineage()}
    fresh = [recording for recording in recordings if entry_for(recording, "").id not in known]
    if not any(recording.labels for recording in fresh):
        return wording.nothing_new(index)
    model = profile.model(index.active)
    progress(0.1, "Measuring the signal")
    try:
        batch = _Batch.of(model.recipe, fresh, "retraining")
    except VolitionError as error:
        return wording.unusable(index, error, len(recordings) - len(fresh))
    outcome = _retrain(profile, index.active, model, batch, progress)
    return replace(outcome, lines=(*outcome.lines, *wording.repeats(len(recordings) - len(batch.recordings))))


def check_profile(profile: Profile, recording: Recording, progress: Progress) -> Outcome:
    """Score the active model on a check's trials, and retrain on them if the score is poor."""
    index = profile.index()
    model = profile.model(index.active)
    progress(0.1, "Scoring the trials")
    batch = _Batch.of(model.recipe, [recording], "check")
    verdict = verdict_of(control_of(model.recipe, model.weights, batch.tracks, index.pace), [recording])
    if verdict.usable:
        profile.add_recordings(batch.keep(profile, verdict.control, index.active, "Passed.", sound=True))
        return wording.check_passed(verdict)
    return wording.check_failed(verdict, _retrain(profile, index.active, model, batch, progress))


def _retrain(profile: Profile, active: int | None, model: Model, batch: _Batch, progress: Progress) -> Outcome:
    progress(0.3, "Recalling earlier recordings")
    index = replace(profile.index(), active=active)
    waiting = [entry for entry in index.waiting() if entry.id not in {new.id for new in batch.entries}]
    replayed, past, lost = _recall(profile, model.recipe, [*index.lineage(), *waiting])
    result = retrain(model, batch.tracks, past, index.pace, lambda share: progress(0.4 + 0.55 * share, "Retraining"))
    control = control_of(model.recipe, model.weights, batch.tracks, index.pace)
    if result.model is None:
        outcome = wording.kept(index, result)
        profile.add_recordings(batch.keep(profile, control, active, f"Not learned. {outcome.lines[0]}", result.sound))
    else:
        entries = [*(entry for entry in replayed if entry in waiting), *batch.keep(profile, control, active)]
        version = profile.add_model(result.model, "retraining", entries, _figures(result.after), parent=active)
        outcome = wording.retrained(index, version, result, verdict_of(result.after, batch.recordings))
    return replace(outcome, details=(*outcome.details, *lost))


def _recall(profile: Profile, recipe: Recipe, entries: list[Entry]) -> tuple[list[Entry], list[Examples], list[str]]:
    """The recordings chosen for replay, their windows, and a sentence for each that could not be read."""
    replayed, past, lost = [], [], []
    for place in choose_replay([entry.labels for entry in entries]):
        try:
            past.append(load_examples(profile, entries[place], recipe))
            replayed.append(entries[place])
        except VolitionError as error:
            lost.append(str(error))
    if lost and not past:
        raise VolitionError(f"{lost[0]} Without it a new model cannot be compared with the old; calibrate afresh.")
    return replayed, past, lost
