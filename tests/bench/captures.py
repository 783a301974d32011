"""Time and peak memory of `codeline decode`: python -m tests.bench.captures [CAPTURE...]

It makes sessions of the same 30 codes at three sample rates, and fails past 10 s or 200 MB.
"""

import os
import subprocess
import sys
import tempfile
import time
import zipfile
from itertools import pairwise
from pathlib import Path

from tests.codeline.captures.analyser import key, session, some_codes
from tests.helpers import COMMAND

MOST_SECONDS, MOST_MB = 10, 200


def make(folder, samples_a_ms):
    edges = key(some_codes(30))
    path = session({}, f"{samples_a_ms} kHz", name=folder / f"{samples_a_ms}kHz.sr")
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        spans = pairwise([0, *edges, edges[-1] + 1_000_000])
        with archive.open("logic-1-1", "w") as samples:
            for number, (start, end) in enumerate(spans, 1):
                samples.write(bytes([number % 2]) * ((end - start) * samples_a_ms // 1000))
    return path


def measure(path):
    began = time.monotonic()
    command = [*COMMAND, "decode", path, "--profile", "uss-506", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        codes = process.stdout.read().count(b'"event": "code"')
        _, status, usage = os.wait4(process.pid, 0)
    seconds, peak_mb = time.monotonic() - began, usage.ru_maxrss / 1000
    cpu = usage.ru_utime + usage.ru_stime
    print(f"{path.name}: {codes} codes, {seconds:.1f} s ({cpu:.1f} s of CPU), {peak_mb:.0f} MB")
    return status == 0 and seconds < MOST_SECONDS and peak_mb < MOST_MB


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        paths = [*(make(Path(folder), rate) for rate in (30, 300, 3000)), *map(Path, sys.argv[1:])]
        verdicts = [measure(path) for path in paths]
    sys.exit(not all(verdicts))
