"""Switch machines, switch stands and their electric locks."""

from collections.abc import Callable

from field.railway.ground import Ground
from protocols.track.plan import Position, Switch
from protocols.wired import WiredNode


class Switches:
    def __init__(self, node: WiredNode, ground: Ground, moves: Callable[[Switch], None]) -> None:
        """`moves` is called just before a switch's points open."""
        self.named = {switch.name: switch for switch in ground.track.plan.switches}
        self.obstructed: dict[str, Position | None] = {}  # each with how it lay at the time
        self._node, self._lying, self._moves = node, ground.lying, moves
        self._closing: dict[str, tuple[Position, int]] = {}
        self._by_hand: set[str] = set()  # dual-control machines whose selector is turned
        self._released: set[str] = set()  # locks whose emergency release has been used
        self._stale = dict.fromkeys(self.named)

    def throw(self, name: str, position: Position) -> None:
        """By the motor."""
        if name not in self._by_hand:
            self._open(name, position)

    def handle(self, name: str, deed: str, value: str) -> None:
        """What a trainman does."""
        switch = self.named[name]
        self._stale[name] = None
        if deed == "selector":
            (self._by_hand.add if value == "hand" else self._by_hand.discard)(name)
        elif deed == "throw" and (refusal := self._refusal(switch)):
            self._node.report("refused", plant=None, lever=name, wanted=value, lock=refusal)
            return
        elif deed == "throw":
            self._open(name, "reverse" if value == "reverse" else "normal")
        elif value == "closed" and self._lying[name] != "normal":
            self._node.report("refused", plant=None, lever=name, wanted=value, lock="switch open")
            return
        else:
            self._node.drive(("door", switch.lever), value != "closed")
            if value == "emergency":
                self._released.add(switch.lever)
            elif value == "closed":
                self._released.discard(switch.lever)
        self._node.report("trainman", switch=name, deed=deed, value=value)

    def work(self) -> list[Switch]:
        """Gives those whose points have opened or closed."""
        for name, (position, closed_us) in list(self._closing.items()):
            if self._node.reached(closed_us) and self.obstructed.get(name, position) == position:
                del self._closing[name]
                self._lying[name], self._stale[name] = position, None
        stale, self._stale = self._stale, {}
        for name in stale:
            lying = self._lying[name]
            self._node.drive(("switch", name), None if name in self._by_hand else lying)
            if self._node.drive(("points", name), lying):
                self._node.report("switch", switch=name, position=lying)
        return [self.named[name] for name in stale]

    def _refusal(self, switch: Switch) -> str | None:
        if switch.kind == "power":
            return None if switch.name in self._by_hand else "selector"
        mates = [it for it in self.named.values() if it.lever == switch.lever and it.lock]
        unlocked = all(self._node.inputs.get(("unlocked", it.name)) for it in mates)
        return None if unlocked or switch.lever in self._released else "electric lock"

    def _open(self, name: str, position: Position) -> None:
        going = self._closing[name][0] if name in self._closing else self._lying[name]
        if going != position:
            self._moves(self.named[name])
            self._lying[name], self._stale[name] = None, None
            self._closing[name] = position, self._node.now_us + self.named[name].throw_us
