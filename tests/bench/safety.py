"""A thousand seeded runs with code-line faults and random lever moves, and then each lock left out.

python -m tests.bench.safety [RUNS]
"""

import sys
import time
from collections import Counter
from itertools import count
from typing import get_args

from protocols.track.plan import Lock
from tests.field.railway.abuse import CODED, tally, trial

MOST_SEEDS = 200  # in which a missing lock must show


def with_every_lock(ground, runs):
    total, seeds = Counter(), count()
    while total["counted"] < runs:
        seed = next(seeds)
        result = trial(ground, seed)
        figures = tally(result)
        for event in result.of("violation"):
            print(f"{ground}, seed {seed}, at {event['t']} s: {event['story']}")
        total.update(
            figures if figures["counted"] else {"idle": 1, "violations": figures["violations"]}
        )
    return total


def first_breach_without(lock):
    for seed in range(MOST_SEEDS):
        if violations := trial("direct", seed, without=(lock,)).of("violation"):
            return f"run {seed + 1}: {violations[0]['story']}"
    return None


def main(runs):
    total = Counter()
    for n, ground in enumerate(CODED):
        figures = with_every_lock(ground, len(range(n, runs, len(CODED))))
        total.update(figures)
        print(ground, dict(figures), flush=True)
    print("in all", dict(total))
    breaches = {lock: first_breach_without(lock) for lock in get_args(Lock)}
    for lock, breach in breaches.items():
        print(f"without {lock} locking, {breach or 'THE MONITOR NEVER FIRED'}")
    print(f"{time.process_time():.0f} s of CPU")
    return total["violations"] == 0 and all(breaches.values())


if __name__ == "__main__":
    sys.exit(0 if main(int(sys.argv[1]) if sys.argv[1:] else 1000) else 1)
