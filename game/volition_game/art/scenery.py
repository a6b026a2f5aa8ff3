"""The sky, its clouds, and strips of land that repeat sideways."""

from dataclasses import dataclass
from math import ceil, tau
from random import Random

import numpy as np
import pygame
from numpy.typing import NDArray
from pygame import Surface

from volition_game.art.painter import Painter, arc, kept
from volition_game.art.palette import CORAL, INK, PAPER, STEEL, SUN, WHITE, Colour, faded, mixed

HORIZON_Y = 400
SPIKE_HEIGHT, SPIKE_PITCH = 24, 25
_NIGHT = (14, 22, 58)
_SKIES = {
    False: ((84, 168, 236), (160, 214, 248), (255, 238, 208)),
    True: ((9, 14, 44), (24, 34, 84), (66, 62, 122)),
}


@dataclass(frozen=True)
class Ridge:
    """One layer of land."""

    top_y: float
    swing: float
    bottom_y: float
    waves: tuple[int, ...]
    colour: Colour
    foot: Colour
    trees: int
    speed: float
    """Units a second while flying."""


RIDGES = (
    Ridge(262, 92, 408, (4, 7, 13), (146, 174, 222), (212, 224, 238), 0, 4),
    Ridge(330, 52, 420, (2, 3, 7), (140, 202, 176), (176, 218, 178), 9, 10),
    Ridge(356, 44, 436, (2, 5), (104, 186, 124), (78, 162, 112), 7, 22),
)


def _lit(colour: Colour, night: bool) -> Colour:
    return mixed(colour, _NIGHT, 0.76) if night else colour


@kept(2)
def sky(scale: float, size_px: tuple[int, int], horizon_px: int, night: bool) -> Surface:
    """A whole window of sky, with the sun, or with the moon and stars."""
    rows = np.arange(size_px[1]) / horizon_px
    column = np.stack([np.interp(rows, (0, 0.5, 0.92), band) for band in zip(*_SKIES[night], strict=True)], -1)
    line = Surface((1, size_px[1]), depth=32)
    pygame.surfarray.blit_array(line, column[None].round().astype(np.uint8))
    picture = pygame.transform.scale(line, size_px)
    if night:
        _scatter_stars(picture, scale, horizon_px)
    light = _moon(scale) if night else _sun(scale)
    centre = (size_px[0] * 0.88, horizon_px - (325 if night else 135) * scale)
    picture.blit(light, light.get_rect(center=centre))
    return picture


def _sun(scale: float) -> Surface:
    glow = (255, 247, 214)
    painter = Painter(200, 200, scale, glow)
    for radius, opacity in ((98, 0.16), (74, 0.3), (54, 0.5), (38, 1)):
        painter.disc(faded(glow, opacity), (100, 100), radius)
    return painter.finish()


def _moon(scale: float) -> Surface:
    painter = Painter(70, 70, scale, PAPER)
    painter.disc(PAPER, (35, 35), 30)
    painter.disc(faded(PAPER, 0), (49, 26), 26)
    return painter.finish()


def _scatter_stars(picture: Surface, scale: float, horizon_px: int) -> None:
    chance = Random(7)
    for _ in range(70):
        painter = Painter(6, 6, scale, PAPER)
        painter.disc(faded(PAPER, chance.uniform(0.25, 0.7)), (3, 3), chance.uniform(0.7, 1.6))
        picture.blit(painter.finish(), (chance.uniform(0, picture.get_width()), chance.uniform(0, horizon_px * 0.8)))


@kept(8)
def cloud(scale: float, kind: int) -> Surface:
    """One of two flat-bottomed clouds, 160 wide."""
    puffs = (((42, 42, 20), (76, 32, 30), (112, 42, 21)), ((50, 36, 25), (86, 38, 20), (116, 46, 15)))[kind % 2]
    painter = Painter(160, 66, scale, WHITE)
    painter.box(WHITE, 4, 40, 152, 24, 12)
    for x, y, radius in puffs:
        painter.disc(WHITE, (x, y), radius)
    with painter.glaze((150, 190, 235), 0.3):
        painter.shape(INK, arc((92, 70), 84, 15))
    return painter.finish()


