"""One daemon to a name."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from volition.home import private_folder
from volition.streams.names import digest, name_taken
from volition.streams.subscription import find
from volition_models.errors import VolitionError


@contextmanager
def claim_name(name: str) -> Iterator[None]:
    """Hold a name, or refuse. The lock settles a tie; the search finds other users' and other machines' daemons."""
    refusal = VolitionError(name_taken(name))
    lock = FileLock(private_folder("locks") / f"name-{digest(name)}.lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise refusal from None
    try:
        if find(f"{name}-status"):
            raise refusal
        yield
    finally:
        lock.release()
