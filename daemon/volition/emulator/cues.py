"""What the simulated person does: as the markers say, or else each state in turn."""

from collections.abc import Iterable

from volition_models.states import INTENTION, LABELS

TURN_S = 8.0
OBEDIENCE_S = 90.0
"""How long a cue holds: longer than any block of a calibration."""


class CueFollower:
    """Says whether to concentrate."""

    def __init__(self) -> None:
        self._concentrating = False
        self._until_s = TURN_S

    def step(self, markers: Iterable[str], now_s: float) -> bool:
        """Take in the markers since the last step. Time counts from zero."""
        for marker in markers:
            if (cue := marker.removeprefix("simulate:")) in (*LABELS, "end", "discard"):
                self._concentrating, self._until_s = cue == INTENTION, now_s + OBEDIENCE_S
        if now_s >= self._until_s:
            self._concentrating, self._until_s = not self._concentrating, now_s + TURN_S
        return self._concentrating
