"""Orders to trains, to what stands beside the track, and to the dispatcher."""

from collections.abc import Iterator
from typing import ClassVar, Literal, get_args

from codeline.entry import Name
from codeline.errors import suggest
from compose.model.flaw import Flaw
from compose.model.orders.base import Inventory, Order, Values
from compose.model.railway.entries import Trip
from protocols.track.aspects import Aspect
from protocols.track.plan import Position, Switch


class RailwayOrder(Order):
    """It is refused on a network that has no railway."""


class StartTrain(RailwayOrder):
    train: Name
    run: Trip
    """Start the train."""

    def flaws(self, inventory: Inventory) -> Iterator[Flaw]:
        if inventory.track:
            for flaw in self.run.flaws(self.train, inventory.track, inventory.names["kind"]):
                yield flaw._replace(path=("run", *flaw.path))


class Withdraw(RailwayOrder):
    train: Name
    withdraw: bool
    """Take back a train that is waiting for room to come on, or a real one."""


class Go(RailwayOrder):
    train: Name
    go: Name
    """Give it a new destination. If it is standing, that may be behind it."""

    def flaws(self, inventory: Inventory) -> Iterator[Flaw]:
        return inventory.look_up("go", "joint", self.go)


class Flag(RailwayOrder):
    train: Name
    flag: bool
    """Let it pass its next signal at stop, at restricted speed."""


class Heedless(RailwayOrder):
    train: Name
    heedless: bool
    """Its engineman looks at neither signals nor the track."""


class Press(RailwayOrder):
    button: Name
    press: bool
    """Push the button in, or let it out."""


class _SwitchOrder(RailwayOrder):
    switch: Name

    def _find(self, inventory: Inventory) -> Switch | None:
        switches = inventory.track.plan.switches if inventory.track else ()
        return next((switch for switch in switches if switch.name == self.switch), None)


class Door(_SwitchOrder):
    door: Literal["open", "closed", "emergency"]
    """Of the switch's electric lock. Emergency breaks the seal."""

    def flaws(self, inventory: Inventory) -> Iterator[Flaw]:
        if (switch := self._find(inventory)) and not switch.lock:
            yield Flaw(("door",), f"switch '{self.switch}' has no electric lock", "Give it 'lock'.")


class Selector(_SwitchOrder):
    selector: Literal["hand", "motor"]

    def flaws(self, inventory: Inventory) -> Iterator[Flaw]:
        if (switch := self._find(inventory)) and not switch.dual_control:
            cause = f"switch '{self.switch}' has no selector"
            yield Flaw(("selector",), cause, "Give it 'dual_control'.")


class Throw(_SwitchOrder):
    throw: Position
    """Throw the switch by hand."""


class TurnKey(RailwayOrder):
    key: Name
    """Turn the key release of this plant's trap circuit."""

    def flaws(self, inventory: Inventory) -> Iterator[Flaw]:
        return inventory.look_up("key", "plant", self.key)


class Release(RailwayOrder):
    signal: Name
    release: bool
    """Free by time the signal's route, which a detector holds with no train on it."""

    def flaws(self, inventory: Inventory) -> Iterator[Flaw]:
        for signal in inventory.track.plan.signals if inventory.track else ():
            if signal.name == self.signal and signal.kind != "home":
                cause = f"signal '{self.signal}' has no route to release"
                yield Flaw(("release",), cause, "Name the home signal that the refusal names.")


class Dispatch(RailwayOrder):
    dispatcher: bool
    """Put the automatic dispatcher on duty, or off."""


class ExpectOfRailway(RailwayOrder):
    noun: ClassVar[str]  # the key that names what it is about
    facts: ClassVar[tuple[str, ...]]  # what can be asked of that
    expect: Values

    def flaws(self, inventory: Inventory) -> Iterator[Flaw]:
        # A section's name asks whether the train's head is there.
        known = [*self.facts, *(inventory.names.get("section", ()) if self.noun == "train" else ())]
        for fact in self.expect:
            if fact not in known and inventory.track:
                cause = f"a {self.noun} is never '{fact}'"
                yield Flaw(("expect", fact), cause, suggest(fact, known))


class ExpectTrain(ExpectOfRailway):
    noun, facts = "train", ("moving", "standing", "arrived", "wrecked")
    train: Name


class ExpectSwitch(ExpectOfRailway):
    noun, facts = "switch", ("normal", "reverse", "unlocked")
    switch: Name


class ExpectSignal(ExpectOfRailway):
    noun, facts = "signal", (*get_args(Aspect), "lit")
    signal: Name


class ExpectSection(ExpectOfRailway):
    noun, facts = "section", ("occupied",)
    section: Name


class ExpectRelay(ExpectOfRailway):
    noun, facts = "relay", ("up",)
    relay: Name


class ExpectButton(ExpectOfRailway):
    noun, facts = "button", ("pressed",)
    button: Name
