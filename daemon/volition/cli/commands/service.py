"""`volition service`."""


def command() -> None:
    """Print a systemd unit that keeps the daemon running.

    It runs as you, with your settings file, and blocks all traffic but loopback unless that file has `network = true`.
    """
    import getpass
    import sys

    from volition.home import home
    from volition.service.unit import systemd_unit
    from volition.settings import load_settings

    print(systemd_unit(getpass.getuser(), home(), sys.executable, load_settings().network), end="")
