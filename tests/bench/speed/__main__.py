"""The table of docs/reference/speed.md: `make bench`, or `python -m tests.bench.speed [ROW...]`.

It takes about 14 minutes, needs an idle machine with two cores, and fails if a target is missed.
Only the table goes to standard output.
"""

import argparse
import os
import sys
import tempfile
from contextlib import chdir

from tests.bench.speed import commands, flat_out, live, release
from tests.bench.speed.measure import Figure

VERDICTS = {True: "met", False: "**MISS**", None: "skipped"}
ROWS = {
    "busy": release.busy_line,
    "day": release.whole_day,
    "hosts": release.as_processes,
    "plain": release.in_plain_python,
    "simpy": flat_out.against_simpy,
    "scale": flat_out.at_scale,
    "processes": live.as_processes,
    "lateness": live.lateness,
    "rest": live.at_rest,
    "experiment": commands.on_two_cores,
    "start": commands.starting,
}


def main():
    parser = argparse.ArgumentParser("python -m tests.bench.speed", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    names = parser.parse_args().rows or list(ROWS)
    if unknown := [name for name in names if name not in ROWS]:
        parser.error(f"there is no row '{unknown[0]}'. Choose from: {', '.join(ROWS)}")
    print(f"Load average before the first row: {os.getloadavg()[0]:.2f}\n", file=sys.stderr)
    print("| Row | What | Target | Measured | |\n|---|---|---|---|---|", flush=True)
    figures: list[Figure] = []
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ["XDG_RUNTIME_DIR"] = folder  # so that `ps` finds no network but ours
        for name in names:
            for figure in ROWS[name]():
                figures.append(figure)
                what, target, measured, met = figure
                verdict = VERDICTS[met]
                print(f"| `{name}` | {what} | {target} | {measured} | {verdict} |", flush=True)
    sys.exit(any(figure.met is False for figure in figures))


if __name__ == "__main__":
    main()
