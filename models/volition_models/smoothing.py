"""From a probability per window to a state that does not flicker."""

from math import isnan, nan
from typing import Protocol

import numpy as np

from volition_models.states import State

RUN = 5

_PACES = (0.0, 0.5, 1.0)
_START_AT = (0.90, 0.87, 0.75)
"""At each of those paces, the probability that starts `intention`."""
_START_AFTER = (20, 1, 1)
"""For how many windows it must stay there. A higher threshold instead would shut out people whose signal is faint."""
_LOOK_AHEAD = (0, 0, 18)
"""Windows by which the probability's trend is carried forward. This saves more time than a lower threshold does."""
_REST_BELOW, _REST_UNTIL = 0.45, 0.62
"""`non-intention` starts below the first, and lasts up to the second."""
_FAINT_DISCOUNT = 0.1
"""How much lower the probability that starts `intention` is for the faintest signal."""
_START_SUM = (32.0, 16.0, 4.0)
"""A faint signal also starts `intention` when its excess over a lower level, summed over windows, reaches this."""
SHORT_BREAK = 48
"""The state outlasts this many withheld windows. One knock spoils 32, and the person is unlikely to have changed."""
RECOVERY = 16
"""After a longer break this many windows are ignored, while the classifier forgets what it believed before."""


class Smoother(Protocol):
    """The last stage of a recipe, for one unbroken run of signal."""

    def push(self, p_intention: float) -> State:
        """The state after one more window. NaN stands for a withheld window and always gives `undefined`."""


class FiveInARow:
    """Five equal votes in a row give that state; anything else is `undefined` (Phan et al. 2017, section 5.2)."""

    def __init__(self) -> None:
        self._last = State.UNDEFINED
        self._run = 0

    def vote(self, vote: State) -> State:
        """The state after one more vote."""
        self._run = self._run + 1 if vote is self._last else 1
        self._last = vote
        return vote if self._run >= RUN else State.UNDEFINED

    def push(self, p_intention: float) -> State:
        """Vote for the likelier class."""
        if isnan(p_intention):
            return self.vote(State.UNDEFINED)
        return self.vote(State.INTENTION if p_intention >= 0.5 else State.NON_INTENTION)


class Hysteresis:
    """Asks more to start `intention` than to keep it, then five in a row. The pace says how much more."""

    def __init__(self, pace: float, faintness: float = 0.0) -> None:
        """As `faintness` goes from 0 to 1, less starts `intention`, and so does anything above 0.5 that lasts."""
        usual = float(np.interp(pace, _PACES, _START_AT))
        self._start_at = usual - faintness * _FAINT_DISCOUNT
        self._sum_above = usual - faintness * (usual - 0.5)
        self._start_sum = float(np.interp(pace, _PACES, _START_SUM))
        self._start_after = round(np.interp(pace, _PACES, _START_AFTER))
        self._look_ahead = float(np.interp(pace, _PACES, _LOOK_AHEAD))
        self._previous = nan
        self._vote = State.UNDEFINED
        self._above = 0
        self._sum = 0.0
        self._withheld = 0
        self._recovering = 0
        self._last_stage = FiveInARow()

    def push(self, p_intention: float) -> State:
        """The state after one more window."""
        trend, self._previous = p_intention - self._previous, p_intention
        if isnan(p_intention):
            self._above, self._sum = 0, 0.0
            self._withheld += 1
            if self._withheld > SHORT_BREAK:
                self._vote, self._recovering = State.UNDEFINED, RECOVERY
            return self._last_stage.vote(State.UNDEFINED)
        self._withheld = 0
        if self._recovering:
            self._recovering -= 1
        else:
            self._weigh(p_intention if isnan(trend) else p_intention + self._look_ahead * trend)
        return self._last_stage.vote(self._vote)

    def _weigh(self, p_intention: float) -> None:
        self._above = self._above + 1 if p_intention >= self._start_at else 0
        self._sum = self._sum + p_intention - self._sum_above if p_intention >= self._sum_above else 0.0
        if self._above >= self._start_after or self._sum >= self._start_sum:
            self._vote = State.INTENTION
        elif p_intention < _REST_BELOW:
            self._vote = State.NON_INTENTION
        elif p_intention > _REST_UNTIL and self._vote is State.NON_INTENTION:
            self._vote = State.UNDEFINED
