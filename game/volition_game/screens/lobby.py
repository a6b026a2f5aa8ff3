"""The player's own screens between rounds: the menu and the results."""

from datetime import date
from enum import Enum
from typing import TypeVar

from pygame import FRect

from volition_game.art.balloon import Mood
from volition_game.art.icons import Icon
from volition_game.art.palette import AQUA, INK, MIST, SOFT_INK, SUN
from volition_game.rules.tuning import Level, Mode
from volition_game.saved import RECENT
from volition_game.screens.base import Screen
from volition_game.ui import widgets
from volition_game.ui.canvas import Canvas
from volition_game.ui.menu import Button
from volition_game.visit import Place, Result, Visit

MODES = {
    Mode.GENTLE: (Icon.STAR, "Collect stars, with three lives"),
    Mode.CLASSIC: (Icon.ARROW, "Dodge arrows: one hit ends it"),
    Mode.PRACTICE: (Icon.TARGET, "No danger: stay in the band"),
}
_LEVELS = {Level.EASY: "Plenty of time and room", Level.NORMAL: "A fair challenge", Level.HARD: "Little time or room"}
_Choice = TypeVar("_Choice", bound=Enum)


def _after(choice: _Choice) -> _Choice:
    choices = list(type(choice))
    return choices[(choices.index(choice) + 1) % len(choices)]


class _Lobby(Screen):
    """Goes to rest by itself when nobody is choosing."""

    def update(self, dt_s: float) -> None:
        super().update(dt_s)
        if self.menu.scanner.abandoned:
            self.visit.go(Place.REST)

    def _settings_button(self) -> Button:
        return Button(widgets.CORNER, "", Icon.COG, self.to(Place.SETTINGS))

    def _streak_words(self) -> str:
        days = self.visit.logbook.streak(date.today())
        return f"{days} days in a row" if days > 1 else ""


class MainMenu(_Lobby):
    """Play, change the game or the level, or rest."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.offer(self._buttons())

    def _buttons(self) -> list[Button]:
        book = self.visit.logbook
        rows = [FRect(350, 36 + 83 * row, 420, 70) for row in range(4)]
        icon, about = MODES[book.mode]
        best = f"Your best is {book.current.best}" if book.current.best else ""
        return [
            Button(rows[0], "Play", Icon.PLAY, self.to(Place.FLIGHT), best, hands_free=True),
            Button(rows[1], f"Game: {book.mode.title()}", icon, self._next_mode, about, hands_free=True),
            Button(rows[2], f"Level: {book.level.title()}", Icon.BARS, self._next_level, _LEVELS[book.level], True),
            Button(rows[3], "Rest", Icon.MOON, self.to(Place.REST), hands_free=True),
            self._settings_button(),
        ]

    def _next_mode(self) -> None:
        self.visit.logbook.mode = _after(self.visit.logbook.mode)
        self._changed()

    def _next_level(self) -> None:
        self.visit.logbook.level = _after(self.visit.logbook.level)
        self._changed()

    def _changed(self) -> None:
        self.visit.save_logbook()
        self.menu.buttons = self._buttons()

    def back(self) -> None:
        self.visit.go(Place.SETTINGS)

    def draw(self, canvas: Canvas) -> None:
        visit = self.visit
        widgets.landscape(canvas)
        canvas.text(
            "Hello," if visit.person else "Hello!", (170, 38 if visit.person else 62), 28 if visit.person else 44
        )
        if visit.person:
            canvas.text(visit.person.name, (170, 78), 42, most=310)
        widgets.mascot(canvas, 170, 236, 2.5, widgets.MOODS[visit.state], self.time_s)
        if streak := self._streak_words():
            widgets.tag(canvas, streak, (170, 400), 22, Icon.STAR, SUN)
        widgets.footer(canvas, visit)
        self.menu.draw(canvas)
        self.draw_prompt(canvas, (560, 400))


class Results(_Lobby):
    """The score beside the last few, and what to do next."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        assert visit.result is not None
        self._result = visit.result
        rows = [FRect(460, 112 + 83 * row, 310, 70) for row in range(3)]
        self.offer(
            [
                Button(rows[0], "Play again", Icon.AGAIN, self.to(Place.FLIGHT), hands_free=True),
                Button(rows[1], "Change game", Icon.MENU, self.to(Place.MENU), hands_free=True),
                Button(rows[2], "Rest", Icon.MOON, self.to(Place.REST), hands_free=True),
                self._settings_button(),
            ]
        )

    def back(self) -> None:
        self.visit.go(Place.MENU)

    def draw(self, canvas: Canvas) -> None:
        result, book = self._result, self.visit.logbook
        widgets.landscape(canvas)
        canvas.text(headline(result), (615, 58), 42, most=330)
        widgets.card(canvas, FRect(28, 28, 400, 326))
        canvas.text(f"{book.mode.title()} · {book.level.title()}", (228, 58), 22, SOFT_INK)
        widgets.mascot(canvas, 122, 146, 1.4, Mood.JOYFUL if result.game.score else Mood.CALM, self.time_s)
        canvas.text(str(result.game.score), (295, 128), 96, most=210)
        boasts = (f"Best {book.current.best}" if book.current.best else "", self._streak_words())
        canvas.text(" · ".join(filter(None, boasts)), (295, 194), 22, most=230)
        canvas.text(summary(result), (228, 238), 22, SOFT_INK, most=370)
        self._draw_recent(canvas)
        widgets.footer(canvas, self.visit)
        self.menu.draw(canvas)
        self.draw_prompt(canvas, (615, 400))

    def _draw_recent(self, canvas: Canvas) -> None:
        recent = self.visit.logbook.current.recent[-RECENT:]
        for index in range(RECENT):
            x = 66 + index * 42
            if index >= len(recent):
                canvas.panel(FRect(x, 330, 30, 8), MIST, 4)
                continue
            height = 10 + 46 * max(0, recent[index]) / max(1, *recent)
            canvas.panel(FRect(x, 338 - height, 30, height), SUN if index == len(recent) - 1 else AQUA, 5, 2)
            canvas.text(str(recent[index]), (x + 15, 326 - height), 17, INK)


def headline(result: Result) -> str:
    """A kind word for any round."""
    if result.new_best:
        return "A new best!"
    return "You made it!" if result.game.finished else "Well flown!" if result.game.score else "Good try!"


def summary(result: Result) -> str:
    """What the score was made of."""
    game = result.game
    if game.mode is Mode.PRACTICE:
        return f"{game.score} of {game.time_s:.0f} seconds in the band"
    stars = f"{_count(game.stars, 'star')} · " if game.mode is Mode.GENTLE else ""
    return f"{stars}{_count(game.dodged, 'dodge')} · {game.time_s:.0f} seconds"


def _count(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"
