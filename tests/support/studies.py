"""Small labelled recordings for tests of evaluation. They prove plumbing, never accuracy."""

import edfio
import numpy as np
from scipy.signal import lfilter

from volition_models.evaluation.study import Study
from volition_models.recording import Recording, Segment, Span

TONES_HZ = {"rest": 10, "intention": 22, "third": 34}


def blocks(labels, block_s=6, rate_hz=128, channels=("Fp1",), tone_uv=25, seed=0, wander=0.0):
    """Red noise, with each label's own tone in the last channel. `wander` makes the noise's colour and level drift."""
    random, size = np.random.default_rng(seed), round(block_s * rate_hz)
    white = random.normal(0, 4, (size * len(labels), len(channels)))
    time_s = np.arange(len(white)) / rate_hz
    knots_s = np.arange(0, time_s[-1] + 3, 3)
    samples = sum(
        lfilter([1], [1, -pole], white, axis=0)
        * np.exp(wander * np.interp(time_s, knots_s, random.normal(size=len(knots_s))))[:, None]
        for pole in (0.95, 0.8)
    )
    samples[:, -1] += tone_uv * np.sin(2 * np.pi * np.repeat([TONES_HZ[label] for label in labels], size) * time_s)
    spans = tuple(Span(n * block_s, (n + 1) * block_s, label) for n, label in enumerate(labels))
    return Recording(f"r{seed}", rate_hz, channels, (Segment(0.0, samples),), spans)


def study_of(*recordings, people=None):
    found = {span.label for recording in recordings for span in recording.labels}
    return Study(recordings, tuple(label for label in TONES_HZ if label in found), people or ("p",) * len(recordings))


def write_edf(path, recording, **renamed):
    path.parent.mkdir(parents=True, exist_ok=True)
    signals = [
        edfio.EdfSignal(samples, recording.rate_hz, label=name, physical_dimension="uV")
        for name, samples in zip(recording.channels, recording.segments[0].samples_uv.T, strict=True)
    ]
    notes = [
        edfio.EdfAnnotation(s.start_s, s.end_s - s.start_s, renamed.get(s.label, s.label)) for s in recording.labels
    ]
    edfio.Edf(signals, annotations=notes).write(path)
    return path


def probe(seconds=6):
    """Alpha that gives way to beta, in closed form, so that stored answers depend on no random generator."""
    ticks = np.arange(256.0 * seconds)
    hz = np.arange(1, 100, 0.7)[:, None]
    background = (12 / hz**0.8 * np.sin(2 * np.pi * hz * ticks / 256 + hz**2)).sum(axis=0)
    tones = np.sin(2 * np.pi * np.array([[10], [22]]) * ticks / 256) * [1 - ticks / len(ticks), ticks / len(ticks)]
    return Recording("probe", 256, ("Fp1",), (Segment(0.0, (background + 12 * tones.sum(axis=0))[:, None]),))
