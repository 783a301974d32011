"""Montgomery-Mobile's whole day: `python -m tests.bench.montgomery [--processes] [--until T]`.

It runs the command as a user would, and fails unless every train gets through with no violation
in under 60 s of CPU. With --processes it also runs the day in separate processes, and compares.
"""

import argparse
import hashlib
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import compose
from tests.helpers import COMMAND

MOST_CPU_S = 60
# The signals at each end, southward and northward, and the article's minutes by class.
SPANS = {
    "Catoma and Welka": ([("1R", "95R"), ("95L", "1L")], {1: 140, 2: 290}),
    "Hurricane and Aladocks": ([("233R", "243R"), ("243L", "233L")], {1: 30, 2: 45}),
}


def run(*flags):
    def cpu_s():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    cpu, wall = cpu_s(), time.monotonic()
    command = [*COMMAND, "run", "montgomery-mobile", *map(str, flags)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    return cpu_s() - cpu, time.monotonic() - wall


def yardstick_s():
    """A fixed sum, so that figures from a busy machine can be told from those of a slow program."""
    began = time.process_time()
    sum(n * n for n in range(5_000_000))
    return time.process_time() - began


def digest(journal):
    log = hashlib.sha256()
    for event in compose.read_log(journal):
        log.update(json.dumps(event).encode())
    return log.hexdigest()


def report_trains(journal):
    """Gives how many arrived."""
    ranks, passed, arrived, codes = {}, defaultdict(dict), {}, 0
    for event in compose.read_log(journal):
        codes += event["event"] == "code"
        match event:
            case {"event": "train", "state": "entered"}:
                ranks[event["train"]] = event["rank"]
            case {"event": "train", "state": "passed"}:
                passed[event["train"]][event["at"]] = event["t"]
            case {"event": "train", "state": "arrived"}:
                arrived[event["train"]] = event["t"]
    last_h = max(arrived.values(), default=0) / 3600
    print(f"{len(arrived)} trains arrived, the last at {last_h:.1f} h; {codes:,} codes")
    for span, (ends, article) in SPANS.items():
        for rank, its_minutes in article.items():
            minutes = [
                (times[last] - times[first]) / 60
                for train, times in passed.items()
                for first, last in ends
                if ranks[train] == rank and first in times and last in times
            ]
            if minutes:
                print(
                    f"{span}, class {rank}: mean {statistics.mean(minutes):.0f} min, from "
                    f"{min(minutes):.0f} to {max(minutes):.0f}, over {len(minutes)} trains "
                    f"(the article: {its_minutes})"
                )
    return len(arrived)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--processes", action="store_true")
    parser.add_argument("--until", help="Only compare this much of the day; nothing is timed.")
    asked = parser.parse_args()
    until, faults = ["--until", asked.until] if asked.until else [], []
    if not until:
        before_s, (cpu_s, wall_s) = yardstick_s(), run("--single-process")
        print(f"one process: {cpu_s:.1f} s of CPU, {wall_s:.1f} s by the clock")
        print(f"yardstick: {before_s:.2f} s before, {yardstick_s():.2f} s after")
        faults += [f"it took over {MOST_CPU_S} s of CPU"] * (cpu_s > MOST_CPU_S)
    with tempfile.TemporaryDirectory() as folder:
        one, many = Path(folder, "one"), Path(folder, "many")
        run("--single-process", "--journal", one, *until)
        if report_trains(one) != 50 and not until:
            faults.append("not every train arrived")
        if asked.processes:
            _, wall_s = run("--journal", many, *until)
            same = digest(one) == digest(many)
            print(f"separate processes: {wall_s:.0f} s by the clock; the same log: {same}")
            faults += ["the logs differ"] * (not same)
    sys.exit("; ".join(faults) or 0)


if __name__ == "__main__":
    main()
