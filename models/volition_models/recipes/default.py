"""Our best one-channel decoder. docs/decoder.md says what each part buys.

Hum is notched out; a small perceptron judges each window's spectrum and waveform; a two-state filter adds up that
evidence into `p_intention`; hysteresis and five in a row turn that into a state.
"""

import numpy as np

from volition_models.arrays import Floats, Weights
from volition_models.classifiers.mlp import mlp_log_odds, recentre_mlp
from volition_models.classifiers.tracking import BeliefFilter, GainTracker
from volition_models.examples import Examples
from volition_models.features.profile import LEVEL, NAMES, profile_features
from volition_models.recipes.base import Recipe
from volition_models.recipes.default_blinks import BlinkGuard, blink_limits
from volition_models.recipes.default_learning import bounded, learn
from volition_models.signal.mains import MainsFilter
from volition_models.smoothing import Hysteresis, Smoother
from volition_models.stages import DecisionStage, Stage

FAINT_SEPARATIONS = (0.6, 2.0)
"""A signal is faint if the two states' usual log-odds are closer than the second, and wholly so at the first."""


class Classifier:
    """From the features of one run's windows, in order, to p(intention)."""

    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self._gain = GainTracker()
        self._belief = BeliefFilter(weights["usual_evidence"], *weights["lean"].tolist())

    def __call__(self, features: Floats) -> Floats:
        return self._belief(self.evidence(features))

    def evidence(self, features: Floats) -> Floats:
        """Each window's own log-odds of intention, at the calibration's gain."""
        weights = self._weights
        features = features.copy()
        features[:, LEVEL] -= self._gain(features @ weights["excess_weights"] + weights["excess_bias"])
        return mlp_log_odds(weights, bounded(features, weights["mean"], weights["scale"]))[:, 0]


class DefaultV1(Recipe):
    """Revision 1 of `default`, with the same thresholds for everyone."""

    name = "default"
    feature_names = NAMES

    def front_end(self) -> Stage:
        return MainsFilter()

    def features(self, windows: Floats) -> Floats:
        return profile_features(windows)

    def fit(self, examples: Examples, seed: int) -> Weights:
        return learn(examples, seed)

    def refit(self, weights: Weights, examples: Examples, seed: int) -> Weights:
        return learn(examples, seed, start=weights)

    def recentre(self, weights: Weights, examples: Examples) -> Weights:
        return recentre_mlp(weights, Classifier(weights).evidence(examples.features), examples.classes)

    def classifier(self, weights: Weights) -> Stage:
        return Classifier(weights)

    def smoother(self, weights: Weights, pace: float) -> Smoother:
        return Hysteresis(pace)


class DefaultV2(DefaultV1):
    """Revision 2. Where a person's two states differ little, weaker evidence starts `intention`."""

    revision = 2
    same_features_as = 1

    def smoother(self, weights: Weights, pace: float) -> Smoother:
        rest, intention = weights["usual_evidence"].tolist()
        return Hysteresis(pace, float(np.interp(intention - rest, FAINT_SEPARATIONS, (1, 0))))


class Default(DefaultV2):
    """The `default` recipe. The state is held through a bout of blinks."""

    revision = 3

    def fit(self, examples: Examples, seed: int) -> Weights:
        return super().fit(examples, seed) | {"blink_limits": blink_limits(examples.features)}

    def refit(self, weights: Weights, examples: Examples, seed: int) -> Weights:
        return super().refit(weights, examples, seed) | {"blink_limits": blink_limits(examples.features)}

    def decision_stage(self, weights: Weights, pace: float) -> DecisionStage:
        return BlinkGuard(self.classifier(weights), self.smoother(weights, pace), weights["blink_limits"])


REVISIONS = (DefaultV1(), DefaultV2(), Default())
