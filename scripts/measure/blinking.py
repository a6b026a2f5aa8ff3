"""Measure the `blink` strategy on real recordings, and print the tables of docs/blinking.md.

Usage: python scripts/measure/blinking.py DATA
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.signal import bilinear, lfilter

from decoder_people import Volunteer, altered, cells, print_table, quietly, read_people, summary
from volition_models.arrays import Floats
from volition_models.evaluation.metrics import Score, activations, score_model
from volition_models.examples import Examples, WindowTable
from volition_models.model import Model
from volition_models.pretrained import pretrained_model
from volition_models.recipes import get_recipe
from volition_models.recipes.base import DEFAULT_PACE, window_table
from volition_models.recording import Recording, Span
from volition_models.signal.windows import HOP_S
from volition_models.states import LABELS, Strategy
from volition_models.training.train import train

RECIPE = get_recipe("blink")
PRETRAINED = pretrained_model(Strategy.BLINK)
HEADS = ("Accuracy", "False/min", "Delay, s", "Start, s", "Stop, s")
BLOCK_S, BLOCKS = 6.0, 7
"""A calibration at the bedside has this many blocks of each state."""
RESTING_WINDOWS = 450
"""About as many as those blocks hold."""

Change = Callable[[Floats, Floats], Floats]


def as_eeg_smt(uv: Floats, time_s: Floats) -> Floats:
    """Inverted, doubled and clipped, with hum. A second-order high-pass is moved from 1.5 Hz down to 0.3 Hz."""
    zeros, poles = ([1, np.sqrt(2) * 2 * np.pi * hz, (2 * np.pi * hz) ** 2] for hz in (1.5, 0.3))
    unfiltered = lfilter(*bilinear(zeros, poles, 1 / time_s[1]), uv - uv.mean())
    return np.asarray(np.clip(20 * np.sin(2 * np.pi * 49.8 * time_s) - 2 * unfiltered, -256, 255.5))


def clipped(uv: Floats, _: Floats) -> Floats:
    return np.asarray(np.clip(-3 * uv, -256, 255.5))


def shortened(recording: Recording) -> Recording:
    """With only as many labelled blocks, and as short, as a calibration at the bedside."""
    blocks = []
    for label in LABELS:
        spans = (span for span in recording.labels if span.label == label)
        starts = [start for span in spans for start in np.arange(span.start_s, span.end_s - BLOCK_S, BLOCK_S + 4)]
        blocks += [Span(start, start + BLOCK_S, label) for start in starts[:BLOCKS]]
    return replace(recording, labels=tuple(sorted(blocks, key=lambda span: span.start_s)))


def row(name: str, scores: Sequence[Score]) -> list[str]:
    stop_s, start_s = (np.median([delay for each in scores for delay in each.delays_s[state]]) for state in (0, 1))
    return [name, *cells(summary(scores), *HEADS[:3]), f"{start_s:.2f}", f"{stop_s:.2f}"]


def scored(models: Sequence[Model], tables: Sequence[WindowTable], pace: float = DEFAULT_PACE) -> list[Score]:
    return [score_model(model, table, pace) for model, table in zip(models, tables, strict=True)]


def control_rows(people: Sequence[Volunteer]) -> Iterator[list[str]]:
    def tests(change: Change) -> list[WindowTable]:
        return [window_table(RECIPE, [altered(person.test, change)]) for person in people]

    plain, pretrained = tests(lambda uv, _: uv), [PRETRAINED] * len(people)
    calibrated = [train(RECIPE, [person.calibration]) for person in people]
    yield row("Pretrained", scored(pretrained, plain))
    yield row("Calibrated", each := scored(calibrated, plain))
    yield from (row(f"Series {person.number:02}", [own]) for person, own in zip(people, each, strict=True))
    yield row("Calibrated on 84 s", scored([train(RECIPE, [shortened(p.calibration)]) for p in people], plain))
    yield row("Steadiest pace", scored(calibrated, plain, 0))
    yield row("Quickest pace", scored(calibrated, plain, 1))
    yield row("Gain 0.6 since calibrating", scored(calibrated, tests(lambda uv, _: 0.6 * uv)))
    yield row("Gain 1.6 since calibrating", scored(calibrated, tests(lambda uv, _: 1.6 * uv)))
    for name, change in (("Inverted, tripled and clipped", clipped), ("As an EEG-SMT", as_eeg_smt)):
        changed = tests(change)
        yield row(f"{name}, pretrained", scored(pretrained, changed))
        yield row(
            f"{name}, calibrated", scored([train(RECIPE, [altered(p.calibration, change)]) for p in people], changed)
        )


def false_starts(model: Model, table: WindowTable, first: int = 0) -> float:
    """In a minute of signal that holds no deliberate blinking, from row `first` on."""
    states = RECIPE.predict(model.weights, table, np.arange(first, len(table.end_s)), DEFAULT_PACE).states
    return float(activations(states)[1:].mean() * 60 / HOP_S)


def calibrated_on(table: WindowTable, bouts: Floats) -> Model:
    """These people never blinked on cue, so their own first half minute is paired with somebody else's bouts."""
    rest = table.features[:RESTING_WINDOWS][table.usable[:RESTING_WINDOWS]]
    classes = np.repeat([0, 1], [len(rest), len(bouts)])
    return Model(RECIPE, RECIPE.fit(Examples(np.vstack((rest, bouts)), classes, classes, 0 * classes), seed=0))


def natural_rows(data: Path, people: Sequence[Volunteer]) -> Iterator[list[str]]:
    examples = (window_table(RECIPE, [shortened(person.calibration)]).examples for person in people)
    bouts = [each.features[each.classes == 1] for each in examples]
    for folder in ("mindwave/awake", "idle"):
        tables = [window_table(RECIPE, [quietly(path)]) for path in sorted((data / folder).glob("*.edf"))]
        pretrained = [false_starts(PRETRAINED, table) for table in tables]
        calibrated = [
            np.mean([false_starts(calibrated_on(table, own), table, RESTING_WINDOWS) for own in bouts])
            for table in tables
        ]
        for name, rates in (("pretrained", np.array(pretrained)), ("calibrated", np.array(calibrated))):
            yield [f"`{folder}`, {name}", *(f"{rate:.2f}" for rate in (rates.mean(), np.median(rates), rates.max()))]


def main(data: Path) -> None:
    people = read_people(data, ["blink"])
    print_table(["", *HEADS], control_rows(people))
    print_table(["False starts a minute", "Mean", "Median", "Worst recording"], natural_rows(data, people))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))
