"""Options that several commands share."""

from typing import Annotated

import typer

Name = Annotated[
    str | None, typer.Option("--name", metavar="NAME", help="Prefix of the streams' names.  [default: volition]")
]
Profile = Annotated[
    str | None, typer.Option("--profile", metavar="NAME", help="Whose model to use.  [default: the pretrained one]")
]
Network = Annotated[
    bool | None, typer.Option("--network/--no-network", help="Let streams be found across the network, unencrypted.")
]
