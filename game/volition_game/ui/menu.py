"""Buttons that work alike by keyboard, by mouse and by decisions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pygame
from pygame import FRect, Vector2

from volition_game.art.icons import Icon
from volition_game.art.palette import AMBER, INK, MIST, PAPER, SOFT_INK, SUN, faded
from volition_game.control.scanner import Scanner
from volition_game.ui.canvas import LEFT, Canvas

CARER_S = 8.0
"""The highlight stays where a key or the mouse left it for this long, before the player has it back."""
_WAYS = {pygame.K_LEFT: (-1, 0), pygame.K_RIGHT: (1, 0), pygame.K_UP: (0, -1), pygame.K_DOWN: (0, 1)}
_PRESSES = (pygame.K_RETURN, pygame.K_KP_ENTER, pygame.K_SPACE)


@dataclass(frozen=True)
class Button:
    """One choice. With no `label` it is its icon alone."""

    box: FRect
    label: str
    icon: Icon | None
    action: Callable[[], object]
    note: str = ""
    hands_free: bool = False


class Menu:
    """The focus among a screen's buttons. They may be replaced at any time by others in the same places."""

    def __init__(self, buttons: Sequence[Button], delay_s: float, focus: int | None = 0, wait_s: float = 0.0) -> None:
        self.buttons = buttons
        self.focus = focus
        self._scanned = [index for index, button in enumerate(buttons) if button.hands_free]
        self.scanner = Scanner(len(self._scanned), delay_s)
        self._carer_s = wait_s
        self._patience_s = max(wait_s, CARER_S)

    @property
    def scanning(self) -> bool:
        """Whether the player is in charge of the highlight."""
        return bool(self._scanned) and self._carer_s <= 0

    def update(self, dt_s: float, state: int, trusted: bool) -> Button | None:
        """Let the decisions work the menu. Returns the button that they chose."""
        self._carer_s -= dt_s
        if not self.scanning:
            return None
        if not trusted:
            self.scanner.ring = 0.0
            return None
        chosen = self.scanner.step(state, dt_s)
        self.focus = self._scanned[self.scanner.index]
        return None if chosen is None else self.buttons[self.focus]

    def handle(self, event: pygame.Event, canvas: Canvas) -> Button | None:
        """Let a key or the mouse work the menu. Returns the button that was pressed."""
        if not self.buttons:
            return None
        if event.type == pygame.KEYDOWN and self.focus is None:
            self.focus = 0 if event.key in (*_WAYS, pygame.K_TAB) else None
        elif event.type == pygame.KEYDOWN and self.focus is not None:
            self._take(self._focus_after(self.focus, event))
            return self.buttons[self.focus] if event.key in _PRESSES else None
        if event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
            point = canvas.units(event.pos)
            for index, button in enumerate(self.buttons):
                if button.box.collidepoint(point):
                    self._take(index)
                    return button if event.type == pygame.MOUSEBUTTONDOWN and event.button == 1 else None
        return None

    def draw(self, canvas: Canvas) -> None:
        """Every button, with the dwell ring on the one that the player can choose."""
        for index, button in enumerate(self.buttons):
            focused = index == self.focus and bool(button.label or len(self.buttons) > 1)
            _draw_button(canvas, button, focused, self.scanner.ring if focused and self.scanning else None)

    def _take(self, index: int) -> None:
        self.focus, self._carer_s = index, self._patience_s
        self.scanner.point_at(self._scanned.index(index) if index in self._scanned else 0)

    def _focus_after(self, focus: int, event: pygame.Event) -> int:
        if event.key == pygame.K_TAB:
            return (focus + (-1 if event.mod & pygame.KMOD_SHIFT else 1)) % len(self.buttons)
        if event.key not in _WAYS:
            return focus
        way, here = Vector2(_WAYS[event.key]), self.buttons[focus].box
        costs = []
        for index, there in enumerate(button.box for button in self.buttons):
            offset = Vector2(there.center) - here.center
            reach = abs(way.dot(Vector2(here.size) + there.size)) / 2
            if offset.dot(way) >= reach - 1:
                costs.append((4 * (offset.dot(way) - reach) + abs(offset.cross(way)), index))
        return min(costs, default=(0, focus))[1]


def _draw_button(canvas: Canvas, button: Button, focused: bool, ring: float | None) -> None:
    box = button.box
    if not button.label:
        assert button.icon is not None
        canvas.panel(box, SUN if focused else SOFT_INK, 12, 2.5 if focused else 0, PAPER)
        canvas.icon(button.icon, *box.center, 22, INK if focused else PAPER)
        return
    radius = box.height / 2
    canvas.panel(box.move(0, 5 if focused else 3), faded(INK, 0.25), radius)
    if focused:
        canvas.panel(box.inflate(8, 8), SUN, radius + 4, 4.5)
    else:
        canvas.panel(box, PAPER, radius, 2)
    if ring:
        width = box.height - 1 + (box.width - box.height) * round(ring * 64) / 64
        canvas.panel(FRect(box.x + 0.5, box.y + 0.5, width, box.height - 1), AMBER, radius)
    size = min(30, box.height * 0.46)
    if button.icon is None:
        canvas.text(button.label, box.center, size, most=box.width - 22)
        return
    x, left, room = box.x + radius, box.x + box.height + 8, box.width - box.height - 26
    canvas.disc(x, box.centery, radius - (4 if ring is not None else 7), PAPER if focused else MIST)
    if ring is not None:
        canvas.ring(x, box.centery, radius - 3.5, 7.5, ring)
    canvas.icon(button.icon, x, box.centery, radius * 0.86)
    if button.note:
        canvas.text(button.label, (left, box.centery - box.height * 0.17), size * 0.92, INK, LEFT, room)
        canvas.text(button.note, (left, box.centery + box.height * 0.25), 18, INK if focused else SOFT_INK, LEFT, room)
    elif canvas.width(button.label, size * 0.8) > room and box.height > 60:
        canvas.paragraph(button.label, FRect(left, box.y, room, box.height), size * 0.8, INK, LEFT)
    else:
        canvas.text(button.label, (left, box.centery), size, INK, LEFT, room)
