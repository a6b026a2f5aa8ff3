"""The worker process: the EEG and status streams in, the decision and switch streams out.

It tells the daemon that started it how it is doing, as JSON lines on standard output, and ends when its standard
input closes, so it cannot outlive that daemon.
"""

import errno
import json
import os
import signal
import sys
import threading
from contextlib import closing

from volition.profiles.watch import ModelWatch
from volition.service.lifeline import when_stdin_closes
from volition.service.live import LiveDecoder
from volition.service.status import WorkerReport
from volition.streams.client import parse_status
from volition.streams.description import Description
from volition.streams.lsl import pylsl
from volition.streams.outlets import DecisionOutlet, SwitchOutlet
from volition.streams.subscription import Subscription
from volition_models.errors import VolitionError

_WATCH_S = 0.25
_REPORT_S = 1.0


class Worker:
    """One turn of `step` waits for a hop of EEG, decides, and does the housekeeping that is due."""

    def __init__(
        self, watch: ModelWatch, eeg: Subscription, statuses: Subscription, outlet: DecisionOutlet, switch: SwitchOutlet
    ) -> None:
        self._watch, self._eeg, self._statuses = watch, eeg, statuses
        self._clock = pylsl().local_clock
        self._live = LiveDecoder(outlet.push, switch.push, watch.model, watch.pace)
        self._live.set_switch(watch.switch)
        self._stream: Description | None = None
        self._watched_s = self._reported_s = 0.0
        self._reported: object = None

    def step(self) -> None:
        values, stamps = self._eeg.pull(self._live.wait_s(self._clock()), self._live.samples_wanted)
        if (stream := self._eeg.description) is not self._stream:
            self._stream = stream
            if stream:
                self._live.start_stream(stream.rate_hz, stream.limits_uv)
        for text in self._statuses.pull()[0][:, 0]:
            status = parse_status(text)
            self._live.hear_meter(status.get("contact") is not False, status.get("contact_since") or 0.0)
        now_s = self._clock()
        if stream and len(stamps):
            self._live.push(values[:, stream.decoded_channel], stamps, now_s)
        self._live.tick(now_s)
        if now_s - self._watched_s >= _WATCH_S:
            self._watched_s, switch = now_s, self._watch.switch
            if self._watch.poll():
                self._live.use(self._watch.model, self._watch.pace)
            if self._watch.switch != switch:
                self._live.set_switch(self._watch.switch)
        self._report(now_s)

    def _report(self, now_s: float) -> None:
        watch = self._watch
        news = WorkerReport(
            self._live.signal,
            watch.description,
            watch.problem,
            strategy=watch.model.recipe.strategy.value,
            switch_blinks=watch.switch.blinks,
            press=self._live.last_press,
            listening=self._listening(),
        )
        if news != self._reported or now_s - self._reported_s >= _REPORT_S:
            self._reported, self._reported_s = news, now_s
            _tell(news._replace(counters=self._live.counters))

    def _listening(self) -> bool:
        return self._stream is not None and self._statuses.description is not None


def _tell(report: WorkerReport) -> None:
    print(json.dumps(report._asdict()), flush=True)


def main(name: str) -> None:
    """Decide until told to stop."""
    stop = threading.Event()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the daemon too, which then ends us in order
    when_stdin_closes(stop.set)
    try:
        with (
            Subscription(f"{name}-eeg") as eeg,
            Subscription(f"{name}-status") as statuses,
            closing(DecisionOutlet(name)) as outlet,
            closing(SwitchOutlet(name)) as switch,
        ):
            worker = Worker(ModelWatch(name), eeg, statuses, outlet, switch)
            while not stop.is_set():
                worker.step()
    except VolitionError as error:
        _tell(WorkerReport(problem=str(error)))
        sys.exit(1)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the daemon has gone, as POSIX and Windows say it
            raise


if __name__ == "__main__":
    main(*sys.argv[1:])
    os._exit(0)  # all is closed, and unloading liblsl would take a quarter of the second that a stop may take
