"""What training, checking and retraining do to a profile."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from support.people import PAPER, resting, session, silently, swapped, trained, with_samples
from volition.profiles import learning
from volition.profiles.learning import check_profile, retrain_profile, train_profile
from volition.profiles.signals import entry_for, keep_examples, load_examples, load_signal
from volition.profiles.store import list_profiles, open_profile
from volition_models.errors import VolitionError
from volition_models.recording import Segment, Span
from volition_models.training.retrain_replay import OLDER, RECENT


def test_training_gives_a_verdict_and_keeps_the_signal_as_it_was_understood():
    whole = session().segments[0].samples_uv.astype(np.float32)
    recording = replace(
        session(),
        segments=(Segment(0.0, whole[:5000]), Segment(5256 / 256, whole[5256:])),
        no_contact=(Span(30.0, 30.5, "no-contact"),),
        limits_uv=(-500.0, 500.0),
    )
    outcome = train_profile("Ann", PAPER, [recording, replace(recording, name="a copy")], silently)
    assert outcome.title == "Verdict: good control"
    assert all(words in str(outcome) for words in ("accuracy", "chance", "per minute", "Time to decision"))
    (entry,) = open_profile("Ann").index().recordings
    kept = load_signal(open_profile("Ann"), entry)
    assert (kept.labels, kept.no_contact, kept.limits_uv) == (recording.labels, recording.no_contact, (-500, 500))
    assert [segment.start_s for segment in kept.segments] == [0, 5256 / 256]
    assert entry_for(kept, "").id == entry.id


def test_one_block_of_each_is_called_optimistic():
    assert "optimistic" in str(train_profile("Ann", PAPER, [session(0, 1, 20)], silently))


def test_training_that_fails_makes_no_profile():
    with pytest.raises(VolitionError, match="Check the electrode"):
        train_profile("Ann", PAPER, [with_samples(session(), lambda uv, _: 0 * uv)], silently)
    assert list_profiles() == []


def test_a_calibration_without_control_leaves_a_working_model_in_use():
    profile = trained()
    outcome = train_profile("Ann", PAPER, [resting()], silently, "calibration")
    assert (outcome.success, profile.index().active, len(profile.index().models)) == (False, 1, 2)
    assert "model 1 stays in use" in str(outcome)


def test_the_same_recording_counts_once_and_a_rollback_unlearns_it():
    profile = trained()
    assert retrain_profile(profile, [session(1), replace(session(1), name="twin")], silently).success
    assert "counts once" in str(retrain_profile(profile, [replace(session(1), name="renamed")], silently))
    assert [(v.parent, len(v.learned)) for v in profile.index().models] == [(None, 1), (1, 1)]
    assert len(profile.index().lineage()) == 2
    profile.roll_back()
    assert len(profile.index().lineage()) == 1


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (swapped(session(1)), "swapped"),
        (swapped(session(0)), "swapped"),
        (with_samples(session(1), lambda uv, _: 0 * uv), "electrode"),
        (replace(session(1), no_contact=(Span(0, 99, "no-contact"),)), "electrode"),
        (with_samples(session(1), lambda uv, _: np.random.default_rng(0).normal(0, 15, len(uv))), "electrode"),
    ],
    ids=["swapped", "its own calibration swapped", "flat", "no contact", "noise"],
)
def test_a_bad_recording_changes_nothing_now_or_later(bad, reason):
    profile = trained()
    before = profile.index()
    outcome = retrain_profile(profile, [bad], silently)
    assert reason in outcome.lines[0]
    after = profile.index()
    assert (after.models, after.active, after.figures()) == (before.models, 1, before.figures())
    assert (after.lineage(), after.waiting()) == (before.lineage(), [])


def test_retraining_reads_a_bounded_number_of_a_hundred_recordings(monkeypatch):
    profile = trained()
    (first,) = profile.index().recordings
    examples = load_examples(profile, first, PAPER)
    entries = [replace(first, id=f"{number:016x}") for number in range(99)]
    for entry in entries:
        keep_examples(profile, entry, PAPER, examples)
    profile.add_model(profile.active_model(), "retraining", entries, parent=1)
    read = []
    monkeypatch.setattr(learning, "load_examples", lambda *args: read.append(args[1]) or load_examples(*args))
    retrain_profile(profile, [session(1)], silently)
    assert len(read) == RECENT + OLDER
    assert read[-RECENT:] == entries[-RECENT:]


def test_the_cache_is_rebuilt_but_lost_recordings_stop_retraining():
    profile = trained()
    next((profile.folder / "cache").iterdir()).write_bytes(b"rubbish")
    assert "On earlier recordings" in str(retrain_profile(profile, [session(1)], silently))
    shutil.rmtree(profile.folder / "cache"), shutil.rmtree(profile.folder / "signals")
    with pytest.raises(VolitionError, match="missing or damaged"):
        retrain_profile(profile, [swapped(session(2))], silently)


def test_a_passed_check_is_noted_and_changes_no_model():
    profile = trained()
    assert check_profile(profile, session(1), silently).success
    index = profile.index()
    assert (len(index.models), index.figures()) == (1, index.recordings[-1].figures)
    outcome = check_profile(profile, resting(2), silently)
    assert (outcome.success, profile.index().active) == (False, 1)
    assert profile.index().figures().verdict == "no usable control yet"


def test_a_passed_check_is_learned_at_the_next_retraining():
    profile = trained()
    check_profile(profile, session(1), silently)
    assert profile.index().waiting() == [profile.index().recordings[1]]
    assert retrain_profile(profile, [session(2)], silently).success
    assert (profile.index().lineage(), profile.index().waiting()) == (list(profile.index().recordings), [])
