"""Writing CSV and xlsx so that text stays text, and no file is replaced by accident or by half of another."""

import csv
import math
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from volition_models.errors import VolitionError

SUFFIXES = (".csv", ".tsv", ".xlsx")
MOST_SHEET_ROWS = 1_048_576
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")


def check_target(path: Path, overwrite: bool) -> None:
    """Refuse, before any long work, a file that cannot be written or must not be replaced."""
    if path.is_dir():
        raise VolitionError(f"{path} is a folder. Give the name of a file to write.")
    if os.path.lexists(path) and not overwrite:
        raise VolitionError(f"{path} already exists. Choose another name, or give --force to replace it.")
    if not path.parent.is_dir():
        raise VolitionError(f"The folder {path.parent} does not exist. Make it, or choose another.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that becomes `path` only once it is whole."""
    scratch = path.with_name(f".{os.getpid()}.{path.name[-60:]}")
    try:
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise VolitionError(
            f"Could not write {path}: {error.strerror}. Check the folder's permissions and free space, "
            "and that no other program has the file open."
        ) from error
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write CSV, TSV or xlsx, as the suffix says. None and NaN become empty cells. Call `check_target` first."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise VolitionError(f"Cannot write a table to {path}. End its name with .csv, .tsv or .xlsx.")
    with replacing(path) as scratch:
        if suffix == ".xlsx":
            _write_sheet(scratch, header, rows)
        else:
            # Without the byte-order mark, Excel reads anything beyond ASCII in the computer's own code page.
            with scratch.open("w", newline="", encoding="utf-8-sig", errors="replace") as file:
                writer = csv.writer(file, delimiter="\t" if suffix == ".tsv" else ",")
                writer.writerow(map(_csv_cell, header))
                writer.writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) and not _NUMBER.fullmatch(value) else value
    return None if value != value else value


def _write_sheet(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet()

    def cell(value: object) -> object:
        if isinstance(value, str):
            text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value.encode(errors="replace").decode()))
            text.data_type = "s"  # openpyxl would make a formula of anything that starts with =
            return text if value else None
        value = value.item() if isinstance(value, np.generic) else value
        return None if isinstance(value, float) and not math.isfinite(value) else value

    try:
        sheet.append([cell(name) for name in header])
        for number, row in enumerate(rows, 2):
            if number > MOST_SHEET_ROWS:
                raise VolitionError(f"A spreadsheet holds {MOST_SHEET_ROWS:,} rows, and this needs more. Write a .csv.")
            sheet.append([cell(value) for value in row])
    finally:
        book.save(path)  # also the only way to have openpyxl remove its own scratch files
