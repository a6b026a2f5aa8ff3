"""A recording in memory, whatever file or stream it came from."""

from dataclasses import dataclass

import numpy as np

from volition_models.arrays import Floats, Ints, Samples


@dataclass(frozen=True)
class Span:
    """A named stretch of time, in seconds from the recording's start. A labelled span is a *block*."""

    start_s: float
    end_s: float
    label: str


@dataclass(frozen=True, eq=False)
class Segment:
    """Evenly spaced, finite samples with no gap. No window reaches from one segment into another."""

    start_s: float
    samples_uv: Samples
    """Shape (n_samples, n_channels)."""


@dataclass(frozen=True, eq=False)
class Recording:
    """EEG in microvolts with its labels. One-channel recipes read the first channel."""

    name: str
    """What messages call it: usually the file's name."""
    rate_hz: float
    channels: tuple[str, ...]
    segments: tuple[Segment, ...]
    labels: tuple[Span, ...] = ()
    no_contact: tuple[Span, ...] = ()
    """When the headset's own meter said that the electrode was off."""
    limits_uv: tuple[float, float] | None = None
    """The lowest and highest value that the amplifier can give, where known."""

    @property
    def duration_s(self) -> float:
        """From the start to the last sample, gaps included."""
        return max((s.start_s + len(s.samples_uv) / self.rate_hz for s in self.segments), default=0.0)

    def block_of(self, end_s: Floats, window_s: float) -> Ints:
        """For windows ending at the rising times `end_s`: the index in `labels` of the block that holds each whole.

        It is -1 where there is none, and where blocks with different labels both claim the window.
        """
        slack_s = 1e-6
        block = np.full(len(end_s), -1, np.int64)
        label = np.full(len(end_s), "", object)
        disputed = np.zeros(len(end_s), bool)
        for index, span in enumerate(self.labels):
            inside = slice(*np.searchsorted(end_s, [span.start_s + window_s - slack_s, span.end_s + slack_s]))
            disputed[inside] |= (block[inside] >= 0) & (label[inside] != span.label)
            block[inside], label[inside] = index, span.label
        block[disputed] = -1
        return block
