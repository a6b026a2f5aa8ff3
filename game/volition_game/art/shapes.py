"""Panels, rings and the live trace."""

from math import ceil

import numpy as np
import pygame
from numpy.typing import NDArray
from pygame import Surface

from volition_game.art.painter import Painter, arc, kept
from volition_game.art.palette import Colour, faded

RING_STEPS = 72


@kept(64)
def _corners(scale: float, half_px: int, radius: float, fill: Colour, line: float, edge: Colour) -> Surface:
    side = 2 * half_px / scale
    painter = Painter(side, side, scale, edge if line else fill)
    painter.box(edge if line else fill, 0, 0, side, side, radius)
    if line:
        painter.box(fill, line, line, side - 2 * line, side - 2 * line, max(0, radius - line))
    return painter.finish()


@kept(96)
def panel(scale: float, size_px: tuple[int, int], radius: float, fill: Colour, line: float, edge: Colour) -> Surface:
    """A rounded rectangle. Only its corners are painted finely; the rest is stretched from them."""
    width, height = size_px
    half = max(1, min(ceil(max(radius, line) * scale) + 2, width // 2, height // 2))
    corners = _corners(scale, half, radius, fill, line, edge)
    picture = Surface(size_px, pygame.SRCALPHA)

    def thirds(length: int) -> list[tuple[int, int, int, int]]:
        return [(0, half, 0, half), (half, 1, half, length - 2 * half), (half, half, length - half, half)]

    for from_x, from_width, x, to_width in thirds(width):
        for from_y, from_height, y, to_height in thirds(height):
            if to_width > 0 and to_height > 0:
                piece = corners.subsurface(from_x, from_y, from_width, from_height)
                stretched = pygame.transform.scale(piece, (to_width, to_height))
                picture.blit(stretched, (x, y), special_flags=pygame.BLEND_RGBA_MAX)
    return picture


@kept(32)
def disc(scale: float, radius: float, fill: Colour, line: float = 0, edge: Colour | None = None) -> Surface:
    """A filled circle, with an outline if any."""
    painter = Painter(2 * radius + 2, 2 * radius + 2, scale, edge or fill)
    painter.disc(edge or fill, (radius + 1, radius + 1), radius)
    painter.disc(fill, (radius + 1, radius + 1), radius - line)
    return painter.finish()


@kept(3 * RING_STEPS)
def ring(scale: float, radius: float, width: float, steps: int, colour: Colour) -> Surface:
    """A faint circle with `steps` of its `RING_STEPS` drawn in, clockwise from the top."""
    painter = Painter(2 * radius + 2, 2 * radius + 2, scale, colour)
    centre, inner, middle = (radius + 1, radius + 1), radius - width, radius - width / 2
    painter.disc(faded(colour, 0.22), centre, radius)
    painter.disc(faded(colour, 0), centre, inner)
    if steps:
        end = 360 * steps / RING_STEPS
        painter.shape(colour, arc(centre, radius, radius, 0, end) + arc(centre, inner, inner, end, 0))
        path = arc(centre, middle, middle, 0, end)
        for tip in (path[0], path[-1]):
            painter.disc(colour, tip, width / 2)
    return painter.finish()


def trace(
    scale: float, width: float, height: float, levels: NDArray[np.float64], ink: Colour, paper: Colour
) -> Surface:
    """A pale line on a dark ground through `levels`, which run from -1 at the bottom to 1 at the top."""
    width_px, height_px = round(width * scale), round(height * scale)
    picture = Surface((width_px, height_px), depth=32)
    picture.fill(paper)
    xs, ys = np.linspace(0, width_px, len(levels)), height_px / 2 * (1 - 0.96 * levels)
    pygame.draw.aalines(picture, ink, False, list(zip(xs.tolist(), ys.tolist(), strict=True)))
    for shift in ((1, 0), (0, 1)) * round(0.6 * scale):  # pygame's smooth lines are one pixel wide
        picture.blit(picture.copy(), shift, special_flags=pygame.BLEND_RGB_MAX)
    return picture
