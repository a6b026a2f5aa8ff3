"""Latency, processor and memory of the daemon, beside an empty LSL relay and an MNE-LSL pipeline.

The headset's packets are written to a pseudo-terminal every 1/64 s. Latency runs from just before the write that
completes a window to a subscriber's receipt of the decision. The relay gets the same samples from an LSL outlet.
The contenders take turns. Needs the `peers` group, unless `--without-peer` is given.
"""

import argparse
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from pathlib import Path

import numpy as np
import psutil

from harness import VOLITION, Usage, sandbox, started, wait_for
from volition.emulator.encoders import encoder_for
from volition.emulator.person import SimulatedPerson
from volition.emulator.wires import open_wire
from volition.protocols.headsets import headset_for
from volition.streams.lsl import pylsl
from volition.streams.subscription import find

PEER = [sys.executable, str(Path(__file__).with_name("peer_pipeline.py"))]
WRITES_PER_HOP, WRITE_S = 4, 1 / 64

Contender = tuple[list[psutil.Popen], Callable[[int], object]]
"""Its processes, and how to make the n-th write."""


@contextmanager
def on_serial(
    seconds: float, commands: Callable[[str], list[list[str]]], device: str = "thinkgear"
) -> Iterator[Contender]:
    headset = headset_for(device)
    encoder, person, samples = encoder_for(headset), SimulatedPerson(headset.rate_hz, 0), int(headset.rate_hz * WRITE_S)
    writes = [encoder.encode(person.read(samples)) for _ in range(round((seconds + 60) / WRITE_S))]
    with closing(open_wire(False, None)) as wire, ExitStack() as stack:
        processes = [
            stack.enter_context(started(*command, stdout=subprocess.DEVNULL)) for command in commands(wire.port)
        ]
        wait_for(lambda: wire.receive() is not None and wire.has_reader, "the port to be opened")
        yield processes, lambda number: wire.send(writes[number])


@contextmanager
def relay(name: str) -> Iterator[Contender]:
    outlet = pylsl().StreamOutlet(pylsl().StreamInfo(f"{name}-eeg", "EEG", 1, 512, "float32", name))
    hop = np.zeros((32, 1), np.float32)
    with started(*PEER, "relay", name) as process:
        yield [process], lambda number: (number + 1) % WRITES_PER_HOP or outlet.push_chunk(hop)


def listen(name: str, arrivals_s: list[float], stop: threading.Event) -> None:
    while not (info := find(f"{name}-decisions", stop)):
        if stop.is_set():
            return
    inlet = pylsl().StreamInlet(info, recover=False)
    while not stop.is_set():
        sample, _ = inlet.pull_sample(0.5)
        if sample and sample[2] > 0:
            arrivals_s.append(time.perf_counter())


def measure(name: str, contender: Contender, seconds: float) -> tuple[list[float], float, float]:
    """Latencies in seconds, the share of one core, and resident megabytes, once it has been deciding for 2 s."""
    processes, write = contender
    arrivals_s: list[float] = []
    hops_s: list[float] = []
    listener = threading.Thread(target=listen, args=(name, arrivals_s, stop := threading.Event()))
    listener.start()
    number, start_s, warm_s, before = 0, time.perf_counter(), np.inf, None
    try:
        while time.perf_counter() < warm_s + seconds:
            time.sleep(max(0.0, start_s + number * WRITE_S - time.perf_counter()))
            if (number + 1) % WRITES_PER_HOP == 0:
                hops_s.append(time.perf_counter())
            write(number)
            number += 1
            if before is None and len(arrivals_s) > 32:
                before, warm_s = Usage.of(*processes), time.perf_counter()
        after = Usage.of(*processes)
    finally:
        stop.set()
        listener.join()
    assert before
    counted = np.array([arrival_s for arrival_s in arrivals_s if arrival_s > warm_s + 0.1])
    if len(counted) < 15 * seconds - 4:
        sys.exit(f"{name} gave only {len(counted)} decisions in {seconds} s.")
    latencies_s = counted - np.array(hops_s)[np.searchsorted(hops_s, counted) - 1]
    return latencies_s.tolist(), (after.cpu_s - before.cpu_s) / seconds, after.resident_mb


def main(seconds: float, rounds: int, with_peer: bool) -> None:
    name = f"bench-{os.getpid()}"
    run = [*VOLITION, "run", "--name", name, "--port"]

    def blinking(port: str) -> list[list[str]]:
        return [[*run, port, "--strategy", "blink"]]

    contenders: dict[str, Callable[[], AbstractContextManager[Contender]]] = {
        "Empty two-hop relay": lambda: relay(name),
        "Volition": lambda: on_serial(seconds, lambda port: [[*run, port]]),
        "Volition, blink strategy": lambda: on_serial(seconds, blinking),
        "The same on an EEG-SMT": lambda: on_serial(seconds, blinking, "openeeg"),
    }
    if with_peer:
        contenders["MNE-LSL pipeline"] = lambda: on_serial(
            seconds, lambda port: [[*PEER, "acquire", name, port], [*PEER, "decide", name]]
        )
    results: dict[str, list[tuple[list[float], float, float]]] = {label: [] for label in contenders}
    for _ in range(rounds):
        for label, start in contenders.items():
            with start() as contender:
                results[label].append(measure(name, contender, seconds))
    print("| | Median, ms | 99th percentile, ms | Share of a core | Memory, MB |\n|---|---|---|---|---|")
    for label, runs in results.items():
        latencies_s, shares, megabytes = zip(*runs, strict=True)
        median_ms, worst_ms = 1e3 * np.percentile(np.concatenate(latencies_s), [50, 99])
        print(f"| {label} | {median_ms:.2f} | {worst_ms:.2f} | {np.mean(shares):.1%} | {max(megabytes):.0f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20, help="of each turn")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--without-peer", action="store_true")
    args = parser.parse_args()
    with sandbox():
        main(args.seconds, args.rounds, not args.without_peer)
