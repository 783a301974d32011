"""Whole commands by the wall clock: an experiment, and those that should answer at once."""

import os
from pathlib import Path
from statistics import median

from tests.bench.speed.measure import Figure, insist, timed

EXPERIMENT = "timing-margins"


def on_two_cores():
    cores = sorted(os.sched_getaffinity(0))
    insist(len(cores) >= 2, "this machine has only one core")

    def seconds(count, turn):
        folder = f"results-{count}-{turn}"
        return timed("experiment", EXPERIMENT, "--out", folder, cores=cores[:count]).seconds

    # In pairs, since a virtual machine's speed wanders by more than this target's margin.
    pairs = ((seconds(1, turn), seconds(2, turn)) for turn in range(3))
    (least, *_), (times, one_s, two_s), (most, *_) = sorted((a / b, a, b) for a, b in pairs)
    results = {path.read_text() for path in Path().glob("results-*/results.csv")}
    insist(len(results) == 1, "the experiment's results differ from one run to another")
    measured = f"{times:.2f} times ({least:.2f} to {most:.2f}): {two_s:.1f} s against {one_s:.1f}"
    yield Figure("An experiment on two cores", "1.7 times one core", measured, times >= 1.7)


def starting():
    for command, most_s in ("--help", 0.4), ("check wilders", 1):
        seconds = median(timed(*command.split()).seconds for _ in range(7))
        yield Figure(f"`codeline {command}`", f"{most_s} s", f"{seconds:.2f} s", seconds <= most_s)
