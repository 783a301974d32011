"""Whether the dispatcher gets every train through seeded plans, after spells of trouble.

python -m tests.bench.dispatcher [RUNS of each kind]
"""

import sys
import time

import compose
from tests.office.dispatcher.railways import UPSETS, upset


def is_cleared(network):
    result = compose.run(network)
    arrived = {it["train"] for it in result.of("train", state="arrived")}
    return result.ok and arrived >= set(network.railway.timetable)


def main(runs):
    failures = 0
    for kind in UPSETS:
        seeds = [seed for seed in range(runs) if not is_cleared(upset(kind, seed))]
        print(f"{kind}: every train arrived in {runs - len(seeds)} of {runs}", *seeds, flush=True)
        failures += len(seeds)
    print(f"{time.process_time():.0f} s of CPU")
    return not failures


if __name__ == "__main__":
    sys.exit(0 if main(int(sys.argv[1]) if sys.argv[1:] else 200) else 1)
