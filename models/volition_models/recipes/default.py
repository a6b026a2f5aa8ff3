"""Our best one-channel decoder."""

from volition_models.arrays import Floats, Weights
from volition_models.classifiers.mlp import continue_mlp, fit_mlp, logistic, mlp_log_odds
from volition_models.features.spectrum import NAMES, spectrum_features
from volition_models.recipes.base import Examples, Recipe, Stage
from volition_models.smoothing import Evidence, Smoother


class Default(Recipe):
    """The `default` recipe."""

    name = "default"
    feature_names = NAMES

    def features(self, windows: Floats) -> Floats:
        return spectrum_features(windows)

    def fit(self, examples: Examples, seed: int) -> Weights:
        return fit_mlp(examples.features, examples.classes, hidden=40, seed=seed, alpha=1.0, max_iter=30)

    def refit(self, weights: Weights, examples: Examples, seed: int) -> Weights:
        return continue_mlp(weights, examples.features, examples.classes, seed=seed, alpha=1.0)

    def classifier(self, weights: Weights) -> Stage:
        return lambda features: logistic(mlp_log_odds(weights, features)[:, 0])

    def smoother(self, weights: Weights, pace: float) -> Smoother:
        return Evidence(pace)


REVISIONS = (Default(),)
