"""What the nodes that are not code units are told."""

from dataclasses import dataclass

from protocols.messages import UnitSpec, Wiring
from protocols.track.circuits import BlockCircuits, PlantCircuits
from protocols.track.plan import Plan
from protocols.track.relays import RelayCircuits


@dataclass(frozen=True, slots=True)
class DispatcherOrders:
    plan: Plan
    wirings: tuple[Wiring, ...]
    on_duty: bool


@dataclass(frozen=True, slots=True)
class PartSpec:
    host: str
    part: Plan | PlantCircuits | BlockCircuits | RelayCircuits | Wiring | DispatcherOrders


NodeSpec = UnitSpec | PartSpec
