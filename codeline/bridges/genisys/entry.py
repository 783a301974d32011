"""A Genisys bridge, as a compose file gives it."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import Field, model_validator

from codeline.bridges.entry import Binding, StreamEntry
from codeline.entry import PositiveDuration
from protocols.genisys.dialect import Word


class GenisysBinding(Binding):
    address: int = Field(1, ge=1, le=255)
    """The Genisys station, from 1 to 255."""
    bit: int = Field(ge=1, le=1792)
    """Its control or indication, counted from 1, which is the lowest bit of byte 0."""

    @property
    def unit(self) -> int:
        return self.address

    @property
    def byte(self) -> int:
        return (self.bit - 1) // 8

    @property
    def mask(self) -> int:
        return 1 << (self.bit - 1) % 8


class GenisysEntry(StreamEntry):
    """Genisys units, or an office that polls them."""

    kind: Literal["genisys"]
    role: Literal["station", "master"]
    """As station we are polled by a modern office. As master we poll real units."""
    bindings: tuple[GenisysBinding, ...]
    """What is on each bit."""
    dialect: tuple[Word, ...] = ()
    """How the other end departs from the manuals: any of seed-ffff, bare-crc and no-ack."""
    checkback: bool = False
    """Insist that controls are checked back before they are executed."""
    short_polls: bool = False
    """As master: poll without a CRC."""
    poll_every: PositiveDuration = 50_000
    """As master: the time from an answer to the next poll."""
    timeout: PositiveDuration = 1_000_000
    """As master: how long a question and its whole answer may take."""
    silence: PositiveDuration = 10_000_000
    """As station: the link is dead when the master has said nothing for this long."""

    @model_validator(mode="before")
    @classmethod
    def _split_dialect(cls, data: Any) -> Any:
        """So that it can be written as `decode` prints it."""
        if isinstance(data, dict) and isinstance(words := data.get("dialect"), str):
            data["dialect"] = words.replace(",", " ").split()
        return data

    def point(self, binding: GenisysBinding) -> str:
        return f"address {binding.address} bit {binding.bit}"

    def flaws(self) -> Iterator[tuple[int, str, str]]:
        for index, binding in enumerate(self.bindings):
            if not binding.station:
                what = f"plant's {binding.role}" if binding.plant else binding.role
                cause = f"Genisys carries a station's functions, and not a {what}"
                yield index, cause, "Bind it over MQTT or C/MRI."
