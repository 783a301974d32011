"""From a railway's entries to its plan, and its trains' schedules."""

from compose.railway.entries import (
    USUAL_KINDS,
    PieceEntry,
    RailwayEntry,
    SignalEntry,
    SwitchEntry,
    Trip,
)
from protocols.track.plan import Crossing, ElectricLock, Piece, Plan, Signal, Switch, Track
from protocols.track.trains import Schedule


def draw_plan(entry: RailwayEntry) -> Plan:
    return Plan(
        pieces=tuple(_piece(it, entry.speed) for it in entry.track),
        switches=tuple(_switch(name, it) for name, it in entry.switches.items()),
        signals=tuple(_signal(name, it) for name, it in entry.signals.items()),
        crossings=tuple(Crossing(name, at) for name, at in entry.crossings.items()),
        buffers=tuple(joint for joint, end in entry.ends.items() if end == "buffer"),
        coded=entry.track_circuits == "coded",
        three_wire=entry.line_circuit == "three-wire",
        without=entry.without,
    )


def _piece(it: PieceEntry, usual_mph: float) -> Piece:
    mph = it.speed or usual_mph
    return Piece(it.left, it.right, it.length, it.section, it.dead, mph, it.one_way)


def _switch(name: str, it: SwitchEntry) -> Switch:
    return Switch(
        name=name,
        at=it.at,
        reverse=it.reverse,
        kind=it.kind,
        lever=it.lever_for(name),
        throw_us=it.time,
        dual_control=it.dual_control,
        lock=ElectricLock(it.lock.time, it.lock.release) if it.lock else None,
    )


def _signal(name: str, it: SignalEntry) -> Signal:
    lever, way = it.lever_and_way(name)
    return Signal(
        name=name,
        at=it.at,
        facing=way or "right",  # inspection refuses a signal that has none
        kind="fixed" if it.fixed else "home" if it.plant else "automatic",
        arms=it.arms,
        plant=it.plant,
        lever=lever,
        cleared_by=it.cleared_by,
        call_on=it.call_on,
        locking=it.locking,
        release_us=it.release,
    )


def schedule(name: str, trip: Trip, entry: RailwayEntry, track: Track) -> Schedule:
    kind = (USUAL_KINDS | entry.kinds)[trip.kind]
    return Schedule(
        name=name,
        origin=trip.origin,
        destination=trip.destination,
        way="right" if track.leads(trip.origin, trip.destination, "right") else "left",
        rank=kind.rank,
        feet=kind.length,
        mph=kind.speed,
        accelerating=kind.acceleration,
        braking=kind.braking,
        stops=tuple(trip.stops.items()),
        stay_us=trip.stay,
    )
