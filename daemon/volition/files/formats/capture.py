"""Bytes as a serial port delivered them. Any file that is no other kind is tried as one."""

from dataclasses import replace

import numpy as np

from volition.devices.captures import read_capture, recognise
from volition.files.channels import Channel, choose
from volition.files.options import Job
from volition.files.source import Source, Timeline

_HEAD_BYTES = 1 << 20


def read(job: Job) -> Source:
    """What the daemon would have made of the bytes."""
    with job.path.open("rb") as file:
        make_parser = recognise(file.read(_HEAD_BYTES), str(job.path))
    if make_parser:
        job.check_size(job.path.stat().st_size / make_parser().packet_bytes)
    recording = read_capture(job.path.read_bytes(), str(job.path)) if make_parser else None
    if recording is None:
        raise job.error(
            "is not a kind of file that Volition reads. "
            "Give EDF, BDF, XDF, GDF, WAV, ARFF, CSV, xlsx, or a capture of a headset's bytes."
        )
    channels = [Channel(name, "uV") for name in recording.channels]
    chosen = choose(channels, job, live=0)
    segments = recording.segments
    firsts = np.cumsum([0, *(len(segment.samples_uv) for segment in segments[:-1])])
    timeline = Timeline(recording.rate_hz, firsts, np.array([segment.start_s for segment in segments]))
    values = np.concatenate([np.empty((0, len(chosen)), np.float32), *(s.samples_uv[:, chosen] for s in segments)])
    source = Source([channels[index] for index in chosen], values, timeline, limits_uv=recording.limits_uv)
    return replace(source, no_contact=list(recording.no_contact))
