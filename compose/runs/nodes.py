"""Which node plays each part. This is the one place that knows both the office and the field."""

from field.plant.block import Block
from field.plant.plant import Plant
from field.plant.relays import RelayRoom
from field.railway.railway import Railway
from field.station import Station
from office.desk import Desk
from office.dispatcher.dispatcher import Dispatcher
from office.frame.frame import Frame
from office.unit import OfficeUnit
from protocols.messages import Node, UnitSpec, Wiring
from protocols.parts import DispatcherOrders, FrameOrders, NodeSpec
from protocols.track.circuits import BlockCircuits, PlantCircuits
from protocols.track.plan import Plan
from protocols.track.relays import RelayCircuits


def build_node(spec: NodeSpec) -> Node:
    if isinstance(spec, UnitSpec):
        return OfficeUnit(spec) if spec.role == "office" else Station(spec)
    match spec.part:
        case PlantCircuits():
            return Plant(spec.part)
        case BlockCircuits():
            return Block(spec.part)
        case RelayCircuits():
            return RelayRoom(spec.part)
        case Plan():
            return Railway(spec.part)
        case Wiring():
            return Desk(spec.part)
        case DispatcherOrders():
            return Dispatcher(spec.part)
        case FrameOrders():
            return Frame(spec.part)
