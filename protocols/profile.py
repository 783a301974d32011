"""The figures that make one code system differ from another.

The shipped values, with what each rests on, are the files in `profiles/`.
"""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["control", "indication"]
Delivery = Literal["progressive", "final"]


@dataclass(frozen=True, slots=True)
class Timing:
    short_us: int
    long_us: int
    long_from_us: int
    relay_delay_us: int
    reset_us: int
    office_rest_us: int
    station_rest_us: int
    no_answer_us: int
    answer_wait_us: int
    cutout_after_us: int
    cutout_within_us: int
    cutout_for_us: int


@dataclass(frozen=True, slots=True)
class Layout:
    control_first_step: Literal["long", "short"]
    call: Literal["combination", "binary"]
    call_steps: int
    call_longs: int
    control_functions: int
    indication_functions: int
    closing_step: bool
    control_delivery: Delivery
    indication_delivery: Delivery


@dataclass(frozen=True, slots=True)
class Profile:
    layout: Layout
    timing: Timing
