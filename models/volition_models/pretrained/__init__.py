"""The model that ships with Volition. MODEL-CARD.md, beside it, says what it is worth."""

from importlib.resources import files

from volition_models.model import Model


def pretrained_model() -> Model:
    """The model used when no profile is named."""
    return Model.from_bytes((files(__name__) / "model.npz").read_bytes(), "The pretrained model")
