"""The keys of a railway and its trains. Every default is assumed."""

from collections.abc import Collection, Iterator, Set
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from codeline.entry import Entry, Name
from codeline.quantities import Duration, MphASecond
from compose.model.flaw import Flaw, unknown
from compose.model.railway.frames import FrameEntry
from compose.model.railway.reach import sections_between
from compose.model.railway.relays import ButtonEntry, RelayEntry
from compose.model.railway.trackwork import (
    Length,
    PieceEntry,
    SignalEntry,
    Speed,
    SwitchEntry,
    at_least,
)
from protocols.messages import NEVER
from protocols.track.plan import OPPOSITE, WAYS, Lock, Track

_Acceleration = Annotated[MphASecond, at_least(0.01, "0.01 mph/s")]


class TrainKind(Entry):
    length: Length
    speed: Speed
    acceleration: _Acceleration
    """Such as 0.5 mph/s."""
    braking: _Acceleration
    rank: int = Field(2, alias="class", ge=1, le=9)
    """The dispatcher keeps it out of the way of trains of a lower number."""
    train_stop: bool = False
    """Whether it is equipped for one."""


def _kind(feet: float, mph: float, acceleration: float, braking: float, rank: int) -> TrainKind:
    return TrainKind.model_construct(
        length=feet, speed=mph, acceleration=acceleration, braking=braking, rank=rank
    )


USUAL_KINDS = {
    "passenger": _kind(900.0, 65.0, 0.5, 1.3, 1),
    "freight": _kind(2600.0, 40.0, 0.15, 0.6, 2),
    "engine": _kind(80.0, 20.0, 0.8, 1.5, 3),
}


class Trip(Entry):
    kind: Name = "freight"
    """passenger, freight, engine, or one of the railway's own kinds."""
    origin: Name = Field(alias="from")
    """An open end where it comes on, a joint that it stands short of, or its section."""
    destination: Name = Field(alias="to")
    """An open end where it leaves, or a joint that it stops short of."""
    stops: dict[Name, Duration] = Field(default_factory=dict)
    """Joints that it stops short of, and for how long."""
    stay: Duration | None = None
    """How long it stands at its destination before it is taken off; by default, for good."""
    real: bool | None = None
    """It is on a model railway. The dispatcher is told of it, and you drive it."""
    emulated: bool | None = None
    """It may run over sections that are bound to a model railway, where nobody can see it."""

    @model_validator(mode="after")
    def _check_real(self) -> Self:
        if self.real and self.emulated:
            raise ValueError("a train cannot be both 'real' and 'emulated'. Take one out.")
        return self

    def first_joint(self, track: Track) -> str:
        """Its origin. For a section, that is the end which is nearer to its destination."""
        pieces = [piece for piece in track.plan.pieces if piece.section == self.origin]
        if self.origin in track.joints or not pieces:
            return self.origin
        for way in WAYS:
            within = {piece.end(OPPOSITE[way]) for piece in pieces}
            for end in (piece.end(way) for piece in pieces):
                if end not in within and track.leads(end, self.destination, way):
                    return end
        return pieces[0].left

    def kept_off(self, track: Track, bound: Set[str]) -> str | None:
        """One of these bound sections that keeps an emulated train from making the trip."""
        if self.real or self.emulated or not bound:
            return None
        used = sections_between(track, self.first_joint(track), self.destination)
        return min(used & bound, default=None)

    def flaws(self, train: str, track: Track, kinds: Collection[str]) -> Iterator[Flaw]:
        """What keeps that train from making it."""
        origin, goal, joints = (
            self.first_joint(track),
            self.destination,
            dict.fromkeys(track.joints),
        )
        yield from unknown(("kind",), "kind", self.kind, kinds)
        yield from unknown(("from",), "joint", origin, joints)
        yield from unknown(("to",), "joint", goal, joints)
        for joint in self.stops:
            yield from unknown(("stops", joint), "joint", joint, joints)
        if origin not in joints or goal not in joints:
            return
        if origin == goal or not any(track.leads(origin, goal, way) for way in WAYS):
            cause = f"train '{train}' cannot get from '{self.origin}' to '{goal}'"
            yield Flaw(("to",), cause, "Choose a joint ahead of it; 'go' turns it back.")
        elif origin in track.plan.buffers or origin in track.switch_at:
            cause = f"train '{train}' has nowhere to stand short of '{origin}'"
            yield Flaw(("from",), cause, "Give the plain joint that its head is at.")


class Timetabled(Trip):
    at: Duration
    """When it is ready at its origin."""


class Meddling(Entry):
    """Each period, one lever is moved at random and its code sent."""

    every: Annotated[Duration, at_least(100_000, "100 ms")]
    to_us: Duration | None = Field(None, alias="to")
    """When it stops; by default, never."""

    @property
    def last_us(self) -> int:
        return NEVER if self.to_us is None else self.to_us


class RailwayEntry(Entry):
    speed: Speed = 60.0
    track: tuple[PieceEntry, ...] = Field(min_length=1)
    """Pieces of track, and uses of layouts."""
    ends: dict[Name, Literal["open", "buffer"]] = Field(default_factory=dict)
    """Each joint where the track ends."""
    switches: dict[Name, SwitchEntry] = Field(default_factory=dict)
    signals: dict[Name, SignalEntry] = Field(default_factory=dict)
    crossings: dict[Name, tuple[Name, ...]] = Field(default_factory=dict)
    """Each is two joints that are one spot on the ground."""
    track_circuits: Literal["steady", "coded"] = "steady"
    """Between plants. Coded ones tell each end of its own half of a block."""
    line_circuit: Literal["two-wire", "three-wire"] = "two-wire"
    """With three wires, intermediates are dark until a line-up, and motor cars have indicators."""
    without: tuple[Lock, ...] = ()
    """Kinds of lock to leave out, to see what they are for."""
    overlap: bool = False
    """An automatic signal guards the next block as well as its own."""
    relays: dict[Name, RelayEntry] = Field(default_factory=dict, max_length=1000)
    buttons: dict[Name, ButtonEntry] = Field(default_factory=dict, max_length=1000)
    track_power: Name | None = None
    """A relay that must be up for any track relay to be."""
    pick_up: Duration | None = None
    """How long a section must be clear before its track relay picks up; by default 5 s."""
    frames: dict[Name, FrameEntry] = Field(default_factory=dict)
    """Lever machines, by name."""
    kinds: dict[Name, TrainKind] = Field(default_factory=dict)
    timetable: dict[Name, Timetabled] = Field(default_factory=dict)
    """Trains, by name."""
    dispatcher: bool = False
    """Whether the automatic dispatcher is on duty at the start."""
    meddling: Meddling | None = None