def _skyline(layer: Ridge, width_px: int) -> NDArray[np.float64]:
    """For each column, 0 at the ridge's highest and 1 at its lowest."""
    turn = np.arange(width_px) * tau / width_px
    peakiness = 0.5 if layer.trees else 0.992
    line = np.sum([np.arcsin(peakiness * np.sin((turn + layer.top_y) * wave)) / wave for wave in layer.waves], axis=0)
    return np.asarray((line - line.min()) / np.ptp(line))


@kept(6)
def ridge(scale: float, width_px: int, layer: Ridge, night: bool) -> Surface:
    """A strip of land whose two ends meet."""
    height_px = ceil((layer.bottom_y - layer.top_y) * scale)
    headroom = 28 if layer.trees else 1
    line_px = (headroom + _skyline(layer, width_px) * (layer.swing - headroom / 2)) * scale
    land = Surface((width_px, height_px), pygame.SRCALPHA)
    for row in range(height_px):
        land.fill(_lit(mixed(layer.colour, layer.foot, row / height_px), night), (0, row, width_px, 1))
    if not layer.trees:
        _add_snow(land, scale, _lit((244, 248, 255), night))
    pygame.surfarray.pixels_alpha(land)[:] = 255 * np.clip(np.arange(height_px) - line_px[:, None], 0, 1)
    chance = Random(layer.top_y)
    for index in range(layer.trees):
        size = (0.62 if layer.speed < 20 else 0.95) * chance.uniform(0.8, 1)
        thing = (
            _cottage(scale * 0.8, night)
            if index == 4 and layer.speed > 20
            else _tree(scale * size, index, layer.foot, night)
        )
        x = round((index + chance.uniform(0.25, 0.75)) * width_px / layer.trees)
        land.blit(thing, thing.get_rect(midbottom=(x, line_px[x] + 6 * scale)))
    return land


def _add_snow(land: Surface, scale: float, snow: Colour) -> None:
    turn = np.arange(land.get_width()) * tau / land.get_width()
    line_px = (27 + 2.6 * np.arcsin(0.97 * np.sin(41 * turn)) + 3 * np.sin(9 * turn)) * scale
    cap = Surface(land.get_size(), pygame.SRCALPHA)
    cap.fill(snow)
    pygame.surfarray.pixels_alpha(cap)[:] = 235 * np.clip(line_px[:, None] - np.arange(land.get_height()), 0, 1)
    land.blit(cap, (0, 0))


def _tree(scale: float, kind: int, ground: Colour, night: bool) -> Surface:
    leaves = _lit(mixed(ground, (20, 104, 92), 0.55), night)
    painter = Painter(26, 34, scale, leaves)
    painter.line(_lit(mixed(ground, INK, 0.55), night), [(13, 20), (13, 32)], 3)
    if kind % 3:
        for centre, radius in (((13, 10), 8.5), ((8, 18), 7), ((18, 18), 7)):
            painter.disc(leaves, centre, radius)
    else:
        painter.shape(leaves, [(13, 2), (22, 26), (4, 26)], 3, leaves)
    return painter.finish()


def _cottage(scale: float, night: bool) -> Surface:
    roof = _lit(mixed(CORAL, PAPER, 0.2), night)
    painter = Painter(34, 30, scale, roof)
    painter.box(_lit(PAPER, night), 5, 13, 24, 17, 1.5)
    painter.shape(roof, [(2, 14), (17, 2), (32, 14)], 2, roof)
    painter.box(SUN if night else STEEL, 13.5, 18, 7, 7, 1.5)
    return painter.finish()


@kept(2)
def spikes(scale: float, width_px: int) -> Surface:
    """A row of spikes, a whole number of which fills the width."""
    width = width_px / scale
    count = round(width / SPIKE_PITCH)
    painter = Painter(width, SPIKE_HEIGHT, scale)
    for index in range(count):
        left, tip, right = ((index + share) * width / count for share in (0.08, 0.5, 0.92))
        painter.shape(STEEL, [(left, SPIKE_HEIGHT + 2), (tip, 2), (right, SPIKE_HEIGHT + 2)])
        painter.shape(WHITE, [(left, SPIKE_HEIGHT + 2), (tip, 2), (tip, SPIKE_HEIGHT + 2)])
        painter.line(INK, [(left, SPIKE_HEIGHT + 2), (tip, 2), (right, SPIKE_HEIGHT + 2)], 2)
    return painter.finish()
