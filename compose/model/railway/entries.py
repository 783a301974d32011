"""The keys of a railway and its trains. Every default is assumed."""

from collections.abc import Collection, Iterator, Set
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from codeline.entry import Entry, Name
from codeline.quantities import Duration, Feet, MphASecond
from compose.model.flaw import Flaw, unknown
from compose.model.railway.frames import FrameEntry
from compose.model.railway.reach import sections_between
from compose.model.railway.relays import ButtonEntry, RelayEntry
from compose.model.railway.scale import Scale, ratio_of
from compose.model.railway.trackwork import (
    PieceEntry,
    SignalEntry,
    Speed,
    SwitchEntry,
    at_least,
)
from protocols.messages import NEVER
from protocols.track.plan import OPPOSITE, WAYS, Lock, Track, Way
from protocols.track.routes import sections_of

_Acceleration = Annotated[MphASecond, at_least(0.01, "0.01 mph/s")]


class TrainKind(Entry):
    length: Feet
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


_FULL_SIZE_KINDS = {
    "passenger": _kind(900.0, 65.0, 0.5, 1.3, 1),
    "freight": _kind(2600.0, 40.0, 0.15, 0.6, 2),
    "engine": _kind(80.0, 20.0, 0.8, 1.5, 3),
}
# In scale feet. They are short enough for a siding on a table, and stop within a few seconds.
_MODEL_KINDS = {
    "passenger": _kind(250.0, 35.0, 2.0, 5.0, 1),
    "freight": _kind(300.0, 25.0, 1.0, 4.0, 2),
    "engine": _kind(60.0, 15.0, 2.0, 5.0, 3),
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
    way: Way | None = None
    """Which way it goes round an oval; by default, the one that does not pass the join."""
    laps: int | None = Field(None, ge=1, le=1000)
    """How many times it goes round an oval. The last lap ends at its destination."""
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
        return self._start(track, self.heading(track) or "right")

    def _start(self, track: Track, way: Way) -> str:
        pieces = [piece for piece in track.plan.pieces if piece.section == self.origin]
        if self.origin in track.names or not pieces:
            return self.origin
        within, goal = {piece.end(OPPOSITE[way]) for piece in pieces}, track.joint(self.destination)
        ends = (piece.end(way) for piece in pieces if piece.end(way) not in within)
        leading = (end for end in ends if track.leads(end, goal, way))
        return track.name_of(next(leading, pieces[0].end(way)), way)

    def heading(self, track: Track) -> Way | None:
        """None if no way leads there, or if both do and nothing says which is meant."""
        goal, passed = track.joint(self.destination), dict[Way, int]()
        for way in (self.way,) if self.way else WAYS:
            start = self._start(track, way)
            if (joins := track.joins_passed(track.joint(start), goal, way)) is not None:
                # A trip passes a join at its start or its finish only if it names the far side.
                starts_beyond = track.name_of(track.joint(start), way) != start
                ends_beyond = track.name_of(goal, way) != self.destination
                passed[way] = joins - starts_beyond + ends_beyond
        best = [way for way, joins in passed.items() if joins == min(passed.values())]
        return best[0] if len(best) == 1 else None

    def kept_off(self, track: Track, bound: Set[str]) -> str | None:
        """One of these bound sections that keeps an emulated train from making the trip."""
        if self.real or self.emulated or not bound:
            return None
        used = sections_between(track, self.first_joint(track), self.destination)
        return min(used & bound, default=None)

    def flaws(self, train: str, track: Track, kinds: Collection[str]) -> Iterator[Flaw]:
        """What keeps that train from making it."""
        origin, goal, joints = self.first_joint(track), self.destination, dict.fromkeys(track.names)
        yield from unknown(("kind",), "kind", self.kind, kinds)
        starts = dict.fromkeys(sections_of(track.plan.pieces)) | joints
        yield from unknown(("from",), "joint or section", origin, starts)
        yield from unknown(("to",), "joint", goal, joints)
        for joint in self.stops:
            yield from unknown(("stops", joint), "joint", joint, joints)
        if origin not in joints or goal not in joints:
            return
        way, ends = self.heading(track), (track.joint(origin), track.joint(goal))
        if not way and all(track.joins_passed(*ends, each) is not None for each in WAYS):
            cause = f"train '{train}' could go either way round from '{self.origin}' to '{goal}'"
            yield Flaw(("to",), cause, "Add 'way: left' or 'way: right'.")
        elif not way:
            cause = f"train '{train}' cannot get from '{self.origin}' to '{goal}'"
            cause += f" going {self.way}" if self.way else ""
            yield Flaw(("to",), cause, "Choose a joint ahead of it; 'go' turns it back.")
        elif (self.laps or 1) > 1 and not track.joins_in_a_lap(*ends, way):
            cause = f"train '{train}' has no oval to go round"
            yield Flaw(("laps",), cause, "Take out 'laps', or join two 'ends'.")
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
    scale: Scale | None = None
    """Makes it a model, whose lengths are given as built: HO, N and so on, or such as 1:87."""
    speed: Speed = 60.0
    track: tuple[PieceEntry, ...] = Field(min_length=1)
    """Pieces of track, and uses of layouts."""
    ends: dict[Name, Name] = Field(default_factory=dict)
    """Each joint where the track ends: open, buffer, or the other end that it is joined to."""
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
    time_elements: Duration | None = None
    """The longest that any signal's release or electric lock's time element runs."""
    frames: dict[Name, FrameEntry] = Field(default_factory=dict)
    """Lever machines, by name."""
    kinds: dict[Name, TrainKind] = Field(default_factory=dict)
    timetable: dict[Name, Timetabled] = Field(default_factory=dict)
    """Trains, by name."""
    dispatcher: bool = False
    """Whether the automatic dispatcher is on duty at the start."""
    meddling: Meddling | None = None

    @property
    def ratio(self) -> float:
        return ratio_of(self.scale) if self.scale else 1.0

    @property
    def joined_ends(self) -> dict[str, str]:
        return {joint: end for joint, end in self.ends.items() if end not in ("open", "buffer")}

    def all_kinds(self) -> dict[str, TrainKind]:
        """The usual kinds of train and its own, with their lengths in scale feet."""
        own = {
            name: kind.model_copy(update={"length": kind.length * self.ratio})
            for name, kind in self.kinds.items()
        }
        return (_MODEL_KINDS if self.scale else _FULL_SIZE_KINDS) | own
