"""The folder that holds profiles, settings and logs."""

import os
from pathlib import Path


def home() -> Path:
    """`VOLITION_HOME`, or the system's place for a user's data. It may not exist yet."""
    if chosen := os.environ.get("VOLITION_HOME"):
        return Path(chosen).expanduser().absolute()
    import platformdirs

    return platformdirs.user_data_path("volition", appauthor=False)


def private_folder(name: str) -> Path:
    """A folder in the home that only its owner can open, made if need be."""
    home().mkdir(mode=0o700, parents=True, exist_ok=True)
    folder = home() / name
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder
