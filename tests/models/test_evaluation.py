"""Evaluation must not be able to fool itself."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import balanced_accuracy_score, cohen_kappa_score

from support.studies import blocks, study_of
from volition_models.decoder import decode
from volition_models.errors import VolitionError
from volition_models.evaluation.catalogue import find_recipe
from volition_models.evaluation.cross_validation import Workshop, evaluate, measure_windows
from volition_models.evaluation.metrics import chance_bound, confusion_of, kappa, mean_recall
from volition_models.evaluation.ranking import rank_features
from volition_models.evaluation.splits import Protocol, Split, folds_for, holding_out
from volition_models.evaluation.trial import decode_fold
from volition_models.recipes import get_recipe
from volition_models.recipes.base import Examples
from volition_models.recipes.method import Method
from volition_models.recipes.paper import Paper
from volition_models.recording import Segment
from volition_models.states import LABELS
from volition_models.training.train import train

ALTERNATE = list(LABELS) * 3


@dataclass(frozen=True)
class Memory(Method):
    """Answers with the label of the most alike training window: any leak shows at once."""

    window_s: float = 2.0
    hop_s: float = 0.125
    name, channel_features, least_samples = "memory", tuple("abcdefgh"), 8

    def features(self, windows, layout):
        return np.log(np.abs(np.fft.rfft(windows[:, 0] * np.hanning(windows.shape[-1])))[:, 4:36:4])

    def fit(self, examples, seed):
        return {"rows": examples.features, "classes": examples.classes}

    def scores(self, weights, features):
        return np.eye(3)[weights["classes"][((features[:, None] - weights["rows"]) ** 2).sum(axis=2).argmin(axis=1)]]


def meaningless(seed, count=16, **settings):
    """A drifting signal, in blocks that are labelled by lot."""
    labels = np.random.default_rng(seed).permutation(LABELS * (count // 2)).tolist()
    return study_of(blocks(labels, 5, tone_uv=0, seed=seed, wander=0.4, **settings))


def test_labels_unrelated_to_the_signal_score_at_chance_on_the_default_split_but_not_shuffled():
    results = [evaluate(Memory(), meaningless(seed), Protocol(Split.SHUFFLED), Workshop()) for seed in range(20)]
    assert np.mean([result.balanced_accuracy for result in results]) > 0.85
    assert all(result.honest.protocol == Protocol() for result in results)
    assert np.mean([result.honest.balanced_accuracy for result in results]) == pytest.approx(0.5, abs=0.04)
    assert sum(result.above_chance for result in results) <= 1


@pytest.mark.parametrize("name", ["default", "paper"])
def test_live_recipes_score_at_chance_on_unrelated_labels(name):
    result = evaluate(get_recipe(name), meaningless(0, 40, rate_hz=256), Protocol(folds=3), Workshop())
    assert result.windows > 1500
    assert result.balanced_accuracy == pytest.approx(0.5, abs=0.12)
    assert not result.above_chance


def test_choosing_among_many_features_and_classifiers_finds_nothing_in_noise():
    study = meaningless(1, 60, channels=tuple(f"ch{number}" for number in range(24)))
    result = evaluate(find_recipe("xcorr-vote"), study, Protocol(folds=3), Workshop())
    assert result.balanced_accuracy < result.chance


@given(st.lists(st.sampled_from(LABELS), min_size=4, max_size=9), st.integers(2, 6), st.floats(0, 4))
def test_no_training_sample_comes_within_the_gap_of_a_test_sample(labels, count, gap_s):
    study = study_of(blocks([*labels, *LABELS], 9, 64), blocks(LABELS, 9, 64, seed=1))
    windows, _ = measure_windows(Memory(hop_s=0.5), study, Workshop())
    folds = folds_for(windows, study, Protocol(folds=count, gap_s=gap_s))
    assert 2 <= len(folds) <= count
    assert (sum(fold.test.astype(int) for fold in folds) == 1).all()
    clock_s = windows.end_s + 1000 * windows.examples.recordings
    for fold in folds:
        assert np.abs(clock_s[fold.train, None] - clock_s[fold.test]).min() >= 2 + gap_s - 1e-5
        assert not set(windows.examples.blocks[fold.train]) & set(windows.examples.blocks[fold.test])


def test_a_lone_block_is_cut_in_time_and_luck_may_reach_anything():
    result = evaluate(Memory(), study_of(blocks(["rest"] * 4 + ["intention"] * 4)), Protocol(), Workshop())
    assert (result.blocks, result.chance, result.above_chance) == ((1, 1), 1, False)
    assert result.balanced_accuracy > 0.7


def test_more_windows_do_not_lower_the_chance_bound():
    few, many = (
        evaluate(Memory(hop_s=hop_s), study_of(blocks(ALTERNATE)), Protocol(), Workshop()) for hop_s in (2, 0.1)
    )
    assert many.windows > 10 * few.windows
    assert few.chance == pytest.approx(many.chance) == pytest.approx(0.5 + 1.645 * 0.5 / np.sqrt(6))


@pytest.mark.parametrize(("classes", "each"), [(2, 10), (2, 100), (4, 22)])
def test_the_chance_bound_is_the_binomial_s(classes, each):
    total = classes * each
    assert chance_bound([each] * classes) == pytest.approx(
        stats.binom.ppf(0.95, total, 1 / classes) / total, abs=1 / total
    )


@pytest.mark.parametrize("split", [Split.RECORDING, Split.PERSON])
def test_recordings_and_people_are_held_out_whole(split):
    study = study_of(*(blocks(LABELS, seed=seed) for seed in range(6)), people=tuple("aabbcc"))
    windows, _ = measure_windows(Memory(hop_s=1), study, Workshop())
    group = windows.examples.recordings // (2 if split is Split.PERSON else 1)
    folds = folds_for(windows, study, Protocol(split))
    assert len(folds) == (3 if split is Split.PERSON else 5)
    assert all(not set(group[fold.train]) & set(group[fold.test]) for fold in folds)
    assert (sum(fold.test.astype(int) for fold in folds) == 1).all()


def test_people_with_one_class_each_count_once_each():
    study = study_of(*(blocks([LABELS[n // 4]], seed=n) for n in range(8)), people=tuple("aabbccdd"))
    assert evaluate(Memory(), study, Protocol(Split.PERSON), Workshop()).blocks == (2, 2)


@pytest.mark.parametrize("name", ["paper", "default"])
def test_a_held_out_recording_is_decoded_exactly_as_it_would_be_live(name):
    earlier, later = (blocks(LABELS * 2, rate_hz=500, tone_uv=3, seed=seed) for seed in (0, 1))
    samples = later.segments[0].samples_uv
    samples[4000:4020] += 3000  # a knock, and then a gap
    later = replace(later, segments=(Segment(0.0, samples[:7000]), Segment(15.0, samples[7500:])))
    recipe = get_recipe(name)
    windows, _ = measure_windows(recipe, study_of(earlier, later), Workshop())
    fold = holding_out(windows, windows.examples.recordings == 1, 2.0)
    p_intention, states = decode_fold(recipe, recipe.fit(windows.examples[fold.train], 0), windows, fold)
    live = decode(train(recipe, [earlier]), later)
    scored = (later.block_of(live.time_s, 2.0) >= 0) & ~np.isnan(live.p_intention)
    assert np.isnan(live.p_intention).any()
    np.testing.assert_allclose(p_intention, live.p_intention[scored], atol=1e-9)
    np.testing.assert_array_equal(states, live.state[scored])


def test_a_classifier_that_remembers_never_hears_a_training_window():
    heard = []

    class Listener(Paper):
        def classifier(self, weights):
            return lambda features: heard.append(features) or np.zeros(len(features))

    study = study_of(blocks(ALTERNATE, rate_hz=256))
    windows, _ = measure_windows(Listener(), study, Workshop())
    fold = folds_for(windows, study, Protocol())[1]
    decode_fold(Listener(), {}, windows, fold)
    heard_s = windows.end_s[np.isin(windows.examples.features[:, 0], np.vstack(heard)[:, 0])]
    assert np.abs(heard_s[:, None] - windows.end_s[fold.train]).min() >= 2


def test_shuffled_repeats_test_on_15_per_cent_each():
    study = study_of(blocks(ALTERNATE))
    folds = folds_for(measure_windows(Memory(), study, Workshop())[0], study, Protocol(Split.SHUFFLED))
    assert len({fold.test.tobytes() for fold in folds}) == 5
    assert [fold.test.mean() for fold in folds] == pytest.approx([0.15] * 5, abs=0.01)


def test_recordings_at_two_rates_are_measured_at_one():
    study = study_of(blocks(["rest"], rate_hz=128, tone_uv=500), blocks(["rest"], rate_hz=500, tone_uv=500))
    table = measure_windows(find_recipe("db4-stats"), study, Workshop())[0].examples
    slow, fast = (table.features[table.recordings == number, 11].mean() for number in (0, 1))
    assert slow == pytest.approx(fast, abs=0.05)


def test_figures_match_scikit_learn():
    random = np.random.default_rng(0)
    classes = random.choice(3, 200, p=[0.6, 0.3, 0.1])
    answers = np.where(random.random(200) < 0.5, classes, random.integers(0, 3, 200))
    assert mean_recall(confusion_of(classes, answers, 3)) == pytest.approx(balanced_accuracy_score(classes, answers))
    answers[:20] = -1
    assert kappa(confusion_of(classes, answers, 3)) == pytest.approx(cohen_kappa_score(classes, answers))


def test_ranking_takes_its_p_from_blocks():
    block = np.arange(8).repeat(50)
    means = np.random.default_rng(0).normal(size=(8, 2)) + np.outer(np.arange(8) % 2, [0, 5])
    ranks = rank_features(Examples(means[block], block % 2, block, 0 * block), ["drift", "real"])
    assert [rank.feature for rank in ranks] == ["real", "drift"]
    assert [rank.p_blocks for rank in ranks] == pytest.approx(stats.f_oneway(means[::2], means[1::2]).pvalue[::-1])


@pytest.mark.parametrize(
    ("spelling", "recording", "split", "message"),
    [
        ("paper", blocks(["rest", "intention", "third"]), Split.BLOCK, "tells two classes apart"),
        ("paper", blocks(["rest"]), Split.BLOCK, "only the label 'rest'"),
        ("paper", blocks(LABELS, 3), Split.BLOCK, "too little of"),
        ("paper", blocks(LABELS * 2, 2.5), Split.BLOCK, "too little of|under 3 s"),
        ("xcorr-vote", blocks(ALTERNATE, 3), Split.BLOCK, "needs 4 s"),
        ("csp-lda", blocks(ALTERNATE), Split.BLOCK, "only one"),
        ("xcorr-vote:reference=Oz", blocks(ALTERNATE), Split.BLOCK, "no channel 'Oz'"),
        ("lpcc-svm:window_s=1", blocks(ALTERNATE), Split.BLOCK, "161 samples"),
        ("bior-bands", blocks(ALTERNATE), Split.RECORDING, "from one recording"),
        ("bior-bands", blocks(ALTERNATE), Split.PERSON, "from one person"),
    ],
)
def test_what_cannot_be_evaluated_is_refused(spelling, recording, split, message):
    with pytest.raises(VolitionError, match=message):
        evaluate(find_recipe(spelling), study_of(recording), Protocol(split), Workshop())


@pytest.mark.parametrize(
    "spelling",
    ["", "lda", "paper:hop_s=1", "lpcc-svm:kernel=x", "lpcc-svm:kernel", "lpcc-svm:unknown=nan", "db4-stats:hop_s=0"],
)
def test_a_misspelt_recipe_is_refused(spelling):
    with pytest.raises(VolitionError):
        find_recipe(spelling)
