"""From a railway's entries to its plan, and its trains' schedules."""

from dataclasses import replace
from typing import Final

from compose.model.railway.entries import RailwayEntry, Trip
from compose.model.railway.relays import wire_up
from compose.model.railway.trackwork import LockEntry, PieceEntry, SignalEntry, SwitchEntry
from protocols.messages import NEVER
from protocols.track.plan import Crossing, ElectricLock, Piece, Plan, Signal, Switch, Track
from protocols.track.trains import Schedule

# A slow repeater, so that a brief loss of shunt never reaches the locking (assumed).
_PICK_UP_US: Final = 5_000_000


def draw_plan(entry: RailwayEntry) -> Plan:
    return _join_ends(draw_unjoined(entry), entry.joined_ends)


def draw_unjoined(entry: RailwayEntry) -> Plan:
    """With every end of track still an end."""
    longest_us = NEVER if entry.time_elements is None else entry.time_elements
    return Plan(
        pieces=tuple(_piece(it, entry.speed, entry.ratio) for it in entry.track),
        switches=tuple(_switch(name, entry.switches, longest_us) for name in entry.switches),
        signals=tuple(_signal(name, it, longest_us) for name, it in entry.signals.items()),
        crossings=tuple(Crossing(name, at) for name, at in entry.crossings.items()),
        buffers=tuple(joint for joint, end in entry.ends.items() if end == "buffer"),
        coded=entry.track_circuits == "coded",
        three_wire=entry.line_circuit == "three-wire",
        without=entry.without,
        overlap=entry.overlap,
        room=wire_up(entry.relays, entry.buttons),
        track_power=entry.track_power,
        pick_up_us=_PICK_UP_US if entry.pick_up is None else entry.pick_up,
        scale=entry.ratio,
    )


def _join_ends(plan: Plan, joined: dict[str, str]) -> Plan:
    """Makes one joint of each pair, under the name of its left end."""
    if not joined:
        return plan
    lefts = {piece.left for piece in plan.pieces}
    pairs = ((end, other) if end in lefts else (other, end) for end, other in joined.items())
    left_of = {right: left for left, right in pairs}

    def joint(name: str) -> str:
        return left_of.get(name, name)

    return replace(
        plan,
        pieces=tuple(replace(it, right=joint(it.right)) for it in plan.pieces),
        switches=tuple(replace(it, reverse=joint(it.reverse)) for it in plan.switches),
        signals=tuple(replace(it, at=joint(it.at)) for it in plan.signals),
        joins=tuple((left, right) for right, left in left_of.items()),
    )


def _piece(it: PieceEntry, usual_mph: float, ratio: float) -> Piece:
    mph = it.speed or usual_mph
    return Piece(it.left, it.right, it.length * ratio, it.section, it.dead, mph, it.one_way)


def _switch(name: str, switches: dict[str, SwitchEntry], longest_us: int) -> Switch:
    it = switches[name]
    driver = it.driven_by if it.driven_by in switches else name
    return Switch(
        name=name,
        at=it.at,
        reverse=it.reverse or it.at,
        form=it.form,
        kind=switches[driver].kind,
        lever=switches[driver].lever_for(driver),
        throw_us=it.time,
        dual_control=it.dual_control,
        lock=_lock(it.lock, longest_us) if it.lock else None,
        detector_bar=it.detector_bar,
        driven_by=it.driven_by,
        needs=it.needs,
    )


def _lock(it: LockEntry, longest_us: int) -> ElectricLock:
    return ElectricLock(min(it.time, longest_us), it.release, it.detector, it.guards, it.needs)


def _signal(name: str, it: SignalEntry, longest_us: int) -> Signal:
    lever, way = it.lever_and_way(name)
    return Signal(
        name=name,
        at=it.at,
        facing=way or "right",  # inspection refuses a signal that has none
        kind="fixed"
        if it.fixed
        else "distant"
        if it.repeats
        else "home"
        if it.plant
        else "automatic",
        arms=it.arms,
        plant=it.plant,
        lever=lever,
        cleared_by=it.cleared_by,
        call_on=it.call_on,
        locking=it.locking,
        release_us=min(it.release, longest_us),
        best=it.best,
        repeats=it.repeats,
        call_on_by=it.call_on_by,
        clockwork=it.clockwork,
        whole_route=it.whole_route,
        early_release=it.early_release,
        reserve_lamp=it.reserve_lamp,
        needs=it.needs,
        train_stop=it.train_stop,
    )


def schedule(name: str, trip: Trip, entry: RailwayEntry, track: Track) -> Schedule:
    kind, way = entry.all_kinds()[trip.kind], trip.heading(track) or "right"  # none is refused
    origin, goal = track.joint(trip.first_joint(track)), track.joint(trip.destination)
    more_laps = ((trip.laps or 1) - 1) * (track.joins_in_a_lap(origin, goal, way) or 0)
    return Schedule(
        name=name,
        origin=origin,
        destination=goal,
        way=way,
        rank=kind.rank,
        feet=kind.length,
        mph=kind.speed,
        accelerating=kind.acceleration,
        braking=kind.braking,
        stops=tuple((track.joint(joint), stand_us) for joint, stand_us in trip.stops.items()),
        # At a join an emulated train is taken off, as it would run off were the ends open.
        stay_us=0 if trip.stay is None and goal in track.joins and not trip.real else trip.stay,
        train_stop=kind.train_stop,
        joins=(track.joins_passed(origin, goal, way) or 0) + more_laps,
    )
