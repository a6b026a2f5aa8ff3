"""The published methods' features against other libraries and closed forms."""

import numpy as np
import pytest
import pywt
from scipy import linalg, signal, stats

from volition_models.evaluation.bands import decompose
from volition_models.features import cross_correlation as xcorr
from volition_models.features import linear_prediction as lp
from volition_models.features import phan_candidates, wavelet_bands, wavelet_statistics
from volition_models.features.anova import anova_f
from volition_models.recording import Recording, Segment

NOISE = signal.lfilter([1], [1, -1.2, 0.5], np.random.default_rng(0).normal(0, 10, (3, 512))) + 40


def tone(hz, rate_hz, seconds=2.0, uv=20.0):
    return uv * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate_hz)) / rate_hz)


@pytest.mark.parametrize("rate_hz", [100, 128, 160, 173.61, 250, 256, 500, 512, 1000, 8000])
@pytest.mark.parametrize(("band", "hz"), [("delta", 2), ("theta", 6), ("alpha", 10.5), ("beta", 21), ("gamma", 42)])
def test_a_pure_tone_lands_in_its_band_at_any_rate(rate_hz, band, hz):
    samples = tone(hz, rate_hz, 8) + 4000
    result = decompose(Recording("tone", rate_hz, ("Fp1",), (Segment(0.0, samples[:, None]),)))
    best = max(result.bands, key=lambda each: each.rms_uv)
    assert (best.name, best.peak_hz) == (band, pytest.approx(hz, abs=0.13))
    assert best.rms_uv == pytest.approx(20 / np.sqrt(2), rel=0.15)
    assert result.signals_uv.shape == (5, len(samples))


def test_the_levels_follow_the_rate():
    at_512 = {"delta": ["D7", "D8", "A8"], "theta": ["D6"], "alpha": ["D5"], "beta": ["D4"], "gamma": ["D2", "D3"]}
    assert wavelet_bands.levels_of_bands(512) == wavelet_bands.levels_of_bands(500) == at_512
    assert wavelet_bands.levels_of_bands(128)["alpha"] == ["D3"]


def test_bands_are_pywavelets_multiresolution_analysis_and_sum_to_the_signal():
    samples = np.random.default_rng(1).normal(size=3001)
    samples -= samples.mean()
    a8, d8, d7, d6, d5, d4, d3, d2, d1 = pywt.mra(samples, "bior5.5", 8, transform="dwt", mode="symmetric")
    bands = wavelet_bands.band_signals(samples, 256)
    np.testing.assert_allclose(bands, [a8 + d8 + d7 + d6, d5, d4, d3, d2 + d1], atol=1e-9)
    np.testing.assert_allclose(bands.sum(axis=0), samples, atol=1e-9)


