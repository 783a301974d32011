"""Faults in how a unit times the steps that it sends or reads."""

from dataclasses import replace
from typing import Literal

from pydantic import Field

from codeline.faults.base import UnitFault
from protocols.messages import Condition


class Skew(UnitFault):
    """Every step that the unit sends is too long or too short."""

    kind: Literal["skew"]
    factor: float = Field(gt=0, le=100)
    """1.2 makes its steps 20 % longer."""

    def spoil(self, condition: Condition) -> Condition:
        return replace(condition, skew=condition.skew * self.factor)
