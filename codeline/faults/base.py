"""What every fault has: when it is on, and what it is on.

A fault never undoes itself. When one comes or goes, the circuit or the unit's condition is worked
out afresh from the sound one and the faults that are on, so overlapping faults cannot leave a mark.
"""

from abc import abstractmethod
from typing import Self

from pydantic import Field, model_validator

from codeline.circuit import Circuit
from codeline.entry import Entry, Name
from codeline.quantities import DURATION, Duration
from protocols.messages import Condition, UnitSpec


class Fault(Entry):
    kind: str
    from_us: Duration = Field(0, alias="from")
    """When it begins; by default, at the start."""
    to_us: Duration | None = Field(None, alias="to")
    """When it is mended; by default, never."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.to_us is not None and self.to_us <= self.from_us:
            raise ValueError(
                f"the fault ends at {DURATION.spell(self.to_us)}, which is not after it starts at "
                f"{DURATION.spell(self.from_us)}. Make 'to' later than 'from'."
            )
        return self


class WireFault(Fault):
    line: Name
    """The line that it is on."""

    @abstractmethod
    def spoil(self, circuit: Circuit) -> Circuit: ...


class UnitFault(Fault):
    station: Name | None = None
    """The station that has it."""
    office: Name | None = None
    """Or the office that has it."""
    line: Name | None = None
    """For an office with several lines, the one whose code unit has it; by default all."""

    @model_validator(mode="after")
    def _check_unit(self) -> Self:
        if (self.station is None) == (self.office is None):
            raise ValueError(f"a {self.kind} fault is on one unit. Give 'station' or 'office'.")
        return self

    def is_on(self, unit: UnitSpec) -> bool:
        name = self.station if unit.role == "station" else self.office
        return name == unit.name and self.line in (None, unit.line)

    @abstractmethod
    def spoil(self, condition: Condition) -> Condition: ...
