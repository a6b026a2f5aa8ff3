"""What every recipe offers to evaluation, and what one must provide to be trained into a profile and run live."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil, floor
from typing import Self

import numpy as np

from volition_models.arrays import Bools, Floats, Ints, Weights
from volition_models.errors import VolitionError
from volition_models.examples import Examples, WindowTable
from volition_models.recording import Recording
from volition_models.signal.frames import Framer, pieces
from volition_models.signal.windows import HOP_S, RATE_HZ, WINDOW
from volition_models.smoothing import FiveInARow, Smoother
from volition_models.stages import DecisionStage, FeatureStage, Stage
from volition_models.states import LABELS, Strategy

DEFAULT_PACE = 0.5
"""The carer's one setting runs from 0 (steady) to 1 (quick)."""
UNKNOWN = -1
"""The answer for a window that is given no class."""
BATCH = 2000
"""Windows classified at once, which bounds the memory that a kernel matrix takes."""


@dataclass(frozen=True)
class Layout:
    """The rate and the channels that a recipe works on."""

    rate_hz: float
    channels: tuple[str, ...]


LIVE_LAYOUT = Layout(RATE_HZ, ("EEG",))


@dataclass(frozen=True, eq=False)
class Predictions:
    """A model's output for some rows of a `WindowTable`."""

    rows: Ints
    answers: Ints
    """A class, or `UNKNOWN`."""
    p_intention: Floats
    """NaN where the window was withheld. Empty unless the recipe runs live, as is the next."""
    states: Ints

    def __getitem__(self, chosen: Bools | Ints) -> "Predictions":
        columns = (self.rows, self.answers, self.p_intention, self.states)
        return Predictions(*(column[chosen] if len(column) else column for column in columns))  # type: ignore[arg-type]


class BaseRecipe(ABC):
    """Features and a classifier that can be cross-validated: a live `Recipe`, or a `Method` as its paper has it."""

    name: str
    every_channel = False
    """Whether it reads all of a file's channels when none are named, rather than the frontal one."""
    least_examples = 2
    """The fewest windows of a class that it can learn from."""
    no_windows_advice = "Set a shorter window_s"

    @abstractmethod
    def with_options(self, settings: Sequence[str]) -> Self:
        """A copy with these `OPTION=VALUE` settings."""

    @abstractmethod
    def layout(self, recorded: Layout, class_count: int, channels_named: bool) -> Layout:
        """What it would use of such recordings. Raises `VolitionError` if it cannot work on them."""

    @abstractmethod
    def columns(self, layout: Layout) -> tuple[str, ...]:
        """The features' names."""

    @abstractmethod
    def table(self, recording: Recording, classes: Sequence[str], layout: Layout) -> WindowTable:
        """One recording's windows. Nothing is learned here."""

    @abstractmethod
    def fit(self, examples: Examples, seed: int) -> Weights:
        """Learn from examples of every class. The same examples and seed give the same weights."""

    @abstractmethod
    def predict(self, weights: Weights, table: WindowTable, rows: Ints, pace: float) -> Predictions:
        """The output at these rising rows."""

    def choices(self, weights: Weights, layout: Layout) -> str:
        """What `fit` selected, in words, if it selects anything."""
        return ""


