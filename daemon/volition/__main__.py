"""The `volition` command, and `python -m volition`."""

import sys


def main() -> None:
    """Ctrl-C may come before the command line has even loaded."""
    try:
        from volition.cli import app

        app.main()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
