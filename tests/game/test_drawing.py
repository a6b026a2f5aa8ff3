import numpy as np
import psutil
import pygame
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.console import Console, ScriptedBedside, as_ann
from volition_game.art import palette
from volition_game.art.sounds import Chime, Speaker, waveform
from volition_game.ui import text, typefaces
from volition_game.ui.canvas import Canvas
from volition_game.visit import Place

pytestmark = pytest.mark.usefixtures("video")


@pytest.fixture
def no_system_fonts(monkeypatch):
    monkeypatch.setattr(typefaces, "_families", list)
    typefaces._typeface_for.cache_clear()
    yield
    typefaces._typeface_for.cache_clear()


@pytest.mark.parametrize("place", [Place.MENU, Place.FLIGHT, Place.REST, Place.CHECK])
@pytest.mark.parametrize("size", [(800, 480), (333, 517), (1001, 300)])
def test_painting_only_changes_gives_the_same_picture_and_fills_any_window(place, size):
    bedside = ScriptedBedside(["Ann"])
    bedside.choose("Ann")
    console = Console(bedside, size, place)
    for state in (-1, 1, 0):
        console.wait(2, state, step_s=0.25)
    patched = pygame.image.tobytes(console.canvas.surface, "RGB")
    console.canvas.surface.fill((255, 0, 255))
    console.canvas.invalidate()
    console.journey.frame(0)
    assert pygame.image.tobytes(console.canvas.surface, "RGB") == patched


@pytest.mark.parametrize("place", [place for place in Place if place not in (Place.RESULTS, Place.CLOSED)])
def test_large_text_cuts_no_words_short_on_a_small_screen(place, monkeypatch):
    bedside, cut, fit = ScriptedBedside(["Ann"]), [], text.fitted
    bedside.choose("Ann")
    bedside.save({"large_text": True}, shared=True)

    def fitted(words, *sizes):
        cut.extend([words] * (fit(words, *sizes)[0] != words))
        return fit(words, *sizes)

    monkeypatch.setattr(text, "fitted", fitted)
    Console(bedside, (480, 320), place)
    assert cut == []


def test_large_text_makes_a_hint_half_as_large_again():
    canvas = Canvas(pygame.Surface((800, 480)))
    usual = canvas.width("Concentrate", 24)
    canvas.large = True
    assert canvas.width("Concentrate", 24) > 1.4 * usual


def test_in_high_contrast_the_lit_button_is_dark_and_the_others_white():
    console = as_ann(Place.MENU)
    console.visit.toggle("high_contrast")
    console.wait(0.125)
    ends = [(button.box.right - 30, button.box.centery) for button in console.screen.menu.buttons[:2]]
    assert [console.canvas.surface.get_at(console.canvas.pixels(*end))[:3] for end in ends] == [(0,) * 3, (255,) * 3]


def test_a_still_screen_paints_nothing():
    console = Console(ScriptedBedside(["Ann"]))
    assert [console.journey.frame(0.1) for _ in range(10)] == [None] * 10


def test_text_has_a_contrast_of_at_least_four_and_a_half():
    def light(colour):
        share = np.array(colour) / 255
        return 0.05 + np.where(share <= 0.04045, share / 12.92, ((share + 0.055) / 1.055) ** 2.4) @ [
            0.2126,
            0.7152,
            0.0722,
        ]

    for pale in ("PAPER", "SUN", "AMBER", "AQUA", "MINT", "MIST"):
        assert light(getattr(palette, pale)) / light(palette.INK) >= 4.5, pale
    assert light(palette.PAPER) / light(palette.SOFT_INK) >= 4.5


@given(st.text(max_size=12))
def test_any_text_can_be_drawn_and_made_to_fit(name):
    shown, size_px = text.fitted(name, 30, 120)
    assert text.line(shown, size_px, palette.INK).get_width() <= 120


def test_a_new_size_of_text_opens_no_file():
    text.width_px("Fly", 200)
    before = len(psutil.Process().open_files())
    assert text.width_px("Fly", 201) < text.width_px("Fly", 220)
    assert len(psutil.Process().open_files()) <= before


def test_right_to_left_words_keep_their_order():
    if not typefaces.displayable("שרה"):
        pytest.skip("no Hebrew typeface is installed")
    assert [run.text for run in typefaces.runs("שרה לוי")] == ["לוי", " ", "שרה"]
    assert [run.text for run in typefaces.runs("2. שרה לוי")] == ["לוי", " ", "שרה", "2. "]
    assert [run.text for run in typefaces.runs("Dr שרה לוי")] == ["Dr ", "לוי", " ", "שרה"]


@pytest.mark.usefixtures("no_system_fonts")
def test_without_system_fonts_names_fall_back_and_can_still_be_told_apart():
    assert typefaces.displayable("Zoë Nguyễn Жанна")
    assert "".join(run.text for run in typefaces.runs("李 Ａnn")) == "• Ann"
    assert {"1. 李明", "2. 王芳"} <= set(Console(ScriptedBedside(["李明", "王芳"])).canvas.words)


@pytest.mark.parametrize("chime", Chime)
def test_sounds_are_soft_and_do_not_click(chime):
    wave = waveform(chime).astype(int)
    assert 1000 < np.abs(wave).max() <= 2**13
    assert abs(wave[0]) + abs(wave[-1]) < 20


def test_no_audio_device_means_silence(monkeypatch, capfd):
    monkeypatch.setenv("SDL_AUDIODRIVER", "no-such-driver")
    speaker = Speaker()
    speaker.play(Chime.STAR)
    assert not speaker.present
    assert capfd.readouterr().err == ""