class Recipe(BaseRecipe):
    """A front end, features, a classifier and a smoother, for one channel at 256 Hz and two classes.

    A model file names its recipe and revision. Once released, a revision must keep reading its weights the same
    way: to change the front end, the features or the meaning of a weight, add a revision and keep the old one.
    """

    revision: int = 1
    same_features_as: int | None = None
    """An earlier revision with the same features, whose weights `refit` accepts. Retraining moves its models on."""
    strategy: Strategy = Strategy.CONCENTRATE
    feature_names: tuple[str, ...]
    window: int = WINDOW
    """Samples in a window: 512 or more, and a whole number of hops."""
    least_examples = 16
    no_windows_advice = "Check the electrode and --unit"

    @property
    def feature_revision(self) -> int:
        """The first revision that had these features."""
        return self.same_features_as or self.revision

    def front_end(self) -> Stage:
        """A new causal filter for one unbroken run of signal. It is fed a whole number of hops at a time."""
        return lambda samples: samples

    @abstractmethod
    def features(self, windows: Floats) -> Floats:
        """Shape (n_windows, window), from the front end, to (n_windows, n_features)."""

    def refit(self, weights: Weights, examples: Examples, seed: int) -> Weights:
        """Go on learning from `weights`, which are left as they are. A classifier that cannot do so starts afresh."""
        return self.fit(examples, seed)

    def recentre(self, weights: Weights, examples: Examples) -> Weights:
        """The weights with their bias set midway between these examples' two states, if there is one to set."""
        return weights

    @abstractmethod
    def classifier(self, weights: Weights) -> Stage:
        """A new stage from the features of usable windows to p(intention), shape (n_windows,)."""

    def smoother(self, weights: Weights, pace: float) -> Smoother:
        """A new last stage. Published recipes have one pace."""
        return FiveInARow()

    def feature_stage(self) -> FeatureStage:
        """The first half of a decoder, for a new run of signal."""
        return FeatureStage(self.front_end(), self.features, self.window)

    def decision_stage(self, weights: Weights, pace: float) -> DecisionStage:
        """The second half of a decoder, for a new run of signal."""
        return DecisionStage(self.classifier(weights), self.smoother(weights, pace))

    def with_options(self, settings: Sequence[str]) -> Self:
        if settings:
            raise VolitionError(f"Run live, {self.name} has no options. Give its name alone.")
        return self

    def layout(self, recorded: Layout, class_count: int, channels_named: bool) -> Layout:
        if class_count > len(LABELS):
            raise VolitionError(
                f"Run live, {self.name} tells two classes apart, and there are {class_count}. Keep two with --classes "
                "A,B, or choose a published method that takes more, such as --recipe db4-stats, without --live."
            )
        return Layout(RATE_HZ, recorded.channels[:1])

    def columns(self, layout: Layout) -> tuple[str, ...]:
        return self.feature_names

    def table(self, recording: Recording, classes: Sequence[str] = LABELS, layout: Layout = LIVE_LAYOUT) -> WindowTable:
        width, window_s = len(self.feature_names), self.window / RATE_HZ
        parts = [(np.empty(0), np.empty((0, width)), np.empty(0, bool), np.empty(0, np.int64))]
        for number, segment in enumerate(recording.segments):
            framer, stage = Framer(recording.rate_hz, recording.limits_uv), self.feature_stage()
            for samples, contact in pieces(recording, segment):
                frames = framer.push(samples, contact)
                count = len(frames.time_s)
                places, measured = stage.push(frames.samples, frames.quality_for(self.strategy))
                features, usable = np.zeros((count, width)), np.zeros(count, bool)
                features[places], usable[places] = measured.reshape(-1, width), True
                parts.append((segment.start_s + frames.time_s, features, usable, np.full(count, number)))
        columns = (np.concatenate(column) for column in zip(*parts, strict=True))
        table = WindowTable.unlabelled(window_s, *columns).with_labels(recording, classes)
        return replace(table, missing=max(0, _room(recording, classes, window_s) - int((table.classes >= 0).sum())))

    def predict(self, weights: Weights, table: WindowTable, rows: Ints, pace: float) -> Predictions:
        """Each unbroken run is decoded from its start by new stages, so the output equals `decode`'s."""
        p_intention, states = np.full(len(table.end_s), np.nan), np.zeros(len(table.end_s), np.int64)
        segments = table.segments[rows]
        for segment in np.unique(segments):
            stage = self.decision_stage(weights, pace)
            stop = rows[np.searchsorted(segments, segment, "right") - 1] + 1
            for first in range(np.searchsorted(table.segments, segment), stop, BATCH):
                part = slice(first, min(first + BATCH, stop))
                usable = table.usable[part]
                places = np.flatnonzero(usable).tolist()
                p_intention[part], states[part] = stage.push(len(usable), places, table.features[part][usable])
        answers = np.where(np.isnan(p_intention), UNKNOWN, p_intention >= 0.5)
        return Predictions(rows, answers[rows], p_intention[rows], states[rows])


def _room(recording: Recording, classes: Sequence[str], window_s: float) -> int:
    """How many windows the labelled blocks would hold if the signal had no gaps."""
    spans = [span for span in recording.labels if span.label in classes]
    lasts = [floor(min(span.end_s, recording.duration_s) / HOP_S + 1e-6) for span in spans]
    firsts = [ceil((max(span.start_s, 0) + window_s) / HOP_S - 1e-6) for span in spans]
    room, counted_to = 0, -1
    for first, last in sorted(zip(firsts, lasts, strict=True)):  # blocks may overlap
        if first <= last:
            room, counted_to = room + max(0, last - max(first - 1, counted_to)), max(counted_to, last)
    return room


def window_table(recipe: Recipe, recordings: Sequence[Recording]) -> WindowTable:
    """The recordings' windows as a decoder would meet them, labelled as rest (0) and intention (1)."""
    return WindowTable.joined([recipe.table(recording) for recording in recordings])
