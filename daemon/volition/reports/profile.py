"""One page on a person: the verdict, their signal, the decisions on their latest recording, and their progress."""

from dataclasses import dataclass
from pathlib import Path

from volition.profiles import wording
from volition.profiles.history import models_table, recordings_table, when
from volition.profiles.index import Entry, Index, now
from volition.profiles.signals import load_signal
from volition.profiles.store import Profile
from volition.reports.page import Html, callout, confusion_figure, heading, paragraph, picture, table, write_page
from volition.reports.profile_plots import progress_figure, spectra_figure, timeline_figure
from volition_models.errors import VolitionError
from volition_models.evaluation.control import Control, Output, follow, held_out_outputs, measure
from volition_models.evaluation.control_source import artefacts
from volition_models.evaluation.control_tracks import Track, track_of
from volition_models.evaluation.verdict import Grade, fold_fitter
from volition_models.recording import Recording
from volition_models.states import LABELS

_MOST_RECORDINGS = 6


@dataclass(frozen=True)
class _Evidence:
    """Decisions on recordings, none of them made by a model that had learned the block in question."""

    tracks: list[Track]
    outputs: list[Output]
    control: Control
    how: str


def write_report(profile: Profile, path: Path) -> None:
    """Write the page."""
    index = profile.index()
    parts = [paragraph(f"Made {when(now())}. Volition is not a medical device."), _summary(index)]
    try:
        parts += _latest(profile, index)
    except VolitionError as error:
        parts.append(paragraph(f"The latest recording cannot be shown. {error}"))
    if index.recordings:
        caption = (
            "Each recording's accuracy on signal that the model had not learned from. Circles: the model in use when "
            "the recording came. Squares: the model made from it, on blocks held out. Dashes: what luck could reach."
        )
        parts += [heading("Progress"), picture(progress_figure(index), caption), table(*recordings_table(index))]
    if index.models:
        parts += [heading("Models"), table(*models_table(index))]
    write_page(path, f"Volition report: {index.name}", parts)


def _summary(index: Index) -> Html:
    figures = index.figures()
    using = f"In use: {wording.model_called(index.active)}, at pace {index.pace:g} (0 is steady, 1 is quick)."
    if figures is None:
        return callout("Not measured yet", ["Calibrate, or take the check.", using])
    delay = "" if figures.delay_s is None else f", and {figures.delay_s:.1f} s to a decision"
    lines = [
        wording.NEXT.get(figures.verdict, wording.NEXT[Grade.NONE]),
        f"At its latest test: {figures.accuracy:.0%} balanced accuracy where chance could reach {figures.chance:.0%}, "
        f"{figures.false_per_min:.1f} false activations per minute of rest{delay}.",
        *([wording.OPTIMISTIC] if figures.optimistic else []),
    ]
    return callout(figures.verdict.capitalize(), [*lines, using])


def _latest_entries(index: Index) -> list[Entry]:
    """The newest recording; where files hold one label each, enough of the newest to show both."""
    if index.recordings and len(index.recordings[-1].labels) == len(LABELS):
        return [index.recordings[-1]]
    holding = ([entry for entry in index.recordings if label in entry.labels] for label in LABELS)
    chosen = {entry.id for entries in holding for entry in entries[-_MOST_RECORDINGS // 2 :]}
    return [entry for entry in index.recordings if entry.id in chosen]


def _latest(profile: Profile, index: Index) -> list[Html]:
    entries = _latest_entries(index)
    if not entries:
        return []
    recordings = [load_signal(profile, entry) for entry in entries]
    evidence = _evidence(profile, index, entries, recordings)
    parts = [
        heading(f"Latest recording: {', '.join(entry.name for entry in entries)}"),
        picture(
            spectra_figure(recordings),
            "The spectrum in each state: the median over usable seconds, with the middle half shaded. "
            "A difference in alpha or beta is what thought usually gives.",
        ),
        *(paragraph(wording.ARTEFACTS[artefact]) for artefact in artefacts(recordings)),
    ]
    if evidence is None:
        return [*parts, paragraph(wording.TOO_SHORT)]
    states = ("Non-intention", "Undefined", "Intention")
    return [
        *parts,
        picture(
            timeline_figure(evidence.tracks, evidence.outputs),
            f"Decisions against the cues. {evidence.how} Breaks are signal that was withheld or not tested.",
        ),
        picture(
            confusion_figure(evidence.control.confusion, ("Rest", "Intention"), states),
            "The same decisions, as a confusion matrix of the windows that lie wholly inside a block.",
        ),
        *map(paragraph, wording.figures(evidence.control)),
    ]


def _evidence(profile: Profile, index: Index, entries: list[Entry], recordings: list[Recording]) -> _Evidence | None:
    if all(entry.figures and entry.scored == entries[0].scored for entry in entries):
        model = profile.model(entries[0].scored)
        tracks = [track_of(model.recipe, recording) for recording in recordings]
        outputs = [follow(model.recipe, model.weights, track, index.pace) for track in tracks]
        how = f"They are those of {wording.model_called(entries[0].scored)}, which had not learned this recording."
    else:
        learner = next((v.number for v in index.models if entries[-1].id in v.learned), index.active)
        recipe = profile.model(learner).recipe
        tracks = [track_of(recipe, recording) for recording in recordings]
        if (plan := fold_fitter(recipe, tracks)) is None:
            return None
        outputs = held_out_outputs(recipe, tracks, *plan, index.pace)
        how = "Each block is decoded by a model that was trained without it."
    return _Evidence(tracks, outputs, measure(tracks, outputs), how)
