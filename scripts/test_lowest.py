"""Run the tests on the oldest libraries that we allow: `python3 scripts/test_lowest.py [pytest's arguments]`.

Each `>=` in pyproject.toml is pinned in an environment that is thrown away afterwards. Use the oldest Python that we
allow too: old releases have no wheels for newer ones.
"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from environment import INTERPRETER, ROOT, step


def requirements() -> list[str]:
    """Every dependency and extra at its lower bound, and the test tools at whatever version fits those."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    extras = [item for extra in settings["project"]["optional-dependencies"].values() for item in extra]
    pins = [item.replace(">=", "==") for item in settings["project"]["dependencies"] + extras]
    return [*pins, *settings["dependency-groups"]["test"]]


def main() -> int:
    with tempfile.TemporaryDirectory(prefix="volition-lowest-") as folder:
        python = Path(folder) / INTERPRETER
        wanted = requirements()
        print("Installing", *wanted, file=sys.stderr)
        step([sys.executable, "-m", "venv", folder], "Python could not make an environment.")
        step(
            [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", ".", *wanted],
            "The lowest versions could not be installed together. Raise the bound that pip names above.",
        )
        return subprocess.call([python, "-m", "pytest", *sys.argv[1:]], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main())
