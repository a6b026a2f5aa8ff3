"""From a probability per window to a state that does not flicker."""

from math import isnan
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
