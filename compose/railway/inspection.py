"""Finds what is wrong with a plan. Each flaw has the path to the key that it is about."""

from collections.abc import Collection, Iterator
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from codeline.errors import nearest, suggest
from compose.railway.entries import RailwayEntry
from protocols.track.plan import OPPOSITE, WAYS, Signal, Switch, Track
from protocols.track.routes import Layout, sections_of


class Flaw(NamedTuple):
    path: tuple[str | int, ...]
    cause: str
    cure: str


def unknown(
    path: tuple[str | int, ...], noun: str, name: str | None, known: Collection[str]
) -> Iterator[Flaw]:
    if name is not None and name not in known:
        yield Flaw(path, f"unknown {noun} '{name}'", suggest(name, known))


def inspect_track(entry: RailwayEntry, track: Track) -> Iterator[Flaw]:
    """Whether it all joins up. Nothing can be derived until it does."""
    yield from _inspect_joints(entry, track)
    sections = sections_of(track.plan.pieces)
    for n, piece in enumerate(track.plan.pieces):
        if piece.dead and not piece.section:
            yield Flaw(("track", n), "a dead piece is part of a section", "Add 'section'.")
    for switch in track.plan.switches:
        yield from _inspect_switch(switch, track)
        release = switch.lock.release if switch.lock else None
        yield from unknown(("switches", switch.name, "lock"), "section", release, sections)
    for signal in track.plan.signals:
        path = "signals", signal.name
        yield from unknown((*path, "cleared_by"), "section", signal.cleared_by, sections)
        if entry.signals[signal.name].lever_and_way(signal.name)[1] is None:
            yield Flaw(path, f"signal '{signal.name}' faces no way", "Add 'facing: left' or right.")
        elif signal.kind != "home" and (signal.cleared_by or signal.call_on):
            yield Flaw(path, f"signal '{signal.name}' has no plant to clear it", "Add 'plant'.")
        else:
            yield from _inspect_signal(signal, track)
    for name, joints in entry.crossings.items():
        for joint in joints:
            yield from unknown(("crossings", name), "joint", joint, track.joints)
        if len(set(joints)) != 2 or any(track.crossing_at[it].name != name for it in joints):
            yield Flaw(
                ("crossings", name), f"crossing '{name}' is not two joints of its own", "Give two."
            )


def _inspect_joints(entry: RailwayEntry, track: Track) -> Iterator[Flaw]:
    pieces = track.plan.pieces
    loose = [it for it in track.joints if len(track.around(it)) == 1 and it not in entry.ends]
    for joint in track.joints:
        left, right = (len(track.onward(joint, way)) for way in WAYS)
        path = "track", max(map(pieces.index, track.around(joint))) if left * right != 1 else 0
        if joint in loose:
            match = nearest(joint, [it for it in loose[:200] if it != joint])
            cure = f"Is it the same as '{match}'?" if match else "Join another piece to it."
            cause = f"the track does not join up at '{joint}'"
            yield Flaw(path, cause, f"{cure} If it ends there, list it in 'ends'.")
        elif left + right > 1 and not (left and right):
            cause = f"every piece at '{joint}' lies to one side of it"
            yield Flaw(path, cause, "Write each piece 'from' its left end 'to' its right.")
        elif left + right > 3 or (left + right == 3 and joint not in track.switch_at):
            cause = f"{left + right} pieces meet at '{joint}'"
            yield Flaw(path, cause, "Three may, at a switch. Is a joint's name used twice?")
    for joint in entry.ends:
        yield from unknown(("ends", joint), "joint", joint, track.joints)
        if len(track.around(joint)) > 1:
            yield Flaw(
                ("ends", joint), f"the track goes on past '{joint}'", "Take it out of 'ends'."
            )
    try:
        behind = {it: [piece.left for piece in track.onward(it, "left")] for it in track.joints}
        TopologicalSorter(behind).prepare()
    except CycleError as error:
        joint = error.args[1][0]
        path = "track", pieces.index(track.around(joint)[0])
        yield Flaw(
            path, f"the track runs in a circle through '{joint}'", "Cut it at two open ends."
        )


def _inspect_switch(switch: Switch, track: Track) -> Iterator[Flaw]:
    path, name = ("switches", switch.name), switch.name
    legs = [
        it.end(way)
        for way in WAYS
        if len(track.onward(switch.at, way)) == 2
        for it in track.onward(switch.at, way)
    ]
    if switch.at not in track.joints:
        yield from unknown((*path, "at"), "joint", switch.at, track.joints)
    elif track.switch_at[switch.at] is not switch:
        yield Flaw(path, f"two switches are at '{switch.at}'", "Put a short piece between them.")
    elif len(set(legs)) != 2:
        yield Flaw(
            path, f"the track does not divide at switch '{name}'", "Give it two legs to two joints."
        )
    elif switch.reverse not in legs:
        cause = f"no leg of switch '{name}' leads to '{switch.reverse}'"
        yield Flaw((*path, "reverse"), cause, f"Write '{legs[0]}' or '{legs[1]}'.")
    elif switch.kind != "hand" and not all(it.section for it in track.around(switch.at)):
        cause = f"switch '{name}' is on dark track, where nothing could lock it"
        yield Flaw(path, cause, "Give its three pieces a 'section'.")


