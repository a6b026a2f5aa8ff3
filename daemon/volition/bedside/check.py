"""The test before play: the balloon goes left on Intention, right on Non-Intention (Phan et al. 2017, section 5.1)."""

from volition.bedside.session import Session
from volition_models.states import INTENTION

_CROSSING_SHARE = 0.5
"""An unbroken state takes the balloon from the middle to the edge in this share of a trial."""


class Check(Session):
    """Tests the active model, and retrains it on the trials if it does poorly."""

    def _cue_words(self, label: str) -> tuple[str, str]:
        if label == INTENTION:
            return "Concentrate", "Concentrate to send the balloon left."
        return "Relax", "Relax to let the balloon drift right."

    def _during_block(self, step_s: float) -> None:
        moved = self._senses.state * step_s / (_CROSSING_SHARE * self._plan.block_s)
        self._balloon = min(1.0, max(-1.0, self._balloon - moved))

    def _block_finished(self) -> None:
        self._sides.append(self._balloon < 0 if self._label == INTENTION else self._balloon > 0)

    def _after_blocks(self) -> None:
        self._learn()
