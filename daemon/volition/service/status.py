"""What the status stream says: the link's state and the worker's, with one sentence for the carer."""

from collections.abc import Mapping
from typing import NamedTuple

from volition_models.states import Signal

ADVICE: dict[str, str] = {
    Signal.GOOD: "",
    Signal.NO_CONTACT: "The electrode has poor contact or none. Press it to the forehead and check the ear clip.",
    Signal.FLAT: "The signal is flat. Check that the electrode leads are plugged in and the battery is charged.",
    Signal.CLIPPING: "The signal is too large to measure. Reseat the electrodes, and help the player lie still.",
    Signal.HUM: "There is mains hum. Unplug the computer's charger, move away from cables, and reseat the electrodes.",
    Signal.NOISY: "The signal is disturbed. Help the player relax the face and jaw, and keep the leads from moving.",
    Signal.NONE: "Listening to the signal. This takes two seconds.",
}
NO_DECISIONS = (
    "The signal arrives, but no decision is made in time. Close other programs: the computer may be too busy."
)
"""Takes the place of "two seconds" once that has been said for `LONGEST_WAIT_S`."""
LONGEST_WAIT_S = 8.0
WORKER_DOWN = "The decoder is starting. Please wait a moment."


class WorkerReport(NamedTuple):
    """What the worker last told the daemon."""

    signal: str = Signal.NONE
    model: str = ""
    problem: str = ""
    strategy: str = ""
    switch_blinks: int | None = None
    listening: bool = False
    """Whether it is subscribed to the EEG and the status."""
    press: dict[str, float] | None = None
    """The latest press's stamp, and how long its run of blinks had lasted."""
    counters: Mapping[str, int] = {}


def signal_and_advice(
    link: str, link_advice: str, withheld: bool, contact: bool, worker: WorkerReport | None
) -> tuple[str, str]:
    """The signal's condition, and the one thing most worth doing about it. `worker` is None while there is none.

    `withheld` says that the link's trouble stops all decisions, and `contact` is the headset's own word.
    """
    if link != "streaming" or withheld:
        return Signal.NONE, link_advice
    if not contact:
        return Signal.NO_CONTACT, ADVICE[Signal.NO_CONTACT]
    if worker is None:
        return Signal.NONE, link_advice or WORKER_DOWN
    advice = ADVICE[worker.signal]
    if worker.signal in (Signal.GOOD, Signal.NONE):
        advice = worker.problem or advice
    return worker.signal, link_advice or advice
