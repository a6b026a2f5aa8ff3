import pygame
import pytest
from pygame import K_BACKSPACE, K_DOWN, K_ESCAPE, K_LEFT, K_RETURN, K_RIGHT, K_SPACE, K_TAB, K_UP

from support.console import GOOD, LOOSE, Console, ScriptedBedside
from volition import Phase, Status
from volition.bedside.session import Outcome
from volition_game.art.sounds import Chime
from volition_game.rules.flight import Stage
from volition_game.rules.tuning import Level, Mode, Skill, Tuning
from volition_game.visit import Place

pytestmark = pytest.mark.usefixtures("video")


def as_ann(place, bedside=None, **options):
    bedside = bedside or ScriptedBedside(["Ann", "Bob"])
    bedside.choose("Ann")
    return Console(bedside, place=place, **options)


def reach(console, phase):
    console.until(lambda: console.screen.step.phase is phase)


def test_a_new_person_gets_from_the_door_to_the_results_by_keyboard():
    console = Console(bedside := ScriptedBedside())
    console.press(K_RETURN)
    console.type("Zoë Mx")
    console.press(K_SPACE, pygame.K_m, K_BACKSPACE, K_RETURN)
    assert (bedside.chosen, console.place) == ("Zoë M", Place.CALIBRATION)
    console.press(K_RETURN)  # one Enter too many must not skip calibration
    reach(console, Phase.SETTLE)
    console.press(K_RETURN)
    reach(console, Phase.QUESTION)
    assert {Chime.CONCENTRATE, Chime.RELAX} <= set(console.speaker.heard)
    assert [button.label for button in console.journey.screen.menu.buttons if button.hands_free] == ["Yes, throughout"]
    console.press(K_RETURN)
    reach(console, Phase.RESULT)
    assert "Good control Ready to play. Accuracy 90%." in console.text
    console.press(K_RETURN, K_DOWN, K_RETURN, K_UP, K_RETURN)
    console.until(lambda: console.place is Place.RESULTS)
    played = ["start:classic:easy", "flying", "arrow", "spikes", "end:0"]
    assert [marker for marker in bedside.markers if marker.startswith("game:")] == [f"game:{each}" for each in played]


def test_once_chosen_the_player_needs_no_hands():
    console = Console(ScriptedBedside(["Ann"]))
    console.click("Ann")
    assert console.place is Place.CHECK
    reach(console, Phase.RESULT)
    for label in ("Continue", "Game", "Level", "Play"):
        console.think(label)
    assert (console.screen.flight.game.mode, console.visit.logbook.level) == (Mode.CLASSIC, Level.NORMAL)
    for label, place in (("Play again", Place.FLIGHT), ("Rest", Place.REST)):
        console.until(lambda: console.place is Place.RESULTS, -1)
        console.think(label)
        assert console.place is place
    console.wait(30, 1)
    on_the_way = [1] * 10
    while console.place is Place.REST and console.screen.time_s < 90:
        on_the_way.append(console.screen.wake.wanted)
        console.wait(0.25, on_the_way.pop(0))
    assert console.place is Place.MENU


def test_a_failed_check_offers_another():
    console = as_ann(Place.CHECK)
    console.bedside.news = Outcome(False, "Not yet", ("The model was retrained.",))
    reach(console, Phase.RESULT)
    console.think("Try again")
    reach(console, Phase.CUE)


def test_stopping_a_calibration_takes_two_presses():
    console = as_ann(None, screen="calibrate")
    reach(console, Phase.CUE)
    console.press(K_ESCAPE)
    console.wait(9)
    console.press(K_ESCAPE)
    assert console.place is Place.CALIBRATION
    console.press(K_ESCAPE)
    assert (console.place, console.bedside.markers[-1]) == (Place.CLOSED, "discard")


@pytest.mark.parametrize(("typed", "told"), [(" ann ", "is taken"), (" ", "cannot be empty")])
def test_a_bad_name_is_explained(typed, told):
    console = as_ann(Place.NEW_PERSON)
    console.type(typed)
    console.click("Continue")
    assert console.place is Place.NEW_PERSON
    assert told in console.text


def test_everyone_on_a_long_list_can_be_reached():
    console = Console(bedside := ScriptedBedside([f"Bed {number}" for number in range(1, 10)]))
    for label in ("More", "More", "Bed 9"):
        console.click(label)
    assert bedside.chosen == "Bed 9"
    again = Console(bedside).screen.menu
    assert again.buttons[again.focus].label == "Bed 9"


