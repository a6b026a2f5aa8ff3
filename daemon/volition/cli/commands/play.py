"""`volition play`."""

from typing import Annotated

import typer

from volition.cli.options import Name, Network, Profile


def command(
    profile: Profile = None,
    name: Name = None,
    network: Network = None,
    seconds: Annotated[float | None, typer.Option(min=0, metavar="N", help="Close after this long.")] = None,
    full_screen: Annotated[
        bool | None, typer.Option("--full-screen/--windowed", help="Fill the screen.  [default: as last time]")
    ] = None,
) -> None:
    """Play, going straight into a round. Uses the running daemon, or starts and stops its own."""
    from volition.cli.window import open_window

    open_window("play", name=name, profile=profile, network=network, seconds=seconds, full_screen=full_screen)
