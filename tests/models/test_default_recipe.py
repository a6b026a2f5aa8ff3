"""The `default` recipe as a whole, and the pretrained model. Simulated signal shows plumbing, not accuracy."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from support.signals import fixed_signal, simulated_model
from volition.emulator.person import simulated_recording
from volition.recordings.reader import read_recording
from volition_models.classifiers.mlp import mlp_log_odds, rescale_mlp
from volition_models.decoder import Decoder, decode
from volition_models.evaluation.metrics import score_model
from volition_models.model import Model
from volition_models.pretrained import pretrained_model
from volition_models.recipes import get_recipe
from volition_models.recording import Segment
from volition_models.states import State
from volition_models.training.train import train

FIXTURES = Path(__file__).parents[1] / "fixtures"
RECIPE = get_recipe("default")
BLOCKS = [("rest", 15), ("intention", 15)] * 2


@pytest.fixture(scope="module")
def examples():
    return RECIPE.table(simulated_recording(BLOCKS, 256, seed=3)).examples


def accuracy(weights, examples):
    return np.mean((RECIPE.classifier(weights)(examples.features) >= 0.5) == examples.classes)


def test_a_seed_fixes_the_weights(examples):
    first, again, other = (Model(RECIPE, RECIPE.fit(examples, seed)).to_bytes() for seed in (1, 1, 2))
    assert first == again != other


def test_a_rare_class_counts_as_much_as_a_common_one(examples):
    random = np.random.default_rng(0)
    classes = (np.arange(4000) >= 3600).astype(int)
    features = random.normal(size=(4000, len(RECIPE.feature_names))) + 0.3 * classes[:, None]
    weights = RECIPE.fit(replace(examples, features=features, classes=classes), 0)
    said = mlp_log_odds(weights, features)[:, 0] > 0
    assert said[classes == 1].mean() == pytest.approx((~said[classes == 0]).mean(), abs=0.1)


def test_features_that_never_vary_teach_nothing_and_move_nothing(examples):
    constant = replace(examples, features=np.ones_like(examples.features))
    model = Model.from_bytes(Model(RECIPE, RECIPE.fit(constant, 0)).to_bytes())
    assert State.INTENTION not in decode(model, simulated_recording(BLOCKS, 256)).state


def test_rescaling_keeps_the_function(examples):
    weights = simulated_model("default").weights
    moved = rescale_mlp(weights, weights["mean"] + 1, weights["scale"] * 3)
    np.testing.assert_allclose(mlp_log_odds(moved, examples.features), mlp_log_odds(weights, examples.features))


def test_refitting_the_pretrained_model_makes_it_personal_and_leaves_it_alone(examples):
    start = pretrained_model()
    before, contrary = start.to_bytes(), replace(examples, classes=1 - examples.classes)
    weights = RECIPE.refit(start.weights, contrary, 0)
    assert accuracy(start.weights, contrary) < 0.4 < 0.85 < accuracy(weights, contrary)
    assert weights["lean"][1:].tolist() == simulated_model("default").weights["lean"][1:].tolist()
    assert start.to_bytes() == before


@pytest.mark.parametrize(("gain", "mains_hz"), [(0.6, 50.2), (1.6, 59.8)])
def test_another_gain_offset_and_hum_change_few_decisions(gain, mains_hz):
    recording = simulated_recording(BLOCKS, seed=5)
    samples = recording.segments[0].samples_uv
    hum = 300 * np.sin(2 * np.pi * mains_hz * np.arange(len(samples)) / recording.rate_hz)
    refitted = replace(recording, segments=(Segment(0.0, gain * samples + 400 + hum[:, None]),))
    plain, changed = (decode(simulated_model("default"), each).state for each in (recording, refitted))
    assert np.mean(plain == State.INTENTION) > 0.3
    assert np.mean(plain == changed) > 0.95


@pytest.mark.parametrize("model", [pretrained_model, lambda: simulated_model("default")], ids=["pretrained", "own"])
def test_three_minutes_of_intention_do_not_fade(model):
    decisions = decode(model(), simulated_recording([("rest", 15), ("intention", 180), ("rest", 15)], 256, seed=4))
    assert np.mean(decisions.state[(decisions.time_s > 135) & (decisions.time_s < 195)] == State.INTENTION) > 0.9
    assert np.mean(decisions.state[decisions.time_s > 200] == State.NON_INTENTION) > 0.9


@pytest.mark.parametrize(("name", "revision"), [("model-v1-default", 1), ("model-v1-default-2", 2)])
def test_a_stored_model_still_gives_its_answers(name, revision):
    model = Model.from_bytes((FIXTURES / f"{name}.npz").read_bytes())
    assert model.recipe.revision == revision
    answers = json.loads((FIXTURES / f"{name}-answers.json").read_text(encoding="utf-8"))
    decisions = Decoder(model, 256).push(fixed_signal())
    np.testing.assert_allclose(decisions.p_intention[::8], answers["p_intention"], atol=1e-5)
    assert decisions.state[::8].tolist() == answers["state"]


def test_a_faint_signal_reaches_intention_under_revision_2_only():
    faint = Model.from_bytes((FIXTURES / "model-v1-default-2.npz").read_bytes())
    old, new = (Decoder(replace(faint, recipe=get_recipe("default", n)), 256).push(fixed_signal()) for n in (1, 2))
    np.testing.assert_array_equal(old.p_intention, new.p_intention)
    assert State.INTENTION not in old.state
    assert new.state[-1] == State.INTENTION
    assert State.INTENTION not in new.state[new.time_s < 10]


def test_it_beats_the_paper_on_real_people(data):
    folders = sorted((data / "people" / "arithmetic").iterdir())[:6]
    figures = {}
    for recipe in (RECIPE, get_recipe("paper")):
        scores = []
        for folder in folders:
            early, late = (read_recording(folder / f"{n}.edf") for n in ("calibration", "test"))
            scores.append(score_model(train(recipe, [early]), recipe.table(late)))
        figures[recipe.name] = np.mean([(each.accuracy, each.false_per_min) for each in scores], axis=0)
    assert figures["default"][0] > max(0.88, figures["paper"][0])
    assert figures["default"][1] < figures["paper"][1] / 3
