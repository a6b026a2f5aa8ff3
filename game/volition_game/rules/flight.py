"""A round as it is lived: counted in, stopped whenever the signal cannot be trusted, and never lost to that."""

from collections import deque
from copy import copy
from enum import Enum, auto

from volition_game.rules.round import STEP_S, Event, Round

COUNTDOWN_S = 3.0
ENDING_S = 2.5
"""The last hit stands only if the signal is still good this long after it."""
_DOUBT_S = 3.0
"""An electrode slips for a while before anything can tell. Hits this near to a loss of signal are taken back."""


class Stage(Enum):
    """Where a flight is."""

    WAITING = auto()
    COUNTDOWN = auto()
    FLYING = auto()
    ENDING = auto()
    DONE = auto()


class Flight:
    """Turns frames of any length into the round's fixed steps."""

    def __init__(self, game: Round) -> None:
        self.game = game
        self.stage = Stage.WAITING
        self.stage_s = 0.0
        self.spare_s = 0.0
        """Time not yet stepped, by which a screen can draw between two steps."""
        self._recent: deque[Round] = deque(maxlen=round(_DOUBT_S / STEP_S))

    def advance(self, dt_s: float, direction: int, *, trusted: bool, held: bool = False) -> list[Event]:
        """Spend a frame. `held` is the carer's pause."""
        self.stage_s += dt_s
        if self.stage is Stage.ENDING and (trusted or self.game.finished):
            if self.stage_s >= ENDING_S:
                self._enter(Stage.DONE)
        elif self.stage is Stage.DONE:
            pass
        elif held or not trusted:
            return self._pause(forgive=not trusted)
        elif self.stage is Stage.WAITING:
            self._enter(Stage.COUNTDOWN)
        elif self.stage is Stage.FLYING:
            return self._fly(dt_s, direction)
        elif self.stage_s >= COUNTDOWN_S:
            self._enter(Stage.FLYING)
            return [Event.FLYING]
        return []

    def _enter(self, stage: Stage) -> None:
        self.stage, self.stage_s, self.spare_s = stage, 0.0, 0.0

    def _fly(self, dt_s: float, direction: int) -> list[Event]:
        events: list[Event] = []
        self.spare_s += dt_s
        while self.spare_s >= STEP_S:
            self.spare_s -= STEP_S
            self._recent.append(copy(self.game))
            events += self.game.step(direction)
            if self.game.over:
                self._enter(Stage.ENDING)
        return events

    def _pause(self, forgive: bool) -> list[Event]:
        events = []
        if self.stage in (Stage.FLYING, Stage.ENDING):
            events.append(Event.PAUSED)
            if forgive and self._recent and self._recent[0].hits < self.game.hits:
                self.game.hits = self._recent[0].hits
                events.append(Event.FORGIVEN)
            self.game = self.game.made_safe()
            self._recent.clear()
        if self.stage is not Stage.WAITING:
            self._enter(Stage.WAITING)
        return events
