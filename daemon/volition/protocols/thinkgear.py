"""NeuroSky's ThinkGear protocol: `AA AA length payload checksum`, with no escaping, counter or time.

An 8-bit checksum passes one false frame in 256, and a false length would swallow up to 21 good packets. So raw-sample
packets, whose six fixed or checked bytes do not occur by chance, are found first and wherever they lie. Only the bytes
between them are read as general frames.
"""

import re
import struct
from collections.abc import Iterator

import numpy as np

from volition.protocols.events import Counts, Dongle, Event, Lost, Meters, Parser
from volition.protocols.headsets import Protocol

SYNC = b"\xaa\xaa"
RAW_HEADER = b"\xaa\xaa\x04\x80\x02"
RAW_BYTES, SUMMARY_BYTES = 8, 36
RAW_PER_SUMMARY = 512
POOR_SIGNAL, ATTENTION, MEDITATION, RAW, FLOAT_BANDS, INTEGER_BANDS = 0x02, 0x04, 0x05, 0x80, 0x81, 0x83
WORST_CONTACT = 51
"""A worn headset reports up to about this now and then; one that is being put on reports 80, and 200 off the skin."""

_LONGEST_PAYLOAD = 169
_EXTENDED = 0x55
_DONGLE = {0xD0: Dongle.CONNECTED, 0xD1: Dongle.NOT_FOUND, 0xD2: Dongle.DISCONNECTED, 0xD3: Dongle.DENIED}
_DONGLE_IDLE = 0xD4
_RAW_RUN = re.compile(RAW_HEADER + b"...(?:" + RAW_HEADER + b"...){0,511}", re.DOTALL)
_OVERLAP = RAW_BYTES - 1
"""A packet that lost its tail can pass its checksum on the next one's first bytes, so those are searched again."""
_FEW = 32
_GYROSCOPE, _GYROSCOPE_BYTES = b"\x03", 7
"""How a BrainLink's movement reading begins, and its size. Read as rows, its values would pass for meters."""
_HEAD_BYTES = 32


def checksum(payload: bytes) -> int:
    """The byte that ends a packet."""
    return ~sum(payload) & 0xFF


_RAW_SUM = bytes([checksum(RAW_HEADER[3:])])
"""What an intact raw packet's last three bytes add up to."""


def _rows(payload: bytes) -> Iterator[tuple[int, bytes]]:
    """Each plain row's code and value. A row cut short is no error: newer headsets send such on connecting."""
    at, extended = 0, False
    while at + 1 < len(payload):
        code = payload[at]
        if code == _EXTENDED:
            at, extended = at + 1, True
            continue
        start, size = (at + 1, 1) if code < 0x80 else (at + 2, payload[at + 1])
        at = start + size
        if at <= len(payload) and not extended:
            yield code, payload[start:at]
        extended = False


def _bands(rows: dict[int, bytes]) -> tuple[float, ...] | None:
    if len(value := rows.get(INTEGER_BANDS, b"")) == 24:
        return tuple(int.from_bytes(value[at : at + 3], "big") for at in range(0, 24, 3))
    if len(value := rows.get(FLOAT_BANDS, b"")) == 32 and np.isfinite(powers := struct.unpack(">8f", value)).all():
        return powers
    return None


def _held_samples(head: bytes, size: int) -> bool:
    """Whether `size` skipped bytes that begin with `head` were raw packets, and not some maker's own addition."""
    if head.startswith(SYNC) and head[2:3] not in (RAW_HEADER[2:3], SYNC[:1]) and RAW_HEADER[3:] not in head[2:5]:
        return size > _LONGEST_PAYLOAD or RAW_HEADER[1:] in head
    return size >= _HEAD_BYTES or size % RAW_BYTES == 0 or RAW_HEADER[3:] in head or RAW_HEADER[:3] in head


def _intact_samples(run: bytes) -> Counts:
    """The samples of a run of raw packets, up to the first wrong checksum."""
    fields = np.frombuffer(run, np.uint8)
    sums = (fields[5::8] + fields[6::8] + fields[7::8]).tobytes()
    count = len(sums) - len(sums.lstrip(_RAW_SUM))
    return Counts(np.ndarray((count, 1), ">i2", run, 5, (RAW_BYTES, 2)).astype(np.int64))


