"""Recipes for study, by name and with options: `lpcc-svm:kernel=sigmoid:unknown=0.5`."""

from dataclasses import fields, replace
from enum import StrEnum
from math import isfinite
from typing import Any

from volition_models.errors import VolitionError
from volition_models.evaluation.study import AnyRecipe
from volition_models.recipes import get_recipe, recipe_names
from volition_models.recipes.bior_bands import BiorBands
from volition_models.recipes.csp_lda import CspLda
from volition_models.recipes.db4_stats import Db4Stats
from volition_models.recipes.lpcc_svm import LpccSvm
from volition_models.recipes.method import Method
from volition_models.recipes.xcorr_vote import XcorrVote

METHODS: dict[str, Method] = {m.name: m for m in (BiorBands(), Db4Stats(), XcorrVote(), LpccSvm(), CspLda())}
_SECONDS = (0.001, 3600.0)


def study_names() -> list[str]:
    """Those that only run live, then the published methods."""
    return [*(name for name in recipe_names() if name not in METHODS), *METHODS]


def find_recipe(spelling: str, live: bool = False) -> AnyRecipe:
    """A published method as its paper has it or, if `live`, as a profile would run it."""
    name, *settings = (part.strip() for part in spelling.split(":"))
    if name not in study_names():
        raise VolitionError(f"There is no recipe called {name!r}. Choose from: {', '.join(study_names())}.")
    if name in METHODS and not live:
        return replace(METHODS[name], **dict(_option(METHODS[name], setting) for setting in settings))
    if name not in recipe_names():
        raise VolitionError(f"{name} needs several channels, so it cannot run live. Leave out --live.")
    if settings:
        raise VolitionError(f"Run live, {name} has no options. Give its name alone.")
    return get_recipe(name)


def _option(method: Method, setting: str) -> tuple[str, Any]:
    key, _, text = (part.strip() for part in setting.partition("="))
    keys = [field.name for field in fields(method)]
    if key not in keys or not text:
        raise VolitionError(
            f"{method.name} cannot take {setting!r}. Write OPTION=VALUE, with one of: {', '.join(keys)}."
        )
    kind = type(getattr(method, key))
    try:
        value = kind(text.casefold() if issubclass(kind, StrEnum) else text)
    except ValueError:
        value = None
    least, most = _SECONDS
    if key.endswith("_s") and not (value and least <= value <= most):
        raise VolitionError(f"{key} cannot be {text!r}. Give seconds, from {least:g} to {most:g}.")
    if value is None or (kind is float and not isfinite(value)):
        wanted = f"one of: {', '.join(kind)}" if issubclass(kind, StrEnum) else "a number"
        raise VolitionError(f"{key} cannot be {text!r}. Give {wanted}.")
    return key, value
