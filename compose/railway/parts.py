"""The nodes that a railway adds to a network."""

from collections.abc import Sequence

from protocols.messages import UnitSpec, Wiring
from protocols.parts import DispatcherOrders, PartSpec
from protocols.track.circuits import Circuits


def railway_parts(
    circuits: Circuits,
    units: Sequence[UnitSpec],
    desks: Sequence[Wiring],
    on_duty: bool,
    real_offices: Sequence[str],
) -> list[PartSpec]:
    """The railway's own is first and the dispatcher's second."""
    offices = [unit for unit in units if unit.role == "office" and unit.line not in real_offices]
    coded = [it for unit in offices for it in unit.wirings if it.plant]
    plan = circuits.layout.track.plan
    return [
        plan,
        DispatcherOrders(plan, (*coded, *desks), on_duty),
        *circuits.plants.values(),
        *circuits.blocks.values(),
        *([plan.room] if plan.room.relays or plan.room.buttons else []),
        *desks,
    ]
