"""The balloon, whose face shows the player's state, and the things that it meets."""

from enum import Enum, auto
from math import cos, pi

from pygame import Surface

from volition_game.art.icons import star_points
from volition_game.art.painter import Painter, Point, arc, kept
from volition_game.art.palette import (
    AMBER,
    BERRY,
    BLUSH,
    CORAL,
    INK,
    PAPER,
    STEEL,
    SUN,
    WHITE,
    WICKER,
    Colour,
    faded,
)

WIDTH, HEIGHT = 76, 96
ARROW_LENGTH = 116
_MIDDLE = WIDTH / 2
_LINE = 2.2


class Mood(Enum):
    """The balloon's faces."""

    CALM = auto()
    KEEN = auto()
    RELAXED = auto()
    JOYFUL = auto()
    HURT = auto()


def _gore(share: float) -> list[Point]:
    """The envelope's outline, narrowed to `share` of its width."""
    side = arc((0, 34), 34, 31.5, 0, 124)
    (x0, y0), (x1, y1), (x2, y2) = side[-1], (22.5, 59), (9.5, 70)
    for t in (step / 8 for step in range(1, 9)):
        a, b, c = (1 - t) ** 2, 2 * t * (1 - t), t**2
        side.append((a * x0 + b * x1 + c * x2, a * y0 + b * y1 + c * y2))
    return [(_MIDDLE + x * share, y) for x, y in side] + [(_MIDDLE - x * share, y) for x, y in reversed(side)]


def _envelope(painter: Painter) -> None:
    for share, colour in ((1, CORAL), (0.82, SUN), (0.62, PAPER)):
        painter.shape(colour, _gore(share))
    with painter.glaze(BERRY, 0.2):
        painter.box(INK, 0, 0, WIDTH, HEIGHT, 0)
        painter.shape(faded(INK, 0), arc((32, 28), 35, 36))
    with painter.glaze(WHITE, 0.7):
        painter.line(INK, arc((_MIDDLE, 34), 27, 25, -68, -38), 3.4)
    painter.line(INK, _gore(1), _LINE)
    painter.shape(CORAL, [(28, 68), (48, 68), (46.5, 72.5), (29.5, 72.5)], _LINE * 0.9)


def _basket(painter: Painter, burning: bool) -> None:
    for side in (-1, 1):
        painter.line(INK, [(_MIDDLE + side * 8, 73), (_MIDDLE + side * 8, 84)], 1.4)
    if burning:
        painter.shape(AMBER, [(_MIDDLE, 72.5), *arc((_MIDDLE, 79.8), 4.4, 4.4, 60, 300)])
        painter.shape(SUN, [(_MIDDLE, 76), *arc((_MIDDLE, 80.6), 2.4, 2.4, 60, 300)])
    painter.shape(WICKER, [(28.5, 84), (47.5, 84), (46, 92.5), (44.5, 94), (31.5, 94), (30, 92.5)], _LINE * 0.9)
    painter.line(INK, [(29.5, 87.6), (46.5, 87.6)], 1.1)


def _eye(painter: Painter, mood: Mood, side: int, blinking: bool) -> None:
    x, y = _MIDDLE + side * 9.5, 33
    if mood is Mood.HURT:
        painter.line(INK, [(x + side * 3, y - 3.5), (x - side * 3, y), (x + side * 3, y + 3.5)], _LINE)
    elif mood is Mood.JOYFUL:
        painter.line(INK, arc((x, y + 2), 4, 4.5, -80, 80), _LINE)
    elif mood is Mood.RELAXED or blinking:
        painter.line(INK, arc((x, y - 0.5), 4.2, 3.6, 100, 260), _LINE)
    else:
        painter.shape(INK, arc((x, y), 3.7, 5))
        painter.disc(WHITE, (x + 1.1, y - 1.9), 1.5)
    if mood is Mood.KEEN:
        painter.disc(WHITE, (x - 1.3, y + 1.8), 0.8)
        painter.line(INK, arc((x + side * 0.5, y - 5.5), 4.6, 4.2, -48, 48), 1.7)


