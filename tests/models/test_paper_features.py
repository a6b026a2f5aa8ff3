"""The paper's features against SciPy and statsmodels."""

import numpy as np
import pytest
from scipy import signal, stats
from statsmodels.regression.linear_model import burg as reference_burg

from support.signals import simulated
from volition_models.features.phan import NAMES, phan_features
from volition_models.signal.resampling import Resampler


def reference(window):
    hz, power = signal.periodogram(window, 256, window="boxcar", scaling="spectrum", return_onesided=False)
    hz = np.where(hz == -128, 128, hz)

    def band(values, low, high):
        return values[(hz >= low) & (hz <= high)].sum()

    amplitude, normalised = np.sqrt(power), stats.zscore(window, ddof=1)
    return [
        100 * band(amplitude, 8, 14) / band(amplitude, 0.5, 128),
        100 * band(amplitude, 14, 30) / band(amplitude, 0.5, 128),
        512 * band(power, 8, 13),
        512 * band(power, 14, 30),
        np.abs(np.diff(normalised)).mean(),
        np.mean([abs(normalised[n + 2] - normalised[n]) for n in range(510)]),
        stats.skew(window),
        stats.kurtosis(window, fisher=False),
        *-reference_burg(window, order=6)[0],
    ]


@pytest.mark.parametrize(
    "samples",
    [
        simulated(16),
        simulated(16) + 5000,
        np.random.default_rng(0).exponential(20, 4096),
        Resampler(128).push(simulated(16, 128)),
    ],
    ids=["eeg", "offset", "skewed", "nothing above 64 Hz"],
)
def test_features_match_the_references(samples):
    windows = samples.reshape(-1, 512)
    features = phan_features(windows)
    assert features.shape == (8, len(NAMES)) == (8, 14)
    np.testing.assert_allclose(features, [reference(window) for window in windows], rtol=1e-5, atol=1e-7)


def test_one_window_alone_gets_the_same_features():
    windows = simulated(4).reshape(2, 512)
    np.testing.assert_allclose(phan_features(windows[:1]), phan_features(windows)[:1], rtol=1e-9)


def test_a_flat_window_gives_finite_features():
    assert np.isfinite(phan_features(np.full((1, 512), 3.0))).all()
