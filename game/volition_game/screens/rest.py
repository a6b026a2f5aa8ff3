"""Night falls, and nothing the signal does by chance brings the game back."""

import pygame
from pygame import FRect

from volition_game.art.balloon import Mood
from volition_game.art.icons import Icon
from volition_game.art.palette import AQUA, INK, MIST, PAPER, SOFT_INK, SUN
from volition_game.art.sounds import Chime
from volition_game.control.wake import PATTERN, Wake
from volition_game.screens.base import GENTLE_HZ, STILL_HZ, Screen
from volition_game.ui import widgets
from volition_game.ui.canvas import LEFT, Canvas
from volition_game.visit import Place, Visit


class Rest(Screen):
    """Ends with the wake pattern, any key or a click. Its steps are silent, since chance starts them now and then."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.wake = Wake(visit.skill.delay_s)
        visit.bedside.mark("game:rest")

    @property
    def rate_hz(self) -> int:
        return GENTLE_HZ if self.wake.done else STILL_HZ

    def handle(self, event: pygame.Event, canvas: Canvas) -> None:
        if event.type in (pygame.KEYDOWN, pygame.MOUSEBUTTONDOWN):
            self.back()

    def update(self, dt_s: float) -> None:
        super().update(dt_s)
        if not self.visit.status.ready:
            self.wake.reset()
        elif self.wake.step(self.visit.state, dt_s):
            self.visit.play(Chime.FANFARE)
            self.back()

    def back(self) -> None:
        self.visit.bedside.mark("game:wake")
        self.visit.go(Place.MENU)

    def draw(self, canvas: Canvas) -> None:
        wake = self.wake
        colour = SUN if wake.wanted > 0 else AQUA
        widgets.landscape(canvas, night=True)
        canvas.ring(180, 196, 128, 15, wake.ring, colour)
        widgets.mascot(canvas, 180, 200, 1.9, Mood.CALM if wake.done else Mood.RELAXED)
        if wake.done:
            canvas.text("Now concentrate" if wake.wanted > 0 else "Now relax", (360, 140), 48, colour, LEFT)
            words = "Hold it until the ring is full."
        else:
            canvas.text("Resting", (360, 104), 52, PAPER, LEFT)
            first = "concentrate until the ring is full" if wake.wanted > 0 else "relax first, then concentrate"
            words = f"To wake me, {first}. Then follow me."
        canvas.paragraph(words, FRect(360, 146, 420, 100), 26, MIST, LEFT)
        for index, (wanted, _) in enumerate(PATTERN):
            x, done, now = 420 + 142 * index, index < wake.done, index == wake.done and wanted == wake.wanted
            if now:
                canvas.ring(x, 292, 35, 4, 1, PAPER)
            canvas.disc(x, 292, 27, (SUN if wanted > 0 else AQUA) if done or now else SOFT_INK)
            icon = Icon.TICK if done else Icon.UP if wanted > 0 else Icon.DOWN
            canvas.icon(icon, x, 292, 26, INK if done or now else PAPER)
            canvas.text("Concentrate" if wanted > 0 else "Relax", (x, 346), 21, PAPER if now else MIST)
        widgets.footer(canvas, self.visit)
        if self.visit.status.ready:
            canvas.text("Any key or click also wakes the game.", (400, 412), 20, MIST)
        else:
            canvas.paragraph(self.visit.status.advice, FRect(20, 372, 760, 56), 20, SUN)
