"""The keys of a railway's track, switches and signals. Every default is assumed."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from codeline.entry import AboveZero, Entry, Name
from codeline.quantities import Duration, Feet, Mph
from protocols.track.plan import Way


def at_least(least: float, spelled: str) -> AfterValidator:
    def check(value: float) -> float:
        if value < least:
            raise ValueError(f"it is too small. Give at least {spelled}.")
        return value

    return AfterValidator(check)


# Less than this, and a run would spend for ever going nowhere.
Speed = Annotated[Mph, at_least(1, "1 mph")]


class PieceEntry(Entry):
    """A piece of track between two joints."""

    left: Name = Field(alias="from")
    """The joint at its left end."""
    right: Name = Field(alias="to")
    """The joint at its right end."""
    length: Feet
    """Such as 2000 ft or 1.5 mi; with a scale, as built."""
    section: Name | None = None
    """Its track circuit. Without one it is dark."""
    dead: bool = False
    """Wheels on it shunt nothing, as over a crossing."""
    speed: Speed | None = None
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
