"""A trained model, and its file: a NumPy `.npz` archive of float arrays plus one JSON header. Never a pickle."""

import io
import json
import zipfile
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from volition_models.arrays import Weights
from volition_models.errors import VolitionError
from volition_models.npz import read_npz
from volition_models.recipes import get_recipe
from volition_models.recipes.base import DEFAULT_PACE, Recipe

FORMAT = "volition-model"
VERSION = 1
_HEADER = "header.json"
MOST_MODEL_BYTES = 64 << 20


@dataclass(frozen=True, eq=False)
class Model:
    """A recipe with what it learned."""

    recipe: Recipe
    weights: Weights
    info: dict[str, Any] = field(default_factory=dict)
    """Notes for people, as JSON: what it was trained on, how it scored. Decoding never reads them."""

    def decides_as(self, other: "Model") -> bool:
        """Whether the two have the same recipe and weights."""
        return (
            self.recipe is other.recipe
            and self.weights.keys() == other.weights.keys()
            and all(np.array_equal(array, other.weights[name]) for name, array in self.weights.items())
        )

    def to_bytes(self) -> bytes:
        """The model file. Equal models give equal bytes."""
        header = {"format": FORMAT, "version": VERSION, "recipe": self.recipe.name, "revision": self.recipe.revision}
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            # A bare ZipInfo carries a fixed date, where a name would be given today's.
            archive.writestr(zipfile.ZipInfo(_HEADER), json.dumps({**header, "info": self.info}, indent=1))
            for name, array in sorted(self.weights.items()):
                with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as member:
                    np.save(member, np.array(array, "<f8", order="C"), allow_pickle=False)
        return file.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes, name: str = "The model file") -> "Model":
        """Read a model file and try it on one window, so that a damaged one fails here and not at the bedside."""
        try:
            header, weights = _unpack(data)
            if header["version"] > VERSION:
                raise VolitionError(f"{name} was made by a newer Volition. Please upgrade.")
            model = cls(get_recipe(header["recipe"], header["revision"]), weights, dict(header["info"]))
            model._try_out()
        except VolitionError:
            raise
        except Exception as error:  # zipfile, zlib, NumPy and the recipe each fail in their own ways on bad bytes
            raise VolitionError(f"{name} is damaged or is not a model. Roll back or train again.") from error
        return model

    def _try_out(self) -> None:
        window = 20 * np.sin(np.arange(self.recipe.window, dtype=np.float64) ** 1.5)
        with np.errstate(divide="raise", invalid="raise"):
            self.recipe.decision_stage(self.weights, DEFAULT_PACE).push(1, [0], self.recipe.features(window[None]))


def _unpack(data: bytes) -> tuple[dict[str, Any], Weights]:
    weights = read_npz(data, MOST_MODEL_BYTES)
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open(_HEADER) as file:
        header = json.loads(file.read(MOST_MODEL_BYTES))
    if header["format"] != FORMAT or not all(np.isfinite(array).all() for array in weights.values()):
        raise ValueError("not a model")
    return header, weights
