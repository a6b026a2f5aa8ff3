"""`volition record` on the real daemon: to the end, killed, and out of room."""

import os
import subprocess
from contextlib import closing

import numpy as np
import pytest
import pyxdf

from support.processes import running, until, volition
from support.streams import Tap
from volition.emulator import Emulator
from volition.streams.lsl import pylsl
from volition.streams.outlets import MarkerOutlet

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL and a limit on file size")


def streams_of(path):
    streams, _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
    return {stream["info"]["type"][0]: stream for stream in streams}


def limit_files_to_30_kb():
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))


def test_recordings_survive_a_kill_and_a_full_disk(name, tmp_path):
    clock = pylsl().local_clock
    piped = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    whole_path, killed_path, full_path = (tmp_path / f"{stem}.xdf" for stem in ("whole", "killed", "full"))
    with (
        Emulator() as emulator,
        running("run", "--name", name, "--port", emulator.port, stderr=subprocess.DEVNULL),
        closing(MarkerOutlet(name)) as markers,
        running("record", killed_path, "--name", name, **piped) as killed,
        running("record", whole_path, "--name", name, "--seconds", 6, **piped) as whole,
        running("record", full_path, "--name", name, preexec_fn=limit_files_to_30_kb, **piped) as full,
        Tap(name) as tap,
    ):
        assert "Recording to" in killed.stderr.readline()
        until(lambda: markers.push("cue:hello") or b"cue:hello" in killed_path.read_bytes(), "markers in the file")
        tap.deciding()
        for label, seconds in (("intention", 5.5), ("rest", 7)):
            emulator.person.concentrating = label == "intention"
            markers.push(label)
            until(lambda end_s=markers.last_stamp + seconds: clock() > end_s)
        heard_s = tap.eeg[1][-1]
        killed.kill()
        assert (whole.wait(60), full.wait(60)) == (0, 1)
        assert "disk is full" in full.stderr.read()
        samples_uv, stamps = tap.eeg

    for path in (whole_path, killed_path, full_path):
        streams = streams_of(path)
        assert set(streams) == {"EEG", "Decisions", "Status", "Markers"}
        assert ("footer" in streams["EEG"]) == (path == whole_path)
        assert len(streams["EEG"]["time_stamps"]) > 512
    eeg = streams_of(killed_path)["EEG"]
    assert heard_s - eeg["time_stamps"][-1] < 1.5
    first_s, last_s = max(stamps[0], eeg["time_stamps"][0]), min(stamps[-1], eeg["time_stamps"][-1])
    shared = [(first_s <= times) & (times <= last_s) for times in (stamps, eeg["time_stamps"])]
    np.testing.assert_array_equal(samples_uv[shared[0]], eeg["time_series"][shared[1]])
    trained = volition("train", killed_path, "--profile", "Ann", "--recipe", "paper")
    assert "Model 1 of Ann is now active" in trained.stdout, trained.stderr
