"""One connection to one stream.

liblsl can recover an inlet by itself, but it then hides the loss, ignores a changed rate, and has aborted when closed
in mid-recovery. So an inlet here ends when its stream does.
"""

import socket
import time
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np
from numpy.typing import NDArray

from volition.streams.description import Description
from volition.streams.lsl import pylsl, reach
from volition_models.arrays import Floats

CONNECTION_FAILURES = (RuntimeError, ParseError, ValueError)
"""What connecting can raise. pylsl's LostError and TimeoutError are both RuntimeErrors."""
_CONNECT_S = 2.0
_MOST_SAMPLES = 1024
_PROBE_S = 0.1
"""Only a pull shows that a stream has gone, but asking whether anything is queued is far cheaper."""
_SAME_CLOCK_S = 0.05

Chunk = tuple[NDArray[Any], Floats]
"""Values, shape (n, channels), and their stamps. Text comes as `str` objects."""


def joined(chunks: list[Chunk], channels: int) -> Chunk:
    """These chunks as one, which may be empty."""
    if len(chunks) == 1:
        return chunks[0]
    values, stamps = zip(*chunks or [(np.empty((0, channels)), np.empty(0))], strict=True)
    return np.concatenate(values), np.concatenate(stamps)


def header_text(read: Callable[[], str]) -> str:
    """A field of a `StreamInfo`. Some Windows programs write theirs in a code page, which pylsl cannot decode."""
    try:
        return read()
    except UnicodeDecodeError as error:
        return error.object.decode("cp1252", "replace")


class Inlet:
    """Reads a stream's header at once, and its samples from `open` or the first `pull`. It closes when dropped."""

    def __init__(self, info: Any, buffer_s: int = 60) -> None:
        self._inlet = pylsl().StreamInlet(info, max_buflen=buffer_s, recover=False, as_numpy=True)
        self.description = Description.from_xml(header_text(self._inlet.info(_CONNECT_S).as_xml))
        self.lost = False
        self.heard_s = time.monotonic()
        """When it last gave a sample, or else when it was made."""
        self.offset_s = 0.0
        """What `synchronise` found must be added to the sender's stamps to put them on this machine's LSL clock."""
        self._pulled_s = 0.0
        self._nothing = joined([], len(self.description.channels))

    def open(self) -> None:
        """Subscribe to the samples, and wait until the sender has agreed."""
        self._inlet.open_stream(_CONNECT_S)
        if self.description.hostname != socket.gethostname():
            self.synchronise(_CONNECT_S)

    def synchronise(self, timeout_s: float = 0.0) -> None:
        """Compare the clocks. Two machines may share a host name, so that alone proves nothing."""
        if reach().confined:  # spare liblsl a round of probes every two seconds
            return
        offset_s = self._inlet.time_correction(timeout_s)
        same_clock = abs(offset_s) < _SAME_CLOCK_S and self.description.hostname == socket.gethostname()
        self.offset_s = 0.0 if same_clock else offset_s

    def pull(self, timeout_s: float = 0.0, at_least: int = 1) -> Chunk:
        """Everything queued, with the sender's own stamps. Waits up to `timeout_s` for `at_least` samples."""
        inlet, now_s, is_text = self._inlet, time.monotonic(), self.description.is_text
        most = 1 if is_text else _MOST_SAMPLES  # a pull that finds the stream lost forgets what it had gathered
        chunks = []
        try:
            if timeout_s or now_s - self._pulled_s > _PROBE_S:
                self._pulled_s = now_s
                chunks.append(inlet.pull_chunk(timeout_s, min(at_least, most)))
            while inlet.samples_available():
                chunks.append(inlet.pull_chunk(0.0, most))
        except pylsl().util.LostError:
            self.lost = True
        if not (chunks := [chunk for chunk in chunks if len(chunk[1])]):
            return self._nothing
        values, stamps = joined(chunks, len(self.description.channels))
        self.heard_s = time.monotonic()
        if is_text:
            values = np.array([[cell.decode(errors="replace") for cell in row] for row in values], object)
        return values, stamps
