"""What the nodes that are not code units are told."""

from dataclasses import dataclass

from protocols.messages import UnitSpec, Wiring
from protocols.track.circuits import BlockCircuits, PlantCircuits
from protocols.track.locking import Lever
from protocols.track.plan import Plan
from protocols.track.relays import RelayCircuits

_Field = Plan | PlantCircuits | BlockCircuits | RelayCircuits


@dataclass(frozen=True, slots=True)
class DispatcherOrders:
    plan: Plan
    wirings: tuple[Wiring, ...]
    on_duty: bool


@dataclass(frozen=True, slots=True)
class FrameOrders:
    name: str
    plant: PlantCircuits
    levers: tuple[Lever, ...]
    wirings: tuple[Wiring, ...]
    track_lamps: tuple[tuple[str, str], ...]  # each section, with the lamp that tells of it
    slot_lights: bool


PartSpec = _Field | Wiring | DispatcherOrders | FrameOrders
NodeSpec = UnitSpec | PartSpec
