import subprocess
import sys
from functools import partial
from statistics import mean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from volition_game.rules.flight import COUNTDOWN_S, ENDING_S, Flight, Stage
from volition_game.rules.players import Aimless, Skilled, play, stuck
from volition_game.rules.round import LENGTH_S, START_HEIGHT, STEP_S, Event, Round
from volition_game.rules.tuning import CLEARANCE, Level, Mode, Skill, Tuning

SKILL = Skill(0.85, 2.5)


def new_round(mode=Mode.CLASSIC, seed=0):
    return Round(mode, Tuning.fitted(SKILL, Level.NORMAL), seed)


def run(game, direction, seconds):
    return [event for _ in range(round(seconds / STEP_S)) for event in game.step(direction)]


def flying(mode=Mode.CLASSIC):
    flight = Flight(new_round(mode))
    while flight.stage is not Stage.FLYING:
        flight.advance(0.25, 0, trusted=True)
    return flight


def test_rules_and_control_load_without_pygame_or_the_daemon():
    modules = "volition_game.rules.players, volition_game.rules.flight, volition_game.control.wake"
    code = f"import sys, {modules}; sys.exit('pygame' in sys.modules or 'volition' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("direction", [1, -1, 0])
def test_the_balloon_rises_sinks_and_holds(direction):
    game = new_round()
    run(game, direction, 3)
    assert game.height - START_HEIGHT == pytest.approx(direction * game.tuning.speed * 3, rel=0.1)


@pytest.mark.parametrize(("direction", "end"), [(1, Event.HIT), (0, Event.HIT), (-1, Event.SPIKES)])
def test_one_hit_ends_classic_and_doing_nothing_scores_nothing(direction, end):
    game = new_round()
    assert run(game, direction, 60) == [Event.ARROW, end]
    assert (game.over, game.score) == (True, 0)


@given(st.floats(0, 1), st.floats(0, 30), st.sampled_from(Level), st.integers(0, 500))
def test_any_player_has_time_to_dodge_any_arrow(accuracy, delay_s, level, dodged):
    skill = Skill.measured(accuracy, delay_s)
    tuning = Tuning.fitted(skill, level)
    assert (tuning.warning_s(dodged) - skill.delay_s) * tuning.speed * (2 * skill.accuracy - 1) > CLEARANCE


def test_a_slower_or_less_accurate_player_is_warned_earlier():
    def warning_s(accuracy, delay_s):
        return Tuning.fitted(Skill.measured(accuracy, delay_s), Level.NORMAL).warning_s(0)

    assert warning_s(0.7, 2) > warning_s(0.9, 2) < warning_s(0.9, 4)


@given(st.sampled_from(Mode), st.integers(0, 999), st.lists(st.sampled_from([-1, 0, 1]), min_size=1, max_size=12))
def test_arrows_are_aimed_and_the_balloon_stays_in_the_sky(mode, seed, directions):
    game = new_round(mode, seed)
    for direction in directions:
        for _ in range(128):
            if Event.ARROW in game.step(direction):
                assert game.visitor.height == game.height
            assert 0 <= game.height <= 1
            assert game.lives >= 0


@pytest.mark.parametrize("level", Level)
def test_skill_survives_three_times_as_long_as_anything_else(level):
    def survival_s(make, seeds):
        return mean(play(make(seed), SKILL, Mode.CLASSIC, level, seed, most_s=300).time_s for seed in range(seeds))

    rivals = [survival_s(partial(Aimless, hold_s=hold_s), 60) for hold_s in (1 / 16, 1, 3)]
    rivals += [play(stuck(direction), SKILL, Mode.CLASSIC, level, 0).time_s for direction in (-1, 0, 1)]
    assert survival_s(partial(Skilled, SKILL), 30) >= 3 * max(rivals)


def test_gentle_has_three_lives_and_stars_that_take_a_move():
    game = new_round(Mode.GENTLE)
    events = run(game, 0, 200)
    assert (events.count(Event.HIT), events.count(Event.MISSED), game.score) == (3, 3, 0)
    skilled = play(Skilled(SKILL, 1), SKILL, Mode.GENTLE, Level.NORMAL, 1)
    assert skilled.finished
    assert skilled.stars >= 3


def test_a_hit_on_the_spikes_lifts_the_balloon_clear():
    game = new_round(Mode.GENTLE)
    while not game.hits:
        game.step(-1)
    assert Event.SPIKES not in run(game, -1, 9)


def test_practice_has_no_hazards_and_rewards_holding_the_band():
    idle = new_round(Mode.PRACTICE)
    assert set(run(idle, -1, 200)) == {Event.BAND, Event.FINISHED}
    assert idle.time_s == LENGTH_S[Mode.PRACTICE]
    assert play(Skilled(SKILL, 0), SKILL, Mode.PRACTICE, Level.NORMAL, 0).score > 60 > 4 * idle.score


@given(st.lists(st.integers(1, 64), min_size=1, max_size=100))
def test_the_round_does_not_depend_on_the_frame_rate(frames):
    uneven, whole = flying(), flying()
    for frame in frames:
        uneven.advance(frame / 1024, -1, trusted=True)
    whole.advance(sum(frames) / 1024, -1, trusted=True)
    assert uneven.game == whole.game


def test_a_lost_signal_freezes_the_round_and_a_countdown_resumes_it():
    flight = flying()
    flight.advance(6, 1, trusted=True)
    assert flight.advance(0.01, -1, trusted=False) == [Event.PAUSED]
    height, time_s = flight.game.height, flight.game.time_s
    flight.advance(600, -1, trusted=False)
    flight.advance(0.01, -1, trusted=True)
    flight.advance(COUNTDOWN_S - 0.1, -1, trusted=True)
    assert (flight.stage, flight.game.height, flight.game.time_s) == (Stage.COUNTDOWN, height, time_s)
    assert flight.game.visitor is None
    assert flight.advance(0.2, -1, trusted=True) == [Event.FLYING]


@pytest.mark.parametrize("direction", [0, -1])
def test_a_hit_just_before_the_signal_goes_is_taken_back(direction):
    flight = flying()
    flight.advance(60, direction, trusted=True)
    flight.advance(ENDING_S - 0.1, direction, trusted=True)
    assert flight.game.over
    assert flight.advance(0.05, 0, trusted=False) == [Event.PAUSED, Event.FORGIVEN]
    for _ in range(40):
        flight.advance(0.25, -1, trusted=True)
    assert not flight.game.over


def test_an_honest_hit_stands():
    flight = flying(Mode.GENTLE)
    while not flight.game.hits:
        flight.advance(0.25, 0, trusted=True)
    flight.advance(4, 0, trusted=True)
    assert flight.advance(0.1, 0, trusted=False) == [Event.PAUSED]
    assert flight.game.hits == 1
