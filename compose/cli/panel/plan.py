"""The railway, as the API gives it."""

from compose.model.network import Network
from compose.model.orders.railway import Go, StartTrain
from office.panel.tables import Json
from office.panel.trips import PlannedOrder
from protocols.track.circuits import Circuits
from protocols.track.plan import OPPOSITE, WAYS, Switch, Track
from protocols.track.routes import sections_of

_OF_A_PIECE = "left", "right", "feet", "section", "dead", "mph", "one_way"
_OF_A_SIGNAL = "at", "facing", "kind", "arms", "plant", "lever", "cleared_by", "call_on"
_OF_A_ROUTE = "signal", "sections", "origin", "target", "diverging"


def describe_railway(network: Network) -> Json | None:
    entry, circuits = network.railway, network.circuits
    if not (entry and circuits):
        return None
    layout = circuits.layout
    track, plan = layout.track, layout.track.plan
    stretch_of = {piece: name for name, it in layout.stretches.items() for piece in it.pieces}
    plant_of = {it.name: name for name, each in circuits.plants.items() for it, _ in each.switches}
    return {
        "pieces": [
            _attributes(piece, _OF_A_PIECE)
            | {"right": written.right, "row": written.row, "stretch": stretch_of.get(piece)}
            for piece, written in zip(plan.pieces, entry.track, strict=True)
        ],
        "ends": {
            joint: "buffer" if joint in plan.buffers else "open"
            for joint in track.names
            if len(track.around(joint)) < 2 or joint in track.joins
        },
        "joins": track.joins,
        "scale": plan.scale,
        "compression": plan.compression,
        "switches": {
            it.name: _switch(it, track) | {"plant": plant_of.get(it.name)} for it in plan.switches
        },
        "signals": {
            # One at the join of an oval is drawn on the side of the track that it leads onto.
            it.name: _attributes(it, _OF_A_SIGNAL)
            | {"at": track.name_of(it.at, OPPOSITE[it.facing])}
            for it in plan.signals
        },
        "crossings": {crossing.name: crossing.at for crossing in plan.crossings},
        "stretches": _stretches(circuits),
        "routes": [
            _attributes(route, _OF_A_ROUTE)
            | {"plant": layout.homes[signal].plant, "switches": dict(route.switches)}
            for signal, routes in layout.routes.items()
            for route in routes
        ],
        "plants": {
            name: {
                "stations": [
                    station for station, entry in network.stations.items() if entry.plant == name
                ],
                "signals": [home.signal.name for home in plant.homes],
                "switches": [switch.name for switch, _ in plant.switches],
                "sections": [it.of for it in plant.indications if it.means == "track" and it.usual],
            }
            for name, plant in circuits.plants.items()
        },
        "kinds": {
            name: {"feet": kind.length, "mph": kind.speed, "rank": kind.rank}
            for name, kind in entry.all_kinds().items()
        },
        "coded": plan.coded,
        "dispatcher": entry.dispatcher,
    }


def train_orders(network: Network) -> tuple[PlannedOrder, ...]:
    """The timetable, and the script's orders that start trains or send them on."""
    timetable = network.railway.timetable if network.railway else {}
    timetabled = (
        PlannedOrder(trip.at, {"train": name, "run": trip.as_written()}, scripted=False)
        for name, trip in timetable.items()
    )
    scripted = (
        PlannedOrder(step.at, step.as_written(), scripted=True)
        for step in network.script
        if any(isinstance(order, StartTrain | Go) for order in step.orders)
    )
    return *timetabled, *scripted


def _attributes(record: object, names: tuple[str, ...]) -> Json:
    return {name: getattr(record, name) for name in names}


def _switch(switch: Switch, track: Track) -> Json:
    legs: Json = {
        track.leg(piece, switch.at) or "points": track.name_of(piece.end(way), way)
        for way in WAYS
        for piece in track.onward(switch.at, way)
    }
    return {
        **_attributes(switch, ("at", "kind", "form", "lever", "dual_control")),
        **dict.fromkeys(("normal", "reverse", "points")),  # a derail or a frog lacks some
        **legs,
        "seconds": switch.throw_us / 1e6,
        "lock": switch.lock is not None,
    }


def _stretches(circuits: Circuits) -> Json:
    routes = [route for each in circuits.layout.routes.values() for route in each]
    straight = {route.target for route in routes if not route.diverging}
    sidings = {route.target for route in routes} - straight
    return {
        name: {
            "left": stretch.left,
            "right": stretch.right,
            "sections": sections_of(stretch.pieces),
            "ways": [way for way in WAYS if all(piece.allows(way) for piece in stretch.pieces)],
            "siding": name in sidings,
        }
        for name, stretch in circuits.layout.stretches.items()
    }