def _inspect_signal(signal: Signal, track: Track) -> Iterator[Flaw]:
    path, name, around = ("signals", signal.name), signal.name, track.around(signal.at)
    if not around:
        yield from unknown((*path, "at"), "joint", signal.at, track.joints)
    elif len(around) != 2:
        cause = f"signal '{name}' stands at a switch or at an end of track"
        yield Flaw(path, cause, "Put it where just two pieces meet.")
    elif signal.kind == "fixed":
        return
    elif (other := track.signal_at[signal.at, signal.facing]) is not signal:
        yield Flaw(
            path,
            f"signals '{name}' and '{other.name}' are in one place",
            "Give one signal more 'arms'.",
        )
    elif not (ahead := track.onward(signal.at, signal.facing)) or not ahead[0].section:
        yield Flaw(
            path, f"signal '{name}' has no track circuit beyond it", "Give that piece a 'section'."
        )
    elif around[0].section == around[1].section:
        cause = f"signal '{name}' stands in the middle of section '{around[0].section}'"
        yield Flaw(path, cause, "Begin a new section at it.")


def inspect_routes(layout: Layout) -> Iterator[Flaw]:
    """Whether signals guard all that they must."""
    track, owners = layout.track, dict[str, Signal]()
    for name, signal in layout.homes.items():
        path = "signals", name
        if not layout.routes[name]:
            cure = "Check the way that it faces, and 'one_way' beyond it."
            yield Flaw(path, f"signal '{name}' has no route", cure)
        for each in layout.paths[name]:
            held = layout.held(each)
            strange = [
                owners[it]
                for it in sections_of(held)
                if owners.setdefault(it, signal).plant != signal.plant
            ]
            if strange:
                cause = f"a route from '{name}' runs into plant '{strange[0].plant}'"
                yield Flaw(path, cause, "Put a home signal between them, or give them one plant.")
            elif not all(piece.section for piece in held):
                yield Flaw(
                    path, f"a route from '{name}' has dark track in it", "Give that a 'section'."
                )
    for signal in track.signal_at.values():
        if signal.kind == "automatic":
            yield from _inspect_automatic(signal, layout)
    if all(layout.routes.values()):
        yield from _inspect_entrances(layout)
    yield from _inspect_levers(layout)


def _inspect_automatic(signal: Signal, layout: Layout) -> Iterator[Flaw]:
    path, way = ("signals", signal.name), signal.facing
    stretch = layout.stretch_at(signal.at, way)
    opposed = any(
        (piece.end(way), OPPOSITE[way]) in layout.track.signal_at for piece in stretch.pieces[:-1]
    )
    entered = any(it.target == stretch.name for each in layout.routes.values() for it in each)
    if not stretch.pieces:
        yield Flaw(path, f"automatic signal '{signal.name}' leads into a plant", "Add 'plant'.")
    elif not all(piece.allows(way) for piece in stretch.pieces):
        yield Flaw(path, f"signal '{signal.name}' has no route", "It faces against 'one_way'.")
    elif not all(piece.section for piece in stretch.pieces):
        yield Flaw(
            path,
            f"signal '{signal.name}' is in a stretch with dark track",
            "Give all of it sections.",
        )
    elif opposed and not entered:
        cause = f"signal '{signal.name}' is opposed by another, and no plant sets the traffic"
        yield Flaw(path, cause, "Put a home signal at each end.")


def _inspect_entrances(layout: Layout) -> Iterator[Flaw]:
    track = layout.track
    for n, piece in enumerate(track.plan.pieces):
        for way in WAYS if piece.section in layout.interlocked else ():
            joint = piece.end(OPPOSITE[way])
            outside = [
                it
                for it in track.onward(joint, OPPOSITE[way])
                if it.section not in layout.interlocked
            ]
            by_hand = joint in track.switch_at
            if (
                any(it.allows(way) for it in outside)
                and piece.allows(way)
                and not by_hand
                and (joint, way) not in track.signal_at
            ):
                cause = f"no signal at '{joint}' guards section '{piece.section}'"
                yield Flaw(
                    ("track", n), cause, "Put a home signal there, or make the track 'one_way'."
                )
    for switch in track.plan.switches:
        sections = set(sections_of(tuple(track.around(switch.at))))
        if switch.lock and (not sections or sections & layout.interlocked):
            cause = f"the lock of switch '{switch.name}' has no block to work it"
            yield Flaw(
                ("switches", switch.name), cause, "Put it on circuited track between plants."
            )


def _inspect_levers(layout: Layout) -> Iterator[Flaw]:
    """One lever may work several signals, but the switches must choose among them."""
    lever_of = {it.name: it.lever for it in layout.track.plan.switches if it.kind == "power"}
    seen: dict[object, list[tuple[str, dict[str, str]]]] = {}
    for name, signal in layout.homes.items():
        earlier = seen.setdefault((signal.plant, signal.lever, signal.facing), [])
        for route in layout.routes[name]:
            lying = {lever_of[it]: position for it, position in route.switches if it in lever_of}
            for other, its in earlier:
                if other != name and all(its.get(lever, it) == it for lever, it in lying.items()):
                    cause = f"lever '{signal.lever}' cannot tell signal '{name}' from '{other}'"
                    yield Flaw(("signals", name), cause, "Give one of them its own 'lever'.")
            earlier.append((name, dict(lying)))
