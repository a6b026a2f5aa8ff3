"""Files of bytes as a serial port delivered them."""

from collections.abc import Callable

import numpy as np

from volition.devices.assembly import Assembler, Block, Gap
from volition.devices.detection import Detector
from volition.devices.events import Meters, Parser
from volition_models.errors import VolitionError
from volition_models.recording import Recording, Segment, Span

_HEAD_BYTES = 1 << 16
_LEAST_SHARE = 0.25
"""Of a file's head, this much must be good packets. A few could lie in a file of any kind."""


def recognise(data: bytes, name: str) -> Callable[[], Parser] | None:
    """What makes the parser for a capture, or None if this is some other kind of file."""
    head, detector = data[:_HEAD_BYTES], Detector()
    if head.isascii():
        return None
    if make_parser := detector.feed(head):
        parser = make_parser()
        parser.feed(head)
        return make_parser if parser.packets * parser.packet_bytes >= _LEAST_SHARE * len(head) else None
    if detector.speaks_thinkgear and detector.summaries * 256 >= len(head):
        raise VolitionError(
            f"{name} holds a ThinkGear headset's once-a-second summaries but no raw signal. "
            "Capture it again with the headset in raw mode, at 57600 baud."
        )
    return None


def read_capture(data: bytes, name: str) -> Recording | None:
    """A capture in microvolts at the device's nominal rate, or None if this is some other kind of file."""
    if not (make_parser := recognise(data, name)):
        return None
    assembler = Assembler(make_parser())
    headset = assembler.headset
    runs: dict[int, list[Block]] = {}
    contact_changes: list[int] = []
    start = at = 0
    for piece in assembler.feed(data):
        if isinstance(piece, Block):
            runs.setdefault(start, []).append(piece)
            at += len(piece.uv)
        elif isinstance(piece, Gap):
            start = at = at + piece.lost.samples
        elif isinstance(piece, Meters) and piece.contact == bool(len(contact_changes) % 2):
            contact_changes.append(at)
    rate_hz = headset.rate_hz
    segments = (Segment(first / rate_hz, np.concatenate([block.uv for block in run])) for first, run in runs.items())
    off = zip(contact_changes[::2], [*contact_changes[1::2], at], strict=False)
    no_contact = tuple(Span(first / rate_hz, last / rate_hz, "no-contact") for first, last in off)
    return Recording(name, rate_hz, headset.channels, tuple(segments), (), no_contact, headset.limits_uv)
