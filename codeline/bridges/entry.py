"""What every bridge has in a compose file."""

from collections.abc import Iterator
from typing import Annotated, Any, Final, Literal, NamedTuple, Self, get_args
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, WithJsonSchema, model_validator

from codeline.entry import Entry, Name

LOOPBACK: Final = "127.0.0.1"

Role = Literal[
    "control", "lamp", "input", "lever", "button", "indication", "section", "switch", "signal"
]

_ROLES: Final[tuple[Role, ...]] = get_args(Role)
_OUTDOORS: Final = ("section", "switch", "signal")
# The keys that go with some roles only.
_OPTIONS: Final[dict[str, tuple[Role, ...]]] = {
    "detects": ("switch",),
    "shows": ("signal",),
    "head": ("signal",),
}


class Binding(Entry):
    """One point outside: a station's or plant's function, or a section, switch or signal."""

    station: Name | None = None
    """The station whose function it is."""
    plant: Name | None = None
    """Or the plant, for a control or an indication of a real field unit that works it."""
    control: Name | None = None
    """A station's control relay, going out. With 'plant', a real unit's relay, coming in."""
    indication: Name | None = None
    """With 'plant', going out: this indication, to a real unit's input."""
    input: Name | None = None
    """In the field, coming in: what works this indication."""
    lever: Name | None = None
    """In the office, coming in: the lever of this control."""
    button: Literal["start", "cancel"] | None = None
    """In the office, coming in. With no start button, a lever's code goes as it is moved."""
    lamp: Name | None = None
    """In the office, going out: this stored indication."""
    section: Name | None = None
    """On the railway, coming in: this section's detector."""
    switch: Name | None = None
    """On the railway, going out: this switch's turnout. It is on for reverse."""
    detects: Literal["normal", "reverse", "both"] | None = None
    """Coming in instead: a contact that proves the switch so. With both, on means reverse."""
    signal: Name | None = None
    """On the railway, going out: this signal's mast, or one of its lamps."""
    shows: Literal["red", "yellow", "green"] | None = None
    """The colour of that lamp."""
    head: int | None = Field(None, ge=1, le=3)
    """The head that it is in, counted from the top; by default 1."""
    opposite: Name | None = None
    """The function that the point's other state stands for, such as a switch's normal."""
    invert: bool = False
    """The point is off when the function is true."""
    dead: Annotated[
        Literal["true", "false", "hold"] | None, WithJsonSchema({"enum": [True, False, "hold"]})
    ] = None
    """What an input or lever goes to when its link is down; by default, its restrictive state."""

    @model_validator(mode="after")
    def _check_role(self) -> Self:
        given = [role for role in _ROLES if getattr(self, role) is not None]
        if self.plant or self.indication:
            self._check_plant(given)
        if not given:
            cure = "Add section, switch or signal; or control, input, lever, button or lamp."
            raise ValueError(f"nothing is bound. {cure}")
        if len(given) > 1:
            raise ValueError(f"this binds '{given[0]}' and '{given[1]}'. Give each its own line.")
        if self.dead and self.role not in ("input", "lever"):
            raise ValueError(f"'dead' is for an input or a lever, not a {self.role}. Take it out.")
        if self.opposite and (self.button or self.outdoors):
            raise ValueError(f"a {self.role} has no opposite. Take it out.")
        if self.outdoors and self.station:
            raise ValueError(
                f"a {self.role} is the railway's, not a station's. Take out 'station'."
            )
        if not (self.outdoors or self.owner):
            raise ValueError(f"'station' is missing. Say whose {self.role} this is.")
        for key, roles in _OPTIONS.items():
            if getattr(self, key) and self.role not in roles:
                raise ValueError(f"'{key}' is for a {roles[0]}, not a {self.role}. Take it out.")
        if self.signal and not (self.shows or self.is_mast):
            raise ValueError("this is one lamp of a signal. Add 'shows': red, yellow or green.")
        if self.opposite == self.function:
            raise ValueError(f"'{self.opposite}' is its own opposite. Name another function.")
        return self

    def _check_plant(self, given: list[Role]) -> None:
        if not self.plant:
            cure = "Give 'plant' for a real unit's input, or 'station' and 'lamp' for the office's."
            raise ValueError(f"'indication' is a plant's. {cure}")
        if self.station:
            raise ValueError("this has both 'plant' and 'station'. Keep one.")
        if not {"control", "indication"}.intersection(given):
            cure = "Give one of those, or take out 'plant'."
            raise ValueError(f"'plant' goes with 'control' or 'indication'. {cure}")

    @property
    def role(self) -> Role:
        return next(role for role in _ROLES if getattr(self, role) is not None)

    @property
    def owner(self) -> str:
        """Its station or its plant, or nothing for what is the railway's."""
        return self.station or self.plant or ""

    @property
    def function(self) -> str:
        return str(getattr(self, self.role))

    @property
    def functions(self) -> tuple[str, ...]:
        return (self.function, self.opposite) if self.opposite else (self.function,)

    @property
    def outdoors(self) -> bool:
        """Whether it is the railway's, and not a station's."""
        return self.role in _OUTDOORS

    @property
    def outward(self) -> bool:
        if self.plant:
            return self.role == "indication"
        return self.role in ("control", "lamp", "switch", "signal") and not self.detects

    @property
    def is_mast(self) -> bool:
        """Whether it takes a whole aspect, where any other point is just on or off."""
        return False

    def is_lit_by(self, lights: str) -> bool:
        """Whether its lamp is among a signal's lights, such as RY."""
        return lights[(self.head or 1) - 1] == str(self.shows)[0].upper()

    @property
    def bound_to(self) -> str:
        """For people to read, such as "switch 3 detects reverse"."""
        words = [self.role, "/".join(self.functions)]
        words += [f"detects {self.detects}"] if self.detects else []
        words += [f"head {self.head}"] if self.head else []
        words += [self.shows] if self.shows else []
        words += [f"of {self.station}"] if self.station else []
        words += [f"of plant {self.plant}"] if self.plant else []
        return " ".join(words)

    @property
    def unit(self) -> int | None:
        """Its node's address, on a bridge whose nodes fail one by one. Each has its own link."""
        return None


