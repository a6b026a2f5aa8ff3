import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.signals import chunk_sizes, in_chunks
from volition_models.signal.resampling import Resampler
from volition_models.signal.windows import Windower

RATES = [128, 160, 173.61, 250, 256, 500, 512, 1000, 2048]
NOISE = np.random.default_rng(0).normal(size=3000)


def tone(hz, rate_hz):
    return np.sin(2 * np.pi * hz * np.arange(round(8 * rate_hz)) / rate_hz)


@given(st.sampled_from(RATES), chunk_sizes)
def test_output_depends_on_the_past_alone_however_it_is_chunked(rate_hz, sizes):
    resampler = Resampler(rate_hz)
    parts = [resampler.push(chunk) for chunk in in_chunks(NOISE, sizes)]
    np.testing.assert_allclose(np.concatenate(parts), Resampler(rate_hz).push(NOISE), atol=1e-12)
    assert sum(map(len, parts)) == int(len(NOISE) * 256 / rate_hz)


@pytest.mark.parametrize("rate_hz", RATES)
@pytest.mark.parametrize("hz", [1, 10, 45])
def test_a_tone_keeps_its_frequency_and_size(rate_hz, hz):
    output = Resampler(rate_hz).push(tone(hz, rate_hz))[512:1536]
    spectrum = np.abs(np.fft.rfft(output)) / 512
    assert spectrum[4 * hz] == pytest.approx(1, abs=0.01)
    assert np.delete(spectrum, 4 * hz).max() < 0.005


@pytest.mark.parametrize("rate_hz", [500, 512, 1000])
def test_what_would_alias_is_removed(rate_hz):
    assert np.abs(Resampler(rate_hz).push(tone(240, rate_hz))[100:]).max() < 0.005


@pytest.mark.parametrize("rate_hz", RATES)
def test_an_offset_causes_no_transient(rate_hz):
    np.testing.assert_allclose(Resampler(rate_hz).push(np.full(500, 800.0)), 800)


@given(chunk_sizes)
def test_windows_are_512_samples_every_16(sizes):
    windower, ramp = Windower(), np.arange(1000.0)
    windows = np.concatenate([windower.push(chunk) for chunk in in_chunks(ramp, sizes)])
    np.testing.assert_array_equal(windows, [ramp[start : start + 512] for start in range(0, 489, 16)])
