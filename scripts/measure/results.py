"""Measure every published method, and write docs/results.md.

Usage: python scripts/measure/results.py DATA [--out FILE]

DATA holds people/, idle/, benchmarks/ and captures/. The plot on the page is scripts/measure/hidden_units.py's.
"""

import argparse
import os
import platform
import sys
import textwrap
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

import numpy as np

import results_measures as measures
from decoder_people import SETS, markdown_lines
from results_measures import BONN, EYE_STATE, IMAGERY, run
from volition.cli.studying import progress_display
from volition.recordings.reader import read_recording
from volition.reports.bands import energy_table
from volition_models.evaluation.bands import decompose
from volition_models.evaluation.cross_validation import Evaluation
from volition_models.evaluation.executor import Executor
from volition_models.evaluation.splits import Split

PAGE = Path(__file__).resolve().parents[2] / "docs" / "results.md"
FIGURES = ("Balanced accuracy", "Kappa", "Chance bound")
Later = dict[str, list[dict[str, float]]]
"""For each set and person, each recipe's accuracy on later time."""
Section = tuple[tuple[str, ...], list[str]]
"""A row of the overview, and the paragraphs behind it."""


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(markdown_lines(header, rows))


def wrapped(paragraph: str) -> str:
    """Tables and code have their own lines already."""
    return paragraph if "\n" in paragraph else textwrap.fill(paragraph, 122, break_on_hyphens=False)


def figures(result: Evaluation) -> tuple[str, str, str]:
    return (
        f"{result.score.accuracy:.1%}",
        f"{result.score.kappa:.2f}",
        "" if result.honest else f"{result.score.chance:.1%}",
    )


def honest(result: Evaluation) -> Evaluation:
    return result.honest or result


def mean_of(later: Later, group: str, recipe: str) -> str:
    return f"{np.mean([person[recipe] for person in later[group]]):.1%}"


def phan(people: list[Path], later: Later, executor: Executor) -> Section:
    pairs = executor.map(measures.phans_protocol, [(person,) for person in people], "Phan et al.'s protocol")
    results = [pair[0] for pair in pairs]
    longer = np.mean([[each.score.accuracy, honest(each).score.accuracy] for _, each in pairs], axis=0)
    shares = np.array(
        [[*r.by_fold, honest(r).score.accuracy, s["paper"]] for r, s in zip(results, later["arithmetic"], strict=True)]
    )
    rows = [(p.name, r.windows, *(f"{s:.1%}" for s in own)) for p, r, own in zip(people, results, shares, strict=True)]
    mean = (f"mean of all {len(people)}", "", *(f"{share:.1%}" for share in shares.mean(axis=0)))
    shuffled, last = f"{shares[:, :5].mean():.1%}", f"{shares[:, -1].mean():.1%}"
    return ("Phan et al. 2017", "`paper`", "96.7%", "arithmetic", shuffled, last, "later time"), [
        "## Phan et al. 2017",
        "The paper's claim is the mean of its table 1. This is that table on the first eight people of arithmetic: "
        "five shuffled 70/15/15 splits. The last two columns are the same recipe on time that it has not seen.",
        table(("Person", "Windows", "1st", "2nd", "3rd", "4th", "5th", "By block", "Later time"), [*rows[:8], mean]),
        "```sh\nvolition evaluate DATA/people/arithmetic/00 --recipe paper --split shuffled\n```",
        "The shuffled figure depends on how far the network gets before it stops. With a learning rate of 0.03 and "
        f"a patience of 20 epochs, in place of scikit-learn's 0.001 and 10, it goes from {shuffled} to "
        f"{longer[0]:.1%}, while the figure by block goes from {shares[:, 5].mean():.1%} to {longer[1]:.1%}.",
        "The paper's sweep of the hidden layer, with a new split and new initial weights for each size and person:",
        "![Accuracy against the number of hidden units, shuffled and on later time](hidden-units.png)",
        "```sh\npython scripts/measure/hidden_units.py DATA/people/arithmetic\n```",
    ]


