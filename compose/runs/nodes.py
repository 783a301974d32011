"""Which node plays each part. This is the one place that knows both the office and the field."""

from field.station import Station
from office.unit import OfficeUnit
from protocols.messages import Node, UnitSpec


def build_node(spec: UnitSpec) -> Node:
    return OfficeUnit(spec) if spec.role == "office" else Station(spec)
