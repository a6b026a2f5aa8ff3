"""From a probability per window to a state that does not flicker."""

from math import isnan, log
from typing import Protocol

from volition_models.states import State

RUN = 5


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


class Evidence:
    """A leaky mean of clipped log-odds, with a higher threshold to enter a state than to stay, then five in a row."""

    def __init__(self, pace: float) -> None:
        self._gain = 1 / (32 - 28 * pace)
        self._level = 0.0
        self._vote = State.UNDEFINED
        self._last_stage = FiveInARow()

    def push(self, p_intention: float) -> State:
        """The state after one more window."""
        if isnan(p_intention):
            self._level *= 1 - self._gain
            return self._last_stage.vote(State.UNDEFINED)
        p_intention = min(max(p_intention, 0.05), 0.95)
        self._level += self._gain * (log(p_intention / (1 - p_intention)) - self._level)
        if abs(self._level) > 0.5:
            self._vote = State.INTENTION if self._level > 0 else State.NON_INTENTION
        elif self._level * self._vote < 0:
            self._vote = State.UNDEFINED
        return self._last_stage.vote(self._vote)