def _face(painter: Painter, mood: Mood, blinking: bool) -> None:
    for side in (-1, 1):
        painter.shape(BLUSH, arc((_MIDDLE + side * 14.5, 41.5), 4, 2.7))
        _eye(painter, mood, side, blinking)
    if mood is Mood.HURT:
        painter.shape(INK, arc((_MIDDLE, 46), 3, 3.8))
    elif mood in (Mood.JOYFUL, Mood.KEEN):
        width = 6.5 if mood is Mood.JOYFUL else 4.6
        painter.shape(BERRY, arc((_MIDDLE, 42.5), width, width, 90, 270), 1.8)
    else:
        painter.line(INK, arc((_MIDDLE, 41), 5.5, 5.5, 120, 240), _LINE)


@kept(16)
def balloon(scale: float, mood: Mood, blinking: bool = False) -> Surface:
    """The balloon, `WIDTH` by `HEIGHT`. Its burner is lit while it is keen."""
    painter = Painter(WIDTH, HEIGHT, scale, fine=True)
    _envelope(painter)
    _basket(painter, mood is Mood.KEEN)
    _face(painter, mood, blinking)
    return painter.finish()


@kept(2)
def bubble(scale: float) -> Surface:
    """The shield round a balloon that cannot be hit."""
    painter = Painter(124, 124, scale, WHITE)
    painter.disc(faded(WHITE, 0.85), (62, 62), 60)
    painter.disc(faded(WHITE, 0.22), (62, 62), 57)
    painter.line(faded(WHITE, 0.85), arc((62, 62), 50, 50, 25, 60), 3)
    return painter.finish()


@kept(2)
def arrow(scale: float) -> Surface:
    """An arrow flying left, `ARROW_LENGTH` long."""
    painter = Painter(ARROW_LENGTH, 32, scale)
    for side in (-1, 1):
        painter.shape(CORAL, [(82, 16), (93, 16 + side * 13), (113, 16 + side * 13), (104, 16)], _LINE)
    painter.line(INK, [(22, 16), (106, 16)], 8.4)
    painter.line(WICKER, [(22, 16), (106, 16)], 4)
    painter.shape(STEEL, [(2, 16), (31, 4), (25, 16), (31, 28)])
    painter.shape(WHITE, [(2, 16), (31, 4), (25, 16)])
    painter.line(INK, [(2, 16), (31, 4), (25, 16), (31, 28), (2, 16)], _LINE)
    return painter.finish()


@kept(4)
def star(scale: float) -> Surface:
    """A star to collect, 56 wide."""
    painter = Painter(56, 56, scale)
    points = star_points((28, 30), 24, 0.56)
    painter.shape(INK, points, 7.4)
    painter.shape(SUN, points, 3, SUN)
    for side in (-1, 1):
        painter.shape(INK, arc((28 + side * 5.5, 28), 1.9, 2.6))
    painter.line(INK, arc((28, 32), 3.6, 3.6, 115, 245), 1.7)
    return painter.finish()


def ease(share: float) -> float:
    """0 to 1, starting and stopping gently."""
    return 0.5 - 0.5 * cos(pi * min(max(share, 0.0), 1.0))


@kept(12)
def scrap(scale: float, turn: int, colour: Colour) -> Surface:
    """A scrap of cloth, turned by `turn` degrees."""
    painter = Painter(22, 22, scale)
    painter.shape(colour, [arc((11, 11), r, r, turn + a, turn + a)[0] for r, a in ((9, 0), (6, 120), (7, 215))], 1.5)
    return painter.finish()


@kept(4)
def dash(scale: float, colour: Colour) -> Surface:
    """One stroke of a dashed line."""
    painter = Painter(20, 6, scale, colour)
    painter.line(colour, [(3, 3), (17, 3)], 4.4)
    return painter.finish()
