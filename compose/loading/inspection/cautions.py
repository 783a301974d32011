"""What is unwise in a railway that is valid. It will run, and the monitor may fire."""

import heapq
import math
from collections.abc import Iterator

from compose.model.network import Network
from compose.model.orders.railway import StartTrain
from compose.model.railway.entries import RailwayEntry, TrainKind, Trip
from compose.model.railway.scale import spell_length
from field.railway.engineman import SHORT_OF_FEET
from field.railway.entering import is_too_long
from office.dispatcher.territory import SPARE_FEET
from protocols.track.circuits import Circuits
from protocols.track.plan import OPPOSITE, WAYS, Signal, Track
from protocols.track.routes import Layout, Route

_LONGEST_BUILT_FEET = 500  # a longer piece or train of a model was probably meant at full size


def warnings(network: Network) -> Iterator[str]:
    if not (network.railway and network.circuits):
        return
    railway, layout = network.railway, network.circuits.layout
    scripted = ((order.train, order.run) for _, order in network.scripted(StartTrain))
    trips: list[tuple[str, Trip]] = [*railway.timetable.items(), *scripted]
    kinds = {trip.kind: railway.all_kinds()[trip.kind] for _, trip in trips}
    for lock in dict.fromkeys(railway.without):
        yield f"{lock} locking is left out, so the railway is not safe"
    for signal in layout.homes.values():
        # No lever can take away a signal that its own train clears.
        if kinds and not signal.cleared_by:
            yield from _release_too_short(signal, kinds, layout.track)
    yield from _fouling(layout.track)
    yield from _not_as_built(railway)
    if railway.scale or layout.track.joins:
        yield from _too_long(kinds, layout)
    if layout.track.joins:
        yield from _held_by_its_own_tail(kinds, network.circuits)
    for name, trip in trips:
        if _starts_in_a_plant(trip, layout):
            yield f"train {name} starts inside a plant, where no signal governs it"


def stopping_seconds(signal: Signal, kind: TrainKind, track: Track) -> float:
    """From the highest speed that such a train may have in the block before a signal."""
    back, top_mph = OPPOSITE[signal.facing], 0.0
    waiting, seen = list(track.onward(signal.at, back)), set()
    while waiting:
        piece = waiting.pop()
        top_mph, joint = max(top_mph, piece.mph), piece.end(back)
        if joint not in seen and (joint, signal.facing) not in track.signal_at:
            seen.add(joint)
            waiting += track.onward(joint, back)
    return min(top_mph, kind.speed) / kind.braking


def _release_too_short(signal: Signal, kinds: dict[str, TrainKind], track: Track) -> Iterator[str]:
    seconds, name = max((stopping_seconds(signal, it, track), name) for name, it in kinds.items())
    if signal.release_us < seconds * 1e6:
        yield (
            f"signal {signal.name} frees its route {signal.release_us / 1e6:g} s after it is taken "
            f"away, but a {name} train needs {math.ceil(seconds)} s to stop"
        )


def _starts_in_a_plant(trip: Trip, layout: Layout) -> bool:
    track = layout.track
    origin, way = track.joint(trip.first_joint(track)), trip.heading(track) or "right"
    under = track.onward(origin, OPPOSITE[way])
    interlocked = any(piece.section in layout.interlocked for piece in under)
    return interlocked and (origin, way) not in track.signal_at


def _fouling(track: Track) -> Iterator[str]:
    """A train that has left the track circuit must be clear of the other track."""
    feet = track.fouling_feet["switch"]
    for switch in (it for it in track.plan.switches if it.kind != "hand"):
        for leg in (it for it in track.around(switch.at) if track.leg(it, switch.at)):
            end = leg.right if leg.left == switch.at else leg.left
            guarded = any((end, way) in track.signal_at for way in WAYS)
            if guarded and leg.feet < feet:
                yield (
                    f"a train at '{end}' would foul switch {switch.name}. "
                    f"Make that leg at least {spell_length(feet, track.plan.scale)} long."
                )


def _not_as_built(railway: RailwayEntry) -> Iterator[str]:
    lengths = {f"the piece from '{it.left}' to '{it.right}'": it.length for it in railway.track}
    lengths |= {f"a {name} train": kind.length for name, kind in railway.kinds.items()}
    what = max(lengths, key=lengths.__getitem__)
    if railway.scale and lengths[what] > _LONGEST_BUILT_FEET:
        yield f"{what} is {lengths[what]:,.0f} ft long. With 'scale', give lengths as built."


def _too_long(kinds: dict[str, TrainKind], layout: Layout) -> Iterator[str]:
    """Trains that a small railway has no room for."""
    track, plan = layout.track, layout.track.plan
    routes = [route for own in layout.routes.values() for route in own]
    turned_into = {route.target for route in routes if route.diverging}
    sidings = turned_into & {route.origin for route in routes if route.diverging}
    sidings -= {route.target for route in routes if not route.diverging}
    lengths = [sum(piece.feet for piece in layout.stretches[name].pieces) for name in sidings]
    room = max(lengths, default=math.inf) - SPARE_FEET * plan.compression
    for name, kind in kinds.items():
        train = f"a {name} train is {spell_length(kind.length, plan.scale)} long"
        if is_too_long(kind.length, track):
            yield (
                f"{train}, so on the oval its head would reach the piece that its tail is on. It "
                "will not come on. Shorten it in 'kinds', or divide the longest piece."
            )
        elif kind.length > room:
            yield (
                f"{train}, and no siding holds more than {spell_length(max(room, 0), plan.scale)}. "
                "Two such trains cannot meet. Give it a shorter length in 'kinds'."
            )


def _held_by_its_own_tail(kinds: dict[str, TrainKind], circuits: Circuits) -> Iterator[str]:
    """On an oval, a train that stands at a home signal may still be in the block beyond it."""
    track = circuits.layout.track
    rooms = {
        name: max(_room_behind(route, circuits) for route in routes)
        for name, routes in circuits.layout.routes.items()
        if routes
    }
    if blocked := [name for name, feet in rooms.items() if not feet]:
        yield (
            f"the block beyond signal {blocked[0]} runs round the oval and back to it, so a train "
            "there holds it at stop. Divide the oval with a siding, or with more signals."
        )
    elif rooms:
        signal = min(rooms, key=rooms.__getitem__)
        room = max(rooms[signal] - SHORT_OF_FEET * track.plan.compression, 0)
        for name, kind in kinds.items():
            if kind.length > room and not is_too_long(kind.length, track):
                yield (
                    f"a {name} train at signal {signal} has its tail in the block beyond, and "
                    "holds the signal at stop. There is room for "
                    f"{spell_length(room, track.plan.scale)}. Give it a shorter length in 'kinds'."
                )


def _room_behind(route: Route, circuits: Circuits) -> float:
    """The feet from a route's signal back to the nearest track that must be clear for it."""
    track, signal = circuits.layout.track, circuits.layout.homes[route.signal]
    back, needed = OPPOSITE[signal.facing], {*route.sections, *route.crosses}
    if block := circuits.blocks.get(route.target):
        needed.update(dict(block.entrances)[signal.facing])
    waiting, seen = [(0.0, signal.at)], set()
    while waiting:
        feet, joint = heapq.heappop(waiting)
        if joint not in seen:
            seen.add(joint)
            for piece in track.onward(joint, back):
                if piece.section in needed:
                    return feet
                heapq.heappush(waiting, (feet + piece.feet, piece.end(back)))
    return math.inf
