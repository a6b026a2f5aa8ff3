"""The two halves of decoding one unbroken run of signal. Live use, `decode`, training and scoring all run these."""

from collections.abc import Callable

import numpy as np

from volition_models.arrays import Floats, Ints
from volition_models.signal.windows import HOP, WINDOW, Windower
from volition_models.smoothing import Smoother

Stage = Callable[[Floats], Floats]
"""One step of a stream. It may remember the past, but its output must not depend on how its input is chunked."""


class FeatureStage:
    """From samples to the features of the windows that pass the signal check."""

    def __init__(self, front_end: Stage, features: Stage, window: int) -> None:
        self._front_end, self._features = front_end, features
        self._windower = Windower(window)
        self._run_needed = 1 + (window - WINDOW) // HOP  # a longer window must be good all the way through
        self._good_run = 0

    def push(self, samples: Floats, quality: Floats) -> tuple[list[int], Floats]:
        """The places in `quality` of the usable windows, and their features. The arguments are as in `Frames`."""
        windows = self._windower.push(self._front_end(samples) if len(samples) else samples)
        usable = []
        for index, good in enumerate(quality.tolist()):
            self._good_run = self._good_run + 1 if good else 0
            if self._good_run >= self._run_needed:
                usable.append(index)
        if not usable:
            return usable, np.empty((0, 0))
        if len(usable) < len(windows):
            windows = windows[np.array(usable) - len(quality)]  # both end at the newest window
        return usable, self._features(windows)


class DecisionStage:
    """From features to a probability and a state for every window."""

    def __init__(self, classifier: Stage, smoother: Smoother) -> None:
        self._classifier = classifier
        self.smoother = smoother

    def push(self, count: int, usable: list[int], features: Floats) -> tuple[Floats, Ints]:
        """Decide on `count` windows. Those at the places `usable` have features; the others get NaN."""
        p_intention = self._classify(count, usable, features)
        if len(usable) < count:
            classified, p_intention = p_intention, np.full(count, np.nan)
            p_intention[usable] = classified
        return p_intention, np.array([self.smoother.push(p) for p in p_intention.tolist()], np.int64)

    def _classify(self, count: int, usable: list[int], features: Floats) -> Floats:
        return self._classifier(features) if usable else np.empty(0)