class BridgeEntry(Entry):
    bindings: tuple[Binding, ...]
    description: str | None = None

    @model_validator(mode="after")
    def _check_bound(self) -> Self:
        # Not by min_length, which counts only valid bindings, and would add a false error.
        if not self.bindings:
            raise ValueError("'bindings' is empty. Give at least one.")
        return self

    @property
    def where(self) -> str:
        """Its port or its address, for people to read."""
        raise NotImplementedError

    @property
    def claim(self) -> str | None:
        """What no other bridge may use, such as a serial port."""
        return None

    def point(self, binding: Any) -> str:
        """Where one of its bindings is."""
        raise NotImplementedError

    def whole_point(self, binding: Any) -> str:
        """The same, as the other equipment knows it. No two outward bindings may share one."""
        return self.point(binding)

    def flaws(self) -> Iterator[tuple[int, str, str]]:
        """Bindings that do not suit its settings: the index of each, the cause and the cure."""
        return iter(())


class Address(NamedTuple):
    host: str
    port: int

    @classmethod
    def read(cls, text: str) -> Self:
        try:
            parts = urlsplit(f"//:{text}" if text.isdigit() else f"//{text}")
            host = parts.hostname or LOOPBACK
            host.encode("idna")  # as the resolver will
            if parts.port and text.isprintable() and not set(text) & set(" /?#@"):
                return cls(host, parts.port)
        except ValueError:
            pass
        # It is not quoted, since it may be a URL with a password in it.
        raise ValueError("this is not an address. Write HOST:PORT, or PORT for this computer.")

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


HostAndPort = Annotated[
    str,
    AfterValidator(lambda text: str(Address.read(text))),
    WithJsonSchema({"type": ["string", "integer"]}),
]


class StreamEntry(BridgeEntry):
    """A bridge that speaks in bytes."""

    port: str | None = Field(None, min_length=1)
    """A serial device such as /dev/ttyUSB0, or a pyserial URL."""
    connect: HostAndPort | None = None
    """Or call this HOST:PORT by TCP."""
    listen: HostAndPort | None = None
    """Or wait for a call on this TCP port: on loopback, unless it is given as HOST:PORT."""
    baud: int = Field(9600, ge=50, le=4_000_000)
    stop_bits: int = Field(1, ge=1, le=2)

    @model_validator(mode="after")
    def _check_way(self) -> Self:
        ways = [way for way in ("port", "connect", "listen") if getattr(self, way)]
        if not ways:
            raise ValueError("it does not say where. Add 'port', 'connect' or 'listen'.")
        if len(ways) > 1:
            cure = "Keep one; ~ takes away a key that was included."
            raise ValueError(f"it has both '{ways[0]}' and '{ways[1]}'. {cure}")
        return self

    @property
    def where(self) -> str:
        return self.port or self.connect or self.listen or ""

    @property
    def claim(self) -> str | None:
        return self.port or self.listen
