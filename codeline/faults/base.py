"""What every fault has: a place in time, and something that it is on.

A fault never undoes itself. When one comes or goes, the circuit and the unit are worked out afresh
from the healthy ones and the faults that are on, so overlapping faults cannot leave a mark.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any, ClassVar, Final, Literal, NamedTuple, Protocol, Self

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    model_serializer,
    model_validator,
)

from codeline.chance import Chance
from codeline.circuit import Circuit
from codeline.entry import Entry, Name, PositiveDuration
from codeline.faults.draws import Draw, candidates
from codeline.line import Wear
from codeline.quantities import DURATION, Duration, PerHour
from protocols.messages import NEVER, Condition, UnitSpec
from protocols.profile import Kind

_MOST_COMBINATIONS: Final = 500
# These say what the fault is, what it is on, and when it fires.
_NEVER_DRAWN: Final = (
    *("kind", "name", "line", "station", "office", "phone", "section", "switch", "signal", "relay"),
    *("code", "step", "during", "probability", "per", "rate", "file", "channel", "lengths"),
)


class Step(NamedTuple):
    """A step as its senders mean it, whatever a fault then makes of it."""

    code: int
    number: int
    kind: Kind
    senders: int  # a mask of units
    off: bool  # the line is off as it begins
    pulse: bool  # the office makes it, whoever is sending


class Firing(Protocol):
    """What a fault can do while it is on. Its level starts at 1, and at 0 it has no effect."""

    chance: Chance

    def age_us(self) -> int: ...

    def set_level(self, level: float) -> None: ...

    def later(self, after_us: float, action: Callable[[], None]) -> None:
        """Do this after a while, unless the fault has gone off by then."""


class Fault(Entry):
    stepwise: ClassVar[bool] = False  # it acts on single steps
    restless: ClassVar[bool] = False  # things keep happening while it is on
    starts_codes: ClassVar[bool] = False
    uses_chance: ClassVar[bool] = False  # however it is placed

    kind: str
    name: Name | None = None
    """What to call it in logs, sweeps and `codeline fault clear`; by default, its kind."""
    from_us: Duration = Field(0, alias="from")
    """Not before this; by default, from the start."""
    to_us: Duration | None = Field(None, alias="to")
    """Not after this; by default, for good."""
    lasting: PositiveDuration | None = None
    """How long it is on each time; by default, for its step, its code, or until 'to'."""
    code: int | None = Field(None, ge=1, le=10**12)
    """Only in this code on the line, counted from 1."""
    step: int | None = Field(None, ge=1, le=1000)
    """Only in this step of a code, counted from 1."""
    during: Kind | None = None
    """Only in controls, or only in indications."""
    probability: float | None = Field(None, ge=0, le=1)
    """The chance that it fires in each code or step."""
    per: Literal["code", "step"] | None = None
    """Whether it fires for whole codes or for single steps."""
    rate: PerHour | None = None
    """Or how often it fires at random times, such as 6/h."""

    _draws: dict[str, Draw] = PrivateAttr(default_factory=dict)

    @model_validator(mode="wrap")
    @classmethod
    def _take_draws(
        cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        """Every value that could be drawn is checked now. The fault keeps the last of each."""
        keys = data.keys() & cls.model_fields.keys() if isinstance(data, dict) else ()
        drawn = {key: candidates(data[key]) for key in sorted(keys) if isinstance(data[key], dict)}
        if not drawn:
            return handler(data)
        if info.context is not None:
            info.context[id(data)] = cls
        for key, values in drawn.items():
            if key in _NEVER_DRAWN or not values:
                what = "cannot be drawn at random" if values else "is no range or choice"
                cure = "Give one value" if values else "Write {from: A, to: B} or {one_of: [A, B]}"
                raise ValueError(f"'{key}' {what}. {cure}.")
        if math.prod(len(values or ()) for values in drawn.values()) > _MOST_COMBINATIONS:
            raise ValueError("it has too many choices. Give fewer, or make it several faults.")
        combinations = product(*(values or () for values in drawn.values()))
        faults = [handler({**data, **dict(zip(drawn, each, strict=True))}) for each in combinations]
        faults[-1]._draws = {key: _draw_of(key, data[key], faults, drawn) for key in drawn}
        return faults[-1]

    @model_serializer(mode="wrap")
    def _write_draws(self, handler: SerializerFunctionWrapHandler) -> Any:
        return handler(self) | {key: dict(draw.written) for key, draw in self._draws.items()}

    def drawn(self, chance: Chance) -> Self:
        """The fault for one firing."""
        fault = self.model_copy(
            update={key: draw.take(chance) for key, draw in self._draws.items()}
        )
        fault._draws = {}
        return fault

    @property
    def has_draws(self) -> bool:
        return bool(self._draws)

    @property
    def is_random(self) -> bool:
        """Whether the seed can make any difference to it."""
        placed_at_random = self.rate or self.probability not in (None, 1)
        return not self.never_fires and bool(placed_at_random or self.uses_chance or self._draws)

    @model_validator(mode="after")
    def _check_placing(self) -> Self:
        if self.to_us is not None and self.to_us <= self.from_us:
            raise ValueError(
                f"the fault ends at {DURATION.spell(self.to_us)}, which is not after it starts at "
                f"{DURATION.spell(self.from_us)}. Make 'to' later than 'from'."
            )
        if self.rate is not None and self._names_codes:
            raise ValueError(
                "'rate' places a fault at random times, whatever is on the line. "
                "For a chance in each code or step, use 'probability' in its place."
            )
        if self.rate is not None and self.lasting is None:
            raise ValueError("a fault with a rate must end each time. Add 'lasting'.")
        if self.step is not None and self.per == "code":
            raise ValueError("a fault in one step cannot be 'per: code'. Take one of them out.")
        return self

    @property
    def _names_codes(self) -> bool:
        keys = self.code, self.step, self.during, self.probability, self.per
        return any(key is not None for key in keys)

    @property
    def occasion(self) -> Literal["code", "step"] | None:
        """What it fires with. None if the clock places it."""
        if self.rate is not None or not (self._names_codes or self.stepwise):
            return None
        return self.per or ("step" if self.step or self.stepwise else "code")

    @property
    def on_for_us(self) -> int | None:
        """None if something else ends it: its step, its code, or 'to'."""
        return self.lasting

    @property
    def never_fires(self) -> bool:
        return self.probability == 0 or self.rate == 0

    @property
    def last_us(self) -> int:
        """How long a run must go on for it. NEVER if it keeps the run from rest."""
        if self.to_us is not None:
            return self.to_us
        if self.occasion:
            return NEVER if self.starts_codes and self.code is None else self.from_us
        if self.rate or (self.restless and not self.lasting):
            return NEVER
        return self.from_us + (self.lasting or 0)

    @property
    def of_sender(self) -> bool:
        """Whether it can show only in what its own unit sends."""
        return False

    def effect(self) -> dict[str, Any]:
        """Its keys as written, without those that place it."""
        return {k: v for k, v in self.as_written().items() if k not in Fault.by_key()}

    @abstractmethod
    def is_on(self, unit: UnitSpec) -> bool:
        """Whether the fault is on this unit. A line's fault counts as on the line's office."""

    def begin(self, firing: Firing) -> None:
        """Called when the fault goes on."""

    def at_step(self, firing: Firing, step: Step) -> None:
        """Called when a step begins while the fault is on."""


def _draw_of(
    key: str, written: Mapping[str, Any], faults: Sequence[Fault], drawn: Mapping[str, Any]
) -> Draw:
    """`faults` has each combination of the values that are `drawn`, with the last key fastest."""
    keys = list(drawn)
    stride = math.prod(len(drawn[later]) for later in keys[keys.index(key) + 1 :])
    own = faults[: stride * len(drawn[key]) : stride]
    values, spelled = tuple(getattr(it, key) for it in own), [it.as_written()[key] for it in own]
    if "one_of" in written:
        return Draw(False, values, {"one_of": spelled})
    if not all(type(value) in (int, float) for value in values) or values[0] > values[1]:
        raise ValueError(f"'{key}' has no values from {spelled[0]} to {spelled[1]}. Use 'one_of'.")
    return Draw(True, values, {"from": spelled[0], "to": spelled[1]})


class WireFault(Fault):
    """A fault of a line's wires. Override `spoil`."""

    line: Name
    """The line that it is on."""

    def is_on(self, unit: UnitSpec) -> bool:
        return unit.role == "office" and unit.line == self.line

    @abstractmethod
    def spoil(self, circuit: Circuit) -> Circuit:
        """The circuit as it is while the fault is on."""


class UnitFault(Fault):
    """A fault of one code unit. Override `impair` or `wear`."""

    stations_only: ClassVar[bool] = False

    station: Name | None = None
    """The station that has it."""
    office: Name | None = None
    """Or the office that has it."""
    line: Name | None = None
    """For an office with several lines, the one whose code unit has it; by default all."""

    @model_validator(mode="after")
    def _check_unit(self) -> Self:
        if self.stations_only and (self.station is None or self.office is not None):
            raise ValueError(f"a {self.kind} fault is on a station. Give 'station' alone.")
        if (self.station is None) == (self.office is None):
            raise ValueError(f"a {self.kind} fault is on one unit. Give 'station' or 'office'.")
        return self

    def is_on(self, unit: UnitSpec) -> bool:
        name = self.station if unit.role == "station" else self.office
        return name == unit.name and self.line in (None, unit.line)

    def impair(self, condition: Condition, level: float) -> Condition:
        """What it does inside the code unit."""
        return condition

    def wear(self, wear: Wear, bit: int, level: float) -> Wear:
        """What it does to the unit's contact and line relay."""
        return wear
