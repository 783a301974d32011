"""A first reading of a line whose timing is unknown: just enough to set the step coder going.

An off step is never a rest, so the off lengths fall into two heaps, short and long. Those show
which on lengths are rests, the rests cut the recording into bursts, and most bursts are codes.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from math import log
from statistics import median
from typing import Final, NamedTuple

from codeline.captures import Trace
from protocols.frames import LONG, SHORT, frames_of
from protocols.profile import Kind, Profile

_LEAST_RATIO: Final = 1.4  # of long to short; one heap with jitter splits into less
_LEAST_IN_HEAP: Final = 3
_MOST_FUNCTIONS: Final = 128


class Sketch(NamedTuple):
    profile: Profile
    counted: dict[Kind, int]  # how many bursts agree on the steps of each kind


def sketch(trace: Trace, starts_on: bool, like: Profile) -> Sketch | None:
    """None unless the line has steps of two lengths."""
    lengths = [b - a for a, b in pairwise(trace.edges_us)][not starts_on :]
    offs, ons = lengths[::2], lengths[1::2]
    if not (heaps := _two_heaps(offs)):
        return None
    shorts, longs = heaps
    short_us, long_us = round(median(shorts)), round(median(longs))
    # What a relay's bias takes from off steps it gives to on steps.
    short_ons = [it for it in ons if it < (short_us + long_us) / 2]
    bias_us = round(median(short_ons or shorts)) - short_us
    jitter_us = longs[len(longs) * 9 // 10] - long_us
    reset_us = long_us + max(bias_us, 0) + max(3 * jitter_us, long_us // 4)
    timing = replace(
        like.timing,
        short_us=short_us + bias_us // 2,
        long_us=long_us + bias_us // 2,
        long_from_us=(short_us + long_us + bias_us) // 2,
        relay_delay_us=trace.briefest_us,
        reset_us=reset_us,
    )

    frames = frames_of(like.layout)
    sizes: dict[Kind, Counter[int]] = {"control": Counter(), "indication": Counter()}
    ends = [n for n, it in enumerate(lengths) if n % 2 and it >= reset_us]
    for before, end in pairwise([-1, *ends, len(lengths)]):
        burst = lengths[before + 1 : end]
        steps = "".join(LONG if it >= timing.long_from_us else SHORT for it in burst)
        frame = frames.opened_by(steps[:1])
        functions = len(steps) - frame.last_call_step
        if len(steps) % 2 and 0 < functions <= _MOST_FUNCTIONS:
            sizes[frame.kind][functions] += bool(frame.address_in(steps[: frame.last_call_step]))

    layout, counted = like.layout, {}
    for kind, counter in sizes.items():
        # A tie goes to the longer, as a code is more often cut short than added to.
        agreeing, functions = max(((n, size) for size, n in counter.items()), default=(0, 0))
        if agreeing > 1:
            counted[kind] = agreeing
            layout = replace(layout, **{f"{kind}_functions": functions})  # type: ignore[arg-type]
    return Sketch(Profile(layout, timing), counted)


def _two_heaps(lengths: Sequence[int]) -> tuple[list[int], list[int]] | None:
    """Split where the two are best told apart (Otsu's method), on a scale of ratios."""
    ordered = sorted(it for it in lengths if it > 0)
    if len(ordered) < 2 * _LEAST_IN_HEAP:
        return None
    # A line that was left off for a while is no step.
    ordered = ordered[: bisect_left(ordered, 3 * ordered[len(ordered) * 9 // 10])]
    sums, total = list(accumulate(map(log, ordered))), len(ordered)

    def apart(count: int) -> float:
        low, high = sums[count - 1] / count, (sums[-1] - sums[count - 1]) / (total - count)
        return count * (total - count) * (high - low) ** 2

    count = max(range(1, total), key=apart)
    shorts, longs = ordered[:count], ordered[count:]
    enough = min(count, total - count) >= _LEAST_IN_HEAP
    return (shorts, longs) if enough and median(longs) >= _LEAST_RATIO * median(shorts) else None
