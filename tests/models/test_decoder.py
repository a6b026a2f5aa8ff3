from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.signals import chunk_sizes, in_chunks, simulated, simulated_model
from volition_models.decoder import Decoder, decode
from volition_models.model import Model
from volition_models.recipes import get_recipe
from volition_models.recording import Recording, Segment, Span
from volition_models.states import Signal, State


def recording_of(samples, rate_hz=256):
    return Recording("test", rate_hz, ("Fp1",), (Segment(0, samples[:, None]),))


@pytest.mark.parametrize("recipe", ["paper", "default"])
@settings(max_examples=12)
@given(rate_hz=st.sampled_from([128, 250, 512]), sizes=chunk_sizes)
def test_live_chunks_decide_as_a_file_does(recipe, rate_hz, sizes):
    samples = np.concatenate([simulated(4, rate_hz), np.full(rate_hz, 400.0), simulated(5, rate_hz, "intention")])
    whole = decode(simulated_model(recipe), replace(recording_of(samples, rate_hz), limits_uv=(-400, 400)))
    decoder = Decoder(simulated_model(recipe), rate_hz, (-400, 400))
    parts = [decoder.push(chunk) for chunk in in_chunks(samples, sizes)]
    assert len(whole) == 8 * 16 + 1
    assert {Signal.GOOD, Signal.CLIPPING} <= set(whole.signal)
    assert [signal for part in parts for signal in part.signal] == whole.signal
    for column in ("time_s", "state", "p_intention", "quality"):
        joined = np.concatenate([getattr(part, column) for part in parts])
        np.testing.assert_allclose(joined, getattr(whole, column), atol=1e-6)


def test_no_window_spans_a_gap():
    first, second = (Segment(start_s, simulated(3)[:, None]) for start_s in (0, 10))
    decided = decode(simulated_model(), Recording("test", 256, ("Fp1",), (first, second)))
    np.testing.assert_allclose(decided.time_s, np.r_[2 : 3.01 : 1 / 16, 12 : 13.01 : 1 / 16])
    assert (decided.state[17:21] == State.UNDEFINED).all()


def test_every_window_that_touches_lost_contact_is_withheld():
    decided = decode(simulated_model(), replace(recording_of(simulated(10)), no_contact=(Span(4, 5, "off"),)))
    touched = (decided.time_s > 4) & (decided.time_s < 7)
    np.testing.assert_array_equal(np.isnan(decided.p_intention), touched)
    assert (decided.state[touched] == State.UNDEFINED).all()


def test_a_swapped_model_carries_on_as_if_it_had_always_been_there():
    samples = simulated(9, label="intention")
    decoder = Decoder(simulated_model("paper"), 256)
    for chunk in in_chunks(samples[:1536], [100]):
        decoder.push(chunk)
    decoder.swap(simulated_model("default"))
    after, always = decoder.push(samples[1536:]), decode(simulated_model("default"), recording_of(samples))
    assert len(after) == 48
    np.testing.assert_allclose(after.p_intention, always.p_intention[-48:], atol=1e-6)
    np.testing.assert_array_equal(after.state, always.state[-48:])


@pytest.mark.parametrize("rate_hz", [128, 173.61, 512])
def test_it_knows_how_many_samples_the_next_decision_needs(rate_hz):
    decoder, samples = Decoder(simulated_model(), rate_hz), iter(simulated(4, 512))
    for _ in range(10):
        early = np.fromiter(samples, float, decoder.samples_to_next_decision - 1)
        assert len(decoder.push(early)) == 0
        assert len(decoder.push(np.fromiter(samples, float, 1))) == 1


def test_too_little_signal_gives_no_decisions():
    assert len(decode(simulated_model(), recording_of(np.empty(0)))) == 0
    assert len(decode(simulated_model(), recording_of(simulated(1)))) == 0


def test_a_longer_window_is_withheld_until_all_of_it_is_good():
    class Long(type(get_recipe("paper"))):
        window = 768

        def features(self, windows):
            return super().features(windows[:, :512])

    recording = replace(recording_of(simulated(12)), no_contact=(Span(4, 5, "off"),))
    decided = decode(Model(Long(), simulated_model().weights), recording)
    withheld = (decided.time_s < 3) | ((decided.time_s > 4) & (decided.time_s < 8))
    np.testing.assert_array_equal(np.isnan(decided.p_intention), withheld)
    earlier = decode(simulated_model(), recording_of(simulated(12)))
    np.testing.assert_allclose(decided.p_intention[16:][~withheld[16:]], earlier.p_intention[:-16][~withheld[16:]])
