"""What passes between the hub and a node.

A node is a state machine. It is given the time and its stimuli, and answers with its actions and
the time at which it next wants waking. Of the line it learns only `Edge`, and to the line it can
do only `Contact`. All other wiring is local wires, which wires.py declares.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Final, Generic, Literal, Protocol, TypeVar

from protocols.events import Event
from protocols.profile import Profile

# A time after every other, so that "no timer" needs no special case. Compiled arithmetic is quick
# only below 2**62, which leaves room to add a time to this one.
NEVER: Final = 2**61


@dataclass(frozen=True, slots=True)
class Edge:
    """The node's own line relay has moved."""

    on: bool
    reversed: bool = False  # a change of polarity alone is an edge too


@dataclass(frozen=True, slots=True)
class Doze:
    """The node has no use for edges until they may have begun a control.

    This only saves time. A hub that ignores it gets the same history.
    """


@dataclass(frozen=True, slots=True)
class Rouse:
    """The first thing that a dozing node is told: how its relay stands after the missed edges."""

    on_since_us: int  # NEVER if its relay is down
    began_us: int | None = None  # when it dropped, if that was after the reset time
    reversed: bool = False


@dataclass(frozen=True, slots=True)
class SetInputs:
    values: Mapping[str, bool]


@dataclass(frozen=True, slots=True)
class FlipInput:
    name: str


@dataclass(frozen=True, slots=True)
class Repeat:
    """Send the indications again, as they stand."""


@dataclass(frozen=True, slots=True)
class Send:
    """Set these levers, and press the station's start button."""

    station: str
    levers: Mapping[str, bool]


@dataclass(frozen=True, slots=True)
class Cancel:
    """Press the cancel button."""


@dataclass(frozen=True, slots=True)
class Condition:
    """The state of repair of a code unit, with all its present faults taken together."""

    skew: float = 1.0  # on the steps that it sends
    extra_us: int = 0  # added to each of them
    timing_relay: float = 1.0  # on the length from which it reads a step as long
    dead: bool = False
    unpowered: bool = False
    strapped_as: str | None = None  # the station whose address it has
    false_inputs: tuple[str, ...] = ()  # those that read as the opposite of what they are


HEALTHY: Final = Condition()


@dataclass(frozen=True, slots=True)
class Contact:
    """Hold the line off (the office opens its feed, a station shunts the pair), or let go."""

    holding: bool
    reversing: bool = False  # the office has its battery the other way round


Name = TypeVar("Name")
Value = TypeVar("Value")


@dataclass(frozen=True, slots=True)
class Connect:
    """The node is asked which local wires it listens to."""


@dataclass(frozen=True, slots=True)
class Listen:
    """The node wants to be told of these local wires."""

    kind: str
    names: tuple[object, ...]


@dataclass(slots=True, unsafe_hash=True)  # a frozen one takes three times as long to make
class WireValue(Generic[Name, Value]):
    """What is put on a local wire. Make one by calling the wire's declaration."""

    kind: str
    name: Name
    value: Value


@dataclass(frozen=True, slots=True)
class Resume:
    """The node takes the place of one that is gone, and is told how its wires and relays stand."""

    dead: bool  # it only stands in, until its host is back
    driven: tuple[WireValue[Any, Any], ...]
    heard: tuple[WireValue[Any, Any], ...]
    relays: tuple[tuple[str, str, str], ...] = ()  # a code unit's that are up: kind, station, name


_ByHand = SetInputs | FlipInput | Repeat | Send | Cancel
Stimulus = Edge | Rouse | _ByHand | Condition | Connect | WireValue[Any, Any] | Resume
Action = Contact | Doze | Event | Listen | WireValue[Any, Any]
Answer = tuple[Sequence[Action], int]


class Node(Protocol):
    def step(self, now_us: int, stimuli: Sequence[Stimulus]) -> Answer: ...


@dataclass(frozen=True, slots=True)
class Wiring:
    """The name on each function step of one station; None where a step is spare."""

    station: str
    address: str
    controls: tuple[str | None, ...]
    indications: tuple[str | None, ...]
    plant: str | None = None  # whose functions these are


@dataclass(frozen=True, slots=True)
class UnitSpec:
    """All that a code unit is told."""

    role: Literal["office", "station"]
    name: str
    line: str
    profile: Profile
    wirings: tuple[Wiring, ...]  # of every station on the line
    absent: bool = False  # something else works its contact, and no node runs for it
