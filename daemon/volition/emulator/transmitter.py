"""An emulated headset as a function of time, with no port and no clock of its own."""

import numpy as np

from volition.emulator.dongle import EmulatedDongle
from volition.emulator.faults import Fault, Flaws
from volition.emulator.feeds import Feed

DAMAGE = 0.0005
_PART_PACKET_BYTES = 8


class Transmitter:
    """Turns the passing of time into the bytes that reach the computer."""

    def __init__(self, feed: Feed, flaws: Flaws, dongle: bool = False, seed: int = 0) -> None:
        self.feed, self.flaws = feed, flaws
        self.time_s = 0.0
        self.samples = 0
        """How many have been delivered, whole or damaged."""
        self.damaged_bytes = 0
        self._dongle = EmulatedDongle() if dongle else None
        self._random = np.random.default_rng(seed)
        self._ends_s = dict.fromkeys(Fault, 0.0)
        self._owed = self._next_burst_s = 0.0
        self._held, self._held_samples = bytearray(), 0

    @property
    def finished(self) -> bool:
        """Whether a replay has been delivered to its last byte."""
        return self.feed.finished and not self._held

    def inject(self, fault: Fault, seconds: float) -> None:
        """Begin a fault now. Zero seconds ends it."""
        self._ends_s[fault] = self.time_s + seconds

    def suffers(self, *faults: Fault) -> bool:
        """Whether any of these is under way."""
        return any(self.time_s < self._ends_s[fault] for fault in faults)

    def advance(self, seconds: float, commands: bytes = b"") -> bytes:
        """Let time pass, given what the computer has written."""
        self._owed += seconds * self.feed.headset.rate_hz * (1 + self.flaws.clock_error)
        count, before = int(self._owed), self.feed.samples
        self._owed -= count
        data = self.feed.read(count, contact=not self.suffers(Fault.CONTACT))
        arrives, stalled = not self.suffers(Fault.DROPOUT, Fault.UNPLUG), self.suffers(Fault.STALL)
        if self._dongle:
            if self.suffers(Fault.UNPLUG):
                self._dongle = EmulatedDongle()
            self._held += self._dongle.step(commands, arrives, self.time_s)
            arrives &= self._dongle.connected
        if arrives:
            self._held += self._damage(data)
            self._held_samples += self.feed.samples - before
        self.time_s += seconds
        return b"" if stalled or self.time_s < self._next_burst_s else self._deliver()

    def _deliver(self) -> bytes:
        size = len(self._held)
        if self.flaws.burst_s:
            self._next_burst_s = self.time_s + self.flaws.burst_s * self._random.uniform(0.1, 1)
            if size >= _PART_PACKET_BYTES:
                size -= int(self._random.integers(_PART_PACKET_BYTES))
        data = bytes(self._held[:size])
        del self._held[:size]
        self.samples, self._held_samples = self.samples + self._held_samples, 0
        return data

    def _damage(self, data: bytes) -> bytes:
        extra = DAMAGE * self.suffers(Fault.DAMAGE)
        drop, flip = self.flaws.drop + extra, self.flaws.flip + extra
        if not drop + flip:
            return data
        luck = self._random.random(len(data))
        flipped = (luck >= drop) & (luck < drop + flip)
        damaged = np.frombuffer(data, np.uint8) ^ flipped << self._random.integers(8, size=len(data))
        self.damaged_bytes += int((luck < drop + flip).sum())
        return bytes(damaged[luck >= drop].astype(np.uint8))