class ThinkGearParser(Parser):
    """Raw samples, meters and the dongle's reports. Loss is told from the bytes skipped and the samples per summary."""

    protocol = Protocol.THINKGEAR
    packet_bytes = RAW_BYTES

    def __init__(self) -> None:
        super().__init__()
        self._buffer = b""
        # Places in the buffer: where to look for a frame, for a raw packet, and where the last good packet ended.
        self._frame_at = self._raw_at = self._good_end = 0
        self._skipped_head = b""
        """The first of the bytes that have left the buffer since the last good packet."""
        self._unexplained_bytes = self._foreign_bytes = 0
        self._sampling = False
        self._tally: int | None = None
        self._tally_proven = False
        self._contact = True

    @property
    def trailing_bytes(self) -> int:
        return len(self._buffer) - self._good_end

    @property
    def waiting_bytes(self) -> int:
        return len(self._buffer) - self._frame_at

    def feed(self, data: bytes) -> list[Event]:
        events: list[Event] = []
        self._buffer += data
        while run := _RAW_RUN.search(self._buffer, self._raw_at):
            start, counts = run.start(), _intact_samples(run[0])
            if not len(counts.values):
                self._raw_at = start + 1
                continue
            if self._frame_at < start:
                self._read_frames(events, start + _OVERLAP, before=start)
            self._accept(start, start + RAW_BYTES * len(counts.values), len(counts.values))
            self._add_samples(events, counts)
            self._raw_at = self._frame_at - _OVERLAP
        self._read_frames(events, len(self._buffer))
        self._raw_at = max(self._raw_at, len(self._buffer) - _OVERLAP)
        done = min(self._frame_at, self._raw_at)
        self._skipped_head = self._head_of_skipped(done)
        self._buffer = self._buffer[done:]
        self._frame_at -= done
        self._raw_at -= done
        self._good_end -= done
        return events

    def _read_frames(self, events: list[Event], limit: int, before: int | None = None) -> None:
        """Read frames that end by `limit`. One that does not is awaited, unless a raw packet starts at `before`."""
        buffer = self._buffer
        while (start := buffer.find(SYNC, self._frame_at, limit)) >= 0:
            if before is not None and start >= before:
                return
            length = buffer[start + 2] if start + 2 < limit else 0
            end = start + 4 + length
            if length <= _LONGEST_PAYLOAD and end > limit and before is None:
                self._frame_at = start
                return
            if length <= _LONGEST_PAYLOAD and end <= limit and checksum(buffer[start + 3 : end - 1]) == buffer[end - 1]:
                self._accept(start, end, 1)
                self._read_payload(events, buffer[start + 3 : end - 1])
            else:
                self.bad_packets += length != SYNC[0]  # a third sync byte is routine
                self._frame_at = start + 1
        self._frame_at = max(self._frame_at, limit - buffer.endswith(SYNC[:1], 0, limit))

    def _accept(self, start: int, end: int, packets: int) -> None:
        skipped = max(0, start - self._good_end)
        self.skipped_bytes += skipped
        self._unexplained_bytes += skipped
        if skipped and not _held_samples(self._head_of_skipped(start)[:skipped], skipped):
            self._foreign_bytes += skipped
        self._skipped_head = b""
        self.packets += packets
        self._frame_at = self._good_end = end

    def _head_of_skipped(self, end: int) -> bytes:
        first = max(0, self._good_end)
        return (self._skipped_head + self._buffer[first : min(end, first + _HEAD_BYTES)])[:_HEAD_BYTES]

    def _read_payload(self, events: list[Event], payload: bytes) -> None:
        if len(payload) == _GYROSCOPE_BYTES and payload.startswith(_GYROSCOPE):
            return
        rows = {}
        for code, value in _rows(payload):
            if code == RAW and len(value) == 2:
                self._add_samples(events, Counts(np.array([[int.from_bytes(value, "big", signed=True)]])))
            elif code in _DONGLE:
                events.append(_DONGLE[code])
            elif code == _DONGLE_IDLE:
                events.append(Dongle.SCANNING if any(value) else Dongle.STANDBY)
            else:
                rows[code] = value
        poor, attention, meditation = (rows[c][0] if c in rows else None for c in (POOR_SIGNAL, ATTENTION, MEDITATION))
        if bands := _bands(rows):
            self._close_tally(events)
        if poor is not None:
            self._contact = poor <= WORST_CONTACT
        if (poor, attention, meditation, bands) != (None,) * 4:  # in the chip's two scores, 0 means "not computed"
            events.append(Meters(poor, attention or None, meditation or None, bands, self._contact))

    def _add_samples(self, events: list[Event], counts: Counts) -> None:
        self._explain_skipped(events)
        self._sampling = True
        if self._tally is not None:
            self._tally += len(counts.values)
        events.append(counts)

    def _explain_skipped(self, events: list[Event]) -> None:
        """Report the samples that would have filled the bytes skipped since the last one."""
        size, foreign = self._unexplained_bytes, self._foreign_bytes
        self._unexplained_bytes = self._foreign_bytes = 0
        if self._tally is not None and abs(self._tally - RAW_PER_SUMMARY) < 4 and size > SUMMARY_BYTES - RAW_BYTES:
            size, self._tally = size - SUMMARY_BYTES, None  # a summary was due, so that is what was damaged
        elif foreign:  # if samples went with them, the next summary will tell
            size -= foreign
        lost = (size + RAW_BYTES // 2) // RAW_BYTES
        if lost > 0 and self._sampling:
            events.append(Lost(lost))
            if self._tally is not None:
                self._tally += lost

    def _close_tally(self, events: list[Event]) -> None:
        """Packets that vanish whole show only as too few between two summaries."""
        self._explain_skipped(events)
        if self._tally:
            short = RAW_PER_SUMMARY - self._tally
            self._tally_proven |= short == 0
            if short > 0 and (self._tally_proven or short <= _FEW):  # a device may simply keep another rhythm
                events.append(Lost(short, here=False))
        self._tally = 0
