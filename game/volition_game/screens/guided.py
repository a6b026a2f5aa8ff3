"""Calibration and the check before play. The session decides everything; this draws its steps."""

from functools import partial
from math import ceil

import numpy as np
from numpy.typing import NDArray
from pygame import FRect, Surface

from volition import Phase, Session, Step
from volition_game.art import shapes
from volition_game.art.balloon import Mood
from volition_game.art.icons import Icon
from volition_game.art.palette import AQUA, BLUSH, INK, MINT, MIST, PAPER, SOFT_INK, SUN, WHITE, faded
from volition_game.art.sounds import Chime
from volition_game.screens.base import GENTLE_HZ, SMOOTH_HZ, Screen
from volition_game.ui import widgets
from volition_game.ui.canvas import LEFT, RIGHT, Canvas
from volition_game.ui.menu import Button
from volition_game.visit import Place, Visit

_CHIMES = {"intention": Chime.CONCENTRATE, "rest": Chime.RELAX, "pause": Chime.PAUSED, "finish": Chime.FANFARE}
_ICONS = {"skip": Icon.PLAY, "yes": Icon.TICK, "again": Icon.AGAIN, "done": Icon.RIGHT}
_HANDS_FREE = ("yes", "again", "done")
"""No answer that throws signal away: a stray decision, or a key pressed as the highlight moves, would cost minutes."""
_TRACED = (Phase.SIGNAL, Phase.SETTLE, Phase.PAUSED)
_READING_S, _PONDERING_S = 10.0, 30.0
"""How long good news, and anything else, is left to be answered by hand before decisions may answer it too."""
_SHEET = FRect(24, 18, 752, 398)
_TRACE = FRect(60, 100, 680, 128)
_TRACE_S, _TRACE_HZ = 5.0, 125
_RANGES_UV = (100, 300, 1000, 3000)
_SWING = 270


