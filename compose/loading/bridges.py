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
            flaws = outdoor_flaws if binding.outdoors else _out_of_reach
            for cause, cure in flaws(network, bridge, binding):
                yield Problem(place_of(row), cause, cure)
            if binding.outward:
                point = bridge.where, bridge.whole_point(binding)
                first, other = owners.setdefault(point, (name, binding))
                # Two bridges may put stations' functions on one topic, as release 0.1 let them.
                if other is not binding and (first == name or binding.outdoors or other.outdoors):
                    yield Problem(place_of(row), *_two_owners(binding, other))
            elif not (binding.button or binding.outdoors):
                for function in binding.functions:
                    if (key := (binding.role, binding.station, function)) in workers:
                        cause = f"the {binding.role} '{function}' is bound twice{workers[key]}"
                        yield Problem(place_of(row), cause, "Take one out.")
                    workers.setdefault(key, f", first in bridge '{name}'")


def _two_owners(binding: "Binding", other: "Binding") -> tuple[str, str]:
    if binding.outdoors or other.outdoors:
        cause = f"{binding.bound_to} goes to the same place as {other.bound_to}"
        return cause, "Move one: an output has one owner."
    cause = f"'{binding.function}' goes to the same place as '{other.function}'"
    return cause, "Move one. For a switch's two positions, use 'opposite'."


def _out_of_reach(network: Network, _: object, binding: "Binding") -> Iterator[tuple[str, str]]:
    name, role = binding.owner, binding.role
    if not (station := network.stations.get(name)):
        yield f"unknown station '{name}'", suggest(name, network.stations)
        return
    line = next((it for it in network.lines.values() if name in it.stations), None)
    if role in ("control", "input") and isinstance(station, Station) and station.gateway:
        yield f"'{name}' is a real unit, whose {role}s are its own", "Bind its levers and lamps."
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
