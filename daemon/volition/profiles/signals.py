"""A profile's own copy of each labelled recording, and a cache of its features.

The copy is the one channel as it was understood, so later training needs neither the original file nor the flags
that it was read with.
"""

import hashlib
import json
from dataclasses import astuple
from pathlib import Path

import numpy as np

from volition.atomic import replacing
from volition.profiles.index import Entry
from volition.profiles.store import Profile
from volition_models.errors import VolitionError
from volition_models.examples import Examples
from volition_models.npz import read_npz
from volition_models.recipes.base import Recipe
from volition_models.recording import Recording, Segment, Span
from volition_models.states import LABELS

FORMAT = "volition-signal"
VERSION = 1
MOST_SIGNAL_BYTES = 420 << 20
"""Room for the 100 million samples that the readers take, and their labels."""


def entry_for(recording: Recording, origin: str) -> Entry:
    """An index entry. Its id depends on the signal and the labels alone, so a renamed file is the same recording."""
    spans = [span for span in recording.labels if span.label in LABELS]
    digest = hashlib.sha256(repr([(f"{s.start_s:.2f}", f"{s.end_s:.2f}", s.label) for s in spans]).encode())
    for segment in recording.segments:
        digest.update(segment.samples_uv[:, 0].astype("<f4").tobytes())
    labels = tuple(sorted({span.label for span in spans}))
    return Entry(digest.hexdigest()[:16], recording.name, origin, labels, round(float(recording.duration_s), 1))


def signal_path(profile: Profile, entry: Entry) -> Path:
    """Where the copy is kept."""
    return profile.folder / "signals" / f"{entry.id}.npz"


def keep_signal(profile: Profile, entry: Entry, recording: Recording) -> None:
    """Write the copy."""
    header = {
        "format": FORMAT,
        "version": VERSION,
        "rate_hz": recording.rate_hz,
        "channel": recording.channels[0],
        "limits_uv": recording.limits_uv,
        "segments": [(segment.start_s, len(segment.samples_uv)) for segment in recording.segments],
        "labels": [astuple(span) for span in recording.labels],
        "no_contact": [astuple(span) for span in recording.no_contact],
    }
    samples_uv = np.concatenate([np.empty(0, "<f4"), *(s.samples_uv[:, 0] for s in recording.segments)], dtype="<f4")
    profile.subfolder("signals")
    with replacing(signal_path(profile, entry)) as file:
        np.savez(file, header=np.array(json.dumps(header, default=float)), samples_uv=samples_uv)


def load_signal(profile: Profile, entry: Entry) -> Recording:
    """Read the copy."""
    called = f"The copy of {entry.name} in the profile of {profile.name}"
    try:
        archive = read_npz(signal_path(profile, entry).read_bytes(), MOST_SIGNAL_BYTES)
        header, samples_uv = json.loads(archive["header"].item()), archive["samples_uv"]
        if header["version"] > VERSION:
            raise VolitionError(f"{called} was made by a newer Volition. Please upgrade.")
        ends = np.cumsum([length for _, length in header["segments"]])
        return Recording(
            entry.name,
            float(header["rate_hz"]),
            (header["channel"],),
            tuple(
                Segment(float(start_s), samples_uv[end - length : end, None])
                for (start_s, length), end in zip(header["segments"], ends, strict=True)
            ),
            _spans(header["labels"]),
            _spans(header["no_contact"]),
            header["limits_uv"] and tuple(header["limits_uv"]),
        )
    except VolitionError:
        raise
    except Exception as error:  # the file system, zipfile and NumPy each fail in their own ways
        raise VolitionError(f"{called} is missing or damaged.") from error


def _spans(rows: list[tuple[float, float, str]]) -> tuple[Span, ...]:
    return tuple(Span(float(start_s), float(end_s), str(label)) for start_s, end_s, label in rows)


def _cache_path(profile: Profile, entry: Entry, recipe: Recipe) -> Path:
    return profile.subfolder("cache") / f"{entry.id}-{recipe.name}-{recipe.feature_revision}.npz"


def keep_examples(profile: Profile, entry: Entry, recipe: Recipe, examples: Examples) -> None:
    """Cache one recording's features, which are most of the cost of replaying it."""
    with replacing(_cache_path(profile, entry, recipe)) as file:
        np.savez(file, features=examples.features, classes=examples.classes, blocks=examples.blocks)


def load_examples(profile: Profile, entry: Entry, recipe: Recipe) -> Examples:
    """One recording's labelled windows, from the cache if it has them."""
    try:
        cached = read_npz(_cache_path(profile, entry, recipe).read_bytes(), MOST_SIGNAL_BYTES)
        classes = cached["classes"]
        return Examples(cached["features"], classes, cached["blocks"], np.zeros_like(classes))
    except Exception:  # whatever is wrong with a cache, the cure is the same
        examples = recipe.table(load_signal(profile, entry)).examples
    keep_examples(profile, entry, recipe, examples)
    return examples
