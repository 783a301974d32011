"""The keys of a railway. Every default is assumed."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from codeline.entry import AboveZero, Entry, Name
from codeline.quantities import Duration, Feet, Mph, MphASecond
from compose.railway.frames import FrameEntry
from compose.railway.relays import ButtonEntry, RelayEntry
from protocols.messages import NEVER
from protocols.track.plan import Lock, Position, Way


def _at_least(least: float, spelled: str) -> AfterValidator:
    def check(value: float) -> float:
        if value < least:
            raise ValueError(f"it is too small. Give at least {spelled}.")
        return value

    return AfterValidator(check)


# Less than these, and a run would spend for ever going nowhere.
_Speed = Annotated[Mph, _at_least(1, "1 mph")]
_Length = Annotated[Feet, _at_least(1, "1 ft")]
_Acceleration = Annotated[MphASecond, _at_least(0.01, "0.01 mph/s")]


class PieceEntry(Entry):
    """A piece of track between two joints."""

    left: Name = Field(alias="from")
    """The joint at its left end."""
    right: Name = Field(alias="to")
    """The joint at its right end."""
    length: _Length
    """Such as 2000 ft or 1.5 mi."""
    section: Name | None = None
    """Its track circuit. Without one it is dark."""
    dead: bool = False
    """Wheels on it shunt nothing, as over a crossing."""
    speed: _Speed | None = None
    """By default, the railway's."""
    one_way: Way | None = None
    """No signal leads onto it the other way."""
    row: float | None = Field(None, ge=-100, le=100)
    """Where its joints are drawn, counting downwards; by default 0."""


class LockEntry(Entry):
    """An electric lock on a hand switch."""

    time: Duration = 180_000_000
    """Its time element, from when the door is opened."""
    release: Name | None = None
    """A short section on which a train frees it at once."""
    detector: bool = True
    """Its time element waits for its own section to be clear."""
    guards: tuple[Name, ...] = ()
    """Sections that hold it locked whenever they are occupied."""
    needs: tuple[Name, ...] = ()
    """Relays that must be up for it to unlock."""


class SwitchEntry(Entry):
    at: Name
    """The joint where its three pieces meet."""
    reverse: Name | None = None
    """The joint that its reverse leg leads to; of a frog, the joint on its other track."""
    form: Literal["turnout", "derail", "frog"] = "turnout"
    kind: Literal["power", "spring", "hand"] = "power"
    lever: Name | None = None
    """Switches on one lever move together; by default its name, less a last A or B."""
    time: Annotated[Duration, AboveZero] = 6_000_000
    """How long it takes to throw."""
    dual_control: bool = False
    """A trainman can turn its selector and throw it by hand."""
    lock: LockEntry | None = None
    detector_bar: bool = False
    """Wheels on a bar beside the rail hold it, whatever the track circuit says."""
    driven_by: Name | None = None
    """It has no machine or stand of its own, and moves with this switch."""
    needs: tuple[Name, ...] = ()
    """Relays that must be up for its machine to have power."""

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        if (self.reverse is None) != (self.form == "derail"):
            raise ValueError(
                "'reverse' is missing. Add it: the joint that its reverse leg leads to."
                if self.reverse is None
                else "a derail has no legs. Take out 'reverse'."
            )
        if self.kind == "spring" and self.form != "turnout":
            raise ValueError(f"a {self.form} cannot be sprung. Take out 'kind'.")
        if self.lock and self.kind != "hand":
            raise ValueError("only a hand switch has an electric lock. Add 'kind: hand'.")
        if self.dual_control and self.kind != "power":
            raise ValueError("only a power switch has dual control. Take out 'dual_control'.")
        return self

    def lever_for(self, name: str) -> str:
        return self.lever or re.sub(r"(?<=\d)[AB]$", "", name)


