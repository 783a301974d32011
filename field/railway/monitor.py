"""The safety monitor. It knows nothing of routes, locks or track circuits.

It walks the rails as the switches really lie, and looks at where trains really are. So a mistake in
the locking, or in how the locking was derived from the plan, cannot hide from it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Final, NamedTuple

from field.railway.ground import Ground
from field.railway.train import Train
from protocols.track.aspects import AT_STOP
from protocols.track.plan import Piece, Signal, Switch

# How near to a switch, on its legs, or to a crossing, a train fouls the other track (assumed).
_FOULING_FEET: Final = {"switch": 80.0, "crossing": 15.0}


class _Promise(NamedTuple):
    """What a proceed aspect offers."""

    signal: Signal
    block: list[Piece]  # up to the next signal
    reach: list[Piece]  # for a home signal, on to the next home signal
    following: Signal | None
    mishap: str | None


class Monitor:
    def __init__(self, ground: Ground, report: Callable[..., None]) -> None:
        self.unsettled: dict[str, None] = {}  # the signals to look at once the relays have settled
        self._ground, self._track = ground, ground.track
        self._report = report
        self._signals = {signal.name: signal for signal in self._track.signal_at.values()}
        self._promises: dict[str, _Promise] = {}
        self._promised: defaultdict[Piece, dict[str, None]] = defaultdict(dict)
        self._signalled: dict[Train, bool] = {}  # whether it last passed a home signal
        self._standing: set[tuple[str, str]] = set()  # breaches that have been reported, and last

    def aspect_changed(self, signal: Signal) -> None:
        self.unsettled[signal.name] = None
        self.touched(self._track.around(signal.at))

    def touched(self, pieces: Iterable[Piece]) -> None:
        for piece in pieces:
            self.unsettled.update(self._promised.get(piece, {}))

    def promised_over(self, piece: Piece) -> Iterable[str]:
        return self._promised.get(piece, {})

    def passed(self, train: Train, signal: Signal | None) -> None:
        """With None, the train has turned back or gone."""
        self._signalled.pop(train, None)
        if signal and signal.kind == "home":
            self._signalled[train] = True

    def switch_moves(self, switch: Switch, trains: Iterable[Train], now_us: int) -> None:
        around, what = self._track.around(switch.at), f"switch {switch.name} moved"
        for train in trains:
            if sum(piece in around for piece in train.pieces) > 1:
                self._breach("switch_under_train", f"{what} under {train.name}")
            elif switch.at in self._committed(train, switch, now_us):
                self._breach("switch_in_route", f"{what} in front of {train.name}")
        # A hand switch may be opened under a clear automatic signal; that puts it to stop.
        for name in self._promised.get(around[0], {}) | self._promised.get(around[-1], {}):
            promise = self._promises[name]
            over = any(piece.end(promise.signal.facing) == switch.at for piece in promise.block)
            if switch.kind == "power" and over and self._ground.aspects[name] not in AT_STOP:
                self._breach("switch_in_route", f"{what} while signal {name} was clear over it")
        self.touched(around)

    def derailed(self, train: Train, mishap: str) -> None:
        self._breach("derailment", f"{train.name} ran off the rails: {mishap}")

    def neighbours(self, train: Train) -> list[Train]:
        """The trains that it could touch before either reaches another joint."""
        joints = [joint for piece in train.pieces for joint in (piece.left, piece.right)]
        joints += [it for joint in joints for it in self._crossed(joint)]
        pieces = (piece for joint in joints for piece in self._track.around(joint))
        near = (other for piece in pieces for other in self._ground.trains_on.get(piece, ()))
        return [other for other in dict.fromkeys(near) if other is not train]

    def collided(self, train: Train, other: Train, now_us: int) -> bool:
        spans = (
            (train.span(piece, now_us), other.span(piece, now_us))
            for piece in train.pieces
            if piece in other.pieces
        )
        touching = any(max(a[0], b[0]) <= min(a[1], b[1]) for a, b in spans)
        if touching or self._fouled(train, now_us) & self._fouled(other, now_us):
            self._breach("collision", f"{train.name} and {other.name} collided")
            return True
        return False

    def settle(self, now_us: int) -> None:
        names, self.unsettled = list(self.unsettled), {}
        for name in names:
            self._renew_promise(self._signals[name])
        for name in names:
            promise = self._promises.get(name)
            found = {
                "unsafe_proceed": promise and self._danger(promise, now_us),
                "conflicting_aspects": promise and self._conflict(promise),
            }
            for rule, danger in found.items():
                if not danger:
                    self._standing.discard((rule, name))
                elif (rule, name) not in self._standing:
                    self._standing.add((rule, name))
                    self._breach(
                        rule, f"signal {name} showed {self._ground.aspects[name]} {danger}"
                    )

    def _renew_promise(self, signal: Signal) -> None:
        if old := self._promises.pop(signal.name, None):
            for piece in old.reach:
                del self._promised[piece][signal.name]
        if self._ground.aspects[signal.name] in AT_STOP:
            return
        way, reach, signals = signal.facing, [], []
        for piece in self._ground.onward(self._track.onward(signal.at, way)[0], way):
            reach.append(piece)
            self._promised[piece][signal.name] = None
            if following := self._track.signal_at.get((piece.end(way), way)):
                signals.append((len(reach), following))
                if following.kind == "home" or signal.kind != "home":
                    break
        count, following = signals[0] if signals else (len(reach), None)
        mishap = None if following else self._ground.ahead(reach[-1], way).mishap
        self._promises[signal.name] = _Promise(signal, reach[:count], reach, following, mishap)

    def _danger(self, promise: _Promise, now_us: int) -> str | None:
        ground, way = self._ground, promise.signal.facing
        aspect, following = ground.aspects[promise.signal.name], promise.following
        if promise.mishap:
            return f"while {promise.mishap}"
        if aspect == "restricting":
            return None
        for piece in promise.reach:
            for train in ground.trains_on.get(piece, ()):
                if piece in promise.block or train.way != way:
                    return f"with {train.name} on the track ahead"
        for piece in promise.block:
            if crossing := self._track.crossing_at.get(piece.end(way)):
                pieces = (each for joint in crossing.at for each in self._track.around(joint))
                for train in (it for each in pieces for it in ground.trains_on.get(each, ())):
                    if crossing.name in self._fouled(train, now_us):
                        return f"with {train.name} on crossing {crossing.name}"
        if (
            following
            and ground.aspects[following.name] in AT_STOP
            and not aspect.endswith("approach")
        ):
            return f"with signal {following.name} at stop"
        return None

    def _conflict(self, promise: _Promise) -> str | None:
        signal = promise.signal
        for piece in promise.reach:
            for other in map(self._promises.__getitem__, self._promised[piece]):
                merging = piece in promise.block and piece in other.block
                if other is not promise and (merging or other.signal.facing != signal.facing):
                    return f"against signal {other.signal.name}"
        for joint in (
            it for piece in promise.block for it in self._crossed(piece.end(signal.facing))
        ):
            for piece in self._track.around(joint):
                for name in self._promised.get(piece, {}):
                    return f"across signal {name}"
        return None

    def _crossed(self, joint: str) -> list[str]:
        crossing = self._track.crossing_at.get(joint)
        return [other for other in crossing.at if other != joint] if crossing else []

    def _committed(self, train: Train, switch: Switch, now_us: int) -> list[str]:
        """The joints that it cannot stop short of; for a power switch, those promised it too."""
        train.advance(now_us)
        feet, stopping = (
            train.to_joint - train.pieces[-1].feet,
            train.speed**2 / (2 * train.braking),
        )
        promised, joints = train in self._signalled and switch.kind == "power", []
        for piece in self._ground.onward(train.pieces[-1], train.way):
            feet += piece.feet
            if feet > stopping and not promised:
                break
            joints.append(piece.end(train.way))
            if signal := self._track.signal_at.get((joints[-1], train.way)):
                promised = feet <= stopping and signal.kind == "home" and switch.kind == "power"
        return joints

    def _fouled(self, train: Train, now_us: int) -> set[str]:
        """The switches, by joint, and the crossings, by name, that no other train may be near."""
        track, fouled = self._track, set()
        for piece in train.pieces:
            left, right = train.span(piece, now_us)
            for joint, feet in (piece.left, left), (piece.right, piece.feet - right):
                if joint in track.crossing_at and feet < _FOULING_FEET["crossing"]:
                    fouled.add(track.crossing_at[joint].name)
                elif track.leg(piece, joint) and feet < _FOULING_FEET["switch"]:
                    fouled.add(f"at {joint}")
        return fouled

    def _breach(self, rule: str, story: str) -> None:
        self._report("violation", rule=rule, story=story)
