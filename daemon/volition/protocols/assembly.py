"""From a parser's events to microvolts: a few lost samples are bridged, and more make a gap."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from volition.protocols.events import Counts, Lost, Meters, Parser
from volition.protocols.headsets import headset_for

LONGEST_BRIDGE_S = 0.05
BRIDGED_SHARE = 0.05
"""In the long run, at most this share of the signal is bridges."""
BRIDGED_BURST_S = 0.2
"""This much may be bridged in quick succession, since losses cluster."""


@dataclass(frozen=True, eq=False)
class Block:
    """Evenly spaced samples that follow on from the last."""

    uv: NDArray[np.float32]
    """Shape (n_samples, n_channels)."""


@dataclass(frozen=True)
class Gap:
    """Too much was lost for a window to reach across."""

    lost: Lost


@dataclass(frozen=True)
class Slip:
    """A few samples went missing at an unknown place, so nothing was put in their stead. Only their time is owed."""

    samples: int


Received = Block | Lost | Meters
Piece = Block | Gap | Slip | Meters


class Assembler:
    """One connection's bytes as microvolts."""

    def __init__(self, parser: Parser, uv_per_count: float | None = None, counters: Counter[str] | None = None) -> None:
        self.parser = parser
        self.headset = headset_for(parser.protocol, uv_per_count)
        self.counters = Counter[str]() if counters is None else counters

    def feed(self, data: bytes) -> list[Received]:
        """What these bytes complete, in order."""
        parser, headset = self.parser, self.headset
        received: list[Received] = []
        bad, skipped = parser.bad_packets, parser.skipped_bytes
        for event in parser.feed(data):
            if isinstance(event, Counts):
                counts = event.values[:, : len(headset.channels)].astype(np.float64) - headset.zero_count
                received.append(Block((counts * headset.uv_per_count).astype(np.float32)))
            elif isinstance(event, Lost | Meters):
                received.append(event)
        self.counters["bytes"] += len(data)
        self.counters["bad_packets"] += parser.bad_packets - bad
        self.counters["skipped_bytes"] += parser.skipped_bytes - skipped
        return received


class Bridger:
    """The one rule for lost samples, whether from a port, a stream or a capture: a few are bridged, more are a gap."""

    def __init__(self, rate_hz: float, counters: Counter[str] | None = None) -> None:
        self.counters = Counter[str]() if counters is None else counters
        self._longest = LONGEST_BRIDGE_S * rate_hz
        self._most_credit = self._credit = BRIDGED_BURST_S * rate_hz
        self._last_uv: NDArray[np.float32] | None = None
        self._to_bridge = 0

    def push(self, received: list[Received]) -> list[Piece]:
        """The same, with each loss filled in or turned into a gap or a slip."""
        pieces: list[Piece] = []
        for item in received:
            if isinstance(item, Lost):
                pieces += self._bear(item)
            else:
                pieces.append(self._join(item) if isinstance(item, Block) else item)
        return pieces

    def cut(self) -> None:
        """Bridge nothing to what came before."""
        self._last_uv, self._to_bridge = None, 0

    def _join(self, block: Block) -> Block:
        uv = block.uv
        self.counters["samples"] += len(uv)
        self._credit = min(self._most_credit, self._credit + BRIDGED_SHARE * len(uv))
        if self._to_bridge and self._last_uv is not None:
            self.counters["bridged_samples"] += self._to_bridge
            bridge = np.linspace(self._last_uv, uv[0], self._to_bridge + 2, dtype="f4")[1:-1]
            block = Block(np.concatenate((bridge, uv)))
        self._last_uv, self._to_bridge = uv[-1], 0
        return block

    def _bear(self, lost: Lost) -> list[Piece]:
        self.counters["lost_samples"] += lost.samples
        missing = lost.samples + self._to_bridge
        if missing > self._longest or lost.samples > self._credit or (lost.here and self._last_uv is None):
            if lost.here or self._to_bridge:
                self.cut()
            return [Gap(Lost(missing, lost.here))]
        self._credit -= lost.samples
        if not lost.here:
            return [Slip(lost.samples)]
        self._to_bridge = missing
        return []
