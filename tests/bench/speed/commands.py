"""Whole commands by the wall clock: an experiment, and those that should answer at once."""

import os
from pathlib import Path
from statistics import median

from tests.bench.speed.measure import Figure, insist, timed

EXPERIMENT = "timing-margins"


def on_two_cores():
    cores = sorted(os.sched_getaffinity(0))
    insist(len(cores) >= 2, "this machine has only one core")
    turns = {"before": cores[:2], "alone": cores[:1], "after": cores[:2]}
    before_s, one_s, after_s = (
        timed("experiment", EXPERIMENT, "--out", folder, cores=its_cores).seconds
        for folder, its_cores in turns.items()
    )
    results = {Path(folder, "results.csv").read_text() for folder in turns}
    insist(len(results) == 1, "the experiment's results differ from one run to another")
    two_s = (before_s + after_s) / 2
    times = one_s / two_s
    measured = f"{times:.2f} times: {two_s:.1f} s against {one_s:.1f}"
    yield Figure("An experiment on two cores", "1.7 times one core", measured, times >= 1.7)


def starting():
    for command, most_s in ("--help", 0.4), ("check wilders", 1):
        seconds = median(timed(*command.split()).seconds for _ in range(7))
        yield Figure(f"`codeline {command}`", f"{most_s} s", f"{seconds:.2f} s", seconds <= most_s)
