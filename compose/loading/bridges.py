"""Checks that each binding of a bridge names something that it can reach, and has it to itself."""

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, Final

from codeline.errors import Problem, suggest
from compose.loading.outdoors import outdoor_flaws
from compose.loading.tree import items, place_of, table
from compose.model.network import Network, Station

if TYPE_CHECKING:
    from codeline.bridges.entry import Binding

_SIDES: Final = {"controls": ("control", "lever"), "indications": ("input", "lamp")}


def check_kinds(document: dict[str, Any], problems: list[Problem]) -> list[object]:
    """Returns the bridges that have none, which the schema would take for faults."""
    bridges = table(document.get("bridges")).items()
    kindless = {name: it for name, it in bridges if isinstance(it, dict) and "kind" not in it}
    cure = "Say which bridge this is, such as 'kind: mqtt'."
    problems += (Problem(place_of(name), "'kind' is missing", cure) for name in kindless)
    return list(kindless.values())


def check_bridges(network: Network, document: dict[str, Any]) -> Iterator[Problem]:
    """The document is what the network was read from, and has the places."""
    claims: dict[str, str] = {}
    workers: dict[Hashable, str] = {}
    owners: dict[tuple[str, str], tuple[str, Binding]] = {}  # of outputs, by address and point
    for name, bridge in network.bridges.items():
        written = document["bridges"][name]
        rows = [table(it) for it in items(written["bindings"])]
        if bridge.claim and (first := claims.setdefault(bridge.claim, name)) != name:
            cause = f"{bridge.claim} is used by bridge '{first}' too"
            yield Problem(place_of(written), cause, "Put all its bindings in one bridge.")
        if any(real.entry.port == bridge.claim for real in network.gateways.values()):
            cause = f"{bridge.claim} is used by a gateway too"
            yield Problem(place_of(written), cause, "Give each its own port.")
        if name in network.gateways:  # links are listed by these names
            cause = f"'{name}' is also a line with a gateway"
            yield Problem(place_of(written), cause, "Rename the bridge.")
        for index, cause, cure in bridge.flaws():
            yield Problem(place_of(rows[index]), cause, cure)
        for binding, row in zip(bridge.bindings, rows, strict=True):
            for cause, cure in _flaws(network, bridge, binding):
                yield Problem(place_of(row), cause, cure)
            if binding.outward:
                point = bridge.where, bridge.whole_point(binding)
                first, other = owners.setdefault(point, (name, binding))
                # Two bridges may put stations' functions on one topic, as release 0.1 let them.
                may_share = first != name and binding.station and other.station
                if other is not binding and not may_share:
                    yield Problem(place_of(row), *_two_owners(binding, other))
            elif not (binding.button or binding.outdoors):
                for function in binding.functions:
                    if (key := (binding.role, binding.owner, function)) in workers:
                        cause = f"the {binding.role} '{function}' is bound twice{workers[key]}"
                        yield Problem(place_of(row), cause, "Take one out.")
                    workers.setdefault(key, f", first in bridge '{name}'")


def _two_owners(binding: "Binding", other: "Binding") -> tuple[str, str]:
    if binding.outdoors or other.outdoors:
        cause = f"{binding.bound_to} goes to the same place as {other.bound_to}"
        return cause, "Move one: an output has one owner."
    cause = f"'{binding.function}' goes to the same place as '{other.function}'"
    return cause, "Move one. For a switch's two positions, use 'opposite'."


def _flaws(network: Network, bridge: object, binding: "Binding") -> Iterator[tuple[str, str]]:
    if binding.outdoors:
        return outdoor_flaws(network, bridge, binding)
    return (_plant_flaws if binding.plant else _out_of_reach)(network, binding)


def _plant_flaws(network: Network, binding: "Binding") -> Iterator[tuple[str, str]]:
    plant, role, side = binding.owner, binding.role, f"{binding.role}s"
    if not network.railway:
        yield "a plant needs a railway", "Add 'railway' to the file, or bind a station."
    if not network.circuits:
        return
    if plant not in network.circuits.plants:
        cure = suggest(plant, network.circuits.plants)
        if plant in network.real_plants:
            cure = f"That is a station. Its plant is '{network.real_plants[plant]}'."
        yield f"unknown plant '{plant}'", cure
        return
    real = [name for name, behind in network.real_plants.items() if behind == plant]
    if not real:
        cure = "Give its station a 'gateway', or bind that 'station' instead."
        yield f"no real unit works plant '{plant}'", cure
        return
    circuits = network.circuits.plants[plant]
    roles = {each.name: "control" for each in circuits.controls}
    roles |= {each.name: "indication" for each in circuits.indications}
    carried = [each for name in real for each in getattr(network.stations[name], side) if each]
    for function in (function for function in binding.functions if function not in carried):
        emulated = [
            name
            for name, station in network.stations.items()
            if station.plant == plant and function in getattr(station, side)
        ]
        if emulated:
            cause = f"the {role} '{function}' belongs to '{emulated[0]}', which is emulated"
            yield cause, f"Move it to the {side} of '{real[0]}', or take the binding out."
        elif roles.get(function) == role:
            cause = f"no real unit has the {role} '{function}' of plant '{plant}'"
            yield cause, f"Add it to the {side} of '{real[0]}'."
        else:
            cure = suggest(function, carried)
            if function in roles:
                cure = f"Write '{roles[function]}: {function}'."
            yield f"plant '{plant}' has no {role} '{function}'", cure


def _out_of_reach(network: Network, binding: "Binding") -> Iterator[tuple[str, str]]:
    name, role = binding.owner, binding.role
    if not (station := network.stations.get(name)):
        yield f"unknown station '{name}'", suggest(name, network.stations)
        return
    line = next((it for it in network.lines.values() if name in it.stations), None)
    if role in ("control", "input") and isinstance(station, Station) and station.gateway:
        cure = "Bind its levers and lamps."
        if station.plant:
            key = "control" if binding.control else "indication"
            form = f"plant: {station.plant}, {key}: {binding.function}"
            cure = f"To wire it to its plant, write '{form}' in place of 'station' and '{role}'."
        yield f"'{name}' is a real unit, whose {role}s are its own", cure
    elif role in ("lever", "button") and line and line.gateway:
        yield f"'{line.office}' is a real unit, whose {role}s are its own", "Bind the field end."
    elif role == "input" and station.plant:
        cure = "Bind the railway's own 'section' or 'switch', or the station's lamps."
        yield f"the inputs of '{name}' are worked by its plant", cure
    elif binding.button == "cancel" and not line:
        yield f"'{name}' is worked by direct wire, and stores no starts to cancel", "Take it out."
    elif role != "button":
        side, other = _SIDES if role in _SIDES["controls"] else reversed(_SIDES)
        known = [it for it in getattr(station, side) if it]
        for function in (it for it in binding.functions if it not in known):
            cure = suggest(function, known)
            if function in getattr(station, other):
                cure = "It is one of its {}, which '{}' or '{}' binds.".format(
                    other, *_SIDES[other]
                )
            yield f"station '{name}' has no {side[:-1]} '{function}'", cure
