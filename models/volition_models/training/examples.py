"""Labelled windows from recordings, through the same stages that decode them."""

from collections.abc import Sequence

import numpy as np

from volition_models.arrays import Floats
from volition_models.decoder import FeatureStage
from volition_models.recipes.base import Examples, Recipe
from volition_models.recording import Recording
from volition_models.signal.frames import Framer, pieces
from volition_models.signal.windows import RATE_HZ
from volition_models.states import LABELS


def window_features(recipe: Recipe, recording: Recording) -> tuple[Floats, Floats]:
    """The end time and the features of every usable window, labelled or not."""
    times: list[Floats] = [np.empty(0)]
    rows: list[Floats] = [np.empty((0, len(recipe.feature_names)))]
    for segment in recording.segments:
        framer, stage = Framer(recording.rate_hz, recording.limits_uv), FeatureStage(recipe)
        for samples, contact in pieces(recording, segment):
            frames = framer.push(samples, contact)
            usable, features = stage.push(frames)
            times.append(segment.start_s + frames.time_s[usable])
            rows.append(features)
    return np.concatenate(times), np.concatenate(rows)


def collect_examples(recipe: Recipe, recordings: Sequence[Recording]) -> Examples:
    """The usable windows that lie wholly inside one `intention` or `rest` block.

    Blocks are numbered as in the recordings' `labels` laid end to end.
    """
    parts = []
    first_block = 0
    for number, recording in enumerate(recordings):
        time_s, features = window_features(recipe, recording)
        blocks = recording.block_of(time_s, recipe.window / RATE_HZ)
        class_of_block = [LABELS.index(span.label) if span.label in LABELS else -1 for span in recording.labels]
        classes = np.array([*class_of_block, -1])[blocks]  # block -1 picks the last entry
        kept = classes >= 0
        parts.append((features[kept], classes[kept], blocks[kept] + first_block, np.full(kept.sum(), number)))
        first_block += len(recording.labels)
    return Examples(*(np.concatenate(column) for column in zip(*parts, strict=True)))
