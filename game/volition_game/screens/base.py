"""What every screen does."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial

import pygame

from volition_game.art.icons import Icon
from volition_game.art.sounds import Chime
from volition_game.ui import widgets
from volition_game.ui.canvas import Canvas
from volition_game.ui.menu import Button, Menu
from volition_game.visit import Place, Visit

STILL_HZ, GENTLE_HZ, SMOOTH_HZ = 10, 30, 60


class Screen(ABC):
    """Takes events and time, and draws itself. Its buttons are worked for it."""

    def __init__(self, visit: Visit) -> None:
        self.visit = visit
        self.time_s = 0.0
        self.menu = Menu((), 0.0)

    @property
    def rate_hz(self) -> int:
        """How many frames a second it needs just now."""
        return GENTLE_HZ if self.menu.scanner.ring else STILL_HZ

    def offer(self, buttons: Sequence[Button], focus: int | None = 0, wait_s: float = 0.0) -> None:
        """Put up new buttons. The player may use the hands-free ones after `wait_s`."""
        self.menu = Menu(buttons, self.visit.skill.delay_s, focus, wait_s)

    def to(self, place: Place) -> Callable[[], None]:
        """An action that changes screen."""
        return partial(self.visit.go, place)

    def handle(self, event: pygame.Event, canvas: Canvas) -> None:
        """Take a key or the mouse."""
        if event.type == pygame.KEYDOWN and event.key == pygame.K_ESCAPE:
            self.back()
        elif event.type == pygame.KEYDOWN and event.key == pygame.K_m:
            self.visit.toggle_sound()
            self.visit.tell("Sound is on." if self.visit.preferences.sound else "Sound is off. Press M for sound.")
        else:
            self._press(self.menu.handle(event, canvas))

    def update(self, dt_s: float) -> None:
        """Spend a frame."""
        self.time_s += dt_s
        self._press(self.menu.update(dt_s, self.visit.state, self.visit.status.ready))

    @abstractmethod
    def draw(self, canvas: Canvas) -> None:
        """Describe the frame."""

    @abstractmethod
    def back(self) -> None:
        """What Escape does."""

    def leave(self) -> None:  # noqa: B027 - most screens hold nothing
        """Let go of whatever the screen started."""

    def draw_prompt(self, canvas: Canvas, at: tuple[float, float], size: float = 22) -> None:
        """Under a hands-free menu: what the player should do now, or why they cannot."""
        if not self.visit.status.ready:
            widgets.banner(canvas, self.visit.status.advice)
        elif self.menu.scanning and not self.menu.scanner.armed and self.visit.state > 0:
            widgets.tag(canvas, "Relax for a moment first", at, size, Icon.DOWN)
        elif self.menu.scanning:
            words = "Keep concentrating" if self.menu.scanner.ring else "Concentrate to choose"
            widgets.tag(canvas, words, at, size, Icon.UP)

    def _press(self, button: Button | None) -> None:
        if button and self.visit.next_place is None:
            self.visit.play(Chime.CHOSEN)
            with self.visit.telling():
                button.action()
