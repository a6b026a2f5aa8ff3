"""The real daemon, recorder, game and a client on an emulated headset, through fault after fault.

A second daemon follows another program's LSL stream meanwhile.

    scripts/bench/soak.py --minutes 20     in real time, with a fault every minute
    scripts/bench/soak.py --hours 8        that much signal as fast as they take it, with a fault every 10 s
    scripts/bench/soak.py --shutdowns 100  start and stop the daemon and a client at random moments

It exits with 1 unless everything holds.
"""

import argparse
import os
import random
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from itertools import cycle
from pathlib import Path
from typing import IO

import numpy as np
import psutil

from harness import VOLITION, Usage, sandbox, started, wait_for
from soak_audit import Finding, audit
from volition import Client
from volition.emulator import Emulator, Flaws, simulated_recording
from volition.emulator.wires import Wire
from volition.profiles.store import open_profile
from volition.streams.lsl import pylsl
from volition.streams.subscription import SEARCH_S
from volition_models.recipes import get_recipe, recipe_names
from volition_models.training.train import train

NAME = f"soak-{os.getpid()}"
SOURCE, SECOND = f"{NAME}-source", f"{NAME}-second"
FAULTS = ("unplug", "stall", "damage", "kill worker", "kill game", "kill source", "contact", "dropout")
HEALED_S = 5.0
GROWTH_MB = 5.0


class TappedEmulator(Emulator):
    """Also writes to `copy` every byte that its port accepts."""

    copy: IO[bytes]

    def _serve(self, wire: Wire) -> None:
        send, opened_s = wire.send, None

        def send_and_copy(data: bytes, wait_s: float = 0.0) -> int:
            nonlocal opened_s
            if opened_s != wire._ready_s:  # halves of a packet, either side of the port's reopening, are no packet
                opened_s = wire._ready_s
                self.copy.write(bytes(8))
            return self.copy.write(data[: send(data, wait_s)])

        wire.send = send_and_copy  # type: ignore[method-assign]
        super()._serve(wire)


class Soak:
    """Everything that runs, and what is done to it."""

    def __init__(self, folder: Path, stack: ExitStack, racing: bool) -> None:
        self._stack, self._racing, self._pace = stack, racing, 20.0
        self.profile = open_profile("Soak", create=True)
        for recipe in map(get_recipe, recipe_names()):
            recording = simulated_recording([("rest", 20), ("intention", 20)] * 2, strategy=recipe.strategy)
            self.profile.add_model(train(recipe, [recording]), "training", [])
        self.emulator = TappedEmulator(flaws=Flaws(burst_s=0.05, clock_error=0.0045), path=folder / "port")
        self.emulator.copy = stack.enter_context((folder / "sent.bin").open("wb"))
        self.client = stack.enter_context(Client(NAME))
        self.daemon = self._start("run", "--port", folder / "port", "--profile", "Soak")
        wait_for(lambda: self.client.status().model, "the daemon")
        self.source = self._start_source()
        self.source_daemon = self._start("run", "--source", SOURCE, name=SECOND)
        self.source_client = stack.enter_context(Client(SECOND))
        self.recorder = self._start("record", folder / "soak.xdf")
        self.game = self._start_game()
        wait_for((folder / "soak.xdf").exists, "the recorder")
        stack.enter_context(self.emulator)
        wait_for(lambda: self.client.status().ready, "the first decision")
        wait_for(lambda: self.source_client.status().ready, "the first decision on the LSL source")

    def _start(self, *args: str | Path, name: str = NAME, **options: object) -> psutil.Popen:
        return self._stack.enter_context(
            started(*VOLITION, *args, "--name", name, stdout=subprocess.DEVNULL, **options)
        )

    def _start_source(self) -> psutil.Popen:
        return self._stack.enter_context(started(sys.executable, Path(__file__).with_name("soak_source.py"), SOURCE))

    def _start_game(self) -> psutil.Popen:
        unseen = {**os.environ, "SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"}
        return self._start("play", "--profile", "Soak", env=unseen)

    def run_until(self, done: Callable[[], object], patience_s: float) -> float:
        """Keep the signal coming, as fast as decisions keep up if racing. Returns how long it was."""
        start_s = time.monotonic()
        while not done() and time.monotonic() - start_s < patience_s:
            time.sleep(0.05)
            self.emulator.person.concentrating = self.emulator.transmitter.time_s % 20 > 10
            if self._racing:
                latest = self.client.current()
                keeping_up = latest.quality and pylsl().local_clock() - latest.time_s < 0.12
                self.emulator.speed = self._pace = min(max(self._pace * (1.05 if keeping_up else 0.7), 2), 200)
        return time.monotonic() - start_s

    def suffer(self, fault: str) -> float:
        """Bring on a fault, and return the seconds from its end until all is well again."""
        if fault == "kill worker":
            os.kill(self.client.status().details["worker_pid"], signal.SIGKILL)
        elif fault == "kill game":
            for process in (*self.game.children(), self.game):
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            self.game = self._start_game()
        elif fault == "kill source":
            self.source.kill()
            time.sleep(random.uniform(0.5, 4))
            self.source = self._start_source()
        else:
            if fault == "unplug":  # what is still in the kernel when a port vanishes is lost to any reader
                self.emulator.inject("dropout", np.inf)
                time.sleep(0.25)
            self.emulator.inject(fault, np.inf)
            time.sleep(random.uniform(0.5, 4))
            for ended in (fault, "dropout"):
                self.emulator.inject(ended, 0)
        ended_s = pylsl().local_clock() + 0.1

        def healed() -> bool:
            clients = (self.client, self.source_client)
            return all(client.status().ready and client.current().time_s > ended_s for client in clients)

        return self.run_until(healed, 30)

    def swap(self) -> float:
        """Make a model of another recipe active, and return the seconds until it decides."""
        index = self.profile.index()
        number = random.choice([each.number for each in index.models if each.number != index.active])
        self.profile.roll_back(number)
        return self.run_until(lambda: (now := self.client.status()).ready and now.model.endswith(f" {number}"), 30)

    def press(self) -> bool:
        """Blink for a press after a lull, and say whether the client heard one."""
        lull_ends_s = self.emulator.transmitter.time_s + 5
        self.run_until(lambda: self.emulator.transmitter.time_s > lull_ends_s, 30)
        self.client.presses()
        self.emulator.person.press()
        return self.run_until(self.client.presses, 8) < 8

    def usage(self) -> dict[str, Usage]:
        """Raises if any of them has died. Each is read between searches, which hold a thread and four handles."""
        readings: dict[str, list[Usage]] = {part: [] for part in ("daemon", "source_daemon", "recorder", "game")}
        for _ in range(3):
            self.run_until(lambda: False, 0.7 * SEARCH_S)
            for part, own in readings.items():
                own.append(Usage.of(getattr(self, part)))
        return {part: min(own, key=lambda usage: usage.handles) for part, own in readings.items()}

    def finish(self) -> dict[str, int]:
        """Let everything drain, end the recording, and return the daemon's counters."""
        self.emulator.inject("dropout", np.inf)
        time.sleep(4)
        counters = self.client.status().details["counters"]
        self.recorder.terminate()
        self.recorder.wait(60)
        return dict(counters)


