"""Lines of text as pictures, and how to break and shorten them."""

from contextlib import suppress

import pygame
from pygame import Surface

from volition_game.art.painter import kept
from volition_game.art.palette import Colour, faded
from volition_game.ui.typefaces import Run, opened, runs


@kept(48)
def _font(path: str, size_px: int, script: str | None = None, right_to_left: bool = False) -> pygame.font.Font:
    font = pygame.font.Font(opened(path), size_px)
    with suppress(pygame.error):  # a build without HarfBuzz still draws the letters
        if script:
            font.set_script(script)
        if right_to_left:
            font.set_direction(pygame.DIRECTION_RTL)
    return font


def _fonts(text: str, size_px: int) -> list[tuple[Run, pygame.font.Font]]:
    return [(run, _font(run.path, size_px, run.script, run.right_to_left)) for run in runs(text)]


@kept(512)
def width_px(text: str, size_px: int) -> int:
    """How wide a line is."""
    return sum(font.size(run.text)[0] for run, font in _fonts(text, size_px))


@kept(192)
def line(text: str, size_px: int, colour: Colour) -> Surface:
    """One line, with every script on the same baseline and the middle of its capitals half way down."""
    picture = Surface((max(1, width_px(text, size_px)), round(size_px * 1.6)), pygame.SRCALPHA)
    picture.fill(faded(colour, 0))
    x = 0
    for run, font in _fonts(text, size_px):
        if width := font.size(run.text)[0]:
            top = round(size_px * 1.14) - font.get_ascent()
            picture.blit(font.render(run.text, True, colour), (x, top), special_flags=pygame.BLEND_RGBA_MAX)
            x += width
    return picture


@kept(128)
def fitted(text: str, size_px: int, most_px: int) -> tuple[str, int]:
    """The text and size that fit a width: up to a quarter smaller, and then cut short."""
    smallest = round(size_px * 0.75)
    while size_px > smallest and width_px(text, size_px) > most_px:
        size_px -= 1
    while len(text) > 1 and width_px(text, size_px) > most_px:
        text = text[:-2].rstrip() + "…"
    return text, size_px


@kept(64)
def wrapped(text: str, size_px: int, most_px: int, even: bool) -> tuple[str, ...]:
    """The text in as few lines as fit in `most_px`, and with `even` of about equal length."""
    best = _filled(text, size_px, most_px)
    for percent in range(95, 45, -5) if even and len(best) > 1 else ():
        lines = _filled(text, size_px, most_px * percent // 100)
        if len(lines) > len(best):
            break
        best = lines
    return best


def _filled(text: str, size_px: int, most_px: int) -> tuple[str, ...]:
    lines: list[str] = []
    for word in text.split():
        if lines and width_px(f"{lines[-1]} {word}", size_px) <= most_px:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return tuple(lines)
