"""Switch machines, switch stands and their electric locks."""

from collections.abc import Callable
from typing import Final

from field.railway.circuits import TrackCircuits
from field.railway.ground import Ground
from field.railway.turnout import Turnout
from protocols import events, wires
from protocols.track.plan import Position, Switch
from protocols.track.readings import SwitchReading
from protocols.wired import WiredNode

_BAR_FEET: Final = 53.0  # the length of a detector bar


class Switches:
    def __init__(
        self,
        node: WiredNode,
        ground: Ground,
        circuits: TrackCircuits,
        moves: Callable[[Switch], None],
    ) -> None:
        """`moves` is called just before a switch's points open."""
        self.turnouts: dict[str, Turnout] = {}  # the switches that are bound to a model railway
        self._circuits = circuits
        self._named = {switch.name: switch for switch in ground.track.plan.switches}
        self._obstructed: dict[str, Position | None] = {}  # each with how it lay at the time
        self._node, self._ground, self._lying, self._moves = node, ground, ground.lying, moves
        self._closing: dict[str, tuple[Position, int]] = {}
        self._by_hand: set[str] = set()  # dual-control machines whose selector is turned
        self._unlocked: set[str] = set()
        self._released: set[str] = set()  # locks whose emergency release has been used
        self._stale = dict.fromkeys(self._named)
        node.listen(wires.THROW, self._named)
        node.listen(wires.UNLOCKED, self._named)
        node.on(wires.THROW, self._throw_by_motor)
        node.on(wires.CONTACTS, self._hear_contacts)
        node.on(wires.UNLOCKED, self._unlock)
        node.on(wires.HAND_DOOR, self._move_door)
        node.on(wires.HAND_SELECTOR, self._turn_selector)
        node.on(wires.HAND_THROW, self._throw_by_hand)

    def _throw_by_motor(self, name: str, position: Position) -> None:
        if self._is_barred(self._named[name]):
            self._node.report(events.Refused(None, name, position, lock="detector bar"))
        elif name not in self._by_hand:
            self._open(name, position)

    def _hear_contacts(self, name: str, reading: SwitchReading) -> None:
        if name not in self.turnouts:
            self.turnouts[name] = Turnout(reading, self._ground.track.plan.pick_up_us)
        self.turnouts[name].hear(reading, self._node.now_us)

    def obstruct(self, name: str, obstructed: bool) -> None:
        if obstructed:
            self._obstructed.setdefault(name, self._lying[name])
        else:
            self._obstructed.pop(name, None)

    def _unlock(self, name: str, unlocked: bool) -> None:
        if unlocked != (name in self._unlocked):
            self._unlocked ^= {name}
            self._node.report(events.ElectricLock(name, unlocked))

    def _throw_by_hand(self, name: str, position: Position) -> None:
        if self._allows(name, "throw", position):
            for switch in self._named.values():
                if name in (switch.name, switch.driven_by):
                    self._open(switch.name, position)

    def _turn_selector(self, name: str, position: wires.SelectorPosition) -> None:
        if self._allows(name, "selector", position):
            (self._by_hand.add if position == "hand" else self._by_hand.discard)(name)
            self._stale[name] = None

    def _move_door(self, name: str, position: wires.DoorPosition) -> None:
        if self._allows(name, "door", position):
            lever = self._named[name].lever
            self._node.drive(wires.DOOR, lever, position != "closed")
            if position != "open":
                (self._released.add if position == "emergency" else self._released.discard)(lever)

    def _allows(self, name: str, deed: events.HandWork, value: str) -> bool:
        """Whether a trainman can do this. It is reported either way."""
        if refusal := self._refusal(self._named[name], deed, value):
            self._node.report(events.Refused(None, name, value, lock=refusal))
        else:
            self._node.report(events.Trainman(name, deed, value))
        return not refusal

    def work(self) -> list[Switch]:
        """Move the points. Returns the switches that have opened or closed."""
        for name, turnout in self.turnouts.items():
            self._follow(self._named[name], turnout)
        if not (self._closing or self._stale):
            return []
        for name, (position, closed_us) in list(self._closing.items()):
            if self._node.reached(closed_us) and self._obstructed.get(name, position) == position:
                del self._closing[name]
                self._lay(name, position)
        stale, self._stale = self._stale, {}
        for name in stale:
            lying = self._lying[name]
            self._node.drive(wires.SWITCH, name, None if name in self._by_hand else lying)
            if self._node.drive(wires.POINTS, name, lying):
                self._node.report(events.Switch(name, lying))
        return [self._named[name] for name in stale]

    def _follow(self, switch: Switch, turnout: Turnout) -> None:
        # A throw may have been lost with the link, and repeating it must not move it under a train.
        if self._node.reached(turnout.throw_again_us) and self._is_clear(switch):
            self._send(switch, turnout.called or "normal")
        self._node.reached(turnout.closes_us)
        lying = turnout.lying(self._node.now_us)
        if self._obstructed.get(switch.name, lying) != lying:
            lying = None
        if lying != self._lying[switch.name]:
            self._lay(switch.name, lying)

    def _send(self, switch: Switch, position: Position) -> None:
        if self.turnouts[switch.name].throw(position, self._node.now_us + switch.throw_us):
            self._node.report(events.Throw(switch.name, position))

    def _is_clear(self, switch: Switch) -> bool:
        return self._circuits.are_up(piece.section for piece in self._ground.track.under(switch))

    def _is_barred(self, switch: Switch) -> bool:
        for piece in self._ground.track.under(switch) if switch.detector_bar else ():
            for train in self._ground.trains_on[piece]:
                left, right = train.span(piece, self._node.now_us)
                if (left if piece.left in switch.joints else piece.feet - right) < _BAR_FEET:
                    return True
        return False

    def _refusal(self, switch: Switch, deed: str, value: str) -> str | None:
        mates = [other for other in self._named.values() if other.lever == switch.lever]
        if deed == "throw" and switch.driven_by:
            return "no stand"
        if deed == "throw" and switch.kind == "power":
            if switch.name not in self._by_hand:
                return "selector"
            # Whoever gives the order may not be able to see the layout.
            return (
                "detector" if switch.name in self.turnouts and not self._is_clear(switch) else None
            )
        if deed == "throw" and switch.lever not in self._released:
            locked = any(mate.lock and mate.name not in self._unlocked for mate in mates)
            return "electric lock" if locked else None
        if value == "closed" and any(self._lying[mate.name] != "normal" for mate in mates):
            return "switch open"
        return None

    def _lay(self, name: str, position: Position | None) -> None:
        self._ground.lay(self._named[name], position)
        self._stale[name] = None

    def _open(self, name: str, position: Position) -> None:
        if turnout := self.turnouts.get(name):
            if not turnout.is_going(position, self._node.now_us):
                self._moves(self._named[name])
                self._send(self._named[name], position)
            return
        going = self._closing[name][0] if name in self._closing else self._lying[name]
        if going != position:
            self._moves(self._named[name])
            self._lay(name, None)
            self._closing[name] = position, self._node.now_us + self._named[name].throw_us
