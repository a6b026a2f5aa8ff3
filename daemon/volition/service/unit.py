"""The systemd unit that keeps the daemon running and its streams on this machine."""

from pathlib import Path

_UNIT = """\
[Unit]
Description=Volition bedside brain-computer interface
After=bluetooth.target
StartLimitIntervalSec=0

[Service]
User={user}
Environment={home}
ExecStart={python} -m volition run
Restart=always
RestartSec=2
TimeoutStopSec=5
NoNewPrivileges=yes
UMask=0077
{firewall}
[Install]
WantedBy=multi-user.target
"""
_FIREWALL = """\
# LSL's data ports listen on every interface, whatever LSL is told.
IPAddressDeny=any
IPAddressAllow=localhost
"""


def _quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("%", "%%")
    return f'"{escaped}"'


def systemd_unit(user: str, home: Path, python: str, network: bool) -> str:
    """A system unit: systemd does not filter the addresses of a user's own units."""
    return _UNIT.format(
        user=user.replace("%", "%%"),
        home=_quoted(f"VOLITION_HOME={home}"),
        python=_quoted(python),
        firewall="" if network else _FIREWALL,
    )
