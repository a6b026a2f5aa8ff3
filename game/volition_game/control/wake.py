"""Waking from rest: a pattern that a person can follow and an idle signal does not stumble on."""

from dataclasses import dataclass

PATTERN = (1, -1, 1, -1, 1)
"""Concentrate and relax by turns. The first step may come at any time; the rest must follow their cues."""
HOLD_S = 4.0
SLACK_S = 3.0
"""How much longer than the player's delay and the hold a step may take."""


@dataclass
class Wake:
    """How far through the pattern the player is."""

    delay_s: float
    done: int = 0
    ring: float = 0.0
    _waited_s: float = 0.0
    _armed: bool = False

    @property
    def wanted(self) -> int:
        """The state to hold now: 1 or -1. Every attempt starts from relaxing."""
        return PATTERN[self.done] if self._armed else -1

    def step(self, state: int, dt_s: float) -> bool:
        """Spend `dt_s` in a state (1, -1 or 0). True at the moment that the pattern is complete."""
        if not self._armed:
            self._armed = state < 0
            return False
        self._waited_s += dt_s
        if state == self.wanted:
            self.ring += dt_s / HOLD_S
        else:
            self.ring = max(0.0, self.ring - dt_s / HOLD_S * (2 if state else 0.5))
        if self.ring >= 1:
            self.done, self.ring, self._waited_s = self.done + 1, 0.0, 0.0
            if self.done == len(PATTERN):
                self.reset()
                return True
        elif self.done and self._waited_s > self.delay_s + HOLD_S + SLACK_S:
            self.reset()
        return False

    def reset(self) -> None:
        """Forget the attempt."""
        self.done, self.ring, self._waited_s, self._armed = 0, 0.0, 0.0, False