def gowri(data: Path, later: Later) -> Section:
    header, rows = energy_table(decompose(read_recording(data / "captures" / "thinkgear-worn.bin")))
    strongest = max(rows, key=lambda row: float(str(row[header.index("rms_uv")])))[0]
    overview = (
        "Gowri et al. 2015",
        "`bior-bands`",
        "none",
        "dot",
        "",
        mean_of(later, "dot", "bior-bands"),
        "later time",
    )
    return overview, [
        "## Gowri et al. 2015",
        "The paper's table II gives 8.7, 15.3, 8.3, 8.0 and 21.4 for delta to gamma, for one person and with no unit. "
        f"So gamma has the most energy there. In this capture from the same kind of headset, {strongest} has:",
        table(header, rows),
        "```sh\nvolition bands DATA/captures/thinkgear-worn.bin\n```",
    ]


def postalcioglu(data: Path) -> Section:
    study = EYE_STATE.read(data)
    results = {name: run(name, study, Split.SHUFFLED) for name in ("db4-stats", "db4-stats:keep=all")}
    rows = [(f"`{n}`", each.scheme.split, *figures(each)) for n, r in results.items() for each in (r, honest(r))]
    first = results["db4-stats"]
    tested = int(first.score.confusion.sum()) // len(first.by_fold)
    features_s = first.features_s * tested / first.windows
    block = honest(first)
    ours = f"{first.score.accuracy:.1%}", f"{block.score.accuracy:.1%}"
    return ("Postalcioglu 2021", "`db4-stats`", "99.4%", "eye-state", *ours, "blocks"), [
        "## Postalcioglu 2021",
        f"The paper's own data: two minutes, with {sum(block.score.blocks)} blocks long enough for a window. "
        "`keep=all` skips the choice of channels.",
        table(("Recipe", "Split", *FIGURES), rows),
        "The paper gives a run time of 0.0209 s, and does not say what it covers. "
        f"Here the {tested} test windows of one shuffled split take "
        f"{1000 * features_s:.0f} ms for their features and {1000 * first.testing_s:.1f} ms to classify. Training, "
        f"RFECV included, takes {first.training_s:.1f} s.",
        "The paper keeps AF3, F7, P7, O1, FC6, F8 and AF4. With blocks held out inside RFECV, the five shuffled "
        f"repeats keep: {'; '.join(first.choices)}.",
        EYE_STATE.command(f"--recipe {','.join(results)}", "--split shuffled"),
    ]


def krishna(data: Path) -> Section:
    study, names = IMAGERY.read(data), ("xcorr-vote", "csp-lda")
    results = {(n, s): run(n, study, s) for n in names for s in (Split.BLOCK, Split.RECORDING)}
    rows = [(f"`{name}`", split, *figures(result)) for (name, split), result in results.items()]
    ours = [f"{results[names[0], split].score.accuracy:.1%}" for split in (Split.BLOCK, Split.RECORDING)]
    return ("Krishna et al. 2016", "`xcorr-vote`", "none", "motor-imagery", *ours, "runs"), [
        "## Krishna et al. 2016",
        "The paper claims a kappa 29.82% above earlier methods. "
        f"Our data is one person, four classes and {results[names[0], Split.BLOCK].windows} trials, "
        "standing in for BCI Competition IV 2a, which we have not run. "
        "The statistics and classifiers are our choice, so this neither "
        "confirms nor refutes the paper. By block is its k-fold over trials. Each run holds only two of the classes, "
        "so drift between runs can help that figure; by recording it cannot.",
        table(("Recipe", "Split", *FIGURES), rows),
        IMAGERY.command(f"--recipe {','.join(names)}", "--split recording"),
    ]


def pazhanirajan(data: Path) -> Section:
    study = BONN.read(data)
    options = ("", ":kernel=polynomial", ":kernel=sigmoid", ":coefficients=lpc", ":unknown=0.5")
    results = {name: run(name, study, Split.RECORDING) for name in (f"lpcc-svm{option}" for option in options)}
    rows = [(f"`{n}`", *figures(r), f"{r.score.confusion[:, -1].sum() / r.windows:.1%}") for n, r in results.items()]
    shuffled = run("lpcc-svm", study, Split.SHUFFLED)
    ours = f"{shuffled.score.accuracy:.1%}", f"{results['lpcc-svm'].score.accuracy:.1%}"
    return ("Pazhanirajan and Dhanalakshmi", "`lpcc-svm`", "84%", "Bonn", *ours, "files"), [
        "## Pazhanirajan and Dhanalakshmi",
        f"Normal (Z, O) against abnormal (N, F, S): {len(study.recordings)} files and {shuffled.windows:,} segments, "
        "split by file. `unknown` counts as wrong. The task is easy: the abnormal files are intracranial and the "
        "normal ones are not. The files do not say whose they are, so one person can be on both sides of a split.",
        table(("Recipe", *FIGURES, "Unknown"), rows),
        BONN.command("--recipe lpcc-svm", "--split recording"),
    ]