class SignalEntry(Entry):
    at: Name
    """The joint that it stands at."""
    facing: Way | None = None
    """The way of the trains that it governs; by default, from the L or R in its name."""
    plant: Name | None = None
    """The interlocking that works it. Without one it is automatic."""
    fixed: bool = False
    """A fixed distant blade, always at Approach."""
    lever: Name | None = None
    """By default its name, less L, R, LA, RB and so on."""
    cleared_by: Name | None = None
    """A section whose occupancy asks for it, in place of a lever."""
    call_on: bool = False
    """With the call-on button it shows Restricting into an occupied block."""
    arms: int = Field(1, ge=1, le=3)
    locking: Literal["approach", "time"] = "approach"
    """Taken away, it holds its route if a train is near; or always."""
    release: Duration = 180_000_000
    """For how long."""
    clockwork: bool = False
    """Its release runs only once the leverman starts it."""
    whole_route: bool = False
    """A train frees nothing until it has left the whole route."""
    early_release: Name | None = None
    """Except that leaving this section frees it and all before it."""
    best: Literal["clear", "approach", "restricting"] = "clear"
    """The best aspect that it has: restricting for a dwarf."""
    repeats: tuple[Name, ...] = ()
    """Makes it a distant on a lever, which clears only with these home signals."""
    call_on_by: Name | None = None
    """A lever that calls on into any occupied block; its own lever means a button under that."""
    reserve_lamp: bool = False
    needs: tuple[Name, ...] = ()
    """Relays that must be up for it to clear."""
    train_stop: Name | None = None
    """A relay: while it is down, an equipped train that passes is braked to a stand."""

    def lever_and_way(self, name: str) -> tuple[str, Way | None]:
        parts = re.fullmatch(r"(.+?)([LR])[A-D]?", name)
        if not parts:
            return self.lever or name, self.facing
        return self.lever or parts[1], self.facing or ("left" if parts[2] == "L" else "right")


class TrainKind(Entry):
    length: _Length
    speed: _Speed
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
    """An open end where it comes on, or a joint that it stands short of."""
    destination: Name = Field(alias="to")
    """An open end where it leaves, or a joint that it stops short of."""
    stops: dict[Name, Duration] = Field(default_factory=dict)
    """Joints that it stops short of, and for how long."""
    stay: Duration | None = None
    """How long it stands at its destination before it is taken off; by default, for good."""


class Timetabled(Trip):
    at: Duration
    """When it is ready at its origin."""


class Meddling(Entry):
    """Each period, one lever is moved at random and its code sent."""

    every: Annotated[Duration, _at_least(100_000, "100 ms")]
    to_us: Duration | None = Field(None, alias="to")
    """When it stops; by default, never."""

    @property
    def last_us(self) -> int:
        return NEVER if self.to_us is None else self.to_us


class RailwayEntry(Entry):
    speed: _Speed = 60.0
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
    frames: dict[Name, FrameEntry] = Field(default_factory=dict)
    """Lever machines, by name."""
    kinds: dict[Name, TrainKind] = Field(default_factory=dict)
    timetable: dict[Name, Timetabled] = Field(default_factory=dict)
    """Trains, by name."""
    dispatcher: bool = False
    """Whether the automatic dispatcher is on duty at the start."""
    meddling: Meddling | None = None


class RailwayOrder(Entry):
    train: Name | None = None
    run: Trip | None = None
    """Start the train."""
    go: Name | None = None
    """Give it a new destination. If it is standing, that may be behind it."""
    flag: bool | None = None
    """Let it pass its next signal at stop, at restricted speed."""
    heedless: bool | None = None
    """Its engineman looks at neither signals nor the track."""
    switch: Name | None = None
    door: Literal["open", "closed", "emergency"] | None = None
    """Of the switch's electric lock. Emergency breaks the seal."""
    selector: Literal["hand", "motor"] | None = None
    throw: Position | None = None
    """Throw the switch by hand."""
    signal: Name | None = None
    section: Name | None = None
    relay: Name | None = None
    button: Name | None = None
    press: bool | None = None
    """Push the button in, or let it out."""
    lever: Name | None = None
    frame: Name | None = None
    """Needed only if two frames have that lever."""
    pull: Literal["normal", "reverse", "left", "right"] | None = None
    push: bool | None = None
    """Push in the lever's call-on button."""
    wind: bool | None = None
    """Start the lever's clockwork release."""
    wait: bool | None = None
    """Wait until the lever is free, and so never be refused."""
    key: Name | None = None
    """Turn the key release of this plant's trap circuit."""
    dispatcher: bool | None = None
    """Put the automatic dispatcher on duty, or off."""

    @model_validator(mode="after")
    def _check_subject(self) -> Self:
        for subject, verbs in (
            ("train", ("run", "go", "flag", "heedless")),
            ("button", ("press",)),
            ("lever", ("frame", "pull", "push", "wind", "wait")),
            ("switch", ("door", "selector", "throw")),
        ):
            if self.model_fields_set & set(verbs) and getattr(self, subject) is None:
                raise ValueError(f"'{subject}' is missing. Say which {subject} this is for.")
        if self.lever and not (self.lever_deeds or "expect" in self.model_fields_set):
            raise ValueError("nothing is to be done. Add pull, push, wind or expect.")
        return self

    @property
    def lever_deeds(self) -> list[str]:
        return [it for it in (self.pull, self.push and "push", self.wind and "wind") if it]

    @property
    def wayside(self) -> dict[str, str]:
        """What it names, by kind."""
        subjects = ("train", "switch", "signal", "section", "relay", "button", "lever")
        return {kind: name for kind in subjects if (name := getattr(self, kind)) is not None}
