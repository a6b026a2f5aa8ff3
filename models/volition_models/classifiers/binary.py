"""Two-class classifiers on standardised features. Each counts both classes alike, however many rows they have."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from volition_models.arrays import Bools, Floats, Weights

NEIGHBOURS = 7


@dataclass(frozen=True)
class Binary:
    """A way to fit, and a way to score rows: positive for the class, negative for the rest."""

    name: str
    fit: Callable[[Floats, Bools], Weights]
    score: Callable[[Weights, Floats], Floats]


def squared_distances(rows: Floats, others: Floats) -> Floats:
    """Shape (n_rows, n_others)."""
    return np.asarray(np.maximum(np.vecdot(rows, rows)[:, None] + np.vecdot(others, others) - 2 * rows @ others.T, 0))


def _fit_discriminant(features: Floats, wanted: Bools) -> Weights:
    from sklearn.covariance import ledoit_wolf

    means = np.array([features[~wanted].mean(axis=0), features[wanted].mean(axis=0)])
    covariance, _ = ledoit_wolf(features - means[wanted.astype(int)], assume_centered=True)
    slopes = np.linalg.lstsq(covariance, means[1] - means[0])[0]
    return {"slopes": slopes, "bias": np.array([-slopes @ means.mean(axis=0)])}


def _fit_logistic(features: Floats, wanted: Bools) -> Weights:
    from sklearn.linear_model import LogisticRegression

    model = LogisticRegression(class_weight="balanced", solver="newton-cholesky").fit(features, wanted)
    return {"slopes": model.coef_[0], "bias": model.intercept_}


def _linear(weights: Weights, features: Floats) -> Floats:
    return features @ weights["slopes"] + weights["bias"]


def _fit_bayes(features: Floats, wanted: Bools) -> Weights:
    sides = features[~wanted], features[wanted]
    floor = 1e-3  # of a standardised feature's variance, so that one which is constant in a class cannot decide alone
    return {
        "means": np.array([side.mean(axis=0) for side in sides]),
        "variances": np.array([side.var(axis=0) + floor for side in sides]),
    }


def _bayes(weights: Weights, features: Floats) -> Floats:
    misfit = ((features[:, None] - weights["means"]) ** 2 / weights["variances"] + np.log(weights["variances"])).sum(2)
    return np.asarray((misfit[:, 0] - misfit[:, 1]) / 2)


def _fit_neighbours(features: Floats, wanted: Bools) -> Weights:
    return {"rows": features, "wanted": wanted.astype(np.float64)}


def _neighbours(weights: Weights, features: Floats) -> Floats:
    """The log-odds among the nearest rows, each class's count scaled by its rarity and given one row's head start."""
    wanted = weights["wanted"]
    nearest = np.argsort(squared_distances(features, weights["rows"]), axis=1, kind="stable")[:, :NEIGHBOURS]
    hits = wanted[nearest].sum(axis=1)
    misses = nearest.shape[1] - hits
    return np.asarray(np.log((1 + hits / (2 * wanted.mean())) / (1 + misses / (2 - 2 * wanted.mean()))))


DISCRIMINANT = Binary("linear discriminant", _fit_discriminant, _linear)
LOGISTIC = Binary("logistic regression", _fit_logistic, _linear)
BAYES = Binary("naive Bayes", _fit_bayes, _bayes)
NEAREST = Binary("nearest neighbours", _fit_neighbours, _neighbours)
