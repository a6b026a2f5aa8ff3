"""One open port, with pyserial's many ways of failing made into one."""

import errno
import os
import select
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any
from urllib.parse import urlsplit

import serial

from volition.acquisition.findings import Finding
from volition.acquisition.ports import device_identity, windows_port
from volition_models.errors import VolitionError

READ_TIMEOUT_S = 0.07
"""Just over one hop, so that a link that delivers whole hops wakes us once for each."""
MOST_BYTES = 8192
DENIED_WAITS_S = (0.05, 0.2, 0.5, 1.0)
"""Windows denies access for a while after a port is closed, and while the ports are being listed."""
_WINDOWS_DENIED = "PermissionError("

if sys.platform == "win32":
    _FAILURES = (OSError, ValueError)
else:
    import termios

    _FAILURES = (OSError, ValueError, termios.error)

_BY_ERRNO = {
    errno.ENOENT: Finding.MISSING,
    errno.EACCES: Finding.DENIED,
    errno.EPERM: Finding.DENIED,
    errno.EBUSY: Finding.BUSY,
    errno.EWOULDBLOCK: Finding.HELD,
    errno.EISDIR: Finding.NOT_A_PORT,
}


class PortError(Exception):
    """The port could not be opened, or has gone."""

    def __init__(self, finding: Finding, detail: str) -> None:
        super().__init__(detail)
        self.finding = finding


def _classify(error: Exception) -> Finding:
    if finding := _BY_ERRNO.get(getattr(error, "errno", None) or 0):
        return finding
    if error.__context__ and error.__context__.args[:1] == (errno.ENOTTY,):
        return Finding.NOT_A_PORT
    # On Windows pyserial keeps only the text of the cause, and a port in use is "access denied".
    if _WINDOWS_DENIED in str(error):
        return Finding.HELD
    return Finding.MISSING if "FileNotFoundError(" in str(error) else Finding.FAILING


@contextmanager
def _as_port_error() -> Iterator[None]:
    try:
        yield
    except _FAILURES as error:
        raise PortError(_classify(error), str(error)) from error


def _open(path: str, baud: int) -> serial.Serial:
    waits_s = list(DENIED_WAITS_S)
    while True:
        try:
            return serial.serial_for_url(path, baud, timeout=READ_TIMEOUT_S, exclusive=True)
        except serial.SerialException as error:
            if not waits_s or _WINDOWS_DENIED not in str(error):
                raise
        time.sleep(waits_s.pop(0))


@contextmanager
def _settings_of(path: str | None) -> Iterator[list[Any] | None]:
    """A port's settings before pyserial changes them. It is held open meanwhile, so that DTR rises only once."""
    with ExitStack() as stack:
        settings = None
        if sys.platform != "win32" and path:
            with suppress(*_FAILURES):  # pyserial will meet the same failure, and say it better
                descriptor = os.open(path, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
                stack.callback(os.close, descriptor)
                settings = termios.tcgetattr(descriptor)
        yield settings


def _read_descriptor(descriptor: int) -> bytes:
    """pyserial cannot wait for whatever comes: it would take two reads and two enquiries to do this."""
    if not select.select([descriptor], [], [], READ_TIMEOUT_S)[0]:
        return b""
    try:
        data = os.read(descriptor, MOST_BYTES)
    except BlockingIOError:
        return b""
    if not data:
        raise OSError("the device has gone, or another program is reading it")
    return data


def check_port(path: str) -> None:
    """Refuse a `--port` that no amount of waiting would turn into a serial port."""
    if windows_port(path):
        return
    if "://" in path:
        try:
            with suppress(serial.SerialException):  # hwgrep:// with nothing plugged in yet
                serial.serial_for_url(path, do_not_open=True)
            url = urlsplit(path)
            if url.scheme in ("socket", "rfc2217") and not (url.hostname and url.port):
                raise ValueError("it needs a host and a port number")
        except (ValueError, OSError) as error:
            raise VolitionError(f"{path} is no port URL: {error}. An example is socket://127.0.0.1:7000.") from None
    elif not path.strip() or "\0" in path:
        raise VolitionError("The port's name is empty or unusable. Leave it out, and Volition will find the headset.")
    elif os.path.isfile(path) or os.path.isdir(path):  # noqa: PTH112, PTH113 - Path's own raise on a closed folder
        hint = "To play a recording or capture, use `volition emulate --replay`."
        raise VolitionError(f"{path} is a file or folder, not a serial port. {hint}")


class Connection:
    """A raw 8N1 port, locked against a second daemon. Every failure is a `PortError`."""

    def __init__(self, path: str, baud: int, restore: bool = False) -> None:
        """With `restore`, closing puts the port's settings back, for any other program that has it open."""
        self.path = path
        self._over_tcp = path.lower().startswith("socket://")
        self._posix_device = sys.platform != "win32" and "://" not in path
        with _as_port_error(), _settings_of(path if restore else None) as self._settings_before:
            self._serial = _open(path, baud)
        self._identity = device_identity(path)

    @property
    def baud(self) -> int:
        return self._serial.baudrate

    @baud.setter
    def baud(self, baud: int) -> None:
        if baud != self.baud:
            with _as_port_error():
                self._serial.baudrate = baud

    @property
    def replaced(self) -> bool:
        """Whether the path now leads to some other device than the one that is open."""
        return device_identity(self.path) != self._identity

    def read(self) -> bytes:
        """All that has arrived, waiting only if that is nothing, and then only briefly."""
        try:
            if self._posix_device:
                return _read_descriptor(self._serial.fileno())
            if not self._over_tcp and (waiting := self._serial.in_waiting):
                return self._serial.read(min(waiting, MOST_BYTES))
            first = self._serial.read(1)
            return first and first + self._drain()
        except _FAILURES as error:
            raise PortError(Finding.FAILING, str(error)) from error

    def _drain(self) -> bytes:
        port = self._serial
        if not self._over_tcp:
            return port.read(waiting) if (waiting := min(port.in_waiting, MOST_BYTES)) else b""
        port.timeout = 0  # a socket's `in_waiting` is only ever 0 or 1
        rest = port.read(MOST_BYTES)
        port.timeout = READ_TIMEOUT_S
        return rest

    def write(self, data: bytes) -> None:
        with _as_port_error():
            self._serial.write(data)
            if self._serial.baudrate < 57600:  # a change of baud may follow, which would garble what is still going out
                self._serial.flush()

    def toggle_control_lines(self) -> None:
        """Drop and raise DTR and RTS, where the port has them."""
        with suppress(*_FAILURES):
            for level in (False, True):
                self._serial.dtr = self._serial.rts = level

    def adopt(self) -> None:
        """It is the headset's: keep our settings, and ask for low latency. An FTDI bridge holds bytes for 16 ms."""
        self._settings_before = None
        if sys.platform == "linux":
            with suppress(*_FAILURES, AttributeError):  # only some drivers oblige, and a URL's port has no such method
                self._serial.set_low_latency_mode(True)

    def close(self) -> None:
        socket = getattr(self._serial, "_socket", None)
        if sys.platform != "win32" and self._settings_before:
            with suppress(*_FAILURES):
                termios.tcsetattr(self._serial.fileno(), termios.TCSANOW, self._settings_before)
        with suppress(*_FAILURES):
            self._serial.close()
        if socket:  # pyserial leaves it open if the other end went first
            socket.close()
