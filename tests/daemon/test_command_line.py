import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
import typer

from support.processes import until, volition
from volition.cli.app import build
from volition.logs import MOST_BYTES, explain_failure
from volition.service.launch import own_daemon


@pytest.fixture
def no_liblsl(tmp_path):
    (tmp_path / "pylsl.py").write_text("raise RuntimeError('LSL binary library file was not found.')")
    return {**os.environ, "PYTHONPATH": str(tmp_path)}


def test_help_works_without_liblsl_and_a_command_says_what_to_do(no_liblsl):
    assert "calibrate" in volition("--help", env=no_liblsl).stdout
    refused = volition("run", env=no_liblsl)
    assert refused.returncode == 1
    assert "PYLSL_LIB" in refused.stderr
    assert len(refused.stderr.splitlines()) == 1


def test_a_clean_windows_machine_is_told_of_the_runtime_that_liblsl_needs(no_liblsl, tmp_path):
    words = "You may need to download and install the latest Microsoft Visual C++ Redistributable."
    (tmp_path / "pylsl.py").write_text(f"raise RuntimeError({words!r})")
    advice = volition("run", env=no_liblsl).stderr
    assert "Visual C++ Redistributable" in advice
    assert "PYLSL_LIB" not in advice


@pytest.mark.skipif(sys.platform != "linux", reason="pylsl has a library of its own elsewhere")
def test_a_pylsl_that_came_without_liblsl_gets_mne_lsl_s(tmp_path):
    shutil.copytree(Path(find_spec("pylsl").origin).parent, tmp_path / "pylsl", ignore=shutil.ignore_patterns("*.so*"))
    script = "import os; from volition.streams.lsl import pylsl; print(pylsl().lib.libpath, os.getenv('PYLSL_LIB'))"
    environment = {key: value for key, value in os.environ.items() if key != "PYLSL_LIB"}
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True)
    assert "mne_lsl" in said
    assert said.endswith(" None\n")


def test_help_lists_every_command_by_who_uses_it_with_its_whole_summary():
    shown = " ".join(volition("--help").stdout.split())
    for name, command in typer.main.get_command(build()).commands.items():
        summary = " ".join(command.help.partition("\n\n")[0].split())
        assert f"{name} {summary}".replace("- ", "-") in shown.replace("- ", "-")
    assert shown.index("At the bedside:") < shown.index(" calibrate ") < shown.index("For researchers:")


def loaded_by(code):
    script = f"{code}\nimport sys; print(*{{name.split('.')[0] for name in sys.modules}})"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


def test_help_loads_nothing_heavy():
    assert not loaded_by("from volition.cli.app import build; build()") & {"numpy", "pylsl", "rich", "pygame"}


def test_the_live_path_needs_numpy_alone():
    loaded = loaded_by(
        "import volition.service.worker, volition.service.daemon, volition.acquisition.link\n"
        "import typer.main, volition.cli.app as app, volition_models.recipes as r\n"
        "typer.main.get_command(app.build('run')).commands['run'].make_context('run', ['--strategy=blink'])\n"
        "r.recipe_names()"
    )
    assert "numpy" in loaded
    assert not loaded & {"scipy", "sklearn", "matplotlib", "edfio", "rich", "pygame", "pydantic"}


def test_an_unexpected_failure_is_a_sentence_and_its_log_stays_bounded(home):
    for _ in range(12):
        sentence = explain_failure(ValueError("x" * 500_000))
    assert str(home / "logs" / "failures.log") in sentence
    assert "xxx" not in sentence
    assert "ValueError" in (home / "logs" / "failures.log").read_text()
    assert sum(path.stat().st_size for path in (home / "logs").iterdir()) <= 3 * MOST_BYTES


def test_the_unit_restarts_the_daemon_and_blocks_the_network_unless_it_is_wanted(home):
    unit = volition("service").stdout
    assert {"Restart=always", "IPAddressDeny=any", "IPAddressAllow=localhost"} <= set(unit.splitlines())
    home.mkdir()
    (home / "settings.toml").write_text("network = true")
    assert "IPAddress" not in volition("service").stdout


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd")
def test_systemd_accepts_the_unit(tmp_path, monkeypatch):
    monkeypatch.setenv("VOLITION_HOME", str(tmp_path / '100% "Zoë"'))
    (tmp_path / "volition.service").write_text(volition("service").stdout)
    checked = subprocess.run(
        ["systemd-analyze", "verify", tmp_path / "volition.service"], capture_output=True, text=True
    )
    assert checked.returncode == 0
    assert "volition.service" not in checked.stderr


def test_a_background_daemon_s_last_words_survive_a_code_page(name, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    with own_daemon(f"--name={name}", "--profile=Zoë 李") as daemon:
        assert "no profile called 'Zoë 李'" in until(daemon.failure)


def test_doctor_notices_a_misnamed_settings_file_and_a_folder_that_cannot_be_written(home):
    home.mkdir()
    (home / "settings.toml.txt").write_text("baud = 57600")
    assert "Take .txt off" in volition("doctor").stdout
    if Path("/proc/self").exists():  # not even root can make a file there
        assert (
            "Nothing can be saved" in volition("doctor", env={**os.environ, "VOLITION_HOME": "/proc/volition"}).stdout
        )
