"""Serial ports: a device, or a pyserial URL."""

import errno
import time
from contextlib import suppress
from typing import Final, Protocol

import serial

from codeline.errors import Place, Problem, Unusable
from codeline.gateway.link import AdapterLink, News
from protocols.adapter import BAUD, VERSION

POLL_US: Final = 2_000
REOPEN_S: Final = 0.5  # how often a port that was unplugged is tried again

_GREETING_US: Final = 6_000_000  # opening an Arduino's port restarts it, which takes 2 s
_CURES: Final = {
    errno.ENOENT: ("there is no such port", "Is the adapter plugged in?"),
    errno.EACCES: ("you may not open the port", "On Debian, join the group dialout."),
    errno.EAGAIN: ("the port is busy", "Close the other program that has it."),
    errno.EBUSY: ("the port is busy", "Close the other program that has it."),
}


class PortLost(Exception):
    """It was open, and has been unplugged."""


class Port(Protocol):
    """It keeps the time too, so that a stand-in can run faster than the wall clock."""

    name: str

    def now_us(self) -> int: ...

    def wait(self, for_us: int) -> None: ...

    def read(self) -> bytes:
        """Whatever has arrived, without waiting."""

    def write(self, data: bytes) -> None: ...

    def close(self) -> None: ...


class WallClock:
    def now_us(self) -> int:
        return time.monotonic_ns() // 1000

    def wait(self, for_us: int) -> None:
        time.sleep(for_us / 1e6)


class SerialPort(WallClock):
    def __init__(self, name: str, baud: int = BAUD, stop_bits: int = 1) -> None:
        self.name = name
        try:
            self._serial = serial.serial_for_url(
                name, baud, stopbits=stop_bits, timeout=0, exclusive=True, do_not_open=True
            )
            if not name.startswith("rfc2217:"):  # which has no such setting
                self._serial.write_timeout = 0.05
            self._serial.open()
        except (OSError, ValueError, LookupError, TypeError) as error:
            cause, cure = _CURES.get(getattr(error, "errno", 0), (None, "Check its name."))
            cause = cause or f"cannot open it as a serial port ({error})"
            raise Unusable(Problem(Place(name), cause, f"{cure}{_others(name)}")) from None

    def read(self) -> bytes:
        try:
            return self._serial.read(4096)
        except OSError as error:
            raise PortLost(self.name) from error

    def write(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except OSError as error:
            raise PortLost(self.name) from error

    def close(self) -> None:
        with suppress(OSError):
            self._serial.close()


def _others(name: str) -> str:
    from serial.tools.list_ports import comports

    found = sorted(port.device for port in comports() if port.vid and port.device != name)
    return f" This computer has {', '.join(found)}." if found else ""


def pump(port: Port, link: AdapterLink) -> list[News]:
    """Pass what is waiting, both ways."""
    data = port.read()
    news = link.exchange(port.now_us(), data)
    if link.outgoing:
        data, link.outgoing = bytes(link.outgoing), bytearray()
        port.write(data)
    return news


def greet(port: Port, link: AdapterLink) -> list[News]:
    """Wait until the link is up, or say why it does not come."""
    news: list[News] = []
    deadline_us = port.now_us() + _GREETING_US
    try:
        while not link.up and port.now_us() < deadline_us:
            port.wait(POLL_US)
            news += pump(port, link)
            if link.identity and link.identity.version != VERSION:
                cause = (
                    f"the adapter speaks version {link.identity.version}, and we speak {VERSION}"
                )
                raise Unusable(Problem(Place(port.name), cause, "Load this codeline's firmware."))
    except PortLost:
        raise Unusable(
            Problem(Place(port.name), "the port went away", "Check the cable.")
        ) from None
    if link.up:
        return news
    if link.bytes_heard:
        cause = f"{link.bytes_heard:,} bytes came, but no steady answer from an adapter"
        cure = "Check that this is the adapter's port, that it has our firmware, and its cable."
    else:
        cause, cure = "the port is silent", "Check that it is the adapter's, and load our firmware."
    raise Unusable(Problem(Place(port.name), cause, cure))
