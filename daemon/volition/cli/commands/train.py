"""`volition train`."""

from typing import Annotated

import typer


def command(
    files: Annotated[list[str], typer.Argument(metavar="[LABEL=]FILE...", help="Labelled recordings.")],
    profile: Annotated[str, typer.Option("--profile", metavar="NAME", help="Whose they are.")],
    recipe: Annotated[str, typer.Option("--recipe", metavar="R", help="The method.")] = "default",
) -> None:
    """Train a new model from labelled recordings. Creates the profile if need be."""
    from volition.files.reader import ReadOptions, read_labelled
    from volition.profiles.learning import train_profile
    from volition_models.recipes import get_recipe

    version = train_profile(profile, get_recipe(recipe), read_labelled(files, ReadOptions()))
    print(f"Model {version.number} of {profile} is now active.")
