"""Listening to a daemon from outside, as another program would."""

import json
import threading
from contextlib import ExitStack

import numpy as np

from volition.streams.subscription import Subscription

from .processes import until


class Tap:
    """Keeps everything that the EEG, decision and status streams carry."""

    def __init__(self, name):
        self._name = name
        self._pulled = {kind: [] for kind in ("eeg", "decisions", "status")}
        self._stop = threading.Event()
        self._stack = ExitStack()

    def __enter__(self):
        self.streams = {kind: self._stack.enter_context(Subscription(f"{self._name}-{kind}")) for kind in self._pulled}
        self._thread = threading.Thread(target=self._listen)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()
        self._stack.close()

    def _listen(self):
        while not self._stop.wait(0.02):
            for kind, stream in self.streams.items():
                values, stamps = stream.pull()
                if len(stamps):
                    self._pulled[kind].append((values, stamps))

    def _joined(self, kind, channels):
        parts = list(self._pulled[kind]) or [(np.empty((0, channels)), np.empty(0))]
        return tuple(np.concatenate(column) for column in zip(*parts, strict=True))

    @property
    def eeg(self):
        """Samples and stamps."""
        return self._joined("eeg", 1)

    @property
    def decisions(self):
        """Rows of state, p and quality, and stamps."""
        return self._joined("decisions", 3)

    @property
    def classified(self):
        """The same, for the windows that were classified."""
        rows, stamps = self.decisions
        return rows[~np.isnan(rows[:, 1])], stamps[~np.isnan(rows[:, 1])]

    @property
    def statuses(self):
        return [json.loads(text) for text in self._joined("status", 1)[0][:, 0]]

    def status_when(self, **expected):
        """Wait for the latest status to have these values, and return it."""

        def matching():
            return next((s for s in self.statuses[-1:] if all(s[k] == v for k, v in expected.items())), None)

        return until(matching, f"a status with {expected}")

    def deciding(self):
        """Wait for windows to be classified from now on."""
        before = len(self.classified[1])
        until(lambda: len(self.classified[1]) >= before + 8, "decisions")
