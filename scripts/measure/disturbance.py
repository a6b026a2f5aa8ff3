"""Measure how far blinking for the switch disturbs someone who flies by concentrating, for docs/decoder.md.

Usage: python scripts/measure/disturbance.py DATA

Each person's test recording is decoded as it is, and again with real bouts of blinks added to it.
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfiltfilt
from scipy.signal.windows import tukey

from decoder_people import SETS, Volunteer, altered, print_table, read_people
from volition_models.arrays import Floats
from volition_models.evaluation.metrics import activations
from volition_models.recipes import get_recipe
from volition_models.recipes.base import DEFAULT_PACE
from volition_models.recording import Recording

BOUT_S, EVERY_S = 4.0, 20.0
WATCHED_S = 10.0
"""States are compared for this long from the start of each bout."""
BAND_HZ = (0.3, 15.0)
"""Keeps the blinks, and leaves out most of the blinker's own EEG and muscle activity."""
HEADS = ("Changed", "Turned over", "Held too long", "Activations added by a bout")
RECIPES = [get_recipe("default", revision) for revision in (1, 2, 3)]


def bouts_of(recording: Recording) -> list[tuple[Floats, Floats]]:
    """The times and samples of `BOUT_S` from each long bout, once it is under way."""
    rate_hz, (segment,) = recording.rate_hz, recording.segments
    uv = sosfiltfilt(butter(4, BAND_HZ, "band", fs=rate_hz, output="sos"), segment.samples_uv[:, 0].astype(float))
    time_s = np.arange(0, BOUT_S, 1 / rate_hz)
    starts_s = [
        span.start_s + 2 for span in recording.labels if span.label == "intention" and span.end_s - span.start_s >= 8
    ]
    return [(time_s, uv[int(start_s * rate_hz) :][: len(time_s)] * tukey(len(time_s), 0.05)) for start_s in starts_s]


def disturbances(person: Volunteer, series: Sequence[list[tuple[Floats, Floats]]], turn: int) -> Iterator[list[float]]:
    """For each recipe, the figures under `HEADS`."""
    starts_s = np.arange(EVERY_S / 2, person.test.duration_s - WATCHED_S, EVERY_S)

    def with_bouts(uv: Floats, time_s: Floats) -> Floats:
        for number, start_s in enumerate(starts_s, turn):  # the series take turns
            own = series[number % len(series)]
            uv = uv + np.interp(time_s - start_s, *own[number // len(series) % len(own)], left=0, right=0)
        return uv

    table = RECIPES[0].table  # the revisions share their features
    examples, tables = table(person.calibration).examples, (table(person.test), table(altered(person.test, with_bouts)))
    end_s = tables[0].end_s
    begun_s = starts_s[np.maximum(np.searchsorted(starts_s, end_s) - 1, 0)]
    watched, first = (begun_s < end_s) & (end_s <= begun_s + WATCHED_S), np.searchsorted(end_s, begun_s)
    for recipe in RECIPES:
        weights = recipe.fit(examples, seed=0)
        plain, blinking = (recipe.predict(weights, each, np.arange(len(end_s)), DEFAULT_PACE).states for each in tables)
        added = (activations(blinking)[watched].sum() - activations(plain)[watched].sum()) / len(starts_s)
        opposite, stayed = plain * blinking < 0, blinking == blinking[first]
        shares = (plain != blinking, opposite & ~stayed, opposite & stayed)
        yield [*(float(share[watched].mean()) for share in shares), added]


def rows(data: Path) -> Iterator[list[object]]:
    series = [bouts_of(person.test) for person in read_people(data, ["blink"])]
    for group in (*SETS, "sums"):
        each = [list(disturbances(person, series, turn)) for turn, person in enumerate(read_people(data, [group]))]
        for recipe, figures in zip(RECIPES, np.mean(each, axis=0), strict=True):
            yield [group, recipe.revision, *(f"{figure:.2f}" for figure in figures)]


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
    print_table(["Set", "Revision", *HEADS], rows(folder))
