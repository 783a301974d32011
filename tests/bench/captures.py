"""Time and peak memory of `codeline decode`: python -m tests.bench.captures [CAPTURE...]

It makes sessions of the same 30 codes at three sample rates, and fails past 10 s or 200 MB.
"""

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
# A child's peak counts its parent's size, so a small parent goes between.
GAUGE = [
    sys.executable,
    "-c",
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)",
]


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
    command = [*GAUGE, *COMMAND, "decode", path, "--profile", "uss-506", "--json"]
    *events, peak_kb = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
    seconds, peak_mb = time.monotonic() - began, int(peak_kb) / 1000
    codes = sum(b'"event": "code"' in event for event in events)
    print(f"{path.name}: {codes} codes, {seconds:.1f} s, {peak_mb:.0f} MB")
    return seconds < MOST_SECONDS and peak_mb < MOST_MB


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        paths = [*(make(Path(folder), rate) for rate in (30, 300, 3000)), *map(Path, sys.argv[1:])]
        verdicts = [measure(path) for path in paths]
    sys.exit(not all(verdicts))
