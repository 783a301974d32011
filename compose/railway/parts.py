"""The nodes that a railway adds to a network, and the process that each runs in."""

from collections.abc import Mapping, Sequence

from protocols.messages import UnitSpec, Wiring
from protocols.parts import DispatcherOrders, PartSpec
from protocols.track.circuits import Circuits


def railway_parts(
    circuits: Circuits,
    units: Sequence[UnitSpec],
    desks: Mapping[Wiring, str],
    on_duty: bool,
    real_offices: Sequence[str],
) -> list[PartSpec]:
    """The railway's own is first and the dispatcher's second. `desks` gives each one's office."""
    offices = [unit for unit in units if unit.role == "office"]
    coded = [it for unit in offices for it in unit.wirings if it.plant]
    stations = {it.plant: f"station {it.station}" for it in reversed(coded)}
    hosts = {name: stations.get(name, f"plant {name}") for name in circuits.plants}
    beside = {block: hosts[name] for name, it in circuits.plants.items() for block in it.blocks}

    unreachable = {it for unit in offices if unit.line in real_offices for it in unit.wirings}
    worked = tuple(it for it in (*coded, *desks) if it not in unreachable)
    towers = [*(it.name for it in offices), *desks.values()]
    plan = circuits.layout.track.plan
    dispatcher = DispatcherOrders(plan, worked, on_duty)
    return [
        PartSpec("railway", plan),
        PartSpec(f"office {towers[0]}" if towers else "railway", dispatcher),
        *(PartSpec(hosts[name], it) for name, it in circuits.plants.items()),
        *(PartSpec(beside.get(name, "railway"), it) for name, it in circuits.blocks.items()),
        *([PartSpec("railway", plan.room)] if plan.room.relays or plan.room.buttons else []),
        *(PartSpec(f"office {office}", wiring) for wiring, office in desks.items()),
    ]
