"""Calibration: follow a moving balloon or relax, and say whether you really did (Phan et al. 2017, section 2)."""

from math import sin, tau

from volition.bedside.session import Session
from volition.bedside.steps import Phase, Step
from volition_models.states import INTENTION, LABELS

_SWING_S = 8.0
"""Slow, so that following the balloon is a matter of attention more than of eye movement."""


class Calibration(Session):
    """Records a person's two states and makes a new model of them."""

    def _cue_words(self, label: str) -> tuple[str, str]:
        if label == INTENTION:
            return "Concentrate", "Follow the balloon with all your attention. Keep your face loose."
        return "Relax", "Let your mind drift, with your eyes open."

    def _during_block(self, step_s: float) -> None:
        self._balloon = sin(tau * self._elapsed_s / _SWING_S) if self._label == INTENTION else 0.0

    def _after_blocks(self) -> None:
        self._enter(Phase.QUESTION)

    def _question(self) -> Step:
        two = len(self._plan.labels) == 2
        first, second = ("concentrating", "relaxing") if two else ("the first half", "the second half")
        return Step(
            Phase.QUESTION,
            "Were you really concentrating, and really relaxing, when asked?",
            ("Anything you are unsure of is left out. If too little remains, that part is recorded again.",),
            choices={
                "yes": "Yes, throughout",
                "first": f"Unsure about {first}",
                "second": f"Unsure about {second}",
                "unsure": "Unsure about all of it",
            },
            blocks=len(self._plan.labels),
        )

    def _answered(self, choice: str) -> None:
        places = range(len(self._plan.labels))
        half = len(places) // 2
        unsure = {"yes": places[:0], "first": places[:half], "second": places[half:], "unsure": places}[choice]
        for place in unsure:
            self._rig.mark(f"discard:{self._recorded.pop(place)}")
        left = [self._plan.labels[place] for place in self._recorded]
        if not unsure or all(left.count(label) >= 2 for label in LABELS):
            self._learn()
        else:
            self._waiting = list(unsure)
            self._enter(Phase.SIGNAL)
