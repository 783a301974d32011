"""The state of things on the ground, which enginemen and the monitor can see."""

from collections.abc import Iterator
from typing import NamedTuple

from field.railway.train import Train
from protocols.track.aspects import Aspect
from protocols.track.plan import (
    WAYS,
    Crossing,
    Piece,
    Position,
    Signal,
    Switch,
    Track,
    Way,
)


class Ahead(NamedTuple):
    """What wheels find at the end of a piece."""

    joint: str
    signal: Signal | None  # one that faces them, and can stop them
    piece: Piece | None
    mishap: str | None = None


class Ground:
    def __init__(self, track: Track) -> None:
        self.track = track
        # None while the points are open.
        self.lying: dict[str, Position | None] = {it.name: "normal" for it in track.plan.switches}
        self.aspects: dict[str, Aspect] = {signal.name: "stop" for signal in track.plan.signals}
        self.trains_on: dict[Piece, list[Train]] = {piece: [] for piece in track.plan.pieces}
        self.ahead = {way: {it: self._find_ahead(it, way) for it in self.trains_on} for way in WAYS}

    def lay(self, switch: Switch, position: Position | None) -> None:
        self.lying[switch.name] = position
        for piece in self.track.under(switch):
            for way in WAYS:
                self.ahead[way][piece] = self._find_ahead(piece, way)

    def _find_ahead(self, piece: Piece, way: Way) -> Ahead:
        track, joint = self.track, piece.end(way)
        switch, signal = track.switch_at.get(joint), track.signal_at.get((joint, way))
        if switch is None:
            return Ahead(joint, signal, next(iter(track.onward(joint, way)), None))
        for following, position in track.beyond(piece, way):
            trailed = switch.kind == "spring" and track.leg(piece, joint)
            if position == self.lying[switch.name] or trailed:
                return Ahead(joint, signal, following)
        return Ahead(joint, signal, None, f"switch {switch.name} is not set for it")

    def onward(self, piece: Piece, way: Way) -> Iterator[tuple[Piece, Ahead]]:
        """This piece and those beyond it, as the switches lie, each with what is at its end.

        On an oval it stops after one lap.
        """
        ends, passed = self.ahead[way], set[Piece]() if self.track.joins else None
        following: Piece | None = piece
        while following is not None:
            if passed is not None:
                if following in passed:
                    return
                passed.add(following)
            yield following, (end := ends[following])
            following = end.piece

    def before(self, train: Train) -> Iterator[tuple[Piece, Ahead, float]]:
        """The same from a train's head, and with how far off that end is."""
        feet = train.to_joint - train.pieces[-1].feet
        for piece, end in self.onward(train.pieces[-1], train.way):
            feet += piece.feet
            yield piece, end, feet

    def fouled(self, train: Train, now_us: int) -> set[Switch | Crossing]:
        """What it is so near to that no other train may be."""
        track, fouled = self.track, set[Switch | Crossing]()
        for piece in train.pieces:
            left, right = train.span(piece, now_us)
            for joint, feet in (piece.left, left), (piece.right, piece.feet - right):
                if joint in track.crossing_at and feet < track.fouling_feet["crossing"]:
                    fouled.add(track.crossing_at[joint])
                elif feet < track.fouling_feet["switch"] and track.leg(piece, joint):
                    fouled.add(track.switch_at[joint])
        return fouled