class Guided(Screen):
    """One session, from its signal check to its result."""

    def __init__(self, visit: Visit, checking: bool) -> None:
        super().__init__(visit)
        self._checking = checking
        self._errand = visit.options.screen == ("check" if checking else "calibrate")
        """Whether the window was opened for this alone."""
        start = visit.bedside.check if checking else visit.bedside.calibrate
        self._session: Session = start(**(visit.options.session if self._errand else {}))
        self._stopping = False
        self._trace: tuple[int, Surface] | None = None
        self._range_uv = _RANGES_UV[0]
        self.step = self._session.tick()
        self._offer_choices()

    @property
    def rate_hz(self) -> int:
        return {Phase.CUE: SMOOTH_HZ, Phase.PREPARE: GENTLE_HZ}.get(self.step.phase, max(15, super().rate_hz))

    def update(self, dt_s: float) -> None:
        super().update(dt_s)
        before, self.step = self.step, self._session.tick()
        if self.step.sound in _CHIMES:
            self.visit.play(_CHIMES[self.step.sound])
        if self.step.phase is Phase.DONE:
            self._finish()
        elif (before.phase, before.choices) != (self.step.phase, self.step.choices):
            if self.step.phase in (Phase.RESULT, Phase.ERROR):
                self.visit.verdict = self.step
            self._offer_choices()

    def back(self) -> None:
        """Minutes of effort are not thrown away by one key."""
        if self._stopping or self.step.phase in (Phase.SIGNAL, Phase.SETTLE, Phase.RESULT, Phase.ERROR):
            self._finish()
        else:
            self._stopping, self.time_s = True, 0.0
            self.visit.tell("Press again to stop. What has been recorded is kept.")

    def leave(self) -> None:
        self._session.cancel()
        with self.visit.telling():
            self.visit.meet()

    def _finish(self) -> None:
        self.visit.go(Place.CLOSED if self._errand else Place.MENU)

    def _offer_choices(self) -> None:
        step, count = self.step, len(self.step.choices)
        if step.phase is Phase.QUESTION:
            boxes = [FRect(48 + 358 * (index % 2), 234 + 80 * (index // 2), 346, 66) for index in range(count)]
        else:
            boxes = [FRect(400 - 140 * count + 8 + 280 * index, 340, 264, 56) for index in range(count)]
        buttons = [
            Button(box, label, _ICONS.get(key, Icon.QUERY), partial(self._session.answer, key), "", key in _HANDS_FREE)
            for box, (key, label) in zip(boxes, step.choices.items(), strict=True)
        ]
        if step.phase is Phase.SIGNAL and not self._errand:
            buttons.append(Button(FRect(245, 344, 310, 56), "Skip to the game", Icon.RIGHT, self._finish))
        buttons.append(Button(widgets.CORNER, "", Icon.CROSS, self.back))
        self.offer(buttons, 0 if step.choices else None, _READING_S if step.success else _PONDERING_S)

    def draw(self, canvas: Canvas) -> None:
        step = self.step
        self._stopping &= bool(self.visit.notice)
        widgets.landscape(canvas)
        if step.phase in (Phase.PREPARE, Phase.CUE):
            self._draw_cue(canvas, step)
        else:
            widgets.card(canvas, _SHEET)
            if step.phase in _TRACED:
                self._draw_signal(canvas, step)
            elif step.phase is Phase.QUESTION:
                canvas.paragraph(step.title, FRect(70, 44, 660, 100), 37)
                canvas.paragraph(" ".join(step.lines), FRect(90, 150, 620, 70), 22, SOFT_INK)
            elif step.phase is Phase.TRAINING:
                self._draw_training(canvas, step)
            else:
                self._draw_result(canvas, step)
        widgets.footer(canvas, self.visit, meter=self.menu.scanning)
        self.menu.draw(canvas)
        if not self.menu.scanning:
            self._draw_progress(canvas, step)
        elif self.visit.status.ready:
            self.draw_prompt(canvas, (400, 422), 18)

    def _draw_progress(self, canvas: Canvas, step: Step) -> None:
        y = widgets.FOOTER_MIDDLE_Y
        words = f"{step.block} of {step.blocks}" if step.block else "Check" if self._checking else "Calibration"
        canvas.text(words, (18, y), 24, PAPER, LEFT)
        if step.blocks > 14 or not (step.block or step.outcomes):
            return
        for index in range(step.blocks):
            x = 160 + index * min(36, 370 / step.blocks)
            if index < len(step.outcomes):
                canvas.disc(x, y, 13, MINT if step.outcomes[index] else BLUSH)
                canvas.icon(Icon.TICK if step.outcomes[index] else Icon.CROSS, x, y, 15)
            elif index == step.block - 1:
                canvas.ring(x, y, 13, 4, step.progress if step.phase is Phase.CUE else 0, PAPER)
            else:
                canvas.disc(x, y, *((10, MINT) if index < step.block else (5, SOFT_INK)))

    def _draw_signal(self, canvas: Canvas, step: Step) -> None:
        ready = self.visit.status.ready
        canvas.text(step.title, (56, 60), 38, INK, LEFT, 450)
        words = widgets.signal_words(self.visit)
        x = 718 - canvas.width(words, 22) / 2
        widgets.tag(canvas, words, (x, 60), 22, Icon.TICK if ready else Icon.ALERT, MINT if ready else SUN)
        canvas.panel(_TRACE.inflate(20, 12), INK, 16)
        canvas.put(self._trace_picture(canvas), *_TRACE.center)
        canvas.text(f"±{self._range_uv} µV", (_TRACE.right, _TRACE.y + 8), 15, MIST, RIGHT)
        tall = 92 if step.phase is Phase.SETTLE or len(self.menu.buttons) > 1 else 160
        if step.phase is Phase.SETTLE:
            widgets.bar(canvas, FRect(50, 242, 630, 14), step.progress)
            canvas.text(f"{ceil(step.remaining_s)} s", (692, 249), 22, INK, LEFT)
        top = 262 if step.phase is Phase.SETTLE else 242
        canvas.paragraph(" ".join(step.lines), FRect(56, top, 688, tall + 242 - top), 26)

    def _trace_picture(self, canvas: Canvas) -> Surface:
        frame = hash((int(self.time_s * 15), canvas.scale))
        if self._trace is None or self._trace[0] != frame:
            samples_uv, rate_hz = self.visit.bedside.client.trace(_TRACE_S)
            levels = np.zeros(2)
            if len(samples_uv) and self.visit.status.link == "streaming":
                stride = max(1, int(rate_hz / _TRACE_HZ))
                shown = samples_uv[::stride]
                levels = np.zeros(max(len(shown), round(_TRACE_S * rate_hz / stride)))
                levels[-len(shown) :] = self._fitted(np.where(np.isfinite(shown), shown, 0))
            self._trace = frame, shapes.trace(canvas.scale, _TRACE.width, _TRACE.height, levels, MINT, INK)
        return self._trace[1]

    def _fitted(self, samples_uv: NDArray[np.float64]) -> NDArray[np.float64]:
        """From -1 to 1, on a scale that stays still unless the signal is far too large or too small for it."""
        centred = samples_uv - samples_uv.mean()
        usual_uv = 1.5 * np.abs(centred).mean()
        if not 0.12 * self._range_uv < usual_uv < self._range_uv:
            self._range_uv = next((each for each in _RANGES_UV if usual_uv < 0.8 * each), _RANGES_UV[-1])
        return np.asarray(centred / self._range_uv).clip(-1, 1)

    def _draw_cue(self, canvas: Canvas, step: Step) -> None:
        """Both cues are equally bright, so that the model cannot learn the screen's light in place of the thought."""
        keen = step.cue > 0
        widgets.card(canvas, FRect(34, 12, 732, 142))
        canvas.text(step.title, (425, 52), 52)
        x = 425 - canvas.width(step.title, 52) / 2 - 40
        canvas.disc(x, 52, 26, SUN if keen else AQUA, 2.5)
        sides = (Icon.RIGHT, Icon.LEFT) if self._checking else (Icon.DOWN, Icon.UP)
        canvas.icon(sides[keen] if step.phase is Phase.CUE else Icon.CLOCK, x, 52, 28)
        canvas.paragraph(" ".join(step.lines), FRect(54, 84, 692, 60), 23)
        if self._checking:
            for side, words in ((-1, "Concentrate"), (1, "Relax")):
                self._draw_goal(canvas, side, words, lit=side == -step.cue)
        if step.phase is Phase.PREPARE:
            widgets.countdown(canvas, (400, 280), step.remaining_s, step.progress)
        else:
            lit = self.visit.state > 0 if self._checking else keen
            mood = Mood.KEEN if lit else Mood.CALM  # shut eyes would be copied, and learnt
            widgets.mascot(canvas, 400 + _SWING * step.balloon, 266, 1.6, mood)

    def _draw_goal(self, canvas: Canvas, side: int, words: str, lit: bool) -> None:
        box = FRect(400 + side * _SWING - 96, 174, 192, 234)
        canvas.panel(box, faded(SUN if side < 0 else AQUA, 0.9) if lit else faded(WHITE, 0.7), 26, 4 if lit else 0)
        if lit:
            canvas.icon(Icon.TARGET, box.centerx, 262, 84)
        canvas.text(words, (box.centerx, 378), 26, INK if lit else SOFT_INK)

    def _draw_training(self, canvas: Canvas, step: Step) -> None:
        canvas.text(step.title, (400, 70), 40)
        widgets.mascot(canvas, 130 + 540 * step.progress, 200, 1.5, Mood.KEEN, self.time_s)
        widgets.bar(canvas, FRect(118, 290, 564, 24), step.progress)
        canvas.paragraph(" ".join(step.lines), FRect(60, 326, 680, 66), 26)

    def _draw_result(self, canvas: Canvas, step: Step) -> None:
        canvas.disc(82, 66, 30, MINT if step.success else SUN, 2.5)
        canvas.icon(Icon.TICK if step.success else Icon.ALERT, 82, 66, 32)
        canvas.paragraph(step.title, FRect(128, 28, 620, 76), 40, INK, LEFT)
        words = " ".join(step.lines)
        cheering = step.success and len(words) < 160
        if cheering:
            widgets.mascot(canvas, 690, 166, 1.4, Mood.JOYFUL)
        box = FRect(54, 104, 560 if cheering else 692, 134 if step.details else 228)
        canvas.paragraph(words, box, 29 if cheering else 25, INK, LEFT)
        if step.details:
            canvas.panel(FRect(44, 242, 712, 86), MIST, 14)
            canvas.paragraph(" ".join(step.details), FRect(58, 245, 684, 80), 18, INK, LEFT)
