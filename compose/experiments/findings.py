"""What the trials of each point come to, with 95 % confidence intervals."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from compose.experiments.file import MEASURES
from compose.experiments.plan import Plan, Point
from compose.experiments.trial import Outcome
from compose.runs.judge import FAILURES, VERDICTS, Trouble

_Z = 1.959964  # of the normal distribution, for 95 %


class Estimate(NamedTuple):
    value: float
    low: float | None = None  # None where there is too little to tell
    high: float | None = None


class First(NamedTuple):
    seed: int
    trouble: Trouble


class Finding(NamedTuple):
    point: Point
    counts: Counter[str]
    estimates: dict[str, Estimate]  # by measure; one that nothing was seen of is absent
    first: First | None  # the earliest trouble of any seed
    crashes: dict[int, str]  # why, by seed

    def is_within(self, measure: str, limit: float) -> bool:
        return measure in self.estimates and self.estimates[measure].value <= limit


def findings(plan: Plan, outcomes: Mapping[str, Outcome]) -> list[Finding]:
    by_point: defaultdict[int, dict[int, Outcome]] = defaultdict(dict)
    for point, trial in plan.trials:
        by_point[point.number][trial.seed] = outcomes[trial.key]
    return [_finding(point, by_point[point.number]) for point in plan.points]


def _finding(point: Point, by_seed: Mapping[int, Outcome]) -> Finding:
    sound = [each for each in by_seed.values() if each["status"] == "ok"]
    judged = [sum(each[it] for it in VERDICTS) - each["in_flight"] for each in sound]
    estimates = {}
    for name in MEASURES:
        if name == "failed" or name in VERDICTS:
            counted = FAILURES if name == "failed" else [name]
            estimate = share([sum(each[it] for it in counted) for each in sound], judged)
        else:
            scale, most = (100, 100.0) if name == "occupancy" else (1, math.inf)
            estimate = mean([scale * each[name] for each in sound if each[name] is not None], most)
        if estimate:
            estimates[name] = estimate
    firsts = [
        First(seed, Trouble(round(it["first_at"] * 1e6), it["first_trouble"], it["detail"]))
        for seed, it in by_seed.items()
        if it.get("first_trouble")
    ]
    return Finding(
        point,
        Counter({verdict: sum(each[verdict] for each in sound) for verdict in VERDICTS}),
        estimates,
        min(firsts, key=lambda first: first.trouble.at_us, default=None),
        {seed: it["detail"] for seed, it in by_seed.items() if it["status"] != "ok"},
    )


def mean(values: Sequence[float], most: float = math.inf) -> Estimate | None:
    """The mean over seeds, with Student's interval."""
    if len(values) < 2:
        return Estimate(values[0]) if values else None
    middle, reach = fmean(values), _reach(values)
    return Estimate(middle, max(middle - reach, 0), min(middle + reach, most))


def share(hits: Sequence[int], totals: Sequence[int]) -> Estimate | None:
    """A percentage of all seeds' codes together.

    Wilson's interval takes codes to be independent, but one fault may spoil many. So it is widened
    to Student's interval for a ratio, which sees how much the seeds differ.
    """
    if not (total := sum(totals)):
        return None
    part = sum(hits) / total
    centre = (part + _Z**2 / (2 * total)) / (1 + _Z**2 / total)
    half = _Z * math.sqrt(part * (1 - part) / total + (_Z / total) ** 2 / 4) / (1 + _Z**2 / total)
    residues = [hit - part * each for hit, each in zip(hits, totals, strict=True)]
    reach = _reach(residues) / fmean(totals) if len(totals) > 1 else 0
    low, high = min(centre - half, part - reach), max(centre + half, part + reach)
    return Estimate(100 * part, 100 * max(low, 0), 100 * min(high, 1))


def _reach(values: Sequence[float]) -> float:
    from scipy.special import stdtrit

    if min(values) == max(values):  # as most are, and `stdev` is exact and slow
        return 0.0
    return float(stdtrit(len(values) - 1, 0.975)) * stdev(values) / math.sqrt(len(values))
