"""Tables for a terminal, as plain text that survives a pipe."""

from collections.abc import Iterable, Sequence


def printable(text: object) -> str:
    """With nothing in it that a terminal would obey."""
    return "".join(character if character.isprintable() else "?" for character in str(text))


def in_columns(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Each cell as its `str`, under its heading."""
    lines = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
