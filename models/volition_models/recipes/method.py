"""A published method for any rate, channels and classes, and the adapter that runs one live."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from math import ceil
from typing import ClassVar

import numpy as np

from volition_models.arrays import Floats, Ints, Weights
from volition_models.classifiers.mlp import logistic
from volition_models.recipes.base import Examples, Recipe, Stage
from volition_models.signal.windows import HOP_S, RATE_HZ

UNKNOWN = -1
"""The answer of a method that declines to name a class."""


@dataclass(frozen=True)
class Layout:
    """What a method needs to know about its windows."""

    rate_hz: float
    channels: tuple[str, ...]


@dataclass(frozen=True)
class Method(ABC):
    """Features of one window at a time, and a classifier. The fields are the options that a user may set.

    `features` learns nothing, so everything that depends on the data happens in `fit`, inside each fold.
    """

    window_s: float
    hop_s: float

    name: ClassVar[str]
    channel_features: ClassVar[tuple[str, ...]]
    every_channel: ClassVar[bool] = False
    """Whether it reads all of a file's channels when none are named, rather than the frontal one."""
    least_samples: ClassVar[int]

    def working_rate_hz(self, rate_hz: float) -> float:
        """The rate to which recordings at `rate_hz` are brought first."""
        return rate_hz

    def feature_names(self, layout: Layout) -> tuple[str, ...]:
        """Channel by channel, in the order of the columns."""
        return name_by_channel(layout, self.channel_features)

    @abstractmethod
    def features(self, windows: Floats, layout: Layout) -> Floats:
        """Shape (n_windows, n_channels, n_samples), in microvolts, to (n_windows, n_features)."""

    @abstractmethod
    def fit(self, examples: Examples, seed: int) -> Weights:
        """Learn classes numbered from 0, all of which are among the examples."""

    @abstractmethod
    def scores(self, weights: Weights, features: Floats) -> Floats:
        """Shape (n_windows, n_classes), highest for the likeliest. Of two, the difference serves as log-odds."""

    def answers(self, weights: Weights, features: Floats) -> Ints:
        """Each window's class, or `UNKNOWN`."""
        return np.asarray(self.scores(weights, features).argmax(axis=1))

    def choices(self, weights: Weights, layout: Layout) -> str:
        """What `fit` selected, in words, if it selects anything."""
        return ""

    @property
    def reach(self) -> int:
        """How many hops apart two windows must be to share no sample."""
        return ceil(self.window_s / self.hop_s)


def name_by_channel(layout: Layout, names: tuple[str, ...]) -> tuple[str, ...]:
    """The names once for each channel. A lone channel needs no mention."""
    if len(layout.channels) == 1:
        return names
    return tuple(f"{channel}:{name}" for channel in layout.channels for name in names)


class Live(Recipe):
    """A method on one channel and two classes, 16 times a second."""

    _LAYOUT = Layout(RATE_HZ, ("EEG",))

    def __init__(self, method: Method) -> None:
        self._method = replace(method, hop_s=HOP_S)
        self.name = method.name
        self.feature_names = method.feature_names(self._LAYOUT)
        self.window = round(method.window_s * RATE_HZ)

    def features(self, windows: Floats) -> Floats:
        return self._method.features(windows[:, None], self._LAYOUT)

    def fit(self, examples: Examples, seed: int) -> Weights:
        return self._method.fit(examples, seed)

    def classifier(self, weights: Weights) -> Stage:
        def stage(features: Floats) -> Floats:
            rest, intention = self._method.scores(weights, features).T
            return logistic(intention - rest)

        return stage
