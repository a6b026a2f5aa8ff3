"""Leading a calibration or a check in the terminal."""

import os
import queue
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from volition.bedside import Bedside, Phase, Session, Step
from volition.cli.guide_display import Display
from volition.cli.stopping import Stop
from volition.profiles.store import folder_of
from volition.settings import Settings
from volition_models.errors import VolitionError

_TICK_S = 0.05


def in_window(no_window: bool) -> bool:
    """Whether to open the window. With no display, it says that the terminal stands in."""
    if no_window:
        return False
    from volition.cli.window import has_display

    if not (found := has_display()):
        print("There is no display, so this runs in the terminal.", file=sys.stderr)
    return found


def whose(settings: Settings) -> Settings:
    """The settings, if they name a person. Only the window can ask who it is."""
    if settings.profile is None:
        raise VolitionError("Nobody was named. Say who is wearing the headset with --profile NAME.")
    return settings


class Keyboard:
    """Lines from standard input, without waiting for them."""

    def __init__(self) -> None:
        self.at_terminal = sys.stdin is not None and sys.stdin.isatty()
        self._lines: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._read, name="keyboard", daemon=True)
        self._thread.start()

    @property
    def ended(self) -> bool:
        """Whether no line can come any more."""
        return not self._thread.is_alive() and self._lines.empty()

    def line(self) -> str | None:
        """The next line, if one has come."""
        return None if self._lines.empty() else self._lines.get()

    def _read(self) -> None:
        held = b""
        with suppress(OSError):
            while data := os.read(0, 1024):  # not sys.stdin, whose lock would abort the interpreter's shutdown
                *lines, held = (held + data).split(b"\n")
                for line in lines:
                    self._lines.put(line.decode(errors="replace"))
        if held:
            self._lines.put(held.decode(errors="replace"))


def choice_for(text: str, choices: list[str]) -> str | None:
    """What was typed, as one of the choices: its number or its word; Enter or yes for the first, no for the last."""
    text = text.strip().lower()
    known = {"": choices[0], "y": choices[0], "yes": choices[0], "n": choices[-1], "no": choices[-1]}
    return (known | {str(n): key for n, key in enumerate(choices, 1)} | {key: key for key in choices}).get(text)


class _Answers:
    """Answers a session's questions from the keyboard, or by rule when there is nobody to ask."""

    def __init__(self, display: Display, unattended_tries: int | None) -> None:
        self._display = display
        self._keyboard = Keyboard() if unattended_tries is None else None
        self._tries_left = (unattended_tries or 1) - 1

    def to(self, step: Step) -> str | None:
        keyboard = self._keyboard
        asked = step.phase is Phase.QUESTION or (step.phase is Phase.RESULT and not step.success)
        if step.phase is Phase.RESULT and step.success:
            return "done"
        if keyboard is None or keyboard.ended:
            return self._by_rule(step) if asked else None
        # A pipe's lines are kept for the questions. At a terminal, a stray key must not answer a later one.
        text = keyboard.line() if asked or keyboard.at_terminal else None
        if text is None or not step.choices:
            return None
        if (choice := choice_for(text, list(step.choices))) is None:
            self._display.say(f"Type a number from 1 to {len(step.choices)}, then Enter.")
        return choice

    def _by_rule(self, step: Step) -> str:
        if step.phase is Phase.QUESTION:
            self._display.say("Nobody is at the keyboard, so the answer is taken to be yes.")
            return "yes"
        self._tries_left -= 1
        return "again" if self._tries_left >= 0 else "done"


def guide(settings: Settings, start: Callable[[Bedside], Session], unattended_tries: int | None) -> bool:
    """Run a session to its end, and return whether the person has usable control.

    With `unattended_tries` the keyboard is not read, and a poor result is tried again up to that many times in all.
    """
    stop = Stop()
    with Bedside(settings.name, settings.profile, settings.network) as bedside, Display(bedside.client) as display:
        session, answers = start(bedside), _Answers(display, unattended_tries)
        while (step := session.tick()).phase is not Phase.DONE:
            if step.phase is Phase.ERROR:
                raise VolitionError(" ".join(step.lines))
            display.show(step)
            if stop() and step.phase is not Phase.RESULT:
                kept = folder_of(settings.profile or "") / "recordings"
                raise VolitionError(f"Stopped before the end. Anything recorded so far is kept in {kept}.")
            if choice := "done" if stop() else answers.to(step):
                session.answer(choice)
            time.sleep(_TICK_S)
    return step.success
