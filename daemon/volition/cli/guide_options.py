"""Options that `calibrate` and `check` share."""

from typing import Annotated

import typer

Person = Annotated[str | None, typer.Option("--profile", metavar="NAME", help="Who is wearing the headset.")]
NoWindow = Annotated[bool, typer.Option("--no-window", help="Do it all in the terminal, as when there is no display.")]
Blocks = Annotated[int | None, typer.Option("--blocks", metavar="N", help="How many cued blocks in all; even.")]
BlockSeconds = Annotated[float | None, typer.Option("--block-seconds", metavar="S", help="The length of each.")]
Yes = Annotated[bool, typer.Option("--yes", "-y", help="In the terminal, answer yes and never wait for the keyboard.")]
