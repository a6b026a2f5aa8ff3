"""Sets up `.venv` in the checkout, for the scripts that must work with nothing but Python installed."""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
INTERPRETER = "Scripts/python.exe" if os.name == "nt" else "bin/python"
PYTHON = VENV / INTERPRETER


def step(command: "list[str | Path]", failure: str) -> None:
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit(failure)


def set_up(*groups: str) -> Path:
    """The environment's Python, with Volition and these dependency groups installed. Quick once it is done."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is the one that older Pythons get to run
        sys.exit(f"Volition needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    import tomllib

    project = (ROOT / "pyproject.toml").read_bytes()
    wanted = [item for group in groups for item in tomllib.loads(project.decode())["dependency-groups"][group]]
    fingerprint = hashlib.sha256(project + os.fsencode(ROOT)).hexdigest()
    stamps = [VENV / f"installed-{group}" for group in ("volition", *groups)]
    if PYTHON.exists() and all(stamp.exists() and stamp.read_text() == fingerprint for stamp in stamps):
        return PYTHON

    print(f"Setting up {VENV}. The first time takes a minute or two.", file=sys.stderr)
    if not PYTHON.exists() or subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode:
        step(
            [sys.executable, "-m", "venv", "--clear", VENV],
            "Python could not make an environment. On Debian or Ubuntu, install the python3-venv package.",
        )
    step(
        [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", ".", *wanted],
        "The libraries could not be installed. Check the internet connection and run this again.",
    )
    for stamp in stamps:
        stamp.write_text(fingerprint)
    return PYTHON


def hand_over(python: Path, *args: str) -> None:
    """Become that Python, so that signals and the exit status are its own. Windows can only wait for it."""
    if os.name != "nt":
        os.execv(python, [str(python), *args])
    signal.signal(signal.SIGINT, lambda *_: None)  # the child hears Ctrl-C too; an interrupted `call` would kill it
    sys.exit(subprocess.call([str(python), *args]))
