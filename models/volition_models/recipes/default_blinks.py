"""How the `default` recipe holds its state through more blinking than the person's calibration had.

The network has never seen such windows, so its answer to them is a guess. Left alone, a bout of blinks for the switch
would often turn the state over.
"""

import numpy as np

from volition_models.arrays import Floats
from volition_models.features.profile import NAMES
from volition_models.signal.windows import HOP_S
from volition_models.smoothing import RECOVERY, SHORT_BREAK, Smoother
from volition_models.stages import DecisionStage, Stage

USUAL_SHARE = 0.98
"""The limits are this quantile of the calibration, so blinks that were usual in it still count as evidence."""
LEAST_LIMITS = (10.5, -np.inf, 9.0, -np.inf)
"""These keep the EEG's own waves out. The first is about 13 microvolts from 2 to 8 Hz."""
TAIL = 4
"""This many more windows are passed over, while the last blink leaves."""
LONGEST_S = 10.0
"""After this much blinking every second window counts again, so that the state can never stick."""


def _mean_of(first: str, last: str) -> Floats:
    places = np.arange(len(NAMES))
    chosen = (places >= NAMES.index(first)) & (places <= NAMES.index(last))
    return np.asarray(chosen / chosen.sum())


_BLINK_BANDS = _mean_of("power_2_4_hz", "power_6_8_hz")
_POWER = _BLINK_BANDS + _mean_of("level", "level")
_EXCESS = _BLINK_BANDS - _mean_of("power_20_25_hz", "power_40_45_hz")
"""Blinking raises both of these logs. A higher gain raises only the power, and a relaxed forehead only the excess."""
_SPIKINESS = 2 * _mean_of("kurtosis", "kurtosis")
"""A natural blink can be as strong as a whole run of deliberate ones, but it stands alone in its window."""
_MEASURES = np.column_stack((_POWER, _EXCESS, _POWER - _SPIKINESS, _EXCESS - _SPIKINESS))
"""From features to two pairs of measures: of how strong the blinking is, and of how sustained."""


def blink_limits(features: Floats) -> Floats:
    """The limit of each measure, from a calibration's windows."""
    return np.maximum(np.quantile(features @ _MEASURES, USUAL_SHARE, axis=0), LEAST_LIMITS)


class BlinkGuard(DecisionStage):
    """A window over both limits of either pair never reaches the classifier. It repeats the last probability."""

    def __init__(self, classifier: Stage, smoother: Smoother, limits: Floats) -> None:
        super().__init__(classifier, smoother)
        self._limits = limits
        self._credit = self._most_credit = round(LONGEST_S / HOP_S)
        self._p_intention = 0.5
        # Windows, counted from the start of the run.
        self._first = self._last_usable = self._blinking_until = self._recovering_until = 0

    def _classify(self, count: int, usable: list[int], features: Floats) -> Floats:
        first, self._first = self._first, self._first + count
        if not usable:
            return np.empty(0)
        over = (features @ _MEASURES > self._limits).tolist()
        blinking = (all(flags[:2]) or all(flags[2:]) for flags in over)
        counts = [self._counts(first + place, flag) for place, flag in zip(usable, blinking, strict=True)]
        if all(counts):
            p_intention = self._classifier(features)
        else:
            classified = self._classifier(features[counts]) if any(counts) else np.empty(0)
            p_intention = np.concatenate(([self._p_intention], classified))[np.cumsum(counts)]
        self._p_intention = p_intention[-1]
        return p_intention

    def _counts(self, window: int, blinking: bool) -> bool:
        """Whether that window is evidence."""
        if window - self._last_usable - 1 > SHORT_BREAK:  # the belief from before a long break must not be held
            self._recovering_until = window + RECOVERY
        self._last_usable = window
        if blinking:
            self._blinking_until = window + 1 + TAIL
        passed_over = self._recovering_until <= window < self._blinking_until and self._credit > 0
        self._credit = self._credit - 1 if passed_over else min(self._credit + 1, self._most_credit)
        return not passed_over
