"""The carer's screen."""

from functools import partial

from pygame import FRect

from volition_game.art.icons import Icon
from volition_game.art.palette import INK, SOFT_INK
from volition_game.screens.base import Screen
from volition_game.ui import widgets
from volition_game.ui.canvas import LEFT, RIGHT, Canvas
from volition_game.ui.menu import Button
from volition_game.visit import Place, Visit

PACES = {"Steadiest": 0.0, "Steady": 0.25, "Medium": 0.5, "Quick": 0.75, "Quickest": 1.0}
_LEFT_OPEN_S = 45.0
"""If the carer walks away from this screen, the player can leave it after this long."""
_NOBODY = "Choose a person first: this is kept for each person."


def _cell(column: int, row: int) -> FRect:
    return FRect(40 + 244 * column, 206 + 68 * row, 232, 56)


def _pace_box(index: int) -> FRect:
    return FRect(40 + 146 * index, 116, 136, 44)


class Settings(Screen):
    """Pace, sound, motion, recording, and the ways to another person, check or calibration."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.offer(self._buttons(), wait_s=_LEFT_OPEN_S)

    def _buttons(self) -> list[Button]:
        visit, words = self.visit, ("Off", "On")
        sound = words[visit.preferences.sound] if visit.speaker.present else "No speaker found"
        motion = "Reduced" if visit.preferences.reduced_motion else "Full"
        return [
            Button(_cell(2, 2), "Done", Icon.TICK, self.back, hands_free=True),
            *(
                Button(_pace_box(index), label, None, partial(self._set_pace, pace))
                for index, (label, pace) in enumerate(PACES.items())
            ),
            Button(_cell(0, 0), "Sound", Icon.SOUND, visit.toggle_sound, sound),
            Button(_cell(1, 0), "Motion", Icon.WAVE, self._toggle_motion, motion),
            Button(_cell(2, 0), "Full screen", Icon.SCREEN, visit.toggle_full_screen, words[visit.full_screen]),
            Button(
                _cell(0, 1), "Record rounds", Icon.TARGET, self._toggle_recording, words[visit.logbook.record_rounds]
            ),
            Button(_cell(1, 1), "Check again", Icon.BARS, partial(self._with_person, Place.CHECK)),
            Button(_cell(2, 1), "Calibrate", Icon.AGAIN, partial(self._with_person, Place.CALIBRATION)),
            Button(_cell(0, 2), "Other person", Icon.PERSON, self.to(Place.PEOPLE)),
            Button(_cell(1, 2), "Close Volition", Icon.CROSS, self.to(Place.CLOSED)),
        ]

    def _someone(self) -> bool:
        if self.visit.person is None:
            self.visit.tell(_NOBODY)
        return self.visit.person is not None

    def _with_person(self, place: Place) -> None:
        if self._someone():
            self.visit.go(place)

    def _set_pace(self, pace: float) -> None:
        if self._someone():
            self.visit.bedside.set_pace(pace)
            self.visit.meet()

    def _toggle_motion(self) -> None:
        self.visit.preferences.reduced_motion ^= True
        self.visit.save_preferences()

    def _toggle_recording(self) -> None:
        if self._someone():
            self.visit.logbook.record_rounds ^= True
            self.visit.save_logbook()

    def back(self) -> None:
        self.visit.go(Place.MENU)

    def draw(self, canvas: Canvas) -> None:
        person = self.visit.person
        widgets.landscape(canvas)
        widgets.card(canvas, FRect(16, 14, 768, 404))
        canvas.text("Settings", (44, 50), 34, INK, LEFT)
        if person:
            canvas.text(person.name, (756, 50), 26, SOFT_INK, RIGHT, 480)
        canvas.text("Pace", (44, 92), 24, INK, LEFT)
        canvas.text("Steady makes fewer mistakes. Quick answers sooner.", (110, 92), 20, SOFT_INK, LEFT)
        widgets.footer(canvas, self.visit)
        self.menu.buttons = self._buttons()
        self.menu.draw(canvas)
        canvas.panel(FRect(108, 178, 584, 4), SOFT_INK, 2)
        for index in range(len(PACES)):
            canvas.disc(_pace_box(index).centerx, 180, 6, SOFT_INK)
        if person:
            canvas.disc(108 + 584 * person.pace, 180, 15, INK)
            canvas.icon(Icon.TICK, 108 + 584 * person.pace, 180, 17, (255, 255, 255))
