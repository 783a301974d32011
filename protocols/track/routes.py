"""Routes and stretches, derived from the plan.

A section is *interlocked* if a route holds it: from a home signal up to the last section that has a
power switch, a spring switch or a crossing. All other track falls into *stretches*, which run
without a choice from one plant to the next. So a railway is stretches, joined by routes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, NamedTuple

from mypy_extensions import mypyc_attr

from protocols.track.plan import OPPOSITE, WAYS, Piece, Position, Signal, Track, Way

MOST_ROUTES: Final = 2000
MOST_STEPS: Final = 100_000  # pieces, summed over every path that is tried
_APPROACH_BLOCKS: Final = 2


class TooManyRoutes(ValueError):
    """Its argument is the signal at which a limit was passed."""


@dataclass(frozen=True, slots=True)
class Route:
    signal: str
    switches: tuple[tuple[str, Position], ...]
    levers: tuple[tuple[str, Position], ...]  # of those that are power switches
    sections: tuple[str, ...]  # in the order that a train takes them
    crosses: tuple[str, ...]  # the sections of other tracks that it crosses or fouls
    origin: str  # the stretches that it joins
    target: str
    beyond: str | None  # the first section of the target
    following: str | None  # the next signal; None at an end of track
    to_buffer: bool
    diverging: bool
    dark: bool  # it leads into track without circuits
    trap: bool  # it has a dead piece, on which a short train could hide
    feet: float
    mph: float

    def conflicts(self, other: "Route") -> bool:
        return not set(other.sections).isdisjoint((*self.sections, *self.crosses))


class Stretch(NamedTuple):
    """Between two signals that stand back to back, it is only a joint and has no pieces."""

    name: str
    left: str
    right: str
    pieces: tuple[Piece, ...]

    def end(self, way: Way) -> str:
        return self.right if way == "right" else self.left

    @property
    def is_circle(self) -> bool:
        """Whether it is a whole oval, with no plant on it."""
        return bool(self.pieces) and self.left == self.right

    def along(self, way: Way) -> tuple[Piece, ...]:
        return self.pieces if way == "right" else self.pieces[::-1]


class Path(NamedTuple):
    """From a signal to the next one, or to an end of track."""

    pieces: tuple[Piece, ...]
    switches: tuple[tuple[str, Position], ...]


def sections_of(pieces: tuple[Piece, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(piece.section for piece in pieces if piece.section))


@mypyc_attr(serializable=True)
class Layout:
    """The routes and stretches of a track plan."""

    def __init__(self, track: Track) -> None:
        self.track = track
        self.homes = {signal.name: signal for signal in track.plan.signals if signal.kind == "home"}
        self._routes_left, self._steps_left = MOST_ROUTES, MOST_STEPS
        self.paths = {name: list(self._paths_from(signal)) for name, signal in self.homes.items()}
        self.interlocked = self._find_interlocked()
        self.stretches: dict[str, Stretch] = {}
        self._stretch_of: dict[Piece, Stretch] = {}
        self._find_stretches()
        self.routes = {
            name: [self._route(self.homes[name], path) for path in paths]
            for name, paths in self.paths.items()
        }

    def held(self, path: Path) -> tuple[Piece, ...]:
        """The part of a path that its route locks."""
        inside = [n for n, piece in enumerate(path.pieces) if piece.section in self.interlocked]
        return path.pieces[: max(inside, default=0) + 1]

    def stretch_at(self, joint: str, way: Way) -> Stretch:
        """The one that leads this way from a joint."""
        for piece in self.track.onward(joint, way):
            if piece in self._stretch_of:
                return self._stretch_of[piece]
        return self.stretches.setdefault(f"at {joint}", Stretch(f"at {joint}", joint, joint, ()))

    def approach(self, signal: Signal) -> tuple[str, ...] | None:
        """The sections from which a train may be acting on a signal. None if its block is dark."""
        if signal.cleared_by:
            return (signal.cleared_by,)
        back, seen = OPPOSITE[signal.facing], dict[Piece, int]()
        waiting = [(piece, _APPROACH_BLOCKS) for piece in self.track.onward(signal.at, back)]
        while waiting:
            piece, blocks = waiting.pop()
            if seen.get(piece, 0) >= blocks or not piece.allows(signal.facing):
                continue
            if piece.section is None and blocks == _APPROACH_BLOCKS:
                return None
            seen[piece] = blocks
            blocks -= (piece.end(back), signal.facing) in self.track.signal_at
            waiting += [(before, blocks) for before, _ in self._signalled(piece, back) if blocks]
        return sections_of(tuple(seen))

    def _signalled(self, piece: Piece, way: Way) -> Iterator[tuple[Piece, Position | None]]:
        """Where signalled moves can go: never over a hand switch reversed."""
        switch = self.track.switch_at.get(piece.end(way))
        for following, position in self.track.beyond(piece, way):
            if not (switch and switch.kind == "hand" and position == "reverse"):
                yield following, position

    def _paths_from(self, signal: Signal) -> Iterator[Path]:
        track, way = self.track, signal.facing
        waiting = [Path((piece,), ()) for piece in track.onward(signal.at, way)]
        while waiting:
            path = waiting.pop()
            pieces, switches = list(path.pieces), list(path.switches)
            while pieces[-1].allows(way):
                joint = pieces[-1].end(way)
                if (joint, way) in track.signal_at or not track.onward(joint, way):
                    self._routes_left -= 1
                    yield Path(tuple(pieces), tuple(switches))
                    break
                if joint in track.joins and any(it.end(way) == joint for it in pieces[:-1]):
                    break  # it has gone round, and found no signal to end at
                if not (choices := list(self._choices(pieces[-1], way))):
                    break
                waiting += [Path((*pieces, leg), (*switches, *lying)) for leg, lying in choices[1:]]
                pieces.append(choices[0][0])
                switches += choices[0][1]
            self._steps_left -= len(pieces)
            if self._routes_left < 0 or self._steps_left < 0:
                raise TooManyRoutes(signal.name)

    def _choices(
        self, piece: Piece, way: Way
    ) -> Iterator[tuple[Piece, list[tuple[str, Position]]]]:
        """Each piece that a route can take next, with how a switch must be detected for that."""
        joint = piece.end(way)
        switch = self.track.switch_at.get(joint)
        for following, position in self._signalled(piece, way):
            if not (switch and position):
                yield following, []
            elif switch.kind != "spring":
                yield following, [(switch.name, position)]
            elif position == "normal" or self.track.leg(piece, joint):  # the wheels push it over
                yield following, [(switch.name, "normal")]

    def _find_interlocked(self) -> set[str]:
        track = self.track
        joints = [it.at for it in track.plan.switches if it.kind != "hand"] + [*track.crossing_at]
        self.interlocked = {name for it in joints for name in sections_of(tuple(track.around(it)))}
        while True:
            paths = (path for own_paths in self.paths.values() for path in own_paths)
            more = {name for path in paths for name in sections_of(self.held(path))}
            if more <= self.interlocked:
                return self.interlocked
            self.interlocked |= more

    def _find_stretches(self) -> None:
        plain = [piece for piece in self.track.plan.pieces if piece.section not in self.interlocked]
        for first in plain:
            if first in self._stretch_of:
                continue
            pieces = self._plain_through(first)
            left, right = pieces[0].left, pieces[-1].right
            name = next(iter(sections_of(tuple(pieces))), None)
            if name is None or name in self.stretches:
                name = f"{left} to {right}"
            stretch = self.stretches[name] = Stretch(name, left, right, tuple(pieces))
            self._stretch_of.update(dict.fromkeys(pieces, stretch))

    def _plain_through(self, first: Piece) -> list[Piece]:
        """From left to right. A circle begins at its join."""
        pieces = [first]
        for way in WAYS:
            pieces.reverse()
            while (piece := self._plain_after(pieces[-1], way)) is not None:
                if piece is first:
                    pieces.reverse()
                    start = next(n for n, it in enumerate(pieces) if it.left in self.track.joins)
                    return pieces[start:] + pieces[:start]
                pieces.append(piece)
        return pieces

    def _plain_after(self, piece: Piece, way: Way) -> Piece | None:
        following = (after for after, _ in self._signalled(piece, way))
        return next((after for after in following if after.section not in self.interlocked), None)

    def _route(self, signal: Signal, path: Path) -> Route:
        track, way, held = self.track, signal.facing, self.held(path)
        joints = [piece.end(way) for piece in held]
        within = {switch.name: switch for switch in map(track.switch_at.get, joints) if switch}
        switches = tuple(setting for setting in path.switches if setting[0] in within)
        levers = ((within[it].lever, lies) for it, lies in switches if within[it].kind == "power")
        rest, last = path.pieces[len(held) :], path.pieces[-1].end(way)
        following = track.signal_at.get((last, way))
        target = self.stretch_at(joints[-1], way)
        ends = ((piece, end) for piece in held for end in (piece.left, piece.right))
        return Route(
            signal=signal.name,
            switches=switches,
            levers=tuple(dict.fromkeys(levers)),
            sections=sections_of(held),
            crosses=self._crossed(held, joints),
            origin=self.stretch_at(signal.at, OPPOSITE[way]).name,
            target=target.name,
            beyond=target.along(way)[0].section if target.pieces else None,
            following=following.name if following else None,
            to_buffer=last in track.plan.buffers,
            diverging=any(track.leg(piece, end) == "reverse" for piece, end in ends),
            dark=any(piece.section is None for piece in rest),
            trap=any(piece.dead for piece in held),
            feet=sum(piece.feet for piece in held),
            mph=min(piece.mph for piece in held),
        )

    def _crossed(self, held: tuple[Piece, ...], joints: list[str]) -> tuple[str, ...]:
        track, spots = self.track, list[str]()
        for joint in joints:
            if crossing := track.crossing_at.get(joint):
                spots += crossing.at
            # A power switch cannot be closed on a train that fouls it, but a spring switch can.
            elif joint in track.switch_at and track.switch_at[joint].kind == "spring":
                spots.append(joint)
        own = sections_of(held)
        near = sections_of(tuple(piece for spot in spots for piece in track.around(spot)))
        return tuple(section for section in near if section not in own)
