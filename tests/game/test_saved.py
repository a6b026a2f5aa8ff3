import shutil
from dataclasses import asdict
from datetime import date, timedelta
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from volition.profiles.saved import load_saved
from volition_game.rules.tuning import Level, Mode
from volition_game.saved import RECENT, Logbook, Preferences, Scores

DAY = date(2026, 2, 27)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["best", "recent", "gentle/easy"]), inner)
    ),
    max_leaves=6,
)


def test_a_streak_counts_days_and_breaks_on_a_missed_one():
    book = Logbook()
    for day in (0, 0, 1, 2):
        book.enter(1, DAY + timedelta(day))
    assert [book.streak(DAY + timedelta(day)) for day in (2, 3, 4)] == [3, 3, 0]
    book.enter(1, DAY + timedelta(4))
    assert book.streak_days == 1


def test_bests_are_kept_for_each_game_and_level():
    book = Logbook()
    assert [book.enter(score, DAY) for score in (0, 9, 9, *[2] * RECENT)][:4] == [False, True, False, False]
    assert book.current == Scores(9, [2] * RECENT)
    book.level = Level.HARD
    assert book.current.best == 0


@given(st.dictionaries(st.sampled_from([*asdict(Logbook()), *asdict(Preferences())]), JSON))
def test_anything_in_the_file_gives_a_usable_logbook(data):
    book = Logbook.read(data)
    book.enter(3, DAY)
    assert book.current.best >= 3
    assert isinstance(Preferences.read(data).sound, bool)


def test_the_first_format_still_opens(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "fixtures" / "logbook-v1.json", tmp_path / "game.json")
    scores = {"classic/hard": Scores(7, [2, 7, 4])}
    assert Logbook.read(load_saved(tmp_path)) == Logbook(Mode.CLASSIC, Level.HARD, True, 3, "2026-02-27", scores)
