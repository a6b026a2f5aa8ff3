"""Build the pretrained model from DATA/people/{arithmetic,stress}, and score it on people it has not seen."""

import argparse
from pathlib import Path

import edfio
import numpy as np

from volition_models.classifiers.mlp import mlp_log_odds
from volition_models.model import Model
from volition_models.recipes import get_recipe
from volition_models.recording import Recording, Segment, Span
from volition_models.training.examples import collect_examples

TARGET = Path(__file__).resolve().parents[1] / "models/volition_models/pretrained/model.npz"


def read(path: Path) -> Recording:
    edf = edfio.read_edf(path)
    signal = edf.signals[0]
    labels = tuple(Span(a.onset, a.onset + (a.duration or 0), a.text) for a in edf.annotations)
    return Recording(path.name, signal.sampling_frequency, (signal.label,), (Segment(0, signal.data[:, None]),), labels)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    people = parser.parse_args().data / "people"
    recipe = get_recipe("default")
    paths = [path for name in ("arithmetic", "stress") for path in sorted((people / name).glob("*/*.edf"))]
    examples = collect_examples(recipe, [read(path) for path in paths])[::8]
    TARGET.write_bytes(Model(recipe, recipe.fit(examples, 0)).to_bytes())
    unseen = examples.recordings // 2 % 3 == 0
    held = examples[unseen]
    said = mlp_log_odds(recipe.fit(examples[~unseen], 0), held.features)[:, 0] >= 0
    print(f"unseen people: {np.mean([(said[held.classes == k] == k).mean() for k in (0, 1)]):.3f}")


if __name__ == "__main__":
    main()
