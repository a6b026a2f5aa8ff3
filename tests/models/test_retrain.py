"""The replay's bounds, and each reason for refusing a candidate."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.people import PAPER, resting, session, swapped, with_samples
from support.signals import simulated_model
from volition_models.evaluation.control_tracks import labelled, track_of
from volition_models.recipes.base import Examples
from volition_models.recipes.paper import Paper
from volition_models.training.retrain import Refusal, retrain
from volition_models.training.retrain_replay import MOST_WINDOWS, OLDER, RECENT, choose_replay, hold_back, replay

BOTH = ("intention", "rest")


def examples(windows_per_block, blocks=4):
    block = np.repeat(np.arange(blocks), windows_per_block)
    return Examples(np.zeros((len(block), 1)), block % 2, block, 0 * block)


@given(st.lists(st.sampled_from([BOTH, BOTH[:1], BOTH[1:]]), max_size=200))
def test_few_recordings_are_chosen_and_the_latest_of_each_label_always_is(labels):
    chosen = choose_replay(labels)
    assert len(chosen) <= 2 * (RECENT + OLDER)
    for label in BOTH:
        assert {place for place, held in enumerate(labels) if label in held} & set(chosen) >= set(
            [place for place, held in enumerate(labels) if label in held][-RECENT:]
        )


@given(st.lists(st.tuples(st.integers(1, 3000), st.integers(1, 9)), min_size=1, max_size=5))
def test_the_replay_is_bounded(shapes):
    assert 0 < len(replay([examples(*shape) for shape in shapes])) <= MOST_WINDOWS


def test_the_replay_favours_the_recent_and_is_balanced():
    kept = replay([examples(1000)] * 5)
    shares = np.bincount(kept.recordings)
    assert (shares[0] > 0, (np.diff(shares) > 0).all(), kept.classes.mean()) == (True, True, 0.5)
    assert len(replay([examples(100)] * 2)) == 800


@pytest.mark.parametrize("end", [0, 1])
def test_old_windows_that_are_tested_share_no_sample_with_those_replayed(end):
    old = examples(200)
    replayed, held = (np.flatnonzero(mask) for mask in hold_back(old, end, PAPER.window))
    same_block = old.blocks[replayed][:, None] == old.blocks[held]
    assert (len(held), np.abs(replayed[:, None] - held)[same_block].min()) == (200, 33)


@pytest.fixture(scope="module")
def past():
    return [labelled(track_of(PAPER, session()))]


def offer(recording, past, model=None):
    return retrain(model or simulated_model(), [track_of(PAPER, recording)], past, 0.5)


def test_a_good_recording_continues_from_the_weights_and_leaves_them_alone(past):
    model = simulated_model()
    before = model.to_bytes()
    result = offer(session(1), past)
    old, new = (each.weights["hidden_weights"].ravel() for each in (model, result.model))
    assert 0.9 < np.corrcoef(old, new)[0, 1] < 1
    assert model.to_bytes() == before


@pytest.mark.parametrize(
    ("recording", "refusal"),
    [
        (swapped(session(1)), Refusal.REVERSED),
        (session(1, 1, 5), Refusal.TOO_SHORT),
        (with_samples(session(1, 1, 20), lambda uv, _: 4 * uv), Refusal.STRANGE),
    ],
)
def test_a_bad_recording_is_refused(past, recording, refusal):
    result = offer(recording, past)
    assert (result.model, result.refusal) == (None, refusal)


def test_a_tie_on_a_recording_with_nothing_in_it_is_not_enough(past):
    assert offer(resting(1), past).model is None
    assert offer(resting(1), []).refusal is Refusal.NO_DIFFERENCE


def test_a_candidate_that_is_worse_on_the_new_is_refused(past):
    class Unlearning(Paper):
        def refit(self, weights, examples, seed):
            return weights | {"output_bias": weights["output_bias"] + 99}

    result = offer(session(1), past, replace(simulated_model(), recipe=Unlearning()))
    assert (result.refusal, result.sound) == (Refusal.WORSE, True)


def test_a_candidate_that_collapses_on_the_old_is_refused(past):
    """The old recording is marked in one feature, and the candidate is right only where that mark is missing."""

    class Forgetting(Paper):
        def refit(self, weights, examples, seed):
            return weights | {"forgot": np.ones(1)}

        def classifier(self, weights):
            right = super().classifier(weights)
            return lambda rows: np.where((rows[:, 6] == 0) & ("forgot" in weights), 0.0, right(rows))

    marked = replace(past[0], features=past[0].features * (np.arange(14) != 6))
    assert offer(session(1), [marked], replace(simulated_model(), recipe=Forgetting())).refusal is Refusal.FORGETS
