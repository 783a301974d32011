"""The state of things on the ground, which enginemen and the monitor can see."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from field.railway.train import Train
from protocols.track.aspects import Aspect
from protocols.track.plan import FOULING_FEET, Crossing, Piece, Position, Switch, Track, Way


class Ahead(NamedTuple):
    """What wheels find at the end of a piece."""

    piece: Piece | None
    mishap: str | None = None


class Ground:
    def __init__(self, track: Track) -> None:
        self.track = track
        # None while the points are open.
        self.lying: dict[str, Position | None] = {it.name: "normal" for it in track.plan.switches}
        self.aspects: dict[str, Aspect] = {it.name: "stop" for it in track.plan.signals}
        self.trains_on: defaultdict[Piece, list[Train]] = defaultdict(list)

    def ahead(self, piece: Piece, way: Way) -> Ahead:
        track, joint = self.track, piece.end(way)
        switch = track.switch_at.get(joint)
        if switch is None:
            onward = track.onward(joint, way)
            return Ahead(onward[0] if onward else None)
        for each, position in track.beyond(piece, way):
            trailed = switch.kind == "spring" and track.leg(piece, joint)
            if position == self.lying[switch.name] or trailed:
                return Ahead(each)
        return Ahead(None, f"switch {switch.name} is not set for it")

    def onward(self, piece: Piece, way: Way) -> Iterator[Piece]:
        """This piece and those beyond it, as the switches lie."""
        following: Piece | None = piece
        while following is not None:
            yield following
            following = self.ahead(following, way).piece

    def before(self, train: Train) -> Iterator[tuple[Piece, float]]:
        """The same from a train's head, each with how far off its end is."""
        feet = train.to_joint - train.pieces[-1].feet
        for piece in self.onward(train.pieces[-1], train.way):
            feet += piece.feet
            yield piece, feet

    def fouled(self, train: Train, now_us: int) -> set[Switch | Crossing]:
        """What it is so near to that no other train may be."""
        track, fouled = self.track, set[Switch | Crossing]()
        for piece in train.pieces:
            left, right = train.span(piece, now_us)
            for joint, feet in (piece.left, left), (piece.right, piece.feet - right):
                if joint in track.crossing_at and feet < FOULING_FEET["crossing"]:
                    fouled.add(track.crossing_at[joint])
                elif feet < FOULING_FEET["switch"] and track.leg(piece, joint):
                    fouled.add(track.switch_at[joint])
        return fouled
