"""The far end of an emulated serial port: a pseudo-terminal, or a TCP port on this machine."""

import errno
import os
import select
import socket
import struct
import sys
import tempfile
import time
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path

from volition_models.errors import VolitionError

SETTLE_S = 0.3
"""pyserial empties a port just after opening it, so a new reader is given this long before anything is sent."""


class Wire(ABC):
    """Never blocks, but for `wait`."""

    port: str
    """What a reader opens. It stays the same through unplugging."""
    plugged = False
    _ready_s: float | None = None

    @property
    def has_reader(self) -> bool:
        """As of the last `receive`."""
        return self._ready_s is not None and time.monotonic() >= self._ready_s

    @property
    def baud(self) -> int | None:
        """What the reader has set, where that can be seen."""
        return None

    @abstractmethod
    def plug(self) -> None: ...

    @abstractmethod
    def unplug(self) -> None: ...

    @abstractmethod
    def receive(self) -> bytes:
        """What the reader has written. Also notices readers come and go."""

    @abstractmethod
    def send(self, data: bytes, wait_s: float = 0.0) -> int:
        """How many of the bytes there was room for."""

    def close(self) -> None:
        self.unplug()


class TcpWire(Wire):
    """Serves one reader at a time."""

    def __init__(self) -> None:
        self._address = ("127.0.0.1", 0)
        self._reader: socket.socket | None = None
        self.plug()
        self.port = "socket://{}:{}".format(*self._address)

    def plug(self) -> None:
        self._server = socket.create_server(self._address)
        self._server.setblocking(False)
        self._address, self.plugged = self._server.getsockname(), True

    def unplug(self) -> None:
        self._hang_up()
        self._server.close()
        self.plugged = False

    def _hang_up(self) -> None:
        if self._reader:
            self._reader.close()
        self._reader = self._ready_s = None

    def receive(self) -> bytes:
        try:
            if not self._reader:
                self._reader, _ = self._server.accept()
                self._reader.setblocking(False)
                self._reader.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
                self._ready_s = time.monotonic() + SETTLE_S
            if data := self._reader.recv(4096):
                return data
        except BlockingIOError:
            return b""
        except ConnectionError:
            pass
        self._hang_up()
        return b""

    def send(self, data: bytes, wait_s: float = 0.0) -> int:
        with suppress(BlockingIOError, ConnectionError):
            if self._reader and select.select([], [self._reader], [], wait_s)[1]:
                return self._reader.send(data)
        return 0


if sys.platform != "win32":
    import fcntl
    import termios
    import tty

    _BAUDS = {getattr(termios, name): int(name[1:]) for name in dir(termios) if name[0] == "B" and name[1:].isdigit()}

    class PtyWire(Wire):
        """Reached through a symbolic link, because the system gives a closed pseudo-terminal's name to the next one."""

        def __init__(self, path: Path | None = None) -> None:
            self._folder = None if path else Path(tempfile.mkdtemp(prefix="volition-"))
            self._path = self._folder / "headset" if self._folder else Path(str(path)).absolute()
            self.port = str(self._path)
            if self._path.exists():
                raise VolitionError(f"{path} already exists. Remove it, or choose another path for the port.")
            self.plug()

        def plug(self) -> None:
            self._master, slave = os.openpty()
            try:
                tty.setraw(slave)
                os.set_blocking(self._master, False)
                fcntl.ioctl(self._master, termios.TIOCPKT, struct.pack("i", 1))  # to be told when the reader flushes
                if self._path.is_symlink():  # left dangling by an emulator that was killed
                    self._path.unlink()
                self._path.symlink_to(os.ttyname(slave))
            except OSError:
                os.close(self._master)
                raise
            finally:
                os.close(slave)
            self.plugged = True

        def unplug(self) -> None:
            if self.plugged:
                self._path.unlink(missing_ok=True)
                os.close(self._master)
            self.plugged, self._ready_s = False, None

        def close(self) -> None:
            self.unplug()
            if self._folder:
                with suppress(OSError):
                    self._folder.rmdir()

        @property
        def baud(self) -> int | None:
            return _BAUDS.get(termios.tcgetattr(self._master)[4])

        def receive(self) -> bytes:
            try:
                packet = os.read(self._master, 4096)
            except OSError as error:
                packet = b"\0" if error.errno == errno.EAGAIN else b""
            if not packet:  # nobody has the other end open: Linux says so with EIO, macOS with an end of file
                self._ready_s = None
            elif packet[0] & termios.TIOCPKT_FLUSHREAD:
                self._ready_s = time.monotonic()
            elif self._ready_s is None:
                self._ready_s = time.monotonic() + 3 * SETTLE_S
            return packet[1:]

        def send(self, data: bytes, wait_s: float = 0.0) -> int:
            with suppress(OSError):
                if select.select([], [self._master], [], wait_s)[1]:
                    return os.write(self._master, data)
            return 0


def open_wire(tcp: bool, path: Path | None) -> Wire:
    """A pseudo-terminal, unless TCP is asked for or there are none."""
    if sys.platform != "win32" and not tcp:
        try:
            return PtyWire(path)
        except OSError as error:
            if path:
                raise VolitionError(
                    f"The port cannot be put at {path}: {error.strerror}. Choose another path."
                ) from error
    if path:
        raise VolitionError("A path for the port needs a pseudo-terminal, not TCP. Leave the path out.")
    return TcpWire()
