"""Frames: what a run of long and short steps means.

Steps are text, `L` and `S`, and construct reads them as a stream of one byte a step:

    L  LLLSSSS  LSSSLSS  L       a Form 506 control to station 234
    |  call     functions closing step
    kind
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import combinations
from typing import NamedTuple

from construct import Array, Bytes, Const, ConstructError, Mapping, Pass, Struct, Terminated

from protocols.profile import Kind, Layout

LONG, SHORT = "L", "S"
FIRST_CALL_STEP = 2

_FUNCTION = Mapping(Bytes(1), {True: b"L", False: b"S"})


class Code(NamedTuple):
    kind: Kind
    address: str
    functions: tuple[bool, ...]


class BadCode(ValueError):
    """Steps that are no code of this system."""


@cache
def station_calls(layout: Layout) -> dict[str, str]:
    """Every address, lowest first, with the steps that call it."""
    if layout.call == "binary":
        as_steps = str.maketrans("10", LONG + SHORT)
        return {
            str(number): f"{number:0{layout.call_steps}b}".translate(as_steps)
            for number in range(1, 2**layout.call_steps)
        }
    steps = range(FIRST_CALL_STEP, FIRST_CALL_STEP + layout.call_steps)
    between = "-" if steps[-1] > 9 else ""
    return {
        between.join(map(str, longs)): "".join(LONG if step in longs else SHORT for step in steps)
        for longs in combinations(steps, layout.call_longs)
    }


class Frame:
    """The shape of one kind of code."""

    def __init__(self, layout: Layout, kind: Kind) -> None:
        control = kind == "control"
        self.kind = kind
        self.first_step = LONG if control == (layout.control_first_step == "long") else SHORT
        self.functions = layout.control_functions if control else layout.indication_functions
        delivery = layout.control_delivery if control else layout.indication_delivery
        self.progressive = delivery == "progressive"
        self.closing_step = LONG if layout.closing_step else ""
        self.last_call_step = 1 + layout.call_steps
        self.last_function_step = self.last_call_step + self.functions
        self.length = self.last_function_step + len(self.closing_step)

        calls = {address: steps.encode() for address, steps in station_calls(layout).items()}
        self._call = Mapping(Bytes(layout.call_steps), calls)
        self._struct = Struct(
            Const(self.first_step.encode()),
            "address" / self._call,
            "functions" / Array(self.functions, _FUNCTION),
            Const(b"L") if layout.closing_step else Pass,
            Terminated,
        )
        # A line carries the same few codes again and again, and construct is slow beside a look-up.
        self.address_in = lru_cache(maxsize=1024)(self._address_in)
        self.parse = lru_cache(maxsize=4096)(self._parse)
        self._built = lru_cache(maxsize=4096)(self._build)

    def build(self, address: str, functions: Sequence[bool]) -> str:
        """The steps of a code. Function steps that are not given are short."""
        return self._built(address, tuple(functions))

    def _build(self, address: str, functions: tuple[bool, ...]) -> str:
        padded = [*functions, *[False] * (self.functions - len(functions))]
        steps: bytes = self._struct.build({"address": address, "functions": padded})
        return steps.decode()

    def _parse(self, steps: str) -> Code:
        try:
            fields = self._struct.parse(steps.encode())
        except ConstructError as error:
            raise BadCode(f"{steps} is no {self.kind} code") from error
        return Code(self.kind, fields.address, tuple(fields.functions))

    def _address_in(self, steps: str) -> str | None:
        """The station that a code's opening steps call, or None if the call is invalid."""
        try:
            return str(self._call.parse(steps[1:].encode()))
        except ConstructError:
            return None


class Frames:
    """The two frames of a code system."""

    def __init__(self, layout: Layout) -> None:
        self.control = Frame(layout, "control")
        self.indication = Frame(layout, "indication")

    def opened_by(self, first_step: str) -> Frame:
        return self.control if first_step == self.control.first_step else self.indication

    def parse(self, steps: str) -> Code:
        return self.opened_by(steps[:1]).parse(steps)


@cache
def frames_of(layout: Layout) -> Frames:
    return Frames(layout)
