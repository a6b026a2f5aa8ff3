"""The acquisition loop: a link's events in, the EEG and status streams out."""

import logging
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import asdict
from math import inf
from typing import Any

from volition.acquisition.events import Connected, Headset, Meters, Stamped
from volition.acquisition.intake import COUNTERS
from volition.service.inputs import Inputs
from volition.service.publisher import Publisher
from volition.service.status import ADVICE, LONGEST_WAIT_S, NO_DECISIONS, WorkerReport, signal_and_advice
from volition.service.supervisor import Supervisor
from volition.settings import Settings
from volition.streams.lsl import pylsl
from volition.streams.outlets import EegOutlet, StatusOutlet
from volition.streams.ports import QueryRelay, check_room
from volition_models.errors import VolitionError
from volition_models.states import Signal

log = logging.getLogger(__name__)

STATUS_VERSION = 1
_STATUS_S = 0.9
"""A turn of the loop can take 0.1 s, and the status is promised every second."""
_IDLE_S = 0.09
_AFTERMATH_S = 2.7
"""For this long after a trouble, the worker's windows hold withheld samples, which it reports as lost contact."""
_LATELY_S, _LASTING_S = 60.0, 5.0


def decoded_channel(headset: Headset, wanted: str | None) -> str:
    """The label of the headset's channel that `--channel` names, by label or by number from 1."""
    for number, label in enumerate(headset.channels, 1):
        if wanted is None or wanted.strip().casefold() in (label.casefold(), str(number)):
            return label
    raise VolitionError(f"The headset has no channel {wanted!r}. Choose from: {', '.join(headset.channels)}.")


