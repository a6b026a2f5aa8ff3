"""Telling a file's format from its first bytes, since names are often wrong."""

import importlib
import re
import stat
from collections.abc import Callable

from volition.files.options import MOST_BYTES, Job
from volition.files.source import Source

_HEAD_BYTES = 1 << 16
_FORMATS = {
    "edf": rb"(0[ \0]{7}|\xffBIOSEMI)[^\n]{160}[ \d]\d\D[ \d]\d\D",
}


def format_of(job: Job) -> Callable[[Job], Source]:
    """The function that reads this file."""
    head = _head(job)
    for name, signature in _FORMATS.items():
        if re.match(signature, head, re.DOTALL):
            read: Callable[[Job], Source] = importlib.import_module(f"volition.files.formats.{name}").read
            return read
    raise job.error("is not a kind of recording that Volition reads. Export it as EDF or CSV.")


def _head(job: Job) -> bytes:
    try:
        status = job.path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise job.error("is a folder, a pipe or a device. Give a file.")
        with job.path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except FileNotFoundError:
        raise job.error("does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise job.error(f"cannot be opened: {error.strerror}. Check its name and its permissions.") from error
    if not head:
        raise job.error("is empty. Record or copy it again.")
    if status.st_size > MOST_BYTES:
        raise job.error(f"is over the limit of {MOST_BYTES / 1e9:.0f} GB. Split it into shorter files.")
    return head