@pytest.mark.parametrize("trouble", [LOOSE, Status()])
def test_trouble_pauses_on_the_next_frame_with_its_advice(trouble):
    console = as_ann(Place.FLIGHT)
    console.wait(8, 0)
    console.bedside.now = trouble
    console.wait(0.125)
    assert f"Paused {trouble.advice}" in console.text
    for status in (GOOD, trouble) * 8:  # nothing flickers while the signal does
        console.bedside.now = status
        console.wait(0.25)
        assert "Paused" in console.text
    console.bedside.now = GOOD
    console.wait(1)
    assert "3" in console.canvas.words
    console.wait(3.25)
    assert console.screen.flight.stage is Stage.FLYING


def test_bad_signal_chooses_nothing():
    console = as_ann(Place.MENU)
    console.wait(2, -1)
    console.bedside.now = LOOSE
    console.wait(10, 1)
    assert console.place is Place.MENU
    assert LOOSE.advice in console.text


def test_the_player_is_never_stranded_on_the_carers_screens():
    console = as_ann(Place.SETTINGS)
    console.think("Done")
    console.think("Play")
    console.press(K_ESCAPE)
    console.think("Go on")
    assert console.screen.flight.stage is Stage.COUNTDOWN


def test_an_unused_menu_goes_to_rest_and_a_key_wakes_it():
    console = as_ann(Place.MENU)
    console.until(lambda: console.place is Place.REST)
    console.press(K_TAB)
    assert console.place is Place.MENU


def test_a_round_is_fitted_recorded_and_scored_for_its_own_player():
    console = as_ann(Place.SETTINGS)
    for label in ("Record rounds", "Done", "Play"):
        console.click(label)
    game = console.screen.flight.game
    assert game.tuning == Tuning.fitted(Skill(0.85, 2.5), Level.EASY)
    game.dodged = 5
    console.journey.close()
    assert console.bedside.recordings == ["started", "stopped"]
    assert "Your best is 5" in as_ann(Place.MENU, console.bedside).text
    console.bedside.choose("Bob")
    assert "Your best" not in Console(console.bedside, place=Place.MENU).text


def test_a_full_disk_is_told_and_play_goes_on():
    console = as_ann(Place.MENU)
    console.bedside.disk_full = True
    console.click("Game")
    assert "The disk is full." in console.text
    assert "Game: Classic" in console.text


def test_settings_take_effect_and_last():
    console = as_ann(Place.SETTINGS)
    for label in ("Quickest", "Sound", "Motion"):
        console.click(label)
    assert console.bedside.person().pace == 1
    later = as_ann(Place.FLIGHT, console.bedside)
    later.wait(3.5, 0)
    before = pygame.image.tobytes(later.canvas.surface.subsurface(200, 0, 200, 216), "RGB")
    later.wait(2)
    assert pygame.image.tobytes(later.canvas.surface.subsurface(200, 0, 200, 216), "RGB") == before
    assert later.speaker.heard == []


@pytest.mark.parametrize("place", [Place.PEOPLE, Place.MENU, Place.SETTINGS])
def test_arrow_keys_reach_every_button(place):
    console = as_ann(place)
    menu, reached = console.screen.menu, [0]
    for start in reached:
        for key in (K_UP, K_DOWN, K_LEFT, K_RIGHT):
            menu.focus = start
            console.press(key)
            if menu.focus not in reached:
                reached.append(menu.focus)
    assert len(reached) == len(menu.buttons)


def test_the_demo_only_asks_and_never_moves_the_balloon_itself():
    console = Console(bedside := ScriptedBedside(), simulated=True)
    assert "Simulated signal" in console.text
    console.press(K_SPACE)
    console.wait(12, 0)
    assert (bedside.markers[-1], console.screen.flight.game.height) == ("simulate:intention", 0.7)
    console.press(K_SPACE, kind=pygame.KEYUP)
    assert bedside.markers[-1] == "simulate:rest"


def test_the_demo_flies_by_itself_round_after_round():
    console = Console(bedside := ScriptedBedside(), simulated=True)
    on_the_way = [0] * 8
    while bedside.markers.count("game:start:gentle:normal") < 2:
        asked = [marker for marker in bedside.markers if marker.startswith("simulate:")][-1]
        on_the_way.append(1 if asked == "simulate:intention" else -1)
        console.wait(0.25, on_the_way.pop(0), step_s=0.25)
    assert {"game:dodged", "game:collected", "game:finished"} <= set(bedside.markers)
