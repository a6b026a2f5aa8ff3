"""Whose model a daemon should use. The choice is the *name* of an empty file, so it can change on a full disk.

The daemon records its own `--profile` here as it starts. Every worker follows this alone, so one that is restarted
cannot come back with anyone but the latest choice.
"""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from volition.atomic import write_failure
from volition.home import home
from volition.names import digest
from volition.profiles.store import Profile
from volition_models.states import Strategy

_PREFIX = ".selected-"
REMOVED = "removed"
"""Stands for the folder of a person who has been deleted. No real folder's name lacks a hash."""


@dataclass(frozen=True)
class ModelChoice:
    """One daemon's choice."""

    folder: str = ""
    """The name of the person's folder; empty for nobody."""
    strategy: Strategy = Strategy.CONCENTRATE
    """Whose pretrained model to use for nobody."""


def selection_of(profile: Profile | None, strategy: Strategy | None = None) -> ModelChoice:
    """The choice of that person, or of nobody with that strategy."""
    return ModelChoice(profile.folder.name) if profile else ModelChoice("", strategy or Strategy.CONCENTRATE)


def select(name: str, profile: Profile | None, strategy: Strategy | None = None) -> None:
    """Tell the daemon with that stream prefix whose model to use."""
    wanted = selection_of(profile, strategy)
    path = home() / f"{_PREFIX}{digest(name)}.{wanted.strategy}.{wanted.folder or 'nobody'}"
    try:
        home().mkdir(mode=0o700, parents=True, exist_ok=True)
        for earlier in _files(digest(name)):
            with suppress(FileNotFoundError):  # another program chose at the same moment
                Path(earlier).replace(path)
        path.touch(0o600)
    except OSError as error:
        raise write_failure(home(), error) from error


def selected(name: str, within: Path | None = None) -> tuple[ModelChoice, int] | None:
    """That daemon's choice, and when it was made, in nanoseconds. None if there is none.

    A caller that asks often can give the home as `within`, which is slow to work out.
    """
    found = []
    for file in _files(digest(name), within):
        with suppress(OSError, ValueError):
            _, strategy, folder = file.name.removeprefix(_PREFIX).split(".")
            found.append(
                (ModelChoice("" if folder == "nobody" else folder, Strategy(strategy)), file.stat().st_mtime_ns)
            )
    return max(found, key=lambda choice: choice[1], default=None)


def redirect(folder: str, to: str) -> None:
    """Make every daemon that chose one folder follow it to another."""
    for path in map(Path, _files("")):
        if path.suffix == f".{folder}":
            with suppress(FileNotFoundError):
                path.replace(path.with_suffix(f".{to}"))


def _files(key: str, within: Path | None = None) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(within or home()) as files:
            return [file for file in files if file.name.startswith(_PREFIX + key)]
    except OSError:
        return []
