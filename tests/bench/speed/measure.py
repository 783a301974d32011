"""Runs the installed `codeline` command, and times it."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

CODELINE = Path(sys.executable).with_name("codeline")


class Figure(NamedTuple):
    what: str
    target: str
    measured: str
    met: bool | None  # None if it could not be measured, and `measured` says why


class Timed(NamedTuple):
    seconds: float  # by the wall clock, with start-up
    output: str


def insist(holds, complaint):
    """A figure for other work than was meant is worse than none."""
    if not holds:
        sys.exit(f"nothing was measured: {complaint}")


def timed(*arguments, through=(), cores=None):
    began = time.monotonic()
    done = subprocess.run(
        [*through, CODELINE, *arguments],
        capture_output=True,
        text=True,
        preexec_fn=cores and (lambda: os.sched_setaffinity(0, cores)),
    )
    insist(done.returncode == 0, f"`codeline {' '.join(arguments)}`\n{done.stdout}{done.stderr}")
    return Timed(time.monotonic() - began, done.stdout)


def write(name, **network):
    """Gives the name of the compose file."""
    Path(f"{name}.yaml").write_text(json.dumps({"version": 1, "name": name, **network}))
    return f"{name}.yaml"
