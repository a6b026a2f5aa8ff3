"""Whether a window can be trusted."""

from dataclasses import dataclass

import numpy as np

from volition_models.arrays import Floats, Samples
from volition_models.states import Signal

FLAT_UV = 0.2


@dataclass(frozen=True, eq=False)
class Assessment:
    """The condition of each of a run of windows."""

    signal: list[Signal]
    quality: Floats
    """0 to 1. Zero means that the window is withheld from the classifier."""


class QualityMonitor:
    """Watches one unbroken run of signal."""

    def __init__(self, rate_hz: float, limits_uv: tuple[float, float] | None) -> None:
        self._rate_hz = rate_hz
        self._limits_uv = limits_uv

    def assess(self, raw_uv: Samples, contact: bool, windows: Floats) -> Assessment:
        """Take in the next raw samples, and judge the unfiltered windows that they completed."""
        good = (windows.std(axis=1) > FLAT_UV) & contact
        fault = Signal.FLAT if contact else Signal.NO_CONTACT
        return Assessment([Signal.GOOD if ok else fault for ok in good], good.astype(np.float64))
