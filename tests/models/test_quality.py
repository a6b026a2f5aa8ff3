from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import butter, sosfilt

from support.signals import simulated
from volition.emulator.blinks import Blink
from volition.recordings.reader import read_recording
from volition_models.signal.frames import Framer, pieces
from volition_models.signal.quality_rails import RailWatcher
from volition_models.states import Signal

TIME_S = np.arange(8 * 256) / 256
EEG = simulated(8)
HISS = np.random.default_rng(0).normal(size=len(TIME_S))
OLIMEX = (-256.0, 255.5)


def wave(hz, rms_uv):
    return rms_uv * np.sqrt(2) * np.sin(2 * np.pi * hz * TIME_S)


def during(start_s, end_s):
    return (start_s <= TIME_S) & (end_s > TIME_S)


def withheld_share(paths):
    qualities = []
    for recording in map(read_recording, paths):
        framer, unmetered = Framer(recording.rate_hz), replace(recording, no_contact=())
        qualities += [framer.push(*piece).quality for piece in pieces(unmetered, recording.segments[0])]
    return (np.concatenate(qualities) == 0).mean()


@pytest.mark.parametrize(
    ("samples", "limits_uv", "signal"),
    [
        (np.zeros(len(TIME_S)), None, Signal.FLAT),
        (40 + 0.5 * np.round(HISS / 2), OLIMEX, Signal.FLAT),
        (np.full(len(TIME_S), 255.5), OLIMEX, Signal.CLIPPING),
        (np.clip(EEG + wave(50, 200), *OLIMEX), OLIMEX, Signal.HUM),
        (np.clip(wave(50, 900), *OLIMEX), OLIMEX, Signal.NO_CONTACT),
        (EEG + wave(59.7, 3000), None, Signal.HUM),
        (wave(50, 100) + 0.1 * HISS, None, Signal.NO_CONTACT),
        (20 * HISS, None, Signal.NOISY),
        (EEG + wave(1.5, 300), None, Signal.NOISY),
        (EEG + wave(14, 120), None, Signal.NOISY),
        (EEG * 1e30, None, Signal.NOISY),
    ],
    ids=[
        "zero",
        "dither",
        "rail",
        "clipped hum",
        "adrift",
        "huge hum",
        "hum alone",
        "hiss",
        "sway",
        "calibrator",
        "absurd",
    ],
)
def test_bad_signal_is_withheld_with_its_reason(samples, limits_uv, signal):
    frames = Framer(256, limits_uv).push(samples)
    assert set(frames.signal) == {signal}
    assert not frames.quality.any()


@pytest.mark.parametrize("mains_hz", [49.8, 60])
def test_hum_that_filters_remove_is_good_signal(mains_hz):
    frames = Framer(256).push(EEG + wave(mains_hz, 900))
    assert set(frames.signal) == {Signal.GOOD}
    assert frames.quality.min() >= 0.5


@pytest.mark.parametrize(
    ("samples", "signal", "caught_by_s"),
    [
        (np.where(during(4, 4.5), 255.5, EEG), Signal.CLIPPING, 4.45),
        (np.where(during(4, 4.5), 12.0, EEG), Signal.FLAT, 4.35),
        (np.clip(EEG + wave(50, 200) * during(4, 4.2), *OLIMEX), Signal.CLIPPING, 4.13),
        (EEG + 150 * HISS * during(4, 4.2), Signal.NOISY, 4.07),
    ],
)
def test_a_short_fault_is_caught_early_and_forgotten_once_out_of_the_window(samples, signal, caught_by_s):
    frames = Framer(256, OLIMEX).push(samples)
    caught = frames.time_s[[seen is signal for seen in frames.signal]]
    assert 4 < caught[0] <= caught_by_s
    assert frames.quality[(frames.time_s <= 4) | (frames.time_s >= 6.5)].all()


@pytest.mark.parametrize("rate_hz", [250, 256, 512])
@pytest.mark.parametrize(("low_uv", "high_uv"), [(-1000, np.inf), (-np.inf, 500), (-1000, 500)])
def test_hum_cut_off_by_an_undeclared_rail_is_withheld(rate_hz, low_uv, high_uv):
    time_s = np.arange(8 * rate_hz) / rate_hz
    hummed = np.interp(time_s, TIME_S, EEG) - 250 + 1100 * np.sin(2 * np.pi * 49.9 * time_s)
    assert Framer(rate_hz).push(hummed).quality[1:].all()  # the first window holds the hum's sudden start
    assert not Framer(rate_hz).push(np.clip(hummed, low_uv, high_uv)).quality.any()


