"""Progress of training, on standard error."""

import sys


def show_progress(share: float, doing: str) -> None:
    """One line for each step."""
    print(f"{share:4.0%}  {doing}", file=sys.stderr, flush=True)
