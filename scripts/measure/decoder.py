"""Measure the `default` recipe on real people: its scores, what each part buys, what it withstands, and the pace.

Usage: python scripts/measure/decoder.py DATA [--only PART...] [--tuning] [--plot FILE.png]

Each person's model learns from calibration.edf and is scored on test.edf. The tables are Markdown.
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

from decoder_people import SETS, Volunteer, altered, cells, print_table, quietly, read_people, summary
from decoder_variants import ABLATIONS, HARDSHIPS, REFITTED, Hardship, Variant
from volition_models.arrays import Ints
from volition_models.evaluation.metrics import Score, activations, score_model
from volition_models.examples import WindowTable
from volition_models.model import Model
from volition_models.recipes import get_recipe
from volition_models.recipes.base import DEFAULT_PACE, Recipe
from volition_models.recording import Recording, Span
from volition_models.signal.windows import HOP_S
from volition_models.states import LABELS, State

DEFAULT, PAPER = get_recipe("default"), get_recipe("paper")
PACES = (0.0, 0.25, 0.5, 0.75, 1.0)
Rows = Iterator[list[object]]


@cache
def _table(recipe: Recipe, recording: Recording, hardship: Hardship | None, number: int) -> WindowTable:
    return recipe.table(altered(recording, partial(hardship.change, number)) if hardship else recording)


def table(recipe: Recipe, person: Volunteer, recording: Recording, hardship: Hardship | None = None) -> WindowTable:
    """Variants that measure windows as `default` does share its features."""
    measurer = DEFAULT if isinstance(recipe, Variant) and recipe.filtered else recipe
    return _table(measurer, recording, hardship, person.number)


@cache
def learned(recipe: Recipe, person: Volunteer, hardship: Hardship | None) -> Model:
    return Model(recipe, recipe.fit(table(recipe, person, person.calibration, hardship).examples, seed=0))


def measured(
    recipe: Recipe, people: Sequence[Volunteer], hardship: Hardship | None = None, pace: float = DEFAULT_PACE
) -> list[Score]:
    """A score for each person of whom the signal check leaves some of both states."""
    in_calibration = hardship if hardship and hardship.always else None
    tests = ((person, table(recipe, person, person.test, hardship)) for person in people)
    return [
        score_model(learned(recipe, person, in_calibration), test, pace)
        for person, test in tests
        if len(set(test.examples.classes)) == len(LABELS)
    ]


def members(people: Sequence[Volunteer], group: str) -> list[Volunteer]:
    return [person for person in people if person.group == group]


def scores(people: Sequence[Volunteer], sums: Sequence[Volunteer]) -> None:
    groups = {group: members([*people, *sums], group) for group in (*SETS, "sums")}
    heads = ("Accuracy", "Weaker state", "Right", "Wrong", "False/min", "Delay, s")
    rows = (
        [name, len(own), f"`{recipe.name}`", *cells(summary(measured(recipe, own)), *heads)]
        for name, own in groups.items()
        for recipe in (DEFAULT, PAPER)
    )
    print_table(["Set", "People", "Recipe", *heads], rows)
    untouched = {group: own for group in SETS if (own := [person for person in groups[group] if person.untouched])}
    rows = ([name, len(own), *cells(summary(measured(DEFAULT, own)), *heads)] for name, own in untouched.items())
    print_table(["Set", "Untouched people", *heads], rows)


def ablation(people: Sequence[Volunteer]) -> None:
    heads = ("Accuracy", "False/min", "Delay, s")
    rows = (
        [name, *cells(summary(measured(recipe, people)), *heads), *cells(refitted, "Accuracy")]
        for name, recipe in {"Nothing": DEFAULT, **ABLATIONS}.items()
        if (refitted := summary(measured(recipe, people, REFITTED)))
    )
    print_table(["Left out", *heads, "Accuracy, refitted"], rows)


def hardships(people: Sequence[Volunteer]) -> None:
    def rows() -> Rows:
        for hardship in HARDSHIPS:
            own = measured(DEFAULT, people, hardship)
            withheld = (sum(each.withheld for each in own) + len(people) - len(own)) / len(people)
            yield [hardship.name, *cells(summary(own), "Accuracy"), f"{withheld:.0%}"]

    print_table(["Signal", "Accuracy", "Withheld"], rows())


def states_of(model: Model, windows: WindowTable) -> Ints:
    return model.recipe.predict(model.weights, windows, np.arange(len(windows.end_s)), DEFAULT_PACE).states


def idle(data: Path) -> None:
    """Models that have learned nothing real: the first half of an idle recording, in sham blocks of 20 s."""
    recordings = list(map(quietly, sorted(data.glob("idle/*.edf"))))

    def sham(recipe: Recipe, recording: Recording) -> Ints:
        count = int(recording.duration_s / 80) * 2
        blocks = tuple(Span(20 * n, 20 * n + 20, LABELS[n % 2]) for n in range(count))
        whole = recipe.table(replace(recording, labels=blocks))
        return states_of(Model(recipe, recipe.fit(whole.examples, 0)), whole)[whole.end_s > 20 * count + 2]

    def rows() -> Rows:
        for recipe in (DEFAULT, PAPER):
            states = np.concatenate([sham(recipe, recording) for recording in recordings])
            starts = activations(states)[1:].mean() * 60 / HOP_S
            yield [f"`{recipe.name}`", f"{np.mean(states == State.INTENTION):.2f}", f"{starts:.2f}"]

    print_table(["Recipe", "Share of later time in `intention`", "Starts a minute"], rows())


def pace(people: Sequence[Volunteer], plot: Path | None) -> None:
    """On the sets whose cues follow each other directly, so that a delay can be measured."""
    heads = ("Right", "Wrong", "False/min", "Delay, s")
    results = {
        group: [summary(measured(DEFAULT, members(people, group), pace=value)) for value in PACES]
        for group in ("arithmetic", "stress")
    }
    rows = (
        [group, f"{value:g}", *cells(figures, *heads)]
        for group, own in results.items()
        for value, figures in zip(PACES, own, strict=True)
    )
    print_table(["Set", "Pace", *heads], rows)
    if plot:
        draw(results).savefig(plot, dpi=110)


def faint(people: Sequence[Volunteer]) -> None:
    """What the rule for faint signals buys. Revision 2 added nothing else."""
    stress, heads = members(people, "stress"), ("Right", "Wrong", "False/min", "Delay, s", "Mean delay, s")
    rows = (
        [name, recipe.revision, *cells(summary(measured(recipe, own)), *heads)]
        for name, own in {"all": stress, "untouched": [person for person in stress if person.untouched]}.items()
        for recipe in (get_recipe("default", 1), get_recipe("default", 2))
        if own
    )
    print_table(["People of stress", "Revision", *heads], rows)


def draw(results: dict[str, list[dict[str, float]]]) -> Figure:
    """False activations against delay, with each point's pace beside it."""
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for (group, own), marker in zip(results.items(), "o^", strict=True):
        points = [(figures["Delay, s"], figures["False/min"]) for figures in own]
        axes.plot(*np.transpose(points), marker=marker, label=group)
        for value, point in zip(PACES, points, strict=True):
            axes.annotate(f"{value:g}", point, (5, 5), textcoords="offset points", fontsize=9)
    axes.margins(0.1)
    axes.set(xlabel="Median delay, s", ylabel="False activations in a minute of rest", xlim=(0, None), ylim=(0, None))
    axes.set_title("Pace, from 0 (steady) to 1 (quick)", loc="left", fontsize=11)
    axes.grid(axis="y", alpha=0.3)
    axes.legend(frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--only", nargs="+", choices=["scores", "pace", "faint", "idle", "ablation", "hardships"])
    parser.add_argument("--tuning", action="store_true", help="leave out the untouched people, as when trying a change")
    parser.add_argument("--plot", type=Path, help="where to save the plot of the pace")
    args = parser.parse_args()
    people = [person for person in read_people(args.data) if not (args.tuning and person.untouched)]
    parts: dict[str, Callable[[Sequence[Volunteer]], None]] = {
        "scores": lambda _: scores(people, read_people(args.data, ["sums"])),
        "pace": partial(pace, plot=args.plot),
        "faint": faint,
        "idle": lambda _: idle(args.data),
        "ablation": ablation,
        "hardships": hardships,
    }
    with threadpool_limits(1):
        for name in args.only or parts:
            parts[name](people)


if __name__ == "__main__":
    main()