def test_an_undeclared_rail_that_is_held_is_clipping_even_if_its_last_bit_flickers():
    frames = Framer(256).push(np.where(during(4, 5), 500 - 0.5 * (HISS > 0), EEG))
    assert frames.signal[list(frames.time_s).index(5)] is Signal.CLIPPING


@pytest.mark.parametrize("rate_hz", [200, 256, 512])
def test_no_window_of_long_white_noise_gets_through(rate_hz):
    assert not Framer(rate_hz).push(np.random.default_rng(1).normal(0, 20, 120 * rate_hz)).quality.any()


def test_a_tense_forehead_passes():
    muscle = sosfilt(butter(1, (18, 60), "bandpass", fs=256, output="sos"), 40 * HISS)
    assert Framer(256).push(0.5 * EEG + muscle).quality.all()


def hard_blinking(size_uv, every_s):
    """As an EEG-SMT gives it."""
    starts = np.arange(len(TIME_S)) % round(every_s * 256) == 0
    blinks = np.convolve(starts, Blink(size_uv, shut_s=every_s / 10).samples(256))[: len(TIME_S)]
    return np.clip(EEG + blinks - blinks.mean(), *OLIMEX)


@pytest.mark.parametrize("limits_uv", [OLIMEX, None])
@pytest.mark.parametrize("size_uv", [300, 700, -700])
@pytest.mark.parametrize("every_s", [0.3, 0.5, 1.0])
def test_hard_blinking_is_good_signal_however_it_clips(every_s, size_uv, limits_uv):
    assert Framer(256, limits_uv).push(hard_blinking(size_uv, every_s)).quality.min() >= 0.5


@given(st.lists(st.integers(0, len(TIME_S)), max_size=6), st.sampled_from([250, 256, 514.3]))
def test_the_verdicts_do_not_depend_on_chunking(cuts, rate_hz):
    samples = np.select([during(0, 2.5), during(6, 6.6)], [20 * HISS, 255.5], hard_blinking(700, 0.5))
    framer, whole = Framer(rate_hz), Framer(rate_hz).push(samples)
    parts = [framer.push(part) for part in np.split(samples, sorted(cuts))]
    assert [signal for part in parts for signal in part.signal] == whole.signal
    assert np.allclose(np.concatenate([part.quality for part in parts]), whole.quality)


@given(st.integers(20, 32), st.sampled_from([-1, 1]), st.floats(0, 1), st.sampled_from([None, OLIMEX, (-400, 400)]))
def test_one_window_shows_the_same_rails_alone_as_among_others(count, sign, spread_uv, limits_uv):
    samples = EEG[:528].copy()
    samples[100 : 100 + count] = sign * (300 + np.linspace(0, spread_uv, count))
    alone, together = RailWatcher(limits_uv), RailWatcher(limits_uv)
    for watcher in (alone, together):
        watcher.see(samples)
    assert alone.clipping([(0, 512)]) + alone.clipping([(16, 528)]) == together.clipping([(0, 512), (16, 528)])


def test_a_large_blink_passes_even_when_it_clips():
    blink = 330 * np.exp(-(((TIME_S - 4) / 0.12) ** 2))
    assert Framer(256, OLIMEX).push(np.clip(EEG + blink, *OLIMEX)).quality.all()


@pytest.mark.parametrize(
    ("pattern", "most"),
    [*((f"people/{name}/*/*.edf", 0.05) for name in ("arithmetic", "dot", "stress")), ("idle/*.edf", 0.10)],
)
def test_little_real_signal_is_withheld(data, pattern, most):
    assert withheld_share(sorted(data.glob(pattern))) <= most


def test_a_worn_mindwave_is_rarely_withheld(data):
    shares = [withheld_share([path]) for path in sorted(data.glob("mindwave/awake/*.edf"))]
    assert np.mean(shares) <= 0.04
    assert max(shares) <= 0.12


def test_an_unworn_headset_is_withheld_even_without_its_meter(data):
    assert withheld_share([data / "captures/thinkgear-off-head.bin"]) >= 0.95
