"""The `default` recipe holds its state through a bout of blinks. Only the last test uses real people."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from support.signals import chunk_sizes, fixed_signal, in_chunks, simulated, simulated_model
from volition.emulator.blinks import Blink
from volition.emulator.person import simulated_recording
from volition.recordings.reader import read_recording
from volition_models.decoder import Decoder, decode
from volition_models.errors import VolitionError
from volition_models.model import Model
from volition_models.recipes import get_recipe
from volition_models.recipes.default_blinks import BlinkGuard
from volition_models.recording import Segment
from volition_models.smoothing import FiveInARow
from volition_models.states import State
from volition_models.training.train import train

FIXTURES = Path(__file__).parents[1] / "fixtures"
RECIPE = get_recipe("default")


def blinking(samples, start_s, end_s, size_uv=200, rate_hz=256):
    """With two blinks a second added."""
    samples, blink = np.array(samples, np.float64), Blink(size_uv).samples(rate_hz)
    for first in (np.arange(start_s, end_s, 0.5) * rate_hz).astype(int):
        samples[first : first + len(blink)] += blink
    return samples


def decided(samples, revision=3):
    return Decoder(replace(simulated_model("default"), recipe=get_recipe("default", revision)), 256).push(samples)


@pytest.mark.parametrize("size_uv", [200, -200])
@pytest.mark.parametrize(("label", "state"), [("rest", State.NON_INTENTION), ("intention", State.INTENTION)])
def test_a_bout_presses_the_switch_and_leaves_the_state(label, state, size_uv):
    decisions = decided(blinking(simulated(24, label=label), 12, 18, size_uv))
    assert sum(decisions.press) == 1
    assert set(decisions.state[decisions.time_s > 10]) == {state}
    assert np.ptp(decisions.p_intention[(decisions.time_s > 13.5) & (decisions.time_s < 18.5)]) == 0


def test_without_blinks_it_decides_as_revision_2():
    samples = fixed_signal()
    np.testing.assert_array_equal(decided(samples).p_intention, decided(samples, 2).p_intention)


def test_endless_blinking_holds_for_ten_seconds_and_then_every_second_window():
    features = RECIPE.features(blinking(simulated(2), 0, 1.9)[None]).repeat(400, axis=0)
    limits = simulated_model("default").weights["blink_limits"]
    guard = BlinkGuard(lambda rows: np.linspace(0, 0.4, len(rows)), FiveInARow(), limits)
    p_intention, _ = guard.push(400, list(range(400)), features)
    assert np.flatnonzero(np.diff(p_intention, prepend=0.5)).tolist() == list(range(160, 400, 2))


def test_a_belief_from_before_a_long_break_is_not_held():
    samples = blinking(np.concatenate((simulated(10, label="intention"), simulated(14))), 14, 23)
    decoder = Decoder(simulated_model("default"), 256)
    assert decoder.push(samples[: 10 * 256]).state[-1] == State.INTENTION
    decoder.push(samples[10 * 256 : 14 * 256], contact=False)
    after = decoder.push(samples[14 * 256 :]).p_intention
    moved = np.diff(after[~np.isnan(after)]) != 0
    assert moved[:15].all()
    assert not moved[15:100].any()


def test_blinks_that_the_calibration_had_are_still_evidence():
    def recorded(seed):
        recording = simulated_recording([("rest", 40)], 256, seed)
        samples = blinking(blinking(recording.segments[0].samples_uv[:, 0], 10, 20), 30, 39.5)
        labels = simulated_recording([("rest", 10), ("intention", 10)] * 2, 256).labels
        return replace(recording, segments=(Segment(0.0, samples[:, None]),), labels=labels)

    decisions = decode(train(RECIPE, [recorded(1)]), recorded(2))
    assert set(decisions.state[(decisions.time_s > 14) & (decisions.time_s < 20)]) == {State.INTENTION}


@settings(max_examples=10)
@given(sizes=chunk_sizes)
def test_chunking_changes_nothing(sizes):
    samples = blinking(blinking(simulated(18), 4, 7), 12, 16)
    samples[8 * 256 : 11 * 256] = 0
    decoder, whole = Decoder(simulated_model("default"), 256), decided(samples)
    parts = [decoder.push(chunk) for chunk in in_chunks(samples, sizes)]
    np.testing.assert_allclose(np.concatenate([part.p_intention for part in parts]), whole.p_intention, atol=1e-9)
    np.testing.assert_array_equal(np.concatenate([part.state for part in parts]), whole.state)


def test_a_stored_model_of_revision_3_keeps_its_answers():
    model = Model.from_bytes((FIXTURES / "model-v1-default-3.npz").read_bytes())
    answers = json.loads((FIXTURES / "model-v1-default-3-answers.json").read_text(encoding="utf-8"))
    time_s = np.arange(20 * 256) / 256
    blinks = 200 * np.sin(2 * np.pi * time_s) ** 8 * ((time_s > 4) & (time_s < 8))
    decisions = Decoder(model, 256).push(fixed_signal() + blinks)
    assert model.recipe.revision == 3
    np.testing.assert_allclose(decisions.p_intention[::8], answers["p_intention"], atol=1e-5)
    assert decisions.state[::8].tolist() == answers["state"]


def test_a_model_without_its_limits_is_refused_on_loading():
    older = Model.from_bytes((FIXTURES / "model-v1-default-2.npz").read_bytes())
    with pytest.raises(VolitionError, match="damaged"):
        Model.from_bytes(replace(older, recipe=RECIPE).to_bytes())


def test_a_real_bout_disturbs_real_people_half_as_much_as_under_revision_1(data):
    blinker = read_recording(data / "mindwave/blink/01/test.edf")
    cue_s = next(span.start_s for span in blinker.labels if span.label == "intention" and span.start_s > 2)
    bout = blinker.segments[0].samples_uv[int((cue_s + 2) * 512) :, 0][: 4 * 512]
    changed = {1: 0, 3: 0}
    for folder in sorted((data / "people/dot").iterdir())[:3]:
        model, test = train(RECIPE, [read_recording(folder / "calibration.edf")]), read_recording(folder / "test.edf")
        plain = test.segments[0].samples_uv[:, 0]
        added = np.interp(np.arange(len(plain)) / test.rate_hz % 20 - 10, np.arange(len(bout)) / 512, bout, 0, 0)
        for revision in changed:
            own = replace(model, recipe=get_recipe("default", revision))
            without, within = (Decoder(own, test.rate_hz).push(each).state for each in (plain, plain + added))
            changed[revision] += np.sum(without != within)
    assert changed[3] < changed[1] / 2
