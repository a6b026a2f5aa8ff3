"""The `default` recipe's filter and features."""

import numpy as np
import pytest
from hypothesis import given
from scipy import signal, stats

from support.signals import chunk_sizes, in_chunks, simulated
from volition_models.features.profile import LEVEL, NAMES, profile_features
from volition_models.signal.mains import SETTLING, MainsFilter, sections
from volition_models.signal.resampling import Resampler
from volition_models.signal.windows import HOP, WINDOW, sliding

EEG = simulated(8)
WINDOWS = sliding(EEG, WINDOW, 2 * HOP)


def tone(frequency_hz, rms_uv, rate_hz=256):
    return rms_uv * np.sqrt(2) * np.sin(2 * np.pi * frequency_hz * np.arange(8 * rate_hz) / rate_hz + 1)


def test_once_settled_the_filter_is_scipys():
    np.testing.assert_allclose(MainsFilter()(EEG)[-256:], signal.sosfilt(sections(), EEG)[-256:], atol=1e-6)


@given(chunk_sizes)
def test_the_filter_does_not_depend_on_chunking(sizes):
    mains = MainsFilter()
    parts = [mains(chunk) for chunk in in_chunks(EEG, [0, HOP, *(HOP * (size % 9) for size in sizes)])]
    np.testing.assert_array_equal(np.concatenate(parts), MainsFilter()(EEG))


@pytest.mark.parametrize("rate_hz", [250, 256, 512])
@pytest.mark.parametrize("mains_hz", [50, 60])
@pytest.mark.parametrize("clock", [0.9955, 1, 1.0045])
def test_strong_hum_and_an_offset_are_gone_from_the_first_window_on(rate_hz, mains_hz, clock):
    hum = tone(mains_hz * clock, 640, rate_hz) + 3000
    left = MainsFilter()(Resampler(rate_hz).push(hum))
    assert np.sqrt(np.mean(left[:WINDOW] ** 2)) < 5
    assert np.sqrt(np.mean(left[-WINDOW:] ** 2)) < 0.5
    assert not left[:SETTLING].any()


@pytest.mark.parametrize("frequency_hz", [2, 10, 20, 30])
def test_brain_rhythms_pass(frequency_hz):
    assert MainsFilter()(tone(frequency_hz, 10))[-WINDOW:].std() == pytest.approx(10, rel=0.1)


@pytest.mark.parametrize("gain", [0.2, 5])
def test_gain_moves_the_level_and_nothing_else(gain):
    change = profile_features(gain * WINDOWS) - profile_features(WINDOWS)
    np.testing.assert_allclose(change[:, LEVEL], 2 * np.log(gain))
    np.testing.assert_allclose(np.delete(change, LEVEL, axis=1), 0, atol=1e-7)


@pytest.mark.parametrize(("frequency_hz", "name"), [(5, "4_6"), (11, "10_12"), (22, "20_25"), (88, "80_96")])
def test_a_tone_lands_in_its_band(frequency_hz, name):
    change = profile_features((EEG + tone(frequency_hz, 50))[None, :WINDOW]) - profile_features(WINDOWS[:1])
    bands = {each: value for each, value in zip(NAMES, change[0], strict=True) if each.startswith("power")}
    assert max(bands, key=bands.get) == f"power_{name}_hz"


def test_the_waveform_features_agree_with_scipy():
    found = dict(zip(NAMES, profile_features(WINDOWS).T, strict=True))
    np.testing.assert_allclose(np.sinh(found["skewness"]), stats.skew(WINDOWS, axis=1))
    np.testing.assert_allclose(np.exp(found["kurtosis"]), stats.kurtosis(WINDOWS, axis=1, fisher=False))
    np.testing.assert_allclose(np.exp(found["variance"] + found["level"]), WINDOWS.var(axis=1))
    np.testing.assert_allclose(np.exp((found["range"] + found["level"]) / 2), np.ptp(WINDOWS, axis=1))


def test_silence_and_no_windows_are_harmless():
    assert np.isfinite(profile_features(np.zeros((1, WINDOW)))).all()
    assert profile_features(np.empty((0, WINDOW))).shape == (0, len(NAMES))
