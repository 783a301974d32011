"""Whole commands by the wall clock: an experiment, and those that should answer at once."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from tests.bench.speed.measure import Figure, insist, timed

EXPERIMENT = "timing-margins"
ARITHMETIC = [sys.executable, "-c", "sum(n * n for n in range(25_000_000))"]


def arithmetic_s(cores):
    """Two processes that share nothing, which gain all that a second core can give."""
    began = time.monotonic()
    for process in [
        subprocess.Popen(ARITHMETIC, preexec_fn=lambda: os.sched_setaffinity(0, cores))
        for _ in range(2)
    ]:
        insist(process.wait() == 0, "the arithmetic failed")
    return time.monotonic() - began


def on_two_cores():
    cores = sorted(os.sched_getaffinity(0))
    insist(len(cores) >= 2, "this machine has only one core")

    def seconds(count, turn):
        """Of the experiment, and of the arithmetic just before and after it."""
        folder, allowed = f"results-{count}-{turn}", cores[:count]
        before_s = arithmetic_s(allowed)
        ours_s = timed("experiment", EXPERIMENT, "--out", folder, cores=allowed).seconds
        return ours_s, before_s + arithmetic_s(allowed)

    def gains(turn):
        on_one, on_two = seconds(1, turn), seconds(2, turn)
        ours, best = on_one[0] / on_two[0], on_one[1] / on_two[1]
        return ours / best, ours, best

    # In pairs, since a virtual machine's speed wanders by more than this target's margin.
    (least, *_), (share, ours, best), (most, *_) = sorted(map(gains, range(3)))
    results = {path.read_text() for path in Path().glob("results-*/results.csv")}
    insist(len(results) == 1, "the experiment's results differ from one run to another")
    measured = f"{100 * share:.0f} % ({100 * least:.0f} to {100 * most:.0f}): "
    measured += f"{ours:.2f} times against {best:.2f}"
    what = "An experiment's gain from a second core"
    yield Figure(what, "90 % of plain arithmetic's", measured, share >= 0.9)


def starting():
    for command, most_s in ("--help", 0.4), ("check wilders", 1):
        seconds = median(timed(*command.split()).seconds for _ in range(7))
        yield Figure(f"`codeline {command}`", f"{most_s} s", f"{seconds:.2f} s", seconds <= most_s)