@pytest.mark.parametrize("length", [512, 347])
def test_db4_statistics_match_scipy(length):
    expected = []
    for level in pywt.wavedec(NOISE[0, :length], "db4", level=3):
        hz, density = signal.welch(level, nperseg=len(level) // 2)
        expected += [np.log(density.sum() * hz[1]), stats.skew(level), stats.kurtosis(level, fisher=False)]
        expected += [np.log(np.mean(level**2)), np.median(level), stats.tstd(level), min(level), max(level)]
        expected += [np.log(linalg.norm(level) ** 2), stats.entropy(level**2, base=2)]
    np.testing.assert_allclose(wavelet_statistics.wavelet_statistics(NOISE[:, :length])[0], expected, rtol=1e-8)


def test_each_frame_s_predictor_solves_the_normal_equations():
    predictors = lp.frame_predictors(NOISE)
    assert predictors.shape == (3, 5, 14)
    frame = np.diff(NOISE[1])[-160:] * signal.windows.hamming(160)
    lags = np.correlate(frame, frame, "full")[159:174]
    np.testing.assert_allclose(predictors[1, -1], linalg.solve_toeplitz(lags[:-1], lags[1:]), atol=1e-6)


def test_the_cepstrum_is_that_of_the_poles_and_of_the_log_spectrum():
    predictor, m = lp.frame_predictors(NOISE)[0, 0], np.arange(1, 20)
    poles = np.roots([1, *-predictor])
    np.testing.assert_allclose(lp.cepstrum(predictor, 19), (poles[:, None] ** m).sum(axis=0).real / m, atol=1e-9)
    from_spectrum = 2 * np.fft.irfft(-np.log(np.abs(np.fft.rfft([1, *-predictor], 8192))))[1:20]
    np.testing.assert_allclose(lp.cepstrum(predictor, 19), from_spectrum, atol=1e-9)


def test_weighted_cepstra_of_a_single_pole_are_its_powers():
    steps = signal.lfilter([1], [1, -0.6], np.random.default_rng(2).normal(size=80_000))
    np.testing.assert_allclose(lp.lpcc_features(np.cumsum(steps))[:4], 0.6 ** np.arange(1, 5), atol=0.06)


def test_the_filter_and_the_correlation_match_scipy():
    taps = np.convolve(signal.firwin(129, [8, 40], pass_zero=False, scale=False, fs=256), np.ones(3) / 3)
    filtered = np.array([np.convolve(row - row.mean(), taps, "valid") for row in NOISE])
    np.testing.assert_allclose(xcorr.band_passed(NOISE, 256), filtered, atol=1e-9)
    r, lag_s = signal.correlate(filtered[0], filtered[2]), signal.correlation_lags(382, 382) / 256
    most, centroid_s = linalg.norm(filtered[0]) * linalg.norm(filtered[2]), np.average(lag_s, weights=r**2)
    expected = [np.log(r.std() / 382), filtered[0] @ filtered[2] / most, r.max() / most, r.min() / most, centroid_s]
    expected += [np.sqrt(np.cov(lag_s, aweights=r**2, ddof=0)), stats.kurtosis(r, fisher=False)]
    np.testing.assert_allclose(
        np.delete(xcorr.correlation_statistics(NOISE[None], 256, 2)[0, 0], 6), expected, atol=1e-8
    )


def test_the_correlation_of_a_shared_tone_has_its_frequency():
    found = xcorr.correlation_statistics(np.array([[tone(17, 160, 4), -3 * tone(17, 160, 4)]]), 160, 0)[0, 1]
    assert found[[xcorr.NAMES.index(name) for name in ("frequency_hz", "at_zero")]] == pytest.approx([17, -1], abs=0.01)


@pytest.mark.parametrize("rate_hz", [160, 250, 512])
def test_the_filter_passes_8_to_40_hz_alone(rate_hz):
    gains = np.abs(signal.freqz(xcorr.filter_taps(rate_hz), worN=[3, 12, 25, 50], fs=rate_hz)[1])
    np.testing.assert_array_equal(gains > 0.8, [False, True, True, False])
    assert max(gains[[0, 3]]) < 0.01


def test_phan_s_candidates_on_four_tones():
    tones = {"delta": (2, 40.0), "theta": (6, 30.0), "alpha": (10, 20.0), "beta": (20, 10.0)}
    window = sum(tone(hz, 256, uv=uv) for hz, uv in tones.values()) + 7
    found = dict(zip(phan_candidates.NAMES, phan_candidates.candidate_features(window[None])[0], strict=True))
    for band, (hz, uv) in tones.items():
        assert found[f"peak_frequency_{band}"] == pytest.approx(hz) == found[f"mean_frequency_{band}"]
        assert (found[f"percent_{band}"], found[f"power_{band}"]) == pytest.approx((uv, 512 * uv**2 / 4))
    assert (found["mean"], found["alpha_beta_ratio"]) == pytest.approx((7, 4))
    assert found["deviation"] == pytest.approx(np.sqrt(1500 * 512 / 511))
    assert found["raw_second_difference"] == pytest.approx(found["second_difference"] * found["deviation"])
    assert found["shannon_entropy"] == pytest.approx(stats.entropy((window - 7) ** 2, base=2))


def test_entropies_of_evenly_spread_energy():
    *_, shannon, log_energy = phan_candidates.candidate_features(np.tile([5.0, -5.0], (1, 256)))[0]
    assert (shannon, log_energy) == pytest.approx((9, 512 * 81))


def test_anova_matches_scipy_and_gives_a_constant_nothing():
    classes = np.arange(512) % 3
    features = np.column_stack([NOISE.T + classes[:, None] * [0, 1, 9], np.full(512, 0.1)])
    expected = stats.f_oneway(*(features[classes == number, :3] for number in range(3))).statistic
    np.testing.assert_allclose(anova_f(features, classes), [*expected, 0])
