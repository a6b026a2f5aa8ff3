"""Simulated players, for proving that skill wins and that nothing else does."""

from collections import deque
from collections.abc import Callable
from random import Random

from volition_game.rules.pilot import Pilot
from volition_game.rules.round import STEP_S, Round
from volition_game.rules.tuning import Level, Mode, Skill, Tuning

Player = Callable[[Round], int]
"""Gives the decision for each step."""


class Skilled:
    """A pilot whose wish arrives late, and reversed for `1 - accuracy` of the time.

    A smoothed decoder errs in runs, which hurt far more than scattered errors: these last `error_s` on average.
    """

    def __init__(self, skill: Skill, seed: int, error_s: float = 1.0) -> None:
        self._chance = Random(seed)
        self._on_the_way = deque([0] * round(skill.delay_s / STEP_S))
        self._recover = STEP_S / error_s
        self._slip = self._recover * (1 - skill.accuracy) / skill.accuracy
        self._wrong = False
        self._pilot = Pilot(skill.delay_s)

    def __call__(self, game: Round) -> int:
        self._on_the_way.append(self._pilot.wish(game))
        self._wrong ^= self._chance.random() < (self._recover if self._wrong else self._slip)
        return self._on_the_way.popleft() * (-1 if self._wrong else 1)


class Aimless:
    """Tosses a coin between rising and sinking, every `hold_s` on average."""

    def __init__(self, seed: int, hold_s: float) -> None:
        self._chance = Random(seed)
        self._toss = STEP_S / hold_s
        self._direction = self._chance.choice((-1, 1))

    def __call__(self, game: Round) -> int:
        if self._chance.random() < self._toss:
            self._direction = self._chance.choice((-1, 1))
        return self._direction


def stuck(direction: int) -> Player:
    """A player whose decision never changes."""
    return lambda game: direction


def play(player: Player, skill: Skill, mode: Mode, level: Level, seed: int, most_s: float = 600.0) -> Round:
    """A round tuned for `skill`, played to its end or for `most_s`."""
    game = Round(mode, Tuning.fitted(skill, level), seed)
    while not game.over and game.time_s < most_s:
        game.step(player(game))
    return game
