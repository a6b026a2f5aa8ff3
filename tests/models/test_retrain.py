"""How much each recording counts in retraining, and each flaw for which one is not learned."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.people import DEFAULT, PAPER, resting, session, swapped, with_samples
from support.signals import simulated_model
from volition_models.evaluation.metrics import score_model
from volition_models.examples import Examples
from volition_models.model import Model
from volition_models.recipes import get_recipe
from volition_models.training.retrain import MOST_WINDOWS, Flaw, recent_sample, retrain


def examples(windows_per_block, blocks=4):
    block = np.repeat(np.arange(blocks), windows_per_block)
    return Examples(np.zeros((len(block), 1)), block % 2, block, 0 * block)


@given(st.lists(st.tuples(st.integers(1, 3000), st.integers(2, 9)), min_size=1, max_size=5))
def test_the_sample_is_bounded_and_balanced(shapes):
    rest, intention = np.bincount(recent_sample([examples(*shape) for shape in shapes]).classes)
    assert 0 < rest == intention <= MOST_WINDOWS


def test_each_of_a_hundred_recordings_counts_and_the_recent_count_most():
    shares = np.bincount(recent_sample([examples(800)] * 100).recordings)
    assert (len(shares), shares.min() > 0) == (100, True)
    assert (np.diff(shares.reshape(10, 10).sum(axis=1)) > 0).all()
    assert shares[-1] > shares[:20].sum()


@pytest.fixture(scope="module")
def past():
    return [DEFAULT.table(session()).examples]


def offer(recording, past):
    return retrain(simulated_model("default"), DEFAULT.table(recording), past, 0.5)


def test_a_sound_recording_continues_from_the_weights_and_leaves_them_alone(past):
    model = simulated_model("default")
    before = model.to_bytes()
    result = offer(session(1), past)
    old, new = (each.weights["hidden_weights"].ravel() for each in (model, result.model))
    assert 0.7 < np.corrcoef(old, new)[0, 1] < 1
    assert model.to_bytes() == before


@pytest.mark.parametrize("revision", [1, 2])
def test_retraining_moves_a_model_on_to_the_newest_revision(past, revision):
    weights = {name: array for name, array in simulated_model("default").weights.items() if name != "blink_limits"}
    older = Model(get_recipe("default", revision), weights)
    retrained = retrain(older, DEFAULT.table(session(1, 1, 5)), past, 0.5, recentre=True).model
    assert Model.from_bytes(retrained.to_bytes()).recipe is DEFAULT


@pytest.mark.parametrize("recipe", [DEFAULT, PAPER], ids=lambda recipe: recipe.name)
@pytest.mark.parametrize("lean", [-30, 30])
def test_centring_undoes_a_lean(recipe, lean):
    weights, table = simulated_model(recipe.name).weights, recipe.table(session(1))
    leaning = weights | {"output_bias": weights["output_bias"] + lean}
    before, after = (score_model(Model(recipe, w), table) for w in (leaning, recipe.recentre(leaning, table.examples)))
    assert min(before.hit_rates) < 0.1 < 0.85 < min(after.hit_rates)


def test_a_sound_recording_too_short_to_test_on_is_learned(past):
    result = offer(session(1, 1, 5), past)
    assert (result.after, result.flaw, result.model is None) == (None, None, False)


def loose(samples_uv, _):
    """Noise and hum that swell and fade."""
    time_s, noise = np.arange(len(samples_uv)) / 256, np.random.default_rng(0).normal(0, 20, len(samples_uv))
    return (1.5 + np.sin(time_s / 7)) * (noise + 100 * np.sin(2 * np.pi * 50 * time_s)) + np.cumsum(noise) / 2


@pytest.mark.parametrize(
    ("recording", "flaws"),
    [
        (swapped(session(1)), {Flaw.REVERSED}),
        (with_samples(session(1, 1, 20), loose), {Flaw.STRANGE, Flaw.REVERSED}),
        (resting(1), {Flaw.NO_DIFFERENCE, Flaw.REVERSED}),
    ],
    ids=["swapped", "loose", "resting"],
)
def test_a_flawed_recording_is_not_learned(past, recording, flaws):
    result = offer(recording, past)
    assert result.model is None
    assert result.flaw in flaws


def test_the_pretrained_model_cannot_call_labels_reversed():
    assert offer(swapped(session(1)), []).model is not None


@pytest.mark.parametrize("recipe", [DEFAULT, PAPER], ids=lambda recipe: recipe.name)
@pytest.mark.parametrize("call", [1, 5])
def test_ctrl_c_stops_training(recipe, call, monkeypatch):
    from sklearn.neural_network import MLPClassifier

    backprop, calls = MLPClassifier._backprop, []

    def interrupted(*arguments):
        calls.append(None)
        if len(calls) == call:
            raise KeyboardInterrupt
        return backprop(*arguments)

    weights, examples = simulated_model(recipe.name).weights, recipe.table(session()).examples
    monkeypatch.setattr(MLPClassifier, "_backprop", interrupted)
    for learn in (lambda: recipe.fit(examples, 0), lambda: recipe.refit(weights, examples, 0)):
        calls.clear()
        with warnings.catch_warnings(action="ignore"), pytest.raises(KeyboardInterrupt):
            learn()