class Daemon:
    """One turn of `step` waits for the input, publishes, and looks after the worker."""

    def __init__(self, settings: Settings, inputs: Inputs, supervisor: Supervisor, statuses: StatusOutlet) -> None:
        self._settings, self._inputs, self._supervisor, self._statuses = settings, inputs, supervisor, statuses
        self._clock: Callable[[], float] = pylsl().local_clock
        self._headset: Headset | None = None
        self._outlet: EegOutlet | None = None
        self._publisher: Publisher | None = None
        self._baud: int | None = None
        self._meters: Meters | None = None
        self._meter_contact, self._trusted, self._trusted_since = True, True, 0.0
        self._listening, self._withheld_s = False, -inf
        self._headline: dict[str, Any] = {}
        self._latest: dict[str, tuple[str, float]] = {}
        """Each topic's present line, and since when."""
        self._logged: dict[str, str] = {}
        """Each topic's last line in the log."""
        self._logged_s: dict[str, float] = {}
        self._status_s = self._sampled_s = self._waiting_since_s = 0.0

    def step(self) -> None:
        self._supervisor.check(self._clock())
        if self._inputs.follow_choice(self._clock()):
            self.close()
        link = self._inputs.current
        link.wake_after = self._publisher.samples_wanted if self._publisher else 1
        for event in link.poll():
            match event:
                case Stamped() if self._publisher:
                    self._publisher.add(event.uv, event.stamps, event.after_gap)
                    self._sampled_s = self._clock()
                case Meters():
                    self._meters, self._meter_contact = event, event.contact
                    self._review_trust()
                case Connected():
                    self._connect(event)
        self._review_trust()
        if self._publisher:
            now_s, report = self._clock(), self._supervisor.report
            listening = bool(report and report.listening) and link.intake.checked
            if listening and not self._listening:  # it has missed the last status, which may withhold what is held
                self._headline = {}
                self._publish_status()
            self._listening = listening
            self._publisher.release(now_s, listening, now_s - self._sampled_s > _IDLE_S)
        self._publish_status()

    def close(self) -> None:
        """End the EEG stream."""
        if self._publisher and self._outlet:
            self._publisher.flush()
            self._outlet.close()
        self._headset = self._outlet = self._publisher = self._meters = None
        self._meter_contact = True  # the last headset's meter says nothing of the next

    def _connect(self, connected: Connected) -> None:
        """Publish an EEG stream for this headset. After a reconnection, subscribers keep the one they have."""
        headset, self._baud, self._meters = connected.headset, connected.baud, None
        if headset != self._headset or not self._inputs.current.trouble:
            log.info("Connected to %s on %s, at %g Hz.", headset.model, connected.port, headset.rate_hz)
        if headset != self._headset:
            channel = decoded_channel(headset, self._settings.channel if connected.baud else None)
            self.close()
            self._headset, self._outlet = headset, EegOutlet(self._settings.name, headset, channel)
            self._publisher = Publisher(self._outlet.push, headset.rate_hz, self._clock())

    @property
    def _withheld(self) -> bool:
        trouble = self._inputs.current.trouble
        return trouble is not None and trouble.withholds

    def _review_trust(self) -> None:
        """The worker withholds on the status's word, whether the electrode is off or the link is in trouble."""
        withheld = self._withheld
        if (trusted := self._meter_contact and not withheld) != self._trusted:
            self._trusted, publisher = trusted, self._publisher
            self._trusted_since = 0.0 if not publisher else publisher.sent_stamp if withheld else publisher.newest_stamp
            self._publish_status()  # ahead of the samples it speaks of

    def _publish_status(self) -> None:
        link, report = self._inputs.current, self._supervisor.report
        state, trouble = link.state, link.trouble
        if self._withheld:
            self._withheld_s = self._clock()
        elif report and report.signal == Signal.NO_CONTACT and self._clock() - self._withheld_s < _AFTERMATH_S:
            report = report._replace(signal=Signal.NONE)
        signal, advice = signal_and_advice(state, self._inputs.advice, self._withheld, self._meter_contact, report)
        if advice != ADVICE[Signal.NONE] or not self._waiting_since_s:
            self._waiting_since_s = self._clock() if advice == ADVICE[Signal.NONE] else 0.0
        elif self._clock() - self._waiting_since_s > LONGEST_WAIT_S:
            advice = NO_DECISIONS
        report = report or WorkerReport()
        headline = {
            "link": state,
            "signal": signal,
            "advice": advice,
            "trouble": trouble.cause if trouble else None,
            "port": link.port,
            "model": report.model,
            "strategy": report.strategy or None,
            "switch_blinks": report.switch_blinks,
            "press": report.press,
            "warning": report.problem,
            "contact": self._trusted,
            "streams": self._inputs.offers,
        }
        if headline == self._headline and self._clock() - self._status_s < _STATUS_S:
            return
        self._headline, self._status_s = headline, self._clock()
        # Logs hold nobody's name, and a trouble is logged once however the link and signal come and go under it.
        nameless = "The chosen model cannot be used." if advice and advice == report.problem else advice
        self._log_change("link", trouble.advice if trouble else f"Link {state}, signal {signal}. {nameless}".strip())
        self._log_change("model", report.model and f"Model: {report.model.rpartition(', ')[2]}.")
        counters = {name: link.intake.counters[name] for name in COUNTERS}
        details = {
            "device": self._headset.device if self._headset else None,
            "baud": self._baud,
            "contact_since": self._trusted_since,
            "meters": _meters(self._meters) if state == "streaming" else None,
            "measured": link.intake.health.measures if state == "streaming" else None,
            "counters": {**counters, **report.counters, "worker_restarts": self._supervisor.restarts},
            "worker_pid": self._supervisor.pid,
        }
        self._statuses.push({"version": STATUS_VERSION, **headline, **details})

    def _log_change(self, topic: str, line: str) -> None:
        """A line that was logged lately must last before it is logged again, or a flicker would flood the log."""
        now_s = self._clock()
        if line != self._latest.get(topic, ("", 0.0))[0]:
            self._latest[topic] = line, now_s
        if not line or line == self._logged.get(topic):
            return
        self._logged_s = {old: then_s for old, then_s in self._logged_s.items() if now_s - then_s < _LATELY_S}
        if line not in self._logged_s or now_s - self._latest[topic][1] > _LASTING_S:
            self._logged[topic], self._logged_s[line] = line, now_s
            log.info("%s", line)


def _meters(meters: Meters | None) -> dict[str, Any] | None:
    return {key: value for key, value in asdict(meters).items() if key != "contact"} if meters else None


def serve(settings: Settings, stopping: Callable[[], bool]) -> None:
    """Run the daemon until `stopping()`."""
    with ExitStack() as stack:
        check_room()
        inputs = stack.enter_context(closing(Inputs(settings)))
        statuses = stack.enter_context(closing(StatusOutlet(settings.name)))
        stack.enter_context(closing(QueryRelay()))
        supervisor = stack.enter_context(closing(Supervisor(settings.name)))
        daemon = stack.enter_context(closing(Daemon(settings, inputs, supervisor, statuses)))
        while not stopping():
            daemon.step()
