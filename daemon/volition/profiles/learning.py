"""Training and retraining a person's model, and keeping what came of it."""

from collections.abc import Sequence

from volition.profiles.index import Version
from volition.profiles.signals import entry_for, keep_signal
from volition.profiles.store import open_profile
from volition_models.recipes.base import Recipe
from volition_models.recording import Recording
from volition_models.training.train import train


def train_profile(name: str, recipe: Recipe, recordings: Sequence[Recording]) -> Version:
    """A new model from scratch, which becomes the active one."""
    model = train(recipe, recordings)
    profile = open_profile(name, create=True)
    entries = [entry_for(recording, "training") for recording in recordings]
    for entry, recording in zip(entries, recordings, strict=True):
        keep_signal(profile, entry, recording)
    return profile.add_model(model, "training", entries)
