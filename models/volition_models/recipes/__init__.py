"""The registry of recipes. `a-b` is the module `a_b.py`, which is imported only when it is asked for.

A module's `REVISIONS` are its live recipes, oldest first. Its `PUBLISHED`, if it has one, runs as the paper has it.
"""

import importlib
from types import ModuleType

from volition_models.errors import VolitionError
from volition_models.recipes.base import BaseRecipe, Recipe
from volition_models.states import Strategy

NAMES = ("default", "blink", "paper", "paper-all", "bior-bands", "db4-stats", "xcorr-vote", "lpcc-svm", "csp-lda")


def _module(name: str) -> ModuleType:
    if name not in NAMES:
        raise VolitionError(f"There is no recipe called {name!r}. Choose one of: {', '.join(NAMES)}.")
    return importlib.import_module(f"{__name__}.{name.replace('-', '_')}")


def recipe_names() -> list[str]:
    """Every recipe that can be trained into a profile."""
    return [name for name in NAMES if _module(name).REVISIONS]


def get_recipe(name: str, revision: int | None = None) -> Recipe:
    """That revision of a live recipe, or its newest."""
    revisions: tuple[Recipe, ...] = _module(name).REVISIONS
    if not revisions:
        raise VolitionError(f"{name} needs several channels, so it cannot run live. Evaluate it without --live.")
    for recipe in reversed(revisions):
        if revision in (None, recipe.revision):
            return recipe
    raise VolitionError(f"Revision {revision} of the {name!r} recipe is newer than this Volition. Please upgrade.")


def successor(recipe: Recipe) -> Recipe:
    """The newest revision that can go on learning from this one's weights and features."""
    newest = get_recipe(recipe.name)
    return newest if newest.feature_revision == recipe.feature_revision else recipe


def recipe_for(strategy: Strategy | None, name: str = "default") -> Recipe:
    """The newest recipe for `--strategy` and `--recipe`. For blinking, `default` stands for `blink`."""
    recipe = get_recipe("blink" if (strategy, name) == (Strategy.BLINK, "default") else name)
    if strategy not in (None, recipe.strategy):
        raise VolitionError(f"The {name!r} recipe is not for the {strategy} strategy. Leave out one of the two.")
    return recipe


def find_recipe(spelling: str, live: bool = False) -> BaseRecipe:
    """A recipe to study, as in `lpcc-svm:kernel=sigmoid`: as published or, if `live`, as a profile would run it."""
    name, *settings = (part.strip() for part in spelling.split(":"))
    published: BaseRecipe | None = None if live else getattr(_module(name), "PUBLISHED", None)
    return (published or get_recipe(name)).with_options(settings)
