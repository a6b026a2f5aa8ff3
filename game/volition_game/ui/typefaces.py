"""Our own typeface for everything it covers, and the system's for names in other scripts."""

import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from io import BytesIO
from pathlib import Path

import pygame
import pygame.freetype

OURS = str(Path(__file__).parents[1] / "fonts" / "Nunito-ExtraBold.ttf")
_LIKELY = (
    *("notosans", "notosanscjksc", "segoeui", "nirmalaui", "leelawadeeui", "microsoftyahei", "yugothic"),
    *("malgungothic", "ebrima", "pingfangsc", "hiraginosans", "applesdgothicneo", "arialunicodems", "dejavusans"),
)
"""Broad families of Linux, Windows and macOS, tried before all the others."""
_SHAPED = {
    "ARABIC": "Arab",
    "HEBREW": "Hebr",
    "SYRIAC": "Syrc",
    "THAANA": "Thaa",
    "NKO": "Nkoo",
    "THAI": "Thai",
    "DEVANAGARI": "Deva",
    "BENGALI": "Beng",
    "GURMUKHI": "Guru",
    "GUJARATI": "Gujr",
    "ORIYA": "Orya",
    "TAMIL": "Taml",
    "TELUGU": "Telu",
    "KANNADA": "Knda",
    "MALAYALAM": "Mlym",
    "SINHALA": "Sinh",
    "LAO": "Laoo",
    "TIBETAN": "Tibt",
    "MYANMAR": "Mymr",
    "KHMER": "Khmr",
}
"""Scripts whose letters join or change places, by the first word of their Unicode names, with their ISO 15924 tags."""


@dataclass(frozen=True)
class Run:
    """A stretch of text in one typeface, script and direction."""

    text: str
    path: str = OURS
    script: str | None = None
    right_to_left: bool = False


def runs(text: str) -> list[Run]:
    """The text in drawable stretches, from left to right. Letters that no typeface has are spelt some other way."""
    text = "".join(letter for letter in text if unicodedata.category(letter) not in ("Cc", "Cs"))
    if text.isascii():
        return [Run(text)]
    found = [_run(piece) for piece in _pieces(unicodedata.normalize("NFC", text))]
    first = next((run for run in found if any(map(str.isalpha, run.text))), Run(""))
    return found[::-1] if first.right_to_left else _mirror_inner(found)


def displayable(text: str) -> bool:
    """Whether every letter can be drawn as itself."""
    return all(_typeface_for(piece) for piece in _pieces(unicodedata.normalize("NFC", text)))


def opened(path: str) -> BytesIO | str:
    """What pygame makes a font from. Each size would hold its file open, so ours, which has many, comes from memory."""
    return BytesIO(_our_bytes()) if path == OURS else path


@cache
def _our_bytes() -> bytes:
    return Path(OURS).read_bytes()


def _mirror_inner(found: list[Run]) -> list[Run]:
    """In a left-to-right line, put each phrase of right-to-left words in its own order."""
    ordered: list[Run] = []
    start = None
    for index, run in enumerate(found):
        between = run.text.isspace() and index + 1 < len(found) and found[index + 1].right_to_left
        if run.right_to_left or (between and start is not None):
            start = len(ordered) if start is None else start
            ordered.insert(start, run)
        else:
            start = None
            ordered.append(run)
    return ordered


def _script(letter: str) -> str:
    return "" if _covers(OURS, letter) else unicodedata.name(letter, "UNKNOWN").replace("-", " ").split()[0]


def _pieces(text: str) -> Iterator[str]:
    piece, script = "", ""
    for letter in text:
        attached = piece and unicodedata.category(letter) in ("Mn", "Mc", "Cf")
        if piece and not attached and _script(letter) != script:
            yield piece
            piece = ""
        if not piece:
            script = _script(letter)
        piece += letter
    if piece:
        yield piece


def _run(piece: str) -> Run:
    if path := _typeface_for(piece):
        backwards = unicodedata.bidirectional(piece[0]) in ("R", "AL")
        return Run(piece, path, _SHAPED.get(_script(piece[0])), backwards)
    bare = [letter for letter in unicodedata.normalize("NFKD", piece) if unicodedata.category(letter)[0] not in "MC"]
    return Run("".join(letter if _covers(OURS, letter) else "•" for letter in bare))


@lru_cache(256)
def _typeface_for(piece: str) -> str | None:
    letters = "".join(letter for letter in piece if unicodedata.category(letter) != "Cf")
    if _covers(OURS, letters):
        return OURS
    families = _families()
    for family in ("notosans" + _script(piece[0]).lower(), *_LIKELY, *families):
        path = family in families and pygame.font.match_font(family, bold=True)
        if path and _covers(path, letters):
            return path
    return None


@cache
def _families() -> list[str]:
    with warnings.catch_warnings():  # pygame warns when the system has no way to list fonts
        warnings.simplefilter("ignore")
        return sorted(family for family in pygame.font.get_fonts() if family and "lastresort" not in family)


@lru_cache(2048)
def _covers(path: str, letters: str) -> bool:
    pygame.freetype.init()
    with suppress(OSError, ValueError, pygame.error):
        face = pygame.freetype.Font(path, 12)
        return face.scalable and None not in face.get_metrics(letters)
    return False
