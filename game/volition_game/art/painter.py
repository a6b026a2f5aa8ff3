"""Smooth shapes: drawn several times too large, shrunk, and kept until the window changes size.

Sizes are in *units*, of which the smallest window has 800 by 480. `scale` is pixels to the unit.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import pairwise
from math import ceil, cos, hypot, radians, sin
from typing import TypeVar, cast

import pygame
from pygame import Surface

from volition_game.art.palette import INK, Colour, faded

Point = tuple[float, float]
_Maker = TypeVar("_Maker", bound=Callable[..., object])
_forgetters: list[Callable[[], None]] = []


def kept(most: int) -> Callable[[_Maker], _Maker]:
    """Keep a function's last `most` pictures."""

    def keep(maker: _Maker) -> _Maker:
        cached = lru_cache(most)(maker)
        _forgetters.append(cached.cache_clear)
        return cast(_Maker, cached)

    return keep


def forget_pictures() -> None:
    """Free every kept picture."""
    for forget in _forgetters:
        forget()


def arc(centre: Point, radius_x: float, radius_y: float, start: float = 0, end: float = 360) -> list[Point]:
    """Points along an ellipse, in degrees clockwise from the top."""
    steps = max(2, ceil(abs(end - start) / 4))
    angles = (radians(start + (end - start) * step / steps) for step in range(steps + 1))
    return [(centre[0] + radius_x * sin(angle), centre[1] - radius_y * cos(angle)) for angle in angles]


class Painter:
    """One picture in the making. `edge` is the colour of its outline, which keeps the rim free of a dark fringe.

    `fine` spends longer on a large picture.
    """

    def __init__(self, width: float, height: float, scale: float, edge: Colour = INK, fine: bool = False) -> None:
        self._size = (max(1, round(width * scale)), max(1, round(height * scale)))
        area_px = self._size[0] * self._size[1]
        fineness = 4 if area_px < (500_000 if fine else 60_000) else 2  # shrinking by 3 would leave it see-through
        self._scale = scale * fineness
        self._surface = Surface((self._size[0] * fineness, self._size[1] * fineness), pygame.SRCALPHA)
        self._surface.fill(faded(edge, 0))

    def disc(self, colour: Colour, centre: Point, radius: float) -> None:
        """A filled circle."""
        pygame.draw.circle(self._surface, colour, self._pixels([centre])[0], radius * self._scale)

    def shape(self, colour: Colour, points: list[Point], outline: float = 0, edge: Colour = INK) -> None:
        """A filled polygon, with an outline of that width if any."""
        pygame.draw.polygon(self._surface, colour, self._pixels(points))
        if outline:
            self.line(edge, [*points, points[0]], outline)

    def box(self, colour: Colour, x: float, y: float, width: float, height: float, radius: float) -> None:
        """A filled rectangle with round corners."""
        rectangle = [round(value * self._scale) for value in (x, y, width, height)]
        pygame.draw.rect(self._surface, colour, rectangle, border_radius=round(radius * self._scale))

    def line(self, colour: Colour, points: list[Point], width: float) -> None:
        """A stroke with round ends and joints."""
        for (x0, y0), (x1, y1) in pairwise(points):
            if length := hypot(x1 - x0, y1 - y0):
                dx, dy = (y1 - y0) * width / 2 / length, (x0 - x1) * width / 2 / length
                self.shape(colour, [(x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy)])
        for point in points:
            self.disc(colour, point, width / 2)

    @contextmanager
    def glaze(self, colour: Colour, opacity: float) -> Iterator[None]:
        """Whatever is drawn inside tints what is already there, and adds nothing outside it."""
        under = self._surface
        self._surface = Surface(under.get_size(), pygame.SRCALPHA)
        yield
        self._surface.fill((0, 0, 0, round(255 * opacity)), special_flags=pygame.BLEND_RGBA_MULT)
        self._surface.fill((*colour[:3], 0), special_flags=pygame.BLEND_RGBA_ADD)
        cover = pygame.surfarray.array_alpha(under)
        under.blit(self._surface, (0, 0))
        pygame.surfarray.pixels_alpha(under)[:] = cover
        self._surface = under

    def finish(self) -> Surface:
        """The picture at its true size."""
        return pygame.transform.smoothscale(self._surface, self._size)

    def _pixels(self, points: Iterable[Point]) -> list[Point]:
        return [(x * self._scale, y * self._scale) for x, y in points]
