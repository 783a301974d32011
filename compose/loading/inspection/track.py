"""Flaws in the track itself, and in where things stand on it."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from codeline.errors import nearest, suggest
from compose.loading.inspection.wiring import inspect_wiring
from compose.model.flaw import Flaw, unknown
from compose.model.railway.entries import RailwayEntry
from compose.model.railway.plan import draw_unjoined
from compose.model.railway.scale import spell_length
from protocols.track.plan import WAYS, Crossing, Signal, Switch, Track
from protocols.track.routes import sections_of


def inspect_joins(entry: RailwayEntry) -> Iterator[Flaw]:
    """Whether the ends that are to be joined can be. No plan can be drawn until they can."""
    if not entry.joined_ends:
        return
    track, partners = Track(draw_unjoined(entry)), dict[str, str]()
    ends = [joint for joint in track.joints if len(track.around(joint)) == 1]
    crossed = {joint for crossing in track.plan.crossings for joint in crossing.at}
    taken = crossed | {switch.at for switch in track.plan.switches}
    for end, other in entry.joined_ends.items():
        path, both = ("ends", end), f"'{end}' and '{other}'"
        if not track.around(end):
            yield from unknown(path, "joint", end, track.joints)
        elif not track.around(other):
            yield Flaw(path, f"unknown end '{other}'", suggest(other, ["open", "buffer", *ends]))
        elif inner := [joint for joint in (end, other) if len(track.around(joint)) > 1]:
            yield Flaw(path, f"the track goes on past '{inner[0]}'", "Join two ends of track.")
        elif bool(track.onward(end, "left")) == bool(track.onward(other, "left")):
            cause = f"{both} are on the same side, so a train would come back turned round"
            yield Flaw(path, cause, "Join a left end to a right end.")
        elif track.around(end) == track.around(other):
            yield Flaw(path, f"{both} are the ends of one piece", "Divide it in two.")
        elif (partners.setdefault(end, other), partners.setdefault(other, end)) != (other, end):
            yield Flaw(path, f"one of {both} is joined to another end too", "Join ends in pairs.")
        elif entry.ends.get(other) == "buffer":
            yield Flaw(path, f"'{other}' has a buffer", f"Take '{other}: buffer' out of 'ends'.")
        elif taken & {end, other}:
            cause = f"a switch or a crossing is where {both} are joined"
            yield Flaw(path, cause, "Join the ends on plain track.")


def inspect_track(entry: RailwayEntry, track: Track) -> Iterator[Flaw]:
    """Whether it all joins up. Nothing can be derived until it does."""
    yield from _inspect_lengths(entry)
    yield from _inspect_joints(entry, Track(draw_unjoined(entry)) if track.joins else track)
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
        elif signal.kind != "home" and (signal.cleared_by or signal.call_on or signal.call_on_by):
            yield Flaw(path, f"signal '{signal.name}' has no plant to clear it", "Add 'plant'.")
        else:
            yield from _inspect_signal(signal, track)
    for crossing in track.plan.crossings:
        yield from _inspect_crossing(crossing, track)
    yield from inspect_wiring(track.plan)


def _inspect_lengths(entry: RailwayEntry) -> Iterator[Flaw]:
    """With less than a foot, a run would spend for ever going nowhere."""
    lengths: dict[tuple[str, str | int], float] = {}
    lengths |= {("track", n): piece.length for n, piece in enumerate(entry.track)}
    lengths |= {("kinds", name): kind.length for name, kind in entry.kinds.items()}
    cure = f"Give at least {spell_length(1, entry.ratio)}"
    for path, length in lengths.items():
        if length * entry.ratio < 1:
            hint = ", or give a model's 'scale'" if length and not entry.scale else ""
            yield Flaw((*path, "length"), "length: it is too small", f"{cure}{hint}.")


def _inspect_joints(entry: RailwayEntry, track: Track) -> Iterator[Flaw]:
    listed = {*entry.ends, *entry.joined_ends.values()}
    number = {piece: n for n, piece in enumerate(track.plan.pieces)}
    loose = [it for it in track.joints if len(track.around(it)) == 1 and it not in listed]
    for joint in track.joints:
        left, right = (len(track.onward(joint, way)) for way in WAYS)
        path = "track", max(number[piece] for piece in track.around(joint))
        if left + right == 1 and joint not in listed:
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
        path = "track", number[track.around(joint)[0]]
        yield Flaw(
            path,
            f"the track runs in a circle through '{joint}'",
            "Cut it at two ends, and join those in 'ends'.",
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
    elif any(track.switch_at[joint] is not switch for joint in switch.joints):
        yield Flaw(path, f"two switches are at '{switch.at}'", "Put a short piece between them.")
    elif switch.form != "turnout" and any(len(track.around(it)) != 2 for it in switch.joints):
        cause = f"{switch.form} '{name}' is not on plain track"
        yield Flaw(path, cause, "Put it where just two pieces meet.")
    elif switch.form == "frog" and track.across(switch.at) != track.around(switch.reverse):
        yield Flaw(
            path, f"frog '{name}' is not at a crossing", "List its two joints in 'crossings'."
        )
    elif switch.form == "turnout" and len(set(legs)) != 2:
        yield Flaw(
            path, f"the track does not divide at switch '{name}'", "Give it two legs to two joints."
        )
    elif switch.form == "turnout" and switch.reverse not in legs:
        cause = f"no leg of switch '{name}' leads to '{switch.reverse}'"
        yield Flaw((*path, "reverse"), cause, f"Write '{legs[0]}' or '{legs[1]}'.")
    elif switch.kind != "hand" and not all(it.section for it in track.around(switch.at)):
        cause = f"switch '{name}' is on dark track, where nothing could lock it"
        yield Flaw(path, cause, "Give its three pieces a 'section'.")


def _inspect_signal(signal: Signal, track: Track) -> Iterator[Flaw]:
    path, name, around = ("signals", signal.name), signal.name, track.around(signal.at)
    if not around:
        yield from unknown((*path, "at"), "joint", signal.at, track.joints)
    elif len(around) != 2 or signal.at in track.switch_at:
        cause = f"signal '{name}' stands at a switch or at an end of track"
        yield Flaw(path, cause, "Put it where just two pieces meet.")
    elif not signal.can_stop:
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
    elif ahead[0].dead:
        cause = f"signal '{name}' leads onto a dead piece, so no train would put it to stop"
        yield Flaw(path, cause, "Put a live piece between them.")
    elif around[0].section == around[1].section:
        cause = f"signal '{name}' stands in the middle of section '{around[0].section}'"
        yield Flaw(path, cause, "Begin a new section at it.")


def _inspect_crossing(crossing: Crossing, track: Track) -> Iterator[Flaw]:
    path, name, joints = ("crossings", crossing.name), crossing.name, crossing.at
    pieces = [piece for joint in joints for piece in track.around(joint)]
    shared = any(track.crossing_at[joint] is not crossing for joint in joints)
    if not all(map(track.around, joints)):
        for joint in joints:
            yield from unknown(path, "joint", joint, track.joints)
    elif len(joints) != 2 or len(set(pieces)) != len(pieces) or shared:
        cause = f"crossing '{name}' is not two joints of its own"
        yield Flaw(path, cause, "Give one on each track.")
    elif not all(piece.section for piece in pieces):
        cause = f"crossing '{name}' is on dark track, where nothing could guard it"
        yield Flaw(path, cause, "Give the pieces that meet there a 'section'.")
