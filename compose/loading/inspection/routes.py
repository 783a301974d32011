"""Flaws that show once the routes are derived."""

from collections.abc import Iterator

from compose.model.flaw import Flaw
from protocols.track.plan import OPPOSITE, WAYS, Piece, Way
from protocols.track.routes import Layout, Stretch, sections_of


def inspect_routes(layout: Layout) -> Iterator[Flaw]:
    """Whether signals guard all that they must."""
    yield from _inspect_homes(layout)
    entered = {route.target for routes in layout.routes.values() for route in routes}
    for signal in layout.track.signal_at.values():
        if signal.kind == "automatic" and not layout.stretch_at(signal.at, signal.facing).pieces:
            cause = f"automatic signal '{signal.name}' leads into a plant"
            yield Flaw(("signals", signal.name), cause, "Add 'plant'.")
    for stretch in layout.stretches.values():
        for way in WAYS:
            yield from _inspect_automatics(stretch, way, stretch.name in entered, layout)
    if all(layout.routes.values()):
        yield from _inspect_entrances(layout)
    yield from _inspect_locks(layout)
    yield from _inspect_levers(layout)


def _inspect_homes(layout: Layout) -> Iterator[Flaw]:
    plant_of: dict[str, str | None] = {}  # by section: one plant cannot see another's locking
    for name, signal in layout.homes.items():
        path = "signals", name
        if not layout.routes[name]:
            cure = "Check the way that it faces, and 'one_way' beyond it."
            yield Flaw(path, f"signal '{name}' has no route", cure)
        for route, rails in zip(layout.routes[name], layout.paths[name], strict=True):
            sections = (*route.sections, *route.crosses)
            plants = [plant_of.setdefault(section, signal.plant) for section in sections]
            if other := next((plant for plant in plants if plant != signal.plant), None):
                cause = f"a route from '{name}' runs into plant '{other}'"
                yield Flaw(path, cause, "Put a home signal between them, or give them one plant.")
                break
            if not all(piece.section for piece in layout.held(rails)):
                cause = f"a route from '{name}' has dark track in it"
                yield Flaw(path, cause, "Give that a 'section'.")
                break


def _inspect_automatics(
    stretch: Stretch, way: Way, entered: bool, layout: Layout
) -> Iterator[Flaw]:
    signal_at, pieces = layout.track.signal_at, stretch.along(way)
    joints = [piece.end(OPPOSITE[way]) for piece in pieces]
    opposed = any((joint, OPPOSITE[way]) in signal_at for joint in joints[not stretch.is_circle :])
    if not all(piece.allows(way) for piece in pieces):
        cause, cure = "has no route", "It faces against 'one_way'."
    elif not all(piece.section for piece in pieces):
        cause, cure = "is in a stretch with dark track", "Give all of it sections."
    elif opposed and not entered:
        cause = "is opposed by another, and no plant sets the traffic"
        cure = "Put a home signal at each end."
    else:
        return
    for signal in (signal_at[joint, way] for joint in joints if (joint, way) in signal_at):
        yield Flaw(("signals", signal.name), f"signal '{signal.name}' {cause}", cure)


def _inspect_entrances(layout: Layout) -> Iterator[Flaw]:
    for n, piece in enumerate(layout.track.plan.pieces):
        if piece.dead and piece.section not in layout.interlocked:
            cause = "this dead piece is outside any plant, where no trap circuit can guard it"
            yield Flaw(("track", n), cause, "Take out 'dead'.")
        for way in WAYS:
            if piece.section in layout.interlocked and _is_unguarded(piece, way, layout):
                joint = piece.end(OPPOSITE[way])
                cause = f"no signal at '{joint}' guards section '{piece.section}'"
                cure = "Put a home signal there, or make the track 'one_way'."
                if len(layout.track.around(joint)) == 1:
                    cure = "Add a piece of track before it, with a home signal between."
                yield Flaw(("track", n), cause, cure)


def _is_unguarded(piece: Piece, way: Way, layout: Layout) -> bool:
    """Whether a train can come onto an interlocked piece from outside, and pass no signal."""
    track, joint = layout.track, piece.end(OPPOSITE[way])
    if not piece.allows(way) or (joint, way) in track.signal_at or joint in track.plan.buffers:
        return False
    behind = track.onward(joint, OPPOSITE[way])
    # A spur may join by a hand switch, and is then the trainman's to guard.
    mains = (it for it in behind if track.leg(it, joint) != "reverse")
    return track.leg(piece, joint) != "reverse" and (
        not behind or any(it.section not in layout.interlocked and it.allows(way) for it in mains)
    )


def _inspect_locks(layout: Layout) -> Iterator[Flaw]:
    track = layout.track
    for switch in (it for it in track.plan.switches if it.lock):
        around = track.around(switch.at)
        main = [piece for piece in around if track.leg(piece, switch.at) != "reverse"]
        in_plant = not layout.interlocked.isdisjoint(sections_of(tuple(around)))
        if in_plant or not all(piece.section for piece in main):
            cause = f"the lock of switch '{switch.name}' has no block to work it"
            cure = "Put it on circuited track between plants."
            yield Flaw(("switches", switch.name), cause, cure)


def _inspect_levers(layout: Layout) -> Iterator[Flaw]:
    """One lever may work several signals, but the switches must choose among them."""
    seen: dict[object, list[tuple[str, dict[str, str]]]] = {}
    for name, signal in layout.homes.items():
        earlier = seen.setdefault((signal.plant, signal.lever, signal.facing), [])
        for route in layout.routes[name]:
            for other, its in earlier:
                if other != name and all(its.get(lever, it) == it for lever, it in route.levers):
                    cause = f"lever '{signal.lever}' cannot tell signal '{name}' from '{other}'"
                    yield Flaw(("signals", name), cause, "Give one of them its own 'lever'.")
            earlier.append((name, dict(route.levers)))
