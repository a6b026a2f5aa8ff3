"""Phan et al. 2017 before their selection: the same network on all 33 candidate features."""

from volition_models.arrays import Floats
from volition_models.features.phan_candidates import NAMES, candidate_features
from volition_models.recipes.paper import Paper


class PaperAll(Paper):
    """The `paper-all` recipe."""

    name = "paper-all"
    feature_names = NAMES

    def features(self, windows: Floats) -> Floats:
        return candidate_features(windows)


REVISIONS = (PaperAll(),)