def on_people(later: Later) -> list[str]:
    names = sorted(later["dot"][0], key=lambda name: -sum(p[name] for group in SETS for p in later[group]))
    everyone = [person for group in SETS for person in later[group]]
    rows = []
    for name in names:
        gains = 100 * np.array([person[name] - person["paper"] for person in everyone])
        gain = (
            (f"{gains.mean():+.1f}", f"{gains.std(ddof=1) / np.sqrt(len(gains)):.1f}") if name != "paper" else ("", "")
        )
        rows.append((f"`{name}`", *(mean_of(later, group, name) for group in SETS), *gain))
    return [
        "## One channel, on later time",
        "Each recipe is trained on a person's `calibration.edf` and runs through the live stages on their later "
        "`test.edf`. Figures are the mean over people, before the last stage of five in a row. "
        "The last two columns are the paired difference from `paper`, and its standard error.",
        table(("Recipe", *(f"{group} ({len(later[group])})" for group in SETS), "Points above `paper`", "Error"), rows),
        "`default` was tuned on two in three of these people, and adds up evidence over time; the others judge each "
        "window alone. The sets [have limits](decoder.md#the-data-and-its-limits) that flatter every recipe.",
    ]


def on_nothing(data: Path, executor: Executor) -> list[str]:
    calls = [(path, seed) for seed, path in enumerate(sorted((data / "idle").glob("*.edf")))]
    results = [each for own in executor.map(measures.on_random_labels, calls, "random labels") for each in own]
    shares = [result.score.accuracy for result in results]
    return [
        "## Labels that mean nothing",
        f"The {len(calls)} recordings of rest in `idle/` were cut into {measures.NULL_BLOCK_S:g} s blocks and labelled "
        f"by lot, {measures.NULL_DRAWS} times each. On the default split `default` scores {np.mean(shares):.1%} on "
        f"average, from {min(shares):.1%} to {max(shares):.1%}. {sum(each.above_chance for each in results)} of the "
        f"{len(results)} runs pass the chance bound.",
    ]


def page(data: Path, executor: Executor) -> str:
    people = {group: sorted(p.parent for p in (data / "people" / group).glob("*/test.edf")) for group in SETS}
    later = {group: executor.map(measures.on_later_time, [(p,) for p in own], group) for group, own in people.items()}
    sections = [phan(people["arithmetic"], later, executor), gowri(data, later)]
    for section in (postalcioglu, krishna, pazhanirajan):
        executor.progress(0, section.__name__)
        sections.append(section(data))
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "scikit-learn", "PyWavelets"))
    header = (
        "Paper",
        "Recipe",
        "Accuracy it claims",
        "Our data",
        "Ours, its way",
        "Ours, held out",
        "What is held out",
    )
    paragraphs = [
        "# Results",
        "Use this page to see what a published method is worth on signal that it has not learned from. Percentages "
        "are balanced accuracy. See the [papers](papers.md), and the [methods](methods.md) for the splits and "
        "the chance bound. Where a paper names no split, its protocol is taken to be shuffled. "
        "[Data](data.md) credits the recordings, and says where to get them.",
        table(header, [row for row, _ in sections]),
        "`python scripts/measure/results.py DATA` writes this page; edit the script, not the page. Times are processor "
        f"time on {platform.system()} {platform.machine()} with {os.cpu_count()} cores, Python "
        f"{platform.python_version()}, {libraries}.",
        *on_people(later),
        *(paragraph for _, own in sections for paragraph in own),
        *on_nothing(data, executor),
    ]
    return "\n\n".join(map(wrapped, paragraphs)) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=PAGE)
    arguments = parser.parse_args()
    if absent := [
        name for name in ("people", "idle", "benchmarks", "captures") if not (arguments.data / name).is_dir()
    ]:
        parser.error(f"{arguments.data} lacks {', '.join(absent)}")
    with progress_display() as progress:
        text = page(arguments.data, Executor(-1, progress))
    arguments.out.write_text(text, encoding="utf-8")
    print(f"Wrote {arguments.out}.", file=sys.stderr)


if __name__ == "__main__":
    main()
