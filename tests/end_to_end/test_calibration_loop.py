"""A new person, from calibration through a failed check and retraining to a passed one, in real time."""

import subprocess
import threading
from contextlib import ExitStack, contextmanager

import numpy as np
import pytest
import pyxdf

from support.processes import running, volition
from support.streams import Tap
from volition.emulator import Emulator, session
from volition.emulator.faults import Schedule
from volition.profiles.signals import load_signal
from volition.profiles.store import open_profile

ALPHA_UV = 17
"""Enough to fail the first check wherever the cues fall in the simulated signal. At 10, some timings pass it."""


@contextmanager
def obeying(emulator, name):
    """The simulated person follows the cues, as under `volition emulate`."""
    stop = threading.Event()
    with ExitStack() as stack:
        markers = session.follow_markers(name, False, stack)
        thread = threading.Thread(target=session.run, args=(emulator, markers, Schedule([], 0, 0), stop.is_set))
        thread.start()
        stack.callback(thread.join)
        stack.callback(stop.set)
        yield


def make_drowsy(person):
    """Another day, with more alpha in both states. The calibration's model then takes everything for rest."""
    read, done = person.read, 0

    def drowsy(count):
        nonlocal done
        done += count
        return read(count) + ALPHA_UV * np.sin(2 * np.pi * 10 * np.arange(done - count, done) / person.rate_hz)

    person.read = drowsy


@pytest.mark.timeout(400)
def test_from_calibration_through_a_failed_check_to_a_passed_one(name):
    flags = ["--profile", "Zoë", "--name", name, "--no-window", "--blocks", 4, "--block-seconds", 5]
    with (
        Tap(name) as tap,
        Emulator() as emulator,
        obeying(emulator, name),
        running("run", "--name", name, "--port", emulator.port, stderr=subprocess.DEVNULL),
    ):
        tap.status_when(link="streaming")  # or the command may start a daemon of its own
        calibrated = volition("calibrate", *flags, "--settle-seconds", 0, input="1\n")
        assert calibrated.returncode == 0, calibrated.stderr
        assert "Verdict: " in calibrated.stdout
        for words in ("[4/4] RELAX", "\a", "really concentrating", "One moment"):  # a stage of training may pass unseen
            assert words in calibrated.stderr
        tap.status_when(model="Zoë, model 1")
        make_drowsy(emulator.person)
        checked = volition("check", *flags, "--yes")
        assert checked.returncode == 0, checked.stdout + checked.stderr
        index = open_profile("Zoë").index()
        tap.status_when(model=f"Zoë, model {index.active}")

    said = [checked.stdout.index(words) for words in ("Check not passed", "Model 2 of Zoë", "Check passed")]
    assert said == sorted(said)
    failed, passed = index.recordings[1], index.recordings[-1]
    active = index.version(index.active)  # a passed check is learned too, by a child of the model that passed it
    assert (failed.origin, failed.scored, passed.scored) == ("check", 1, active.parent)
    assert (active.recipe, active.learned) == ("default", (passed.id,))
    assert failed.figures.accuracy < 0.7 < passed.figures.accuracy
    assert index.models[1].parent == 1
    recordings = sorted((open_profile("Zoë").folder / "recordings").iterdir())
    assert len(recordings) == len(index.recordings)
    streams = {stream["info"]["type"][0]: stream["time_series"] for stream in pyxdf.load_xdf(recordings[-1])[0]}
    assert all(len(streams[kind]) for kind in ("EEG", "Decisions", "Status"))
    assert streams["Markers"][-2:] == [["rest"], ["end"]]


@pytest.mark.timeout(400)
def test_a_blink_calibration_that_is_killed_carries_on_where_it_was(name):
    flags = ["--profile", "Zoë", "--name", name, "--no-window", "--blocks", 4, "--block-seconds", 5]
    flags += ["--settle-seconds", 0]
    with (
        Tap(name) as tap,
        Emulator() as emulator,
        obeying(emulator, name),
        running("run", "--name", name, "--port", emulator.port, stderr=subprocess.DEVNULL),
    ):
        tap.status_when(link="streaming")
        with running("calibrate", *flags, "--strategy", "blink", "--yes", stderr=subprocess.PIPE) as first:
            assert any("[3/4] REST" in line for line in first.stderr)
            first.kill()
        assert "2 of 4 blocks done" in volition("profile", "history", "Zoë").stdout
        second = volition("calibrate", *flags, stdin=subprocess.DEVNULL)
        assert second.returncode == 0, second.stderr
        assert ("[2/4]" in second.stderr, "[4/4] BLINK" in second.stderr) == (False, True)
        tap.status_when(model="Zoë, model 1", strategy="blink")
    profile = open_profile("Zoë")
    copies = [load_signal(profile, entry) for entry in profile.index().recordings]
    assert [[span.label for span in copy.labels] for copy in copies] == [["rest", "intention"]] * 2
    assert "Unfinished" not in volition("profile", "history", "Zoë").stdout
