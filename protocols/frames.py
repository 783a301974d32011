"""Frames: what a run of steps means.

Steps are text, one letter each, and construct reads them as a stream of one byte a step:

    L  LLLSSSS  LSSSLSS  L       a Form 506 control to station 234
    |  call     functions closing step
    kind

A frame is a list of fields. Every step says true or false, in the letters of its frame's alphabet.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations
from typing import Any, Final, Literal, NamedTuple

from construct import Array, Bytes, Const, Construct, ConstructError, Mapping

from protocols.profile import FieldName, Kind, Layout

LONG: Final = "L"  # a timed step
SHORT: Final = "S"
REVERSED, NORMAL = "R", "N"  # the polarity of a pulse that the office sends
MARK, SPACE = "M", "."  # a pulse that a station cuts short, or leaves whole
STEP_WORDS: Final = {
    LONG: "long",
    SHORT: "short",
    REVERSED: "reversed",
    NORMAL: "normal",
    MARK: "mark",
    SPACE: "space",
}
FIRST_CALL_STEP: Final = 2  # in the usual order, which is what addresses are named for


class Alphabet(NamedTuple):
    true: str
    false: str

    def other(self, letter: str) -> str:
        return self.false if letter == self.true else self.true


TIMED: Final = Alphabet(LONG, SHORT)
POLAR: Final = Alphabet(REVERSED, NORMAL)
MARKED: Final = Alphabet(MARK, SPACE)
_TRUE: Final = LONG + REVERSED + MARK


class Field(NamedTuple):
    name: FieldName | Literal["parity", "repeat", "spare", "closing"]
    first: int  # steps count from 1
    last: int

    def of(self, steps: str) -> str:
        """Its steps in a code, as far as they have come."""
        return steps[self.first - 1 : self.last]


class Code(NamedTuple):
    kind: Kind
    address: str
    functions: tuple[bool, ...]


class BadCode(ValueError):
    """Steps that are no code of this system. Its text is the reason."""


@cache
def station_calls(layout: Layout) -> dict[str, str]:
    """Every address, lowest first, with the timed steps that call it."""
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
        control, polar = kind == "control", layout.control_by == "polarity"
        self.kind = kind
        self.functions = layout.control_functions if control else layout.indication_functions
        # Each step of a pulsed frame is one pulse that the office makes, with a gap after it.
        self.pulsed = polar if control else layout.stepping == "office"
        self.alphabet = TIMED if not self.pulsed else POLAR if control else MARKED
        of_control = layout.control_first_step[0].upper()
        self.kind_step = of_control if control else (POLAR if polar else TIMED).other(of_control)
        self.closing_step = LONG if layout.closing_step and not self.pulsed else ""
        delivery = layout.control_delivery if control else layout.indication_delivery
        self.progressive = delivery == "progressive" and layout.check == "none"

        self.fields = {field.name: field for field in self._lay_out(layout)}
        self.length = max(field.last for field in self.fields.values())
        self.last_step = self.length - len(self.closing_step)  # the last that an edge ends
        self.last_call_step = self.fields["call"].last
        self.last_function_step = self.fields["functions"].last
        self._addressed_step = max(self.last_call_step, self.fields["kind"].last)
        self._first_function_step, self._true = self.fields["functions"].first, self.alphabet.true
        # A progressive frame delivers each function on its step, or once its receiver is known.
        steps = range(self._first_function_step, self.last_function_step + 1)
        self.delivering_steps = {
            max(step, self._addressed_step) for step in steps if self.progressive
        }

        spelling = str.maketrans(LONG + SHORT, "".join(self.alphabet))
        calls = station_calls(layout).items()
        self.calls = {address: steps.translate(spelling) for address, steps in calls}
        self._formats = self._define(layout)
        self._check = layout.check
        self._body_steps = max(self.fields[name].last for name in layout.order)
        self._ending = self.alphabet.false * ("spare" in self.fields) + self.closing_step
        # A line carries the same few fields and codes again and again, and construct is slow.
        self._parsed_field = lru_cache(maxsize=2048)(self._parse_field)
        self._built_field = lru_cache(maxsize=2048)(self._build_field)
        self.parse = lru_cache(maxsize=8192)(self._parse)
        self._built = lru_cache(maxsize=8192)(self._build)

    def build(self, address: str, functions: Sequence[bool]) -> str:
        """The steps of a code. Functions that are not given are false."""
        return self._built(address, tuple(functions))

    def with_call(self, steps: str, call: str) -> str:
        """The same code with other steps for its call, valid or not, and a check that holds."""
        _, first, last = self.fields["call"]
        body = steps[: first - 1] + call + steps[last : self._body_steps]
        return body + self._check_of(body) + self._ending

    def address_in(self, steps: str) -> str | None:
        """The station that a code calls, or None if its call is invalid or not yet whole."""
        address: str | None = self._parsed_field("call", self.fields["call"].of(steps))
        return address

    def functions_in(self, steps: str) -> tuple[bool, ...]:
        """As far as the code has come, and whether or not the rest of it is valid."""
        return tuple(step == self.alphabet.true for step in self.fields["functions"].of(steps))

    def delivered_by(self, steps: str) -> tuple[int, tuple[bool, ...]]:
        """The functions that one of `delivering_steps` delivers, and how many come before them."""
        if len(steps) > self._addressed_step:
            return len(steps) - self._first_function_step, (steps[-1] == self._true,)
        return 0, self.functions_in(steps)

    def _lay_out(self, layout: Layout) -> Iterator[Field]:
        sizes = {"kind": 1, "call": layout.call_steps, "functions": self.functions}
        last = 0
        for name in layout.order:
            yield Field(name, last + 1, last := last + sizes[name])
        if layout.check != "none":
            size = 1 if layout.check == "parity" else last
            yield Field(layout.check, last + 1, last := last + size)
            if last % 2 == 0 and not self.pulsed:  # no edge would end an on step
                yield Field("spare", last + 1, last := last + 1)
        if self.closing_step:
            yield Field("closing", last + 1, last + 1)

    def _define(self, layout: Layout) -> dict[FieldName, Construct]:
        true, false = (letter.encode() for letter in self.alphabet)
        formats = {
            "kind": Const(self.kind_step.encode()),
            "call": Mapping(Bytes(layout.call_steps), _as_bytes(self.calls)),
            "functions": Array(self.functions, Mapping(Bytes(1), {True: true, False: false})),
        }
        return {name: formats[name] for name in layout.order}

    def _check_of(self, body: str) -> str:
        """It covers the kind and the call too, or one bad step could misdirect a code."""
        if self._check == "parity":  # it makes the number of true steps even
            return self.alphabet[sum(step in _TRUE for step in body) % 2 == 0]
        if self._check == "repeat":  # in this frame's letters, which its kind step may not be in
            return "".join(self.alphabet[step not in _TRUE] for step in body)
        return ""

    def _build(self, address: str, functions: tuple[bool, ...]) -> str:
        padded = functions + (False,) * (self.functions - len(functions))
        values = {"kind": None, "call": address, "functions": padded}
        body = "".join([self._built_field(name, values[name]) for name in self._formats])
        return body + self._check_of(body) + self._ending

    def _parse(self, steps: str) -> Code:
        body = steps[: self._body_steps]
        read = {
            name: self._parsed_field(name, self.fields[name].of(body)) for name in self._formats
        }
        if None in read.values() or len(steps) != self.length or not steps.endswith(self._ending):
            raise BadCode(f"not a valid {self.kind}")
        if not steps.startswith(self._check_of(body), len(body)):
            raise BadCode("parity fails" if self._check == "parity" else "repeat differs")
        return Code(self.kind, read["call"], tuple(read["functions"]))

    def _build_field(self, name: FieldName, value: object) -> str:
        steps: str = self._formats[name].build(value).decode()
        return steps

    def _parse_field(self, name: FieldName, steps: str) -> Any:
        """None if these steps are not valid there."""
        try:
            return self._formats[name].parse(steps.encode())
        except ConstructError:
            return None


def _as_bytes(calls: dict[str, str]) -> dict[str, bytes]:
    return {address: steps.encode() for address, steps in calls.items()}


class Frames:
    """The two frames of a code system. They are alike as far as the step that tells them apart."""

    def __init__(self, layout: Layout) -> None:
        self.control = Frame(layout, "control")
        self.indication = Frame(layout, "indication")
        self.kind_at = self.control.fields["kind"].first
        self._layout = layout

    def __reduce__(self) -> tuple[object, ...]:
        return frames_of, (self._layout,)  # a frame's caches cannot be pickled

    def __iter__(self) -> Iterator[Frame]:
        return iter((self.control, self.indication))

    def of_kind(self, kind: Kind) -> Frame:
        return self.control if kind == "control" else self.indication

    def told_by(self, steps: str) -> Frame:
        """The frame of a code that has come as far as its kind."""
        is_control = steps[self.kind_at - 1 : self.kind_at] == self.control.kind_step
        return self.control if is_control else self.indication

    def parse(self, steps: str) -> Code:
        return self.told_by(steps).parse(steps)


@cache
def frames_of(layout: Layout) -> Frames:
    return Frames(layout)
