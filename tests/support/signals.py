"""Signals and models for tests of plumbing. They say nothing about accuracy."""

from functools import cache

import numpy as np
from hypothesis import strategies as st

from volition.emulator.person import simulated_recording
from volition_models.recipes import get_recipe
from volition_models.training.train import train

chunk_sizes = st.lists(st.integers(0, 700), min_size=1, max_size=12).filter(lambda sizes: sum(sizes) > 20)


def in_chunks(sequence, sizes):
    """`sequence` cut into pieces of these sizes, over and over."""
    start = 0
    while start < len(sequence):
        for size in sizes:
            yield sequence[start : start + size]
            start += size


def simulated(seconds, rate_hz=256, label="rest", seed=1):
    """One channel of a simulated person, in microvolts."""
    return np.array(simulated_recording([(label, seconds)], rate_hz, seed).segments[0].samples_uv[:, 0], np.float64)


def fixed_signal():
    """Alpha that gives way to beta at 10 s, on a background, hum and an offset, from no generator that could change."""
    time_s = np.arange(20 * 256) / 256
    rhythm = np.where(time_s < 10, 9 * np.sin(2 * np.pi * 10 * time_s), 5 * np.sin(2 * np.pi * 21 * time_s))
    hz = np.arange(1, 100)[:, None] * 0.987
    background = (3 / hz**0.8 * np.sin(2 * np.pi * hz * time_s + hz**2)).sum(axis=0)
    return rhythm + background + 30 * np.sin(2 * np.pi * 50 * time_s) + 100


@cache
def simulated_model(recipe="paper"):
    return train(get_recipe(recipe), [simulated_recording([("rest", 20), ("intention", 20)] * 2)])
