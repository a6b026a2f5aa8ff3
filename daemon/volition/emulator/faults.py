"""What can go wrong with an emulated headset."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import cycle


class Fault(StrEnum):
    """Something that happens for a while."""

    STALL = "stall"
    """Bytes are held up, then all delivered."""
    DROPOUT = "dropout"
    """Bytes are lost while the port stays open."""
    DAMAGE = "damage"
    """About one byte in a thousand is dropped or has a bit flipped."""
    CONTACT = "contact"
    """The electrode comes off."""
    UNPLUG = "unplug"
    """The port vanishes, and comes back under the same name."""


@dataclass(frozen=True)
class Flaws:
    """What is wrong all the time."""

    burst_s: float = 0.0
    """Bytes come in bursts, split mid-packet, from a tenth of this to this far apart."""
    clock_error: float = 0.0
    """How much faster than nominal the device samples. Real ones are near 0.0045."""
    drop: float = 0.0
    """Each byte's chance of being lost."""
    flip: float = 0.0
    """Each byte's chance of a flipped bit."""


class Schedule:
    """Faults in turn, with a calm spell before each."""

    def __init__(self, faults: Sequence[Fault], calm_s: float, lasting_s: float) -> None:
        self.lasting_s = lasting_s
        self._faults = cycle(faults)
        self._calm_s = self._next_s = calm_s

    def due(self, time_s: float) -> Fault | None:
        """The fault to begin now, if any."""
        if time_s < self._next_s:
            return None
        self._next_s = time_s + self.lasting_s + self._calm_s
        return next(self._faults, None)
