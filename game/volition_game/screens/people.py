"""The first screens: choosing who plays, or adding them."""

from functools import partial

import pygame
from pygame import FRect

from volition import VolitionError
from volition_game.art.balloon import Mood
from volition_game.art.icons import Icon
from volition_game.art.palette import BERRY, INK, MIST, SOFT_INK, SUN, WHITE
from volition_game.screens.base import Screen
from volition_game.ui import widgets
from volition_game.ui.canvas import LEFT, Canvas
from volition_game.ui.menu import Button
from volition_game.ui.typefaces import displayable
from volition_game.visit import Place, Visit

_PAGE = 4
_LONGEST_NAME = 40
_FIELD = FRect(290, 140, 450, 68)


def draw_splash(canvas: Canvas) -> None:
    """What the window shows before there is anything to do."""
    _draw_title(canvas, 0.0)
    canvas.text("Starting…", (560, 200), 36)
    widgets.ground(canvas)


def _draw_title(canvas: Canvas, time_s: float) -> None:
    widgets.landscape(canvas)
    widgets.mascot(canvas, 165, 236, 2.5, Mood.CALM, time_s)
    canvas.text("Volition", (165, 62), 62)


class People(Screen):
    """Everyone's names, a page at a time, starting from whoever played last."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._names: list[str] = []
        with visit.telling():
            self._names = visit.bedside.people()
        usual = visit.person.name if visit.person else visit.preferences.last_person
        self._show(self._names.index(usual) if usual in self._names else 0)

    def _show(self, index: int) -> None:
        first = index - index % _PAGE
        page = self._names[first : first + _PAGE]
        top = 104 if page else 250
        buttons = [
            Button(
                FRect(350, top + 64 * row, 420, 54),
                name if displayable(name) else f"{first + row + 1}. {name}",
                Icon.PERSON,
                partial(self.visit.choose, name),
            )
            for row, name in enumerate(page)
        ]
        paged = len(self._names) > _PAGE
        box = FRect(350, top + 64 * (_PAGE if paged else len(page)), 250 if paged else 420, 54)
        buttons.append(Button(box, "Add a person", Icon.PLUS, self.to(Place.NEW_PERSON)))
        if paged:
            following = first + _PAGE if first + _PAGE < len(self._names) else 0
            buttons.append(Button(FRect(612, box.y, 158, 54), "More", Icon.RIGHT, partial(self._show, following)))
        self.offer([*buttons, Button(widgets.CORNER, "", Icon.CROSS, self.to(Place.CLOSED))], index - first)

    def back(self) -> None:
        if self.visit.person and self.visit.options.screen in ("home", "play"):
            self.visit.go(Place.MENU)
        else:
            self.menu.focus = len(self.menu.buttons) - 1
            self.visit.tell("Press Enter to close Volition.")

    def draw(self, canvas: Canvas) -> None:
        _draw_title(canvas, self.time_s)
        if self._names:
            canvas.text("Who is flying today?", (560, 62), 36)
        else:
            canvas.text("Welcome!", (560, 110), 44)
            canvas.paragraph("Fly a balloon by concentrating and relaxing.", FRect(370, 145, 380, 80), 27)
        widgets.footer(canvas, self.visit, meter=False)
        canvas.text("Arrow keys and Enter, or the mouse", (18, widgets.FOOTER_MIDDLE_Y), 20, MIST, LEFT)
        self.menu.draw(canvas)


class NewPerson(Screen):
    """A name is offered already, so that a mouse alone is enough."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._taken = {name.casefold() for name in visit.bedside.people()}
        self._name = next(f"Player {n}" for n in range(1, len(self._taken) + 2) if f"player {n}" not in self._taken)
        self._untouched = True
        self._composing = self._problem = ""
        self.offer(
            [
                Button(FRect(290, 296, 250, 58), "Continue", Icon.TICK, self._add),
                Button(FRect(556, 296, 184, 58), "Back", Icon.LEFT, self.back),
            ]
        )
        pygame.key.start_text_input()

    def _add(self) -> None:
        if " ".join(self._name.split()).casefold() in self._taken:
            self._problem = "That name is taken. Add to it, or go back and choose it."
            return
        try:
            self.visit.choose(self._name, create=True)
        except VolitionError as error:
            self._problem = str(error)

    def _edit(self, kept: str, added: str = "") -> None:
        self._name = (("" if self._untouched else kept) + "".join(filter(str.isprintable, added)))[:_LONGEST_NAME]
        self._untouched, self._composing, self._problem = False, "", ""

    def handle(self, event: pygame.Event, canvas: Canvas) -> None:
        if event.type == pygame.TEXTINPUT:
            self._edit(self._name, event.text)
        elif event.type == pygame.TEXTEDITING:
            self._composing = event.text
            pygame.key.set_text_input_rect((canvas.pixels(*_FIELD.topleft), (1, round(_FIELD.height * canvas.scale))))
        elif event.type != pygame.KEYDOWN:
            super().handle(event, canvas)
        elif self._composing:
            return  # the keys belong to the input method
        elif event.key == pygame.K_BACKSPACE:
            self._edit(self._name[:-1])
        elif event.key not in (pygame.K_SPACE, pygame.K_m):
            super().handle(event, canvas)

    def back(self) -> None:
        self.visit.go(Place.PEOPLE)

    def leave(self) -> None:
        pygame.key.stop_text_input()

    def draw(self, canvas: Canvas) -> None:
        widgets.landscape(canvas)
        widgets.mascot(canvas, 130, 216, 2.2, Mood.JOYFUL)
        widgets.card(canvas, FRect(260, 50, 510, 334))
        canvas.text("What is the player's name?", (515, 98), 33)
        canvas.panel(_FIELD, WHITE, 16, 3)
        shown = self._composing if self._untouched and self._composing else self._name + self._composing
        while canvas.width(shown, 34) > _FIELD.width - 44:
            shown = shown[1:]
        width = canvas.width(shown, 34)
        if self._untouched:
            canvas.panel(FRect(_FIELD.x + 14, _FIELD.y + 12, width + 8, 44), SUN, 6)
        canvas.text(shown, (_FIELD.x + 18, _FIELD.centery), 34, INK, LEFT)
        canvas.panel(FRect(_FIELD.x + 22 + width, _FIELD.y + 14, 3, 40), INK)
        note = self._problem or "Type a name or a nickname. It stays on this computer."
        canvas.paragraph(note, FRect(290, 216, 450, 68), 21, BERRY if self._problem else SOFT_INK)
        widgets.footer(canvas, self.visit, meter=False)
        self.menu.draw(canvas)