def flatness(part: str, usages: list[Usage]) -> Finding:
    """The last quarter of the run against the second; the first is for warming up."""
    quarters = np.array_split([(usage.resident_mb, usage.threads, usage.handles) for usage in usages], 4)
    early, late = np.median(quarters[1], axis=0), np.median(quarters[3], axis=0)
    changes = (
        f"{unit} {a:.0f} to {b:.0f}" for unit, a, b in zip(("MB", "threads", "handles"), early, late, strict=True)
    )
    return bool((late - early <= (GROWTH_MB, 2, 2)).all()), f"{part}: {', '.join(changes)}"


def soak(folder: Path, signal_s: float, racing: bool) -> list[Finding]:
    healing: dict[str, list[float]] = {}
    usages, heard = [], []
    with ExitStack() as stack:
        run, start_s, period_s = Soak(folder, stack, racing), time.monotonic(), 10 if racing else 60
        for number, fault in enumerate(cycle(FAULTS), 1):
            due_s = max(start_s + (number - 0.5) * period_s - time.monotonic(), 4)
            run.run_until(lambda: run.emulator.transmitter.time_s >= signal_s, due_s)
            usages.append(run.usage())
            if run.emulator.transmitter.time_s >= signal_s:
                break
            healing.setdefault(fault, []).append(healed_s := run.suffer(fault))
            print(f"{run.emulator.transmitter.time_s:7.0f} s: {fault}, healed in {healed_s:.1f} s", file=sys.stderr)
            heard.append(run.press())
            healing.setdefault("swap recipe", []).append(run.swap())
        spent_s, counters = time.monotonic() - start_s, run.finish()
    print(f"{signal_s / 60:.0f} minutes of signal in {spent_s / 60:.1f}")
    return [
        *audit(folder / "sent.bin", folder / "soak.xdf", counters, len(heard)),
        (all(heard), f"the client heard {sum(heard)} of {len(heard)} presses"),
        (
            (restarts := counters["worker_restarts"]) == (kills := len(healing.get("kill worker", []))),
            f"the worker was killed {kills} times, and restarted {restarts}",
        ),
        *(
            (max(s) <= HEALED_S, f"{fault}, {len(s)} times: healed within {max(s):.1f} s")
            for fault, s in healing.items()
        ),
        *(flatness(part, [usage[part] for usage in usages]) for part in usages[0]),
    ]


def shutdowns(count: int) -> list[Finding]:
    """The daemon and `volition status` are stopped in either order, so one is often in mid-reconnection."""
    times_s, unclean = [], 0
    for number in range(count):
        with ExitStack() as stack:
            emulator, client = stack.enter_context(Emulator()), stack.enter_context(Client(NAME))
            commands = (("run", "--port", emulator.port), ("status", "--seconds", "600"))
            pair = [
                stack.enter_context(started(*VOLITION, *c, "--name", NAME, stdout=subprocess.DEVNULL)) for c in commands
            ]
            wait_for(lambda: client.status().link != "absent", "the daemon")  # noqa: B023
            time.sleep(random.uniform(0, 2.5))
            family = pair[0].children()
            for process in random.sample(pair, 2):
                start_s = time.monotonic()
                process.send_signal((signal.SIGTERM, signal.SIGINT)[number % 2])
                unclean += process.wait(30) != 0
                times_s.append(time.monotonic() - start_s)
                time.sleep(random.uniform(0, 0.3))
            unclean += any(worker.is_running() for worker in family)
    return [
        (
            unclean == 0 and max(times_s) < 1,
            f"{len(times_s)} stops, {unclean} unclean, the slowest {max(times_s):.2f} s",
        )
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    choice = parser.add_mutually_exclusive_group(required=True)
    choice.add_argument("--minutes", type=float)
    choice.add_argument("--hours", type=float)
    choice.add_argument("--shutdowns", type=int)
    args = parser.parse_args()
    random.seed(0)
    with sandbox() as scratch:
        if args.shutdowns:
            findings = shutdowns(args.shutdowns)
        else:
            findings = soak(scratch, 3600 * args.hours if args.hours else 60 * args.minutes, racing=bool(args.hours))
    for holds, text in findings:
        print("ok    " if holds else "FAILED", text)
    sys.exit(not all(holds for holds, _ in findings))
