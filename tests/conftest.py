"""Keeps every test, and every process that a test starts, on loopback and out of the user's own folders."""

import os
import uuid
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parents[1]
os.environ["LSLAPICFG"] = str(ROOT / "tests" / "lsl-loopback.cfg")
os.environ["VOLITION_PORTS"] = ""  # no test may open a real serial port
os.environ["SDL_AUDIODRIVER"] = "dummy"
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty VOLITION_HOME."""
    monkeypatch.setenv("VOLITION_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings, which is not part of the project."""
    folder = Path(os.environ.get("VOLITION_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"the real recordings are not at {folder}; set VOLITION_DATA to their folder")
    return folder


@pytest.fixture
def name():
    """A stream prefix that no other test or run uses."""
    return f"test-{uuid.uuid4().hex[:10]}"
