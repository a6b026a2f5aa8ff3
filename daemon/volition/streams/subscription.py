"""Reading a stream that may come late, go away and come back."""

import atexit
import threading
import time
from collections import deque
from typing import Any, Self

from volition.names import name_query, source_id
from volition.streams.description import Description
from volition.streams.inlet import CONNECTION_FAILURES, Chunk, Inlet, joined
from volition.streams.lsl import pylsl

SEARCH_S = 0.65
"""liblsl asks each local port half a second into a search; only one local stream answers before that."""
_SYNCHRONISE_S = 2.0
_EAGER_WAIT_S = 0.1
_MOST_CHUNKS = 36_000


def find(stream_name: str, stop: threading.Event | None = None, ours: bool = False) -> Any:
    """One search: pylsl's `StreamInfo` for the newest stream of that name, or None.

    With `ours`, a stream that another program has given the same name does not count.
    """
    stop = stop or threading.Event()
    query = name_query(stream_name) + (f" and source_id='{source_id(stream_name)}'" if ours else "")
    resolver = pylsl().ContinuousResolver(pred=query)  # unlike the others, it can be cut short
    for pause_s in (0.02, 0.08, 0.42, 0.03, SEARCH_S - 0.55):
        if stop.wait(pause_s):
            break
        if found := resolver.results():
            return max(found, key=lambda info: info.created_at())
    return None


class _EagerInlet(Inlet):
    """liblsl gives up a lost stream's queue unread, so a thread empties that queue as soon as anything is in it."""

    def __init__(self, info: Any, buffer_s: int) -> None:
        super().__init__(info, buffer_s)
        self._chunks: deque[Chunk] = deque(maxlen=_MOST_CHUNKS)
        self._news = threading.Event()

    def gather(self) -> None:
        """For the thread: wait briefly for samples, and keep them."""
        if len((chunk := super().pull(_EAGER_WAIT_S))[1]):
            self._chunks.append(chunk)
            self._news.set()

    def pull(self, timeout_s: float = 0.0, at_least: int = 1) -> Chunk:
        self._news.clear()
        if not self._chunks:
            self._news.wait(timeout_s)
        return joined([self._chunks.popleft() for _ in range(len(self._chunks))], len(self.description.channels))


class Subscription:
    """The stream of one name, whenever there is one. Only `pull` with a timeout ever waits.

    A stream that promises to speak regularly can be given `silence_s`: after that long without a sample it is looked
    for afresh, since a peer that vanishes from a network closes nothing. With `keep_last`, what a stream sent just
    before it ended is still handed over, at the cost of waking a thread for every chunk. Markers always are.
    `ours` is as for `find`.
    """

    def __init__(
        self,
        stream_name: str,
        buffer_s: int = 60,
        silence_s: float | None = None,
        keep_last: bool = False,
        ours: bool = False,
    ) -> None:
        self._name, self._buffer_s, self._silence_s = stream_name, buffer_s, silence_s
        self._ours = ours
        self._keep_last = keep_last or stream_name.endswith("-markers")
        pylsl()  # a failure to load it belongs to the caller, not to the thread
        self._inlet: Inlet | None = None
        self._ended: Inlet | None = None
        self._connected, self._dropped, self._closed = threading.Event(), threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._keep_connected, name=f"find {stream_name}", daemon=True)
        self._thread.start()
        atexit.register(self.close)

    @property
    def description(self) -> Description | None:
        """None while there is no stream, and a new object for each connection."""
        inlet = self._inlet
        return inlet.description if inlet else None

    @property
    def offset_s(self) -> float:
        """What `pull` adds to the sender's stamps to put them on this machine's LSL clock."""
        inlet = self._inlet
        return inlet.offset_s if inlet else 0.0

    def pull(self, timeout_s: float = 0.0, at_least: int = 1) -> Chunk:
        """Everything queued. Waits up to `timeout_s` for `at_least` samples.

        Without a connection at the call, nothing is returned, so that samples always belong to the `description`
        that is current straight after it.
        """
        if (inlet := self._inlet) is None:
            self._connected.wait(timeout_s)
            return joined([], 1)
        ended = self._ended is inlet  # asked first, because the thread may still be adding to what it holds
        values, stamps = inlet.pull(0.0 if ended else timeout_s, at_least)
        ended |= inlet.lost and not self._keep_last
        if not len(stamps) and (ended or (self._silence_s and time.monotonic() - inlet.heard_s > self._silence_s)):
            self._inlet = self._ended = None
            self._connected.clear()
            self._dropped.set()
        return values, stamps + inlet.offset_s if inlet.offset_s else stamps

    def close(self) -> None:
        """Let go of the stream. Safe to repeat."""
        atexit.unregister(self.close)
        self._closed.set()
        self._dropped.set()
        self._thread.join()
        self._inlet = self._ended = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _keep_connected(self) -> None:
        while not self._closed.is_set():
            try:
                self._attend()
            except CONNECTION_FAILURES:
                self._closed.wait(0.0 if self._keep_last and self._inlet else 0.05)

    def _attend(self) -> None:
        if (inlet := self._inlet) is None:
            if info := find(self._name, self._closed, self._ours):
                inlet = (_EagerInlet if self._keep_last else Inlet)(info, self._buffer_s)
                inlet.open()
                self._inlet = inlet
                self._connected.set()
        elif isinstance(inlet, _EagerInlet) and not inlet.lost:
            inlet.gather()
            self._ended = inlet if inlet.lost else None
            inlet.synchronise()
        elif self._dropped.wait(_SYNCHRONISE_S):
            self._dropped.clear()
        else:
            inlet.synchronise()
