"""Damage and resuming: `python -m tests.bench.resume flips`, or `... resume NET DAYS`."""

import math
import random
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path

import compose
from codeline.journal import Journal
from codeline.quantities import DURATION
from tests.helpers import COMMAND, ROOT

FLIPS = 500
DAY_US = 86_400 * 10**6


def flips():
    """The two stored journals hold the same run."""
    for version in 1, 2:
        stored = ROOT / f"tests/fixtures/format-{version}.journal"
        sound, chance, noticed, misread = list(Journal(stored)), random.Random(19), 0, 0
        for _ in range(FLIPS):
            data, records = bytearray(stored.read_bytes()), []
            data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
            Path("j").write_bytes(data)
            try:
                records += Journal(Path("j"))
            except compose.Unusable:
                noticed += 1
            misread += records != sound[: len(records)]
        print(f"version {version}: {noticed} of {FLIPS} noticed; {misread} gave a wrong record")


def every_day(name, days):
    """The network, with its timetable run again each day."""
    network = compose.load(name)
    written = network.as_written() | {"script": []}
    written["railway"]["timetable"] = {
        f"{train} of day {day + 1}": written["railway"]["timetable"][train]
        | {"at": DURATION.spell(trip.at + day * DAY_US)}
        for day in range(days)
        for train, trip in network.railway.timetable.items()
    }
    return compose.loads(written)


def resume(name, days):
    """From the start of the command until it says that it is up, with the panel."""
    network = every_day(name, math.ceil(float(days)))
    result = compose.run(network, until=f"{24 * float(days)} h", journal="j")
    trains, megabytes = result.summary["railway"]["trains"], Path("j").stat().st_size / 1e6
    print(f"{name}, {days} days: {trains}, {len(result.of('code')):,} codes, {megabytes:.1f} MB")
    began = time.monotonic()
    command = [*COMMAND, "up", "--resume", "j", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as up:
        assert "is up" in up.stdout.readline()
        wall_s = time.monotonic() - began
        up.terminate()
        up.communicate()
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s = used.ru_utime + used.ru_stime
    print(f"up after {wall_s:.1f} s; {cpu_s:.1f} s of CPU; peak {used.ru_maxrss / 1e3:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        {"flips": flips, "resume": resume}[sys.argv[1]](*sys.argv[2:])
