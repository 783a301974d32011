"""The monitor's rules about signals: each proceed aspect is a promise, which must be true."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from field.railway.ground import Ground
from protocols.track.aspects import AT_STOP
from protocols.track.plan import Piece, Signal


class Promise(NamedTuple):
    signal: Signal
    block: list[Piece]  # up to the next signal
    reach: list[Piece]  # for a home signal, on to the next home signal
    joints: list[str]  # at the end of each piece of its block
    crossings: list[str]  # those of them where another track crosses
    following: Signal | None
    mishap: str | None


class Promises:
    def __init__(self, ground: Ground, breach: Callable[[str, str], None]) -> None:
        self.unsettled: dict[str, None] = {}  # the signals to look at once the relays have settled
        self._ground, self._track, self._breach = ground, ground.track, breach
        self._signals = {signal.name: signal for signal in self._track.signal_at.values()}
        self._distants = [signal for signal in self._track.plan.signals if signal.kind == "distant"]
        self._made: dict[str, Promise] = {}
        self._over: dict[Piece, dict[str, Promise]] = {piece: {} for piece in ground.trains_on}
        across = self._track.across
        self._crossed_by = {it: (it, *across(it.left), *across(it.right)) for it in self._over}
        self._reported: set[tuple[str, str]] = set()  # breaches that still last
        self._detected: set[str] = set()  # the sections whose real detectors are on

    def aspect_changed(self, signal: Signal) -> None:
        self.unsettled[signal.name] = None
        self.touched(self._track.around(signal.at))

    def touched(self, pieces: Iterable[Piece]) -> None:
        """Mark the signals that are clear over these pieces, to be judged again."""
        for piece in pieces:
            for crossed in self._crossed_by[piece]:
                for name in self._over[crossed]:
                    self.unsettled[name] = None

    def detect(self, section: str, occupied: bool) -> None:
        (self._detected.add if occupied else self._detected.discard)(section)
        self.touched(piece for piece in self._over if piece.section == section)

    def detected_on(self, pieces: Iterable[Piece]) -> list[str]:
        """The sections of these pieces on which a real train is detected."""
        return sorted(self._detected.intersection(piece.section for piece in pieces))

    def clear_over(self, joint: str) -> list[str]:
        """The signals that show proceed over a joint at this moment."""
        near = (it for piece in self._track.around(joint) for it in self._over[piece].values())
        names = dict.fromkeys(promise.signal.name for promise in near if joint in promise.joints)
        return [name for name in names if self._ground.aspects[name] not in AT_STOP]

    def settle(self, now_us: int) -> None:
        """Judge the signals that have been marked."""
        names, self.unsettled = [name for name in self.unsettled if name in self._signals], {}
        for name in names:
            self._renew(self._signals[name])
        for name in names:
            if promise := self._made.get(name):
                self._judge("unsafe_proceed", name, self._dangers(promise, now_us))
                self._judge("conflicting_aspects", name, self._conflicts(promise))
            elif self._reported:
                self._reported -= {("unsafe_proceed", name), ("conflicting_aspects", name)}
        for distant in self._distants:
            self._judge("unsafe_proceed", distant.name, self._false_distant(distant))

    def _false_distant(self, distant: Signal) -> Iterator[str]:
        aspects = self._ground.aspects
        home = self._walk_from(distant).following if aspects[distant.name] == "clear" else None
        if home and aspects[home.name] in AT_STOP:
            yield f"with signal {home.name} at stop"

    def _judge(self, rule: str, signal: str, flaws: Iterator[str]) -> None:
        flaw = next(flaws, None)
        if flaw is None:
            self._reported.discard((rule, signal))
        elif (rule, signal) not in self._reported:
            self._reported.add((rule, signal))
            self._breach(rule, f"signal {signal} showed {self._ground.aspects[signal]} {flaw}")

    def _renew(self, signal: Signal) -> None:
        if old := self._made.pop(signal.name, None):
            for piece in old.reach:
                del self._over[piece][signal.name]
        if self._ground.aspects[signal.name] not in AT_STOP:
            promise = self._made[signal.name] = self._walk_from(signal)
            for piece in promise.reach:
                self._over[piece][signal.name] = promise

    def _walk_from(self, signal: Signal) -> Promise:
        way, reach, joints = signal.facing, list[Piece](), list[str]()
        following = None
        for piece, end in self._ground.onward(self._track.onward(signal.at, way)[0], way):
            reach.append(piece)
            if following is None:
                joints.append(end.joint)
            if end.signal:
                following = following or end.signal
                if end.signal.kind == "home" or signal.kind != "home":
                    break
        crossings = [joint for joint in joints if joint in self._track.crossing_at]
        mishap = None if following else end.mishap
        return Promise(signal, reach[: len(joints)], reach, joints, crossings, following, mishap)

    def _dangers(self, promise: Promise, now_us: int) -> Iterator[str]:
        ground, way = self._ground, promise.signal.facing
        aspect, following = ground.aspects[promise.signal.name], promise.following
        if promise.mishap:
            yield f"while {promise.mishap}"
        for joint in promise.crossings:
            for piece in self._track.across(joint):
                for train in ground.trains_on[piece]:
                    if (crossing := self._track.crossing_at[joint]) in ground.fouled(train, now_us):
                        yield f"with {train.name} on crossing {crossing.name}"
        if aspect == "restricting":  # it does not say that its own track is clear
            return
        for piece in promise.reach:
            for train in ground.trains_on[piece]:
                if piece in promise.block or train.way != way:
                    yield f"with {train.name} on the track ahead"
        for section in self.detected_on(promise.block) if self._detected else ():
            yield f"with a train detected on {section}"
        if aspect in ("approach", "medium_approach"):
            return
        if following and ground.aspects[following.name] in AT_STOP:
            yield f"with signal {following.name} at stop"
        if promise.joints[-1] in self._track.plan.buffers:
            yield f"with the buffer at {promise.joints[-1]} ahead"

    def _conflicts(self, promise: Promise) -> Iterator[str]:
        for piece in promise.reach:
            for name, other in self._over[piece].items():
                if other is promise:
                    continue
                merging = piece in promise.block and piece in other.block
                if merging or other.signal.facing != promise.signal.facing:
                    yield f"against signal {name}"
        for joint in promise.crossings:
            for piece in self._track.across(joint):
                yield from (f"across signal {name}" for name in self._over[piece])
