"""Support vector machines with the three kernels in table 1 of Pazhanirajan and Dhanalakshmi."""

from enum import StrEnum
from functools import partial

import numpy as np

from volition_models.arrays import Bools, Floats, Weights
from volition_models.classifiers.binary import Binary, squared_distances

DEGREE = 3


class Kernel(StrEnum):
    """Each divides by the number of features, so that on standardised ones its argument is of the order of 1."""

    POLYNOMIAL = "polynomial"
    GAUSSIAN = "gaussian"
    SIGMOID = "sigmoid"


_SETTINGS: dict[Kernel, dict[str, object]] = {
    Kernel.POLYNOMIAL: {"kernel": "poly", "degree": DEGREE, "coef0": 1.0},
    Kernel.GAUSSIAN: {"kernel": "rbf"},
    Kernel.SIGMOID: {"kernel": "sigmoid", "coef0": -1.0},
}


def svm(kernel: Kernel) -> Binary:
    """A machine whose score is 0 on its hyperplane, and 1 or -1 on its margins."""
    return Binary(f"{kernel} SVM", partial(_fit, kernel), partial(_score, kernel))


def _fit(kernel: Kernel, features: Floats, wanted: Bools) -> Weights:
    from sklearn.svm import SVC

    machine = SVC(gamma="auto", class_weight="balanced", **_SETTINGS[kernel]).fit(features, wanted)
    return {"vectors": machine.support_vectors_, "duals": machine.dual_coef_[0], "bias": machine.intercept_}


def _score(kernel: Kernel, weights: Weights, features: Floats) -> Floats:
    vectors = weights["vectors"]
    if kernel is Kernel.GAUSSIAN:
        likeness = np.exp(-squared_distances(features, vectors) / vectors.shape[1])
    else:
        products = features @ vectors.T / vectors.shape[1]
        likeness = (products + 1) ** DEGREE if kernel is Kernel.POLYNOMIAL else np.tanh(products - 1)
    return np.asarray(likeness @ weights["duals"] + weights["bias"])
