"""Whether the dispatcher gets every train through, and what a line-up costs on a long railway.

python -m tests.bench.dispatcher faults|levers [FIRST_SEED RUNS]
python -m tests.bench.dispatcher scale
"""

import sys
import time
from collections import Counter
from multiprocessing import Pool

import compose
from compose.simulation import drive
from compose.simulation.run import Run
from protocols import events
from tests.office.dispatcher.troubles import busy, left_behind, meddled, troubled

# Seeds below this were used to correct the dispatcher's rules.
FIRST_FRESH_SEED = 100_000


def during_a_loss_of_shunt(result):
    """No locking can protect a train that its track circuit does not see."""
    lost = violations = 0
    for event in result.events:
        if event["event"] == "fault" and event["kind"] == "loss_of_shunt":
            lost += 1 if event["state"] == "on" else -1
        violations += lost > 0 and event["event"] == "violation"
    return violations


def trial(job):
    make, seed = job
    network = make(seed)
    result = compose.run(network)
    astray = set(left_behind(network, result)) - set(result.summary["stranded"])
    tally = Counter(
        runs=1,
        trains=len(network.railway.timetable),
        faults=len(network.faults),
        stranded=len(result.summary["stranded"]),
        at_the_wrong_end=len(astray),
        violations=result.summary["violations"] - (unseen := during_a_loss_of_shunt(result)),
        violations_by_an_undetected_train=unseen,
        runs_in_which_a_crew_rang=bool(result.of("crew_report")),
        runs_with_a_surprise=bool(result.of("crew_report", expected=False)),
        runs_with_a_train_backed=bool(result.of("back_up")),
    )
    return seed, tally, Counter(fault.kind for fault in network.faults)


def recovery(make, first, runs):
    total, kinds = Counter(), Counter()
    with Pool() as pool:
        jobs = ((make, seed) for seed in range(first, first + runs))
        for seed, tally, its_kinds in pool.imap_unordered(trial, jobs, 5):
            total.update(tally)
            kinds.update(its_kinds)
            # A person at the levers may well send a train off at a junction.
            if tally["stranded"] or tally["violations"] or (tally["at_the_wrong_end"] and kinds):
                print(f"seed {seed}: {dict(+tally)}", flush=True)
    for name, number in total.items():
        print(f"{name.replace('_', ' ')}: {number:,}")
    if kinds:
        print(f"{len(kinds)} kinds of fault, each at least {min(kinds.values())} times")
    return not (total["stranded"] or total["violations"])


def cost_of_a_line_up(seeds, places, trains):
    """In ms of CPU, for the whole run and not only the dispatcher's part of it."""
    line_ups, seconds = [], 0
    for seed in seeds:
        run = Run(busy(seed, places, trains), None)
        run.hub.subscribe(line_ups.append, events.LineUp)
        began = time.process_time()
        drive.in_this_process(run)
        seconds += time.process_time() - began
        assert run.ended == "rest" and not run.summary.stranded
    print(f"{places} places, {trains} trains: {len(line_ups):,} line-ups in {seconds:.1f} s")
    return 1e3 * seconds / len(line_ups)


def scale():
    small, large = cost_of_a_line_up(range(20), 5, 6), cost_of_a_line_up([0], 50, 60)
    print(f"a line-up costs {small:.1f} ms and {large:.1f} ms: {large / small:.2f} times as much")
    return large / small <= 3


def main(what="faults", first=FIRST_FRESH_SEED, runs=None):
    if what == "scale":
        return scale()
    make, usual_runs = {"faults": (troubled, 2000), "levers": (meddled, 300)}[what]
    return recovery(make, int(first), int(runs or usual_runs))


if __name__ == "__main__":
    sys.exit(0 if main(*sys.argv[1:]) else 1)
