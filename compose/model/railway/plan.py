"""From a railway's entries to its plan, and its trains' schedules."""

from typing import Final

from compose.model.railway.entries import USUAL_KINDS, RailwayEntry, Trip
from compose.model.railway.relays import wire_up
from compose.model.railway.trackwork import LockEntry, PieceEntry, SignalEntry, SwitchEntry
from protocols.track.plan import Crossing, ElectricLock, Piece, Plan, Signal, Switch, Track
from protocols.track.trains import Schedule

# A slow repeater, so that a brief loss of shunt never reaches the locking (assumed).
_PICK_UP_US: Final = 5_000_000


def draw_plan(entry: RailwayEntry) -> Plan:
    return Plan(
        pieces=tuple(_piece(it, entry.speed) for it in entry.track),
        switches=tuple(_switch(name, entry.switches) for name in entry.switches),
        signals=tuple(_signal(name, it) for name, it in entry.signals.items()),
        crossings=tuple(Crossing(name, at) for name, at in entry.crossings.items()),
        buffers=tuple(joint for joint, end in entry.ends.items() if end == "buffer"),
        coded=entry.track_circuits == "coded",
        three_wire=entry.line_circuit == "three-wire",
        without=entry.without,
        overlap=entry.overlap,
        room=wire_up(entry.relays, entry.buttons),
        track_power=entry.track_power,
        pick_up_us=_PICK_UP_US if entry.pick_up is None else entry.pick_up,
    )


def _piece(it: PieceEntry, usual_mph: float) -> Piece:
    mph = it.speed or usual_mph
    return Piece(it.left, it.right, it.length, it.section, it.dead, mph, it.one_way)


def _switch(name: str, switches: dict[str, SwitchEntry]) -> Switch:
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
        lock=_lock(it.lock) if it.lock else None,
        detector_bar=it.detector_bar,
        driven_by=it.driven_by,
        needs=it.needs,
    )


def _lock(it: LockEntry) -> ElectricLock:
    return ElectricLock(it.time, it.release, it.detector, it.guards, it.needs)


def _signal(name: str, it: SignalEntry) -> Signal:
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
        release_us=it.release,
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
    kind, origin = (USUAL_KINDS | entry.kinds)[trip.kind], trip.first_joint(track)
    return Schedule(
        name=name,
        origin=origin,
        destination=trip.destination,
        way="right" if track.leads(origin, trip.destination, "right") else "left",
        rank=kind.rank,
        feet=kind.length,
        mph=kind.speed,
        accelerating=kind.acceleration,
        braking=kind.braking,
        stops=tuple(trip.stops.items()),
        stay_us=trip.stay,
        train_stop=kind.train_stop,
    )
