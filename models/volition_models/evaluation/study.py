"""Labelled recordings, and their windows under one recipe."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from volition_models.arrays import Floats, Ints
from volition_models.errors import VolitionError
from volition_models.evaluation.control_tracks import joined
from volition_models.recipes.base import Examples, Recipe
from volition_models.recipes.method import Layout, Method
from volition_models.recording import Recording, Segment
from volition_models.signal.windows import RATE_HZ
from volition_models.training.examples import window_features

AnyRecipe = Recipe | Method
"""A `Recipe` goes through the live stages. A `Method` runs as published, at the recordings' own rate."""

SAME_RATE = 0.005
"""Rates that differ by less than this share are one nominal rate, as measured by two clocks."""
_BATCH_SAMPLES = 1 << 18


@dataclass(frozen=True, eq=False)
class Study:
    """Recordings with the same channels in the same order, and no labels but `classes`."""

    recordings: tuple[Recording, ...]
    classes: tuple[str, ...]
    people: tuple[str, ...]
    """Whose each recording is."""
    channels_named: bool = False
    """Whether the user chose the channels, so that a method which would take only the first takes them all."""


@dataclass(frozen=True, eq=False)
class Windows:
    """Windows in the order they were recorded. Those of class -1 lie in no block, but a live classifier hears them."""

    examples: Examples
    end_s: Floats
    segments: Ints
    """Which of its recording's unbroken runs each lies in."""
    length_s: float


def layout_of(recipe: AnyRecipe, study: Study) -> Layout:
    """The rate and the channels on which a recipe would work, if it can work on this study."""
    channels = study.recordings[0].channels
    if isinstance(recipe, Recipe):
        return Layout(RATE_HZ, channels[:1])
    rate_hz = recipe.working_rate_hz(min(recording.rate_hz for recording in study.recordings))
    if round(recipe.window_s * rate_hz) < recipe.least_samples:
        raise VolitionError(
            f"{recipe.name} needs {recipe.least_samples} samples in a window, and {recipe.window_s:g} s at "
            f"{rate_hz:g} Hz is fewer. Lengthen it, as in --recipe {recipe.name}:window_s=3."
        )
    layout = Layout(rate_hz, channels if recipe.every_channel or study.channels_named else channels[:1])
    recipe.feature_names(layout)  # refuses channels that will not do
    return layout


def feature_names(recipe: AnyRecipe, layout: Layout) -> tuple[str, ...]:
    """The columns of a recipe's table."""
    return recipe.feature_names if isinstance(recipe, Recipe) else recipe.feature_names(layout)


def window_s_of(recipe: AnyRecipe) -> float:
    """The length of its windows."""
    return recipe.window / RATE_HZ if isinstance(recipe, Recipe) else recipe.window_s


def windows_of(recipe: AnyRecipe, recording: Recording, classes: Sequence[str], layout: Layout) -> Windows:
    """One recording's windows. Nothing is learned here, and no window knows of any but earlier signal."""
    length_s = window_s_of(recipe)
    if isinstance(recipe, Recipe):
        end_s, features = window_features(recipe, recording)
        blocks = recording.block_of(end_s, length_s)
    else:
        end_s, features = _published_features(recipe, recording, layout)
        slack_s = 1 / layout.rate_hz  # blocks start and end between samples
        blocks = recording.block_of(end_s - slack_s, length_s - 3 * slack_s)
    class_of_block = np.array([*(classes.index(span.label) for span in recording.labels), -1])
    segments = np.searchsorted([segment.start_s for segment in recording.segments], end_s - length_s / 2) - 1
    examples = Examples(features, class_of_block[blocks], blocks + 1, np.zeros(len(end_s), np.int64))
    return Windows(examples, end_s, segments, length_s)


def gathered(parts: Sequence[Windows]) -> Windows:
    """The windows of each of a study's recordings as one table."""
    recordings = np.repeat(np.arange(len(parts)), [len(part.end_s) for part in parts])
    return Windows(
        replace(joined([part.examples for part in parts]), recordings=recordings),
        np.concatenate([part.end_s for part in parts]),
        np.concatenate([part.segments for part in parts]),
        parts[0].length_s,
    )


def at_rate(samples: Floats, rate_hz: float, wanted_hz: float) -> Floats:
    """Resampled along the last axis, with no delay."""
    if abs(wanted_hz / rate_hz - 1) < SAME_RATE or samples.shape[-1] < 2:
        return samples
    from scipy.signal import resample_poly

    ratio = Fraction(min(wanted_hz, rate_hz) / max(wanted_hz, rate_hz)).limit_denominator(2000)
    ratio = ratio if wanted_hz < rate_hz else 1 / ratio  # rounded alike both ways, so that a round trip keeps time
    offset = samples.mean(axis=-1, keepdims=True)  # left in, it would ripple
    return np.asarray(resample_poly(samples - offset, ratio.numerator, ratio.denominator, -1, padtype="edge") + offset)


def _published_features(method: Method, recording: Recording, layout: Layout) -> tuple[Floats, Floats]:
    length = round(method.window_s * layout.rate_hz)
    batch = max(1, _BATCH_SAMPLES // (length * len(layout.channels)))
    times: list[Floats] = [np.empty(0)]
    rows: list[Floats] = [np.empty((0, len(method.feature_names(layout))))]
    for segment in recording.segments:
        own = np.array(segment.samples_uv[:, : len(layout.channels)].T, np.float64)
        samples = at_rate(own, recording.rate_hz, layout.rate_hz)
        rate_hz = recording.rate_hz * samples.shape[1] / own.shape[1]
        starts = _starts(recording, segment, rate_hz, length, max(1.0, method.hop_s * rate_hz))
        times.append(segment.start_s + (starts + length) / rate_hz)
        for first in range(0, len(starts), batch):
            windows = np.array([samples[:, start : start + length] for start in starts[first : first + batch]])
            rows.append(method.features(windows, layout))
    return np.concatenate(times), np.concatenate(rows)


def _starts(recording: Recording, segment: Segment, rate_hz: float, length: int, hop: float) -> Ints:
    """Windows set out from the start of each block, as a trial's epoch does. With no labels, all of it is one block."""
    count = round(len(segment.samples_uv) * rate_hz / recording.rate_hz)
    edges = [[round((t - segment.start_s) * rate_hz) for t in (s.start_s, s.end_s)] for s in recording.labels]
    starts = [np.arange(max(first, 0), min(last, count) - length + 0.5, hop) for first, last in edges or [[0, count]]]
    return np.unique(np.concatenate(starts).round().astype(np.int64))
