"""`volition status`."""

from typing import Annotated

import typer

from volition.cli.options import Name, Network

_PATIENCE_S = 4.0


def command(
    name: Name = None,
    network: Network = None,
    once: Annotated[bool, typer.Option("--once", help="Show it once. This is the default into a pipe.")] = False,
    seconds: Annotated[float | None, typer.Option(metavar="N", min=0, help="Follow it for this long.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one sample of the status stream.")] = False,
) -> None:
    """Show the running daemon's link, signal and decisions, live."""
    import json
    import sys
    import time

    from rich.console import Console

    from volition.cli.live_view import as_table, watch
    from volition.cli.stopping import Stop
    from volition.settings import load_settings
    from volition.streams.client import Client
    from volition_models.errors import VolitionError

    stop = Stop()
    settings = load_settings(name=name, network=network)
    title = f"Volition: {settings.name}"
    with Client(settings.name, settings.network) as client:
        started_s = time.monotonic()
        if not (once or as_json) and (seconds is not None or sys.stdout.isatty()):
            watch(client, title, lambda: stop() or (seconds is not None and time.monotonic() - started_s >= seconds))
            return
        heard = False
        while (client.status().link == "absent" or not heard) and time.monotonic() - started_s < _PATIENCE_S:
            heard |= bool(client.decisions(0.05))
        if (status := client.status()).link == "absent":
            raise VolitionError(f"No daemon named {settings.name!r} is running. Start one with `volition run`.")
        if as_json:
            print(json.dumps(status.details))
        else:
            Console().print(as_table(status, client.current(), title))
