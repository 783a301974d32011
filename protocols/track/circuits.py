"""What each plant and each block is wired for. This is all that it knows of the railway."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from mypy_extensions import mypyc_attr

from protocols.track.plan import OPPOSITE, WAYS, Lock, Signal, Switch, Way
from protocols.track.relays import Button, RelayCircuits
from protocols.track.routes import Layout, Route, Stretch, sections_of

Meaning = Literal[
    "switch",
    "signal",
    "call_on",
    "lamp",
    "track",
    "block",
    "traffic",
    "time",
    "release",
    "button",
    "relay",
]


@dataclass(frozen=True, slots=True)
class Function:
    """A control or an indication of a plant."""

    name: str
    means: Meaning
    of: str = ""  # a lever, a section or a stretch
    value: str = ""  # a position or a way; for a block, the way that leads into it from the plant
    usual: bool = True  # a station that lists no functions carries it


@dataclass(frozen=True, slots=True)
class Home:
    signal: Signal
    routes: tuple[Route, ...]
    approach: tuple[str, ...] | None  # the sections from which a train may be acting on it
    rear: str | None  # the section that ends at it


@dataclass(frozen=True, slots=True)
class PlantCircuits:
    name: str
    homes: tuple[Home, ...]
    distants: tuple[Signal, ...]
    emergency_releases: tuple[Button, ...]
    switches: tuple[tuple[Switch, tuple[str, ...]], ...]  # each with the sections that it is in
    blocks: tuple[str, ...]  # the stretches around it that have circuits of their own
    controls: tuple[Function, ...]
    indications: tuple[Function, ...]
    without: tuple[Lock, ...]


@dataclass(frozen=True, slots=True)
class Intermediate:
    signal: Signal
    behind: tuple[str, ...]  # the block's sections that a train takes before it
    guards: tuple[str, ...]  # its overlap too
    following: str | None
    to_buffer: bool


@dataclass(frozen=True, slots=True)
class BlockCircuits:
    name: str
    sections: tuple[str, ...]  # from left to right
    ways: tuple[Way, ...]
    entrances: tuple[tuple[Way, tuple[str, ...]], ...]  # from a plant, with what its signal guards
    intermediates: tuple[Intermediate, ...]  # each way's in the order that a train meets them
    switches: tuple[tuple[Switch, str], ...]  # each with its section
    coded: bool
    three_wire: bool
    without: tuple[Lock, ...]


@mypyc_attr(serializable=True)
class Circuits:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._track = layout.track
        self._entered: defaultdict[str, set[Way]] = defaultdict(set)
        homes: defaultdict[str, list[Home]] = defaultdict(list)
        for name, signal in layout.homes.items():
            routes = tuple(layout.routes[name])
            (rear,) = self._track.onward(signal.at, OPPOSITE[signal.facing])
            home = Home(signal, routes, layout.approach(signal), rear.section)
            homes[signal.plant or ""].append(home)
            for route in routes:
                self._entered[route.target].add(signal.facing)
        self.blocks = {
            name: self._block(stretch)
            for name, stretch in layout.stretches.items()
            if stretch.pieces and (name in self._entered or sections_of(stretch.pieces))
        }
        self.plants = {name: self._plant(name, tuple(own)) for name, own in homes.items()}

    def _block(self, stretch: Stretch) -> BlockCircuits:
        track, plan = self._track, self._track.plan
        intermediates = tuple(each for way in WAYS for each in self._intermediates(stretch, way))
        entered = self._entered[stretch.name]
        ways = [way for way in WAYS if all(piece.allows(way) for piece in stretch.pieces)]
        if not entered and intermediates:
            ways = [way for way in ways if any(it.signal.facing == way for it in intermediates)]
        entrances = []
        for way in sorted(entered):
            blocks = (it.behind for it in intermediates if it.signal.facing == way)
            entrances.append((way, next(blocks, sections_of(stretch.along(way)))))
        return BlockCircuits(
            name=stretch.name,
            sections=sections_of(stretch.pieces),
            ways=tuple(ways),
            entrances=tuple(entrances),
            intermediates=intermediates,
            switches=tuple(
                (track.switch_at[piece.right], piece.section)
                for piece in stretch.pieces[:-1]
                if piece.right in track.switch_at and piece.section
            ),
            coded=plan.coded,
            three_wire=plan.three_wire and len(entrances) == 2 and bool(intermediates),
            without=plan.without,
        )

    def _intermediates(self, stretch: Stretch, way: Way) -> list[Intermediate]:
        track, pieces, back = self._track, stretch.along(way), OPPOSITE[way]
        starts = [n for n, piece in enumerate(pieces) if (piece.end(back), way) in track.signal_at]
        signals, found = len(starts), []
        if stretch.is_circle:  # its last block, and that one's overlap, run on into the next lap
            starts += [n + len(pieces) for n in starts]
            pieces *= 2
        for start, end in list(pairwise([*starts, len(pieces)]))[:signals]:
            overlap = (
                next((n for n in starts if n > end), len(pieces)) if track.plan.overlap else end
            )
            last = pieces[end - 1].end(way)
            following = track.signal_at.get((last, way))
            found.append(
                Intermediate(
                    signal=track.signal_at[pieces[start].end(back), way],
                    behind=sections_of(pieces[:start]),
                    guards=sections_of(pieces[start:overlap]),
                    following=following.name if following else None,
                    to_buffer=last in track.plan.buffers,
                )
            )
        return found

    def _plant(self, name: str, homes: tuple[Home, ...]) -> PlantCircuits:
        track = self._track
        routes = [route for home in homes for route in home.routes]
        used = {switch for route in routes for switch, _ in route.switches}
        switches = [switch for switch in track.plan.switches if switch.name in used]
        around: dict[tuple[str, Way], None] = {}  # each stretch, with the way that leads into it
        for home in homes:
            for route in home.routes:
                around[route.origin, OPPOSITE[home.signal.facing]] = None
                around[route.target, home.signal.facing] = None
        blocks = [(self.blocks[block], way) for block, way in around if block in self.blocks]
        distants = tuple(
            it for it in track.plan.signals if (it.kind, it.plant) == ("distant", name)
        )
        signals, room = [*(home.signal for home in homes), *distants], track.plan.room
        return PlantCircuits(
            name=name,
            homes=homes,
            distants=distants,
            emergency_releases=tuple(it for it in room.buttons if it.plant == name and it.cuts_out),
            switches=tuple((it, sections_of(tuple(track.under(it)))) for it in switches),
            blocks=tuple(dict.fromkeys(block.name for block, _ in blocks)),
            controls=(*_controls(signals, switches), *_buttons(name, room)),
            indications=(*_indications(homes, signals, switches, blocks), *_relays(name, room)),
            without=track.plan.without,
        )


def _levers(signals: list[Signal], switches: list[Switch], suffix: str) -> list[Function]:
    """The letters are the usual ones: W switch, G signal, Z control, K indication."""
    found = [
        Function(f"{switch.lever}{position[0].upper()}W{suffix}", "switch", switch.lever, position)
        for switch in switches
        if switch.kind == "power"
        for position in ("normal", "reverse")
    ]
    found += [
        Function(f"{it.lever}{it.facing[0].upper()}G{suffix}", "signal", it.lever, it.facing)
        for it in sorted(signals, key=lambda it: (it.lever, it.facing))
    ]
    return found


def _controls(signals: list[Signal], switches: list[Switch]) -> tuple[Function, ...]:
    found = _levers([signal for signal in signals if not signal.cleared_by], switches, "Z")
    if any(signal.call_on for signal in signals):
        found.append(Function("COZ", "call_on"))
    for signal in signals:
        if signal.call_on_by:  # with a way, it is a lever that works alone
            way = "" if signal.call_on_by == signal.lever else signal.facing
            found.append(Function(f"{signal.call_on_by}COZ", "call_on", signal.lever, way))
        if signal.clockwork:
            found.append(Function(f"{signal.lever}TEZ", "release", signal.lever))
    return tuple(dict.fromkeys([*found, Function("MCZ", "lamp")]))


def _buttons(plant: str, room: RelayCircuits) -> list[Function]:
    """A wrong code must never be able to work an emergency release."""
    buttons = (button for button in room.buttons if button.plant == plant and not button.cuts_out)
    return [Function(f"{button.name}Z", "button", button.name) for button in buttons]


def _relays(plant: str, room: RelayCircuits) -> list[Function]:
    return [Function(f"{it.name}K", "relay", it.name) for it in room.relays if it.plant == plant]


def _indications(
    homes: tuple[Home, ...],
    signals: list[Signal],
    switches: list[Switch],
    blocks: list[tuple[BlockCircuits, Way]],
) -> tuple[Function, ...]:
    found = _levers(signals, switches, "K")
    held = (name for home in homes for route in home.routes for name in route.sections)
    found += [Function(f"{section}K", "track", section) for section in held]
    for block, way in blocks:
        if block.sections:
            stem = block.sections[0 if way == "right" else -1].removesuffix("T")
            # Each half of a coded block is indicated. Any other block is, from one end only.
            halved = block.coded and len(block.sections) > 1
            usual = halved or way == "right" or len(block.entrances) < 2
            found.append(Function(f"{stem}BK", "block", block.name, way, usual))
            found += [Function(f"{name}K", "track", name, usual=False) for name in block.sections]
            found += [
                Function(f"{stem}{each[0].upper()}FK", "traffic", block.name, each, usual=False)
                for each in WAYS
            ]
    found += [
        Function(f"{it.signal.lever}TEK", "time", it.signal.lever, usual=False) for it in homes
    ]
    found.append(Function("TEK", "time", usual=False))
    return tuple({function.name: function for function in found}.values())
