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
    hosts = {it.plant: f"station {it.station}" for it in reversed(coded)}
    plants = [
        PartSpec(hosts.get(name, f"plant {name}"), it) for name, it in circuits.plants.items()
    ]
    beside = {
        block: spec.host
        for spec, it in zip(plants, circuits.plants.values(), strict=True)
        for block in it.blocks
    }
    unreachable = {it for unit in offices if unit.line in real_offices for it in unit.wirings}
    worked = tuple(it for it in (*coded, *desks) if it not in unreachable)
    plan, first_office = (
        circuits.layout.track.plan,
        next(iter([*(it.name for it in offices), *desks.values()]), None),
    )
    return [
        PartSpec("railway", plan),
        PartSpec(
            f"office {first_office}" if first_office else "railway",
            DispatcherOrders(plan, worked, on_duty),
        ),
        *plants,
        *(PartSpec(beside.get(name, "railway"), it) for name, it in circuits.blocks.items()),
        *(PartSpec(f"office {office}", wiring) for wiring, office in desks.items()),
    ]
