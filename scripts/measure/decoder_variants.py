"""For scripts/measure/decoder.py: the `default` recipe with one part left out, and signals made worse."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from volition_models.arrays import Floats, Weights
from volition_models.classifiers.mlp import logistic
from volition_models.examples import Examples
from volition_models.features.profile import EEG_BANDS_HZ, LEVEL, NAMES
from volition_models.recipes.default import Classifier, Default
from volition_models.recipes.default_blinks import blink_limits
from volition_models.recipes.default_learning import ONE_PERSON, Hyperparameters, learn
from volition_models.smoothing import FiveInARow, Smoother
from volition_models.stages import Stage

_MUSCLE = range(1 + len(EEG_BANDS_HZ), NAMES.index("variance"))
_WAVEFORM = range(_MUSCLE.stop, len(NAMES))


@dataclass(frozen=True, eq=False)
class Variant(Default):
    """With no arguments, the `default` recipe."""

    settings: Hyperparameters = ONE_PERSON
    hidden_features: range = range(0)
    filtered: bool = True
    follows_gain: bool = True
    remembers: bool = True
    hysteresis: bool = True

    def front_end(self) -> Stage:
        return super().front_end() if self.filtered else lambda samples: samples

    def fit(self, examples: Examples, seed: int) -> Weights:
        features = examples.features.copy()
        features[:, self.hidden_features] = 0
        weights = learn(replace(examples, features=features), seed, settings=self.settings)
        weights["hidden_weights"][self.hidden_features] = 0
        if not self.follows_gain:
            weights["excess_weights"][:] = weights["excess_bias"][:] = 0
        return weights | {"blink_limits": blink_limits(examples.features)}

    def classifier(self, weights: Weights) -> Stage:
        whole = Classifier(weights)
        return whole if self.remembers else lambda features: logistic(whole.evidence(features))

    def smoother(self, weights: Weights, pace: float) -> Smoother:
        return super().smoother(weights, pace) if self.hysteresis else FiveInARow()


ABLATIONS = {
    "Notches and high-pass": Variant(filtered=False),
    "Level": Variant(hidden_features=range(LEVEL, LEVEL + 1)),
    "Bands above 45 Hz": Variant(hidden_features=_MUSCLE),
    "Waveform features": Variant(hidden_features=_WAVEFORM),
    "Gain tracking": Variant(follows_gain=False),
    "Jitter": Variant(replace(ONE_PERSON, jitter=0)),
    "Jitter and strong decay": Variant(replace(ONE_PERSON, jitter=0, decay=1e-4)),
    "Drift correction": Variant(replace(ONE_PERSON, most_drift=0)),
    "Two-state filter, with drift correction": Variant(remembers=False),
    "Hysteresis": Variant(hysteresis=False),
}


@dataclass(frozen=True)
class Hardship:
    """A change to the test recording, which differs between people with odd and even numbers."""

    name: str
    change: Callable[[int, Floats, Floats], Floats]
    """Of the person's number, the samples in microvolts, and their times."""
    always: bool = False
    """The calibration suffers it too."""


def _hum(rms_uv: float, frequency_hz: float, time_s: Floats) -> Floats:
    return np.asarray(rms_uv * np.sqrt(2) * np.sin(2 * np.pi * frequency_hz * time_s))


def _coarse(number: int, samples_uv: Floats, _: Floats) -> Floats:
    noise_uv = np.random.default_rng([number, len(samples_uv)]).normal(0, 1, len(samples_uv))
    return np.round((samples_uv + noise_uv) * 2) / 2


REFITTED = Hardship(
    "Refitted: gain 0.6 or 1.6, 40 µV offset, 14 µV of hum",
    lambda n, uv, t: (0.6, 1.6)[n % 2] * uv + 40 + _hum(20 / np.sqrt(2), (50, 60)[n % 2], t),
)
HARDSHIPS = (
    REFITTED,
    Hardship("Gain 0.87 or 1.15", lambda n, uv, _: (0.87, 1.15)[n % 2] * uv),
    Hardship("640 µV of hum, 0.45% off 50 or 60 Hz", lambda n, uv, t: uv + _hum(640, (50.225, 59.73)[n % 2], t)),
    Hardship("1 µV of noise and 0.5 µV steps, in calibration too", _coarse, always=True),
    Hardship("The same, after a clean calibration", _coarse),
)
