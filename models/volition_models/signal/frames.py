"""The part of decoding that is the same for every model: 256 Hz, whole hops, and a verdict on each window."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil

import numpy as np

from volition_models.arrays import Floats, Samples
from volition_models.recording import Recording, Segment
from volition_models.signal.quality import QualityMonitor
from volition_models.signal.resampling import Resampler
from volition_models.signal.windows import HOP, RATE_HZ, WINDOW, Windower
from volition_models.states import Signal, Strategy

_PIECE_S = 8.0
"""Offline, signal goes through in pieces that keep memory flat and the windows in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Frames:
    """What one push completed. The other fields have an entry for each of the last windows that end in `samples`."""

    samples: Floats
    """A whole number of hops at 256 Hz."""
    time_s: Floats
    """Each window's end, from the start of the run."""
    last_sample: list[int]
    """The input sample, counted from 0 at the start of the run, that completed each window."""
    signal: list[Signal]
    quality: Floats
    swamped: list[bool]
    """Whether very large blinks hide the EEG of a window that is otherwise sound."""

    def quality_for(self, strategy: Strategy) -> Floats:
        """`quality`, but zero where that strategy cannot be read."""
        hidden = any(self.swamped) and strategy is not Strategy.BLINK
        return np.where(self.swamped, 0.0, self.quality) if hidden else self.quality

    @property
    def usable_hops(self) -> list[bool]:
        """For each hop of `samples`, whether it ends a window that is not withheld."""
        early = len(self.samples) // HOP - len(self.quality)
        return [False] * early + [quality > 0 for quality in self.quality.tolist()]


class Framer:
    """Frames one unbroken run of signal. After a gap, make a new one."""

    def __init__(self, rate_hz: float, limits_uv: tuple[float, float] | None = None) -> None:
        self._resampler = Resampler(rate_hz)
        self._monitor = QualityMonitor(limits_uv)
        self._windower = Windower()
        self._spare: Floats = np.empty(0)
        self._framed = 0
        self._taken = 0

    @property
    def samples_to_next_window(self) -> int:
        """How many more input samples complete a window. A live reader can sleep until it has that many."""
        return self._resampler.inputs_for(max(WINDOW, self._framed + HOP)) - self._taken

    def push(self, samples_uv: Samples, contact: bool = True) -> Frames:
        """Take finite samples, shape (n_samples,). `contact` is false while the headset says its electrode is off."""
        held = np.concatenate((self._spare, self._resampler.push(samples_uv)))
        whole = len(held) - len(held) % HOP
        samples, self._spare = held[:whole], held[whole:]
        self._taken += len(samples_uv)
        self._framed += whole
        windows = self._windower.push(samples)
        ends = range(self._framed - HOP * (len(windows) - 1), self._framed + 1, HOP)
        raw_spans = [(self._resampler.inputs_for(end - WINDOW), self._resampler.inputs_for(end)) for end in ends]
        self._monitor.see_raw(samples_uv, contact)
        assessments = self._monitor.assess(samples, windows, raw_spans)
        signal, quality, swamped = zip(*assessments, strict=True) if assessments else ((), (), ())
        time_s, last_samples = np.array([end / RATE_HZ for end in ends]), [end - 1 for _, end in raw_spans]
        return Frames(samples, time_s, last_samples, list(signal), np.array(quality), list(swamped))


def pieces(recording: Recording, segment: Segment) -> Iterator[tuple[Samples, bool]]:
    """A segment's first channel as the pushes that a live stream would have made: samples, and contact."""
    count = len(segment.samples_uv)
    contact = np.ones(count, bool)
    for span in recording.no_contact:
        first, last = (max(0, ceil((t - segment.start_s) * recording.rate_hz)) for t in (span.start_s, span.end_s))
        contact[first:last] = False
    changes = np.flatnonzero(contact[1:] != contact[:-1]) + 1
    cuts = np.union1d(np.arange(0, count, ceil(_PIECE_S * recording.rate_hz)), changes)
    for start, end in zip(cuts, [*cuts[1:], count], strict=False):
        yield segment.samples_uv[start:end, 0], bool(contact[start])
