"""Codes a second in one process: against SimPy, in a longer run, and with more lines."""

import re
import time
from collections import defaultdict
from statistics import median
from typing import NamedTuple

import compose
from tests.bench import simpy_line
from tests.bench.captures import GAUGE
from tests.bench.speed.measure import Figure, insist, timed, write

CODES = 5_000
EVERY_MS = 5_000
STAGGER_MS = 487  # between lines, or they would share rounds, which is less work
FUNCTIONS = ["N", "OS", "R", "APP", "L", "POWER", "RIGHT"]
JOURNAL = "run.journal"


class Cost(NamedTuple):
    seconds: float
    peak_mb: float


def line(number, codes):
    stations = {
        f"s{number}-{address}": {"address": address, "mile": mile, "indications": FUNCTIONS}
        for mile, address in enumerate(simpy_line.ADDRESSES, 1)
    }
    from_ms = number * STAGGER_MS
    to_ms = from_ms + codes * EVERY_MS
    traffic = {"every": f"{EVERY_MS} ms", "from": f"{from_ms} ms", "to": f"{to_ms} ms"}
    return {"profile": "uss-506", "office": f"o{number}", "stations": stations, "traffic": traffic}


def run(codes, lines=1):
    """Until each line has delivered that many codes and is at rest."""
    net = write("flat-out", lines={f"line{n}": line(n, codes) for n in range(lines)})
    options = "--single-process", "--journal", JOURNAL, "--overwrite"
    seconds, output = timed("run", net, *options, through=GAUGE)
    delivered = re.findall(r"delivered ([\d,]+)", output)
    insist(delivered == [f"{codes:,}"] * lines, f"{codes:,} codes a line were due\n{output}")
    return Cost(seconds, int(output.split()[-1]) / 1000)


def middle(costs):
    seconds, peaks_mb = zip(*costs, strict=True)
    return Cost(median(seconds), median(peaks_mb))


def usual(codes, lines=1):
    return middle(run(codes, lines) for _ in range(3))


def journaled_work():
    """The last run's starts in the baseline's form, and the codes that its office heard."""
    starts, heard, inputs = [], [], defaultdict(dict)
    for event in compose.read_log(JOURNAL):
        if event["event"] == "input":
            address = event["station"].partition("-")[2]
            inputs[address][event["name"]] = event["value"]
            functions = [inputs[address].get(name) for name in FUNCTIONS]
            starts.append((round(event["t"] * 1000), "indication", address, functions))
        elif event["event"] == "code":
            heard.append(event["steps"])
    return starts, heard


def against_simpy():
    start_s, ours_s = usual(1).seconds, usual(CODES).seconds
    starts, heard = journaled_work()
    began = time.monotonic()
    codes = simpy_line.run(simpy_line.ADDRESSES, starts)
    theirs_s = time.monotonic() - began
    insist([steps for _, steps in codes] == heard, "the two offices heard different codes")
    times, under_way = theirs_s / ours_s, theirs_s / (ours_s - start_s)
    rates = f"{len(heard) / ours_s:,.0f} against {len(codes) / theirs_s:,.0f}"
    yield Figure(
        "Codes a second in one process, against SimPy",
        "3 times; aim for 10",
        f"{times:.1f} times: {rates}. Without start-up, {under_way:.1f}",
        times >= 3,
    )


def at_scale():
    # Start-up is taken off, since it would make any longer run look cheaper for each code.
    start_s, start_of_ten_s = usual(1).seconds, usual(1, lines=10).seconds
    # The short runs are spread out, since a machine's speed drifts.
    first, long, second = run(CODES), run(10 * CODES), run(CODES)
    wide, third = run(CODES, lines=10), run(CODES)
    short = middle([first, second, third])
    short_us = 1e6 * (short.seconds - start_s) / (CODES - 1)
    for what, each_us in (
        ("ten times the codes", 1e6 * (long.seconds - start_s) / (10 * CODES - 1)),
        ("ten lines", 1e6 * (wide.seconds - start_of_ten_s) / (10 * CODES - 10)),
    ):
        times = each_us / short_us
        measured = f"{times:.2f} times: {each_us:.0f} µs against {short_us:.0f}"
        yield Figure(f"Time for a code, with {what}", "within 1.3 times", measured, times <= 1.3)
    yield Figure(
        "Peak memory, with ten times the codes",
        "flat (within 5 %)",
        f"{long.peak_mb:.1f} MB against {short.peak_mb:.1f}",
        long.peak_mb <= 1.05 * short.peak_mb,
    )
