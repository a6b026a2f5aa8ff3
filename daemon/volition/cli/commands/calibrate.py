"""`volition calibrate`."""

from typing import Annotated

import typer

from volition.cli.guide_options import Blocks, BlockSeconds, NoWindow, Person, Yes
from volition.cli.options import Name, Network


def command(
    profile: Person = None,
    protocol: Annotated[
        str, typer.Option(metavar="P", help="alternating: twelve blocks of 20 s. paper: 60 s of each state.")
    ] = "alternating",
    no_window: NoWindow = False,
    blocks: Blocks = None,
    block_s: BlockSeconds = None,
    settle_s: Annotated[
        float | None, typer.Option("--settle-seconds", metavar="S", help="Time to get used to the headset first.")
    ] = None,
    recipe: Annotated[str, typer.Option(metavar="R", help="The method to train.")] = "default",
    yes: Yes = False,
    name: Name = None,
    network: Network = None,
) -> None:
    """Record a person concentrating and relaxing, train their model, and say how good it is."""
    from volition.bedside.plan import calibration_plan
    from volition.cli.guide import guide, in_window, whose
    from volition.profiles.store import open_profile
    from volition.settings import load_settings
    from volition_models.recipes import get_recipe

    settings = load_settings(name=name, profile=profile, network=network)
    calibration_plan(protocol, blocks, block_s, settle_s)  # a mistake is reported before anything is made or opened
    get_recipe(recipe)
    if settings.profile is not None:
        open_profile(settings.profile, create=True)
    if in_window(no_window):
        from volition.cli.window import open_window

        verdict = open_window(
            "calibrate",
            name=name,
            profile=profile,
            network=network,
            protocol=protocol,
            blocks=blocks,
            block_s=block_s,
            settle_s=settle_s,
            recipe=recipe,
        )
        if verdict:
            print("\n".join(verdict.lines))
        return
    guide(
        whose(settings),
        lambda bedside: bedside.calibrate(protocol, blocks=blocks, block_s=block_s, settle_s=settle_s, recipe=recipe),
        unattended_tries=1 if yes else None,
    )
