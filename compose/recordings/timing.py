"""The lengths of the steps and rests in a recording's whole codes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import fmean, pstdev
from typing import NamedTuple

from codeline.captures import Heard
from protocols.frames import LONG
from protocols.profile import Kind


class StepClass(NamedTuple):
    """Odd and even steps are kept apart, since a biased relay lengthens one at the other's cost."""

    length: str  # short or long
    parity: str  # odd or even


STEP_CLASSES = [StepClass(length, it) for length in ("short", "long") for it in ("odd", "even")]


class Spread(NamedTuple):
    number: int
    least_us: int
    mean_us: float
    most_us: int
    deviation_us: float

    @classmethod
    def of(cls, lengths_us: Sequence[int]) -> "Spread":
        least, most = min(lengths_us), max(lengths_us)
        return cls(len(lengths_us), least, fmean(lengths_us), most, pstdev(lengths_us))


def step_lengths(codes: Iterable[Heard]) -> dict[StepClass, list[int]]:
    """Of each class that there is. A closing step runs into the rest, and so has no length."""
    found = defaultdict(list)
    for heard in codes:
        for index, length_us in enumerate(heard.lengths_us if heard.code else ()):
            length = "long" if heard.steps[index] == LONG else "short"
            found[length, "even" if index % 2 else "odd"].append(length_us)
    return {each: found[each] for each in STEP_CLASSES if each in found}


def rests(codes: Iterable[Heard]) -> dict[Kind, list[int]]:
    """How long the line was on between whole codes, by the kind that followed."""
    found: dict[Kind, list[int]] = {}
    for before, heard in pairwise(codes):
        if before.code and heard.code:
            on_since_us = before.start_us + sum(before.lengths_us)
            found.setdefault(heard.code.kind, []).append(heard.start_us - on_since_us)
    return dict(sorted(found.items()))
