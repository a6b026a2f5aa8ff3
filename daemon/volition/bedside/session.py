"""The course that calibration and the check share. It does no I/O: the world is a `Rig`, and time is a clock."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from volition.bedside.plan import Plan
from volition.bedside.steps import Phase, Step
from volition.profiles.outcome import Outcome
from volition_models.errors import VolitionError
from volition_models.states import INTENTION, State

STEADY_S = 1.0
"""Good signal for this long starts or resumes the cues."""
PREPARE_S = 3.0
LOST_S = 0.5
"""No signal or no contact for this long pauses a block."""
WITHHELD_SHARE = 0.25
"""So does this share of it withheld for any reason. One cough does not: training leaves those windows out anyway."""
_ASLEEP_S = 5.0
"""A longer wait between ticks means that nobody was shown the cue."""


@dataclass(frozen=True)
class Senses:
    """The daemon and the recorder, now."""

    ready: bool
    lost: bool = False
    """Not merely disturbed: the daemon, the headset or the electrode is gone."""
    advice: str = ""
    state: State = State.UNDEFINED
    recording: bool = True
    """Whether EEG is reaching the file."""


@dataclass(frozen=True)
class Progress:
    """How far the work on a recording has come."""

    share: float
    doing: str


class Rig(Protocol):
    """The world. No method waits, and any may raise `VolitionError`."""

    def sense(self) -> Senses: ...

    def begin(self) -> None:
        """Start a new recording."""

    def mark(self, text: str) -> None: ...

    def learn(self) -> None:
        """Close the recording and start work on it."""

    def learning(self) -> Progress | Outcome: ...

    def end(self) -> None:
        """Stop whatever is under way. What was recorded stays."""


class Session(ABC):
    """A calibration or a check. Call `tick` ten or more times a second, and draw the step that it returns."""

    def __init__(self, plan: Plan, rig: Rig, clock: Callable[[], float]) -> None:
        self._plan, self._rig, self._clock = plan, rig, clock
        self._now_s = self._since_s = clock()
        self._phase = Phase.SIGNAL
        self._senses = Senses(ready=False)
        self._good_s = self._lost_s = self._withheld_s = 0.0
        self._sound = ""
        self._settled = plan.settle_s == 0
        self._progress = Progress(0.0, "")
        self._outcome = Outcome(False, "", ())
        self._reset()

    def tick(self) -> Step:
        """Move on to the present. It never waits and never raises: a failure is a step too."""
        before_s, self._now_s = self._now_s, self._clock()
        if self._phase not in (Phase.RESULT, Phase.ERROR, Phase.DONE):
            try:
                self._advance(self._now_s - before_s)
            except VolitionError as error:
                self._fail(error)
        step = replace(self._view(), sound=self._sound)
        self._sound = ""
        return step

    def answer(self, choice: str) -> None:
        """Take one of the latest step's `choices`. Anything else is ignored, since the step may just have changed."""
        if choice not in self._view().choices:
            return
        self._now_s = self._clock()
        if choice == "skip":
            self._settled = True
            self._enter(Phase.SIGNAL)
        elif choice == "again":
            self._reset()
            self._enter(Phase.SIGNAL)
        elif choice == "done":
            self.cancel()
        else:
            self._answered(choice)

    def cancel(self) -> None:
        """Stop. The recording so far stays in the profile, and the model is either the old one or the new, whole."""
        if self._phase is Phase.CUE:
            self._rig.mark("discard")
        if self._phase is not Phase.DONE:
            self._rig.end()
        self._enter(Phase.DONE)

    @abstractmethod
    def _cue_words(self, label: str) -> tuple[str, str]:
        """The title and the instruction for a block."""

    @abstractmethod
    def _during_block(self, step_s: float) -> None:
        """Move the balloon."""

    @abstractmethod
    def _after_blocks(self) -> None:
        """Ask a question, or start learning."""

    def _question(self) -> Step:
        raise NotImplementedError

    def _answered(self, choice: str) -> None:
        raise NotImplementedError

    def _reset(self) -> None:
        self._waiting = list(range(len(self._plan.labels)))
        """Places in the plan still to be recorded."""
        self._recorded: dict[int, int] = {}
        """For each place that is done, the number of its block in the recording, from 1."""
        self._opened = 0
        self._begun = False
        self._balloon = 0.0
        self._sides: list[bool] = []
        self._outcome = Outcome(False, "", ())

    @property
    def _label(self) -> str:
        return self._plan.labels[self._waiting[0]]

    @property
    def _elapsed_s(self) -> float:
        return self._now_s - self._since_s

    def _enter(self, phase: Phase, sound: str = "") -> None:
        self._phase, self._since_s, self._sound = phase, self._now_s, sound

    def _advance(self, step_s: float) -> None:
        self._senses = senses = self._rig.sense()
        self._good_s = self._good_s + step_s if senses.ready else 0.0
        self._lost_s = self._lost_s + step_s if senses.lost and not senses.ready else 0.0
        match self._phase:
            case Phase.SIGNAL | Phase.PAUSED if min(self._good_s, self._elapsed_s) >= STEADY_S:
                self._start()
            case Phase.SETTLE if self._elapsed_s >= self._plan.settle_s:
                self._settled = True
                self._start()
            case Phase.PREPARE if self._lost_s >= LOST_S:
                self._enter(Phase.PAUSED, "pause")
            case Phase.PREPARE if self._elapsed_s >= PREPARE_S and senses.ready and senses.recording:
                self._open_block()
            case Phase.CUE:
                self._cue(step_s)
            case Phase.TRAINING:
                self._follow_learning()

    def _start(self) -> None:
        if not self._settled:
            self._enter(Phase.SETTLE)
        elif not self._senses.ready:
            self._enter(Phase.SIGNAL)
        else:
            if not self._begun:
                self._rig.begin()
                self._begun = True
            self._enter(Phase.PREPARE)

    def _open_block(self) -> None:
        self._rig.mark(self._label)
        self._opened += 1
        self._balloon = self._withheld_s = 0.0
        self._enter(Phase.CUE, self._label)

    def _cue(self, step_s: float) -> None:
        self._withheld_s += 0.0 if self._senses.ready else step_s
        if self._lost_s >= LOST_S or self._withheld_s > WITHHELD_SHARE * self._plan.block_s or step_s > _ASLEEP_S:
            self._rig.mark("discard")
            self._enter(Phase.PAUSED, "pause")
            return
        self._during_block(step_s)
        if self._elapsed_s < self._plan.block_s:
            return
        self._block_finished()
        self._recorded[self._waiting.pop(0)] = self._opened
        if self._waiting:
            self._open_block()
        else:
            self._rig.mark("end")
            self._after_blocks()
            self._sound = "finish"

    def _block_finished(self) -> None:  # noqa: B027 - only the check has anything to note
        """Called while `_label` is still that of the block."""

    def _learn(self) -> None:
        self._progress = Progress(0.0, "Saving the recording")
        self._rig.learn()
        self._enter(Phase.TRAINING)

    def _follow_learning(self) -> None:
        news = self._rig.learning()
        if isinstance(news, Progress):
            self._progress = news
        else:
            self._outcome = news
            self._rig.end()
            self._enter(Phase.RESULT)

    def _fail(self, error: VolitionError) -> None:
        self._rig.end()
        self._outcome = Outcome(False, "That did not work", (str(error),))
        self._enter(Phase.ERROR, "pause")

    def _view(self) -> Step:
        step = Step(self._phase, blocks=len(self._plan.labels), outcomes=tuple(self._sides))
        advice = (self._senses.advice,) if self._senses.advice else ()
        match self._phase:
            case Phase.SIGNAL:
                return replace(step, title="Checking the signal", lines=advice or ("The signal is good.",))
            case Phase.SETTLE:
                lines = (*advice, "Get comfortable and used to the headset. Blinking is fine.")
                step = replace(step, title="Settling in", lines=lines, choices={"skip": "Start now"})
                return self._timed(step, self._plan.settle_s)
            case Phase.PREPARE | Phase.CUE | Phase.PAUSED:
                return self._block_view(step, advice)
            case Phase.QUESTION:
                return self._question()
            case Phase.TRAINING:
                return replace(step, title="One moment", lines=(self._progress.doing,), progress=self._progress.share)
        outcome = self._outcome
        choices = {"done": "Continue"} if outcome.success else {"again": "Try again", "done": "Stop for now"}
        step = replace(step, title=outcome.title, lines=outcome.lines, details=outcome.details, success=outcome.success)
        return step if self._phase is Phase.DONE else replace(step, choices=choices)

    def _block_view(self, step: Step, advice: tuple[str, ...]) -> Step:
        title, instruction = self._cue_words(self._label)
        step = replace(step, block=len(self._recorded) + 1)
        if self._phase is Phase.PAUSED:
            return replace(step, title="Paused", lines=(*advice, "This part starts again once the signal is good."))
        step = replace(step, cue=State.INTENTION if self._label == INTENTION else State.NON_INTENTION)
        if self._phase is Phase.PREPARE:
            lines = (f"After the tone: {instruction[0].lower()}{instruction[1:]}", *advice)
            return self._timed(replace(step, title="Get ready", lines=lines), PREPARE_S)
        return self._timed(replace(step, title=title, lines=(instruction,), balloon=self._balloon), self._plan.block_s)

    def _timed(self, step: Step, length_s: float) -> Step:
        elapsed_s = min(self._elapsed_s, length_s)
        return replace(step, remaining_s=length_s - elapsed_s, progress=elapsed_s / length_s)
