"""This checkout, plain and compiled, against the last release, by CPU time."""

import compileall
import io
import os
import re
import resource
import subprocess
import sys
import tarfile
from functools import cache
from pathlib import Path
from statistics import median
from typing import NamedTuple

from tests.bench.speed.measure import Figure, insist, write
from tests.helpers import ROOT

RELEASE = "f13f517"
BUSY_CODES = 15_000
_IN_ONE = "--single-process"


class Cost(NamedTuple):
    cpu_s: float  # user and system, of all its processes, with start-up
    codes: int
    arrived: int


@cache
def release():
    """Its folder, or None where there is no git history to take it from."""
    try:
        archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], capture_output=True)
    except FileNotFoundError:
        return None
    if archive.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall("release", filter="data")
    compileall.compile_dir("release", quiet=1)
    return checked(Path("release").resolve(), ".py")


@cache
def compiled():
    print("Compiling the core takes about two minutes.", file=sys.stderr)
    install = "-m", "pip", "install", "--no-deps", "--target", "compiled", ROOT
    settings = os.environ | {"CODELINE_COMPILE": "1"}
    done = subprocess.run([sys.executable, *install], env=settings, capture_output=True, text=True)
    insist(done.returncode == 0, f"the build failed\n{done.stderr}")
    return checked(Path("compiled").resolve(), ".so")


def plain():
    return checked(ROOT.resolve(), ".py")


def checked(tree, suffix):
    """An installed codeline must not be run in its place."""
    hub = Path(python(tree, "-c", "import codeline.hub as hub; print(hub.__file__)").strip())
    insist(hub.parent.parent == tree and hub.suffix == suffix, f"{hub} is run for {tree}")
    return tree


def python(tree, *arguments):
    command = [sys.executable, "-P", *arguments]
    settings = os.environ | {"PYTHONPATH": str(tree), "COLUMNS": "200"}
    done = subprocess.run(command, env=settings, capture_output=True, text=True)
    insist(done.returncode == 0, f"`python {' '.join(arguments)}` in {tree}\n{done.stderr}")
    return done.stdout


def cost(tree, arguments):
    def cpu_s():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    def total(word):
        return sum(int(n.replace(",", "")) for n in re.findall(rf"\b{word} (\d[\d,]*)", summary))

    before_s, summary = cpu_s(), python(tree, "-m", "compose", "run", *arguments)
    return Cost(cpu_s() - before_s, total("(?:controls|indications)"), total("arrived"))


def compare(what, target, aim, build, arguments, turns, same):
    """Both must do the `same` work: as many codes, or as many trains arrived."""
    goal = f"{target:g} times; aim for {aim:g}" if target > 1 else f"no slower; aim for {aim:g}"
    if not release():
        return Figure(what, goal, f"there is no git history here with release {RELEASE}", None)
    ours = build()
    # In pairs, since a virtual machine's speed wanders.
    pairs = [(cost(release(), arguments), cost(ours, arguments)) for _ in range(turns)]
    work = {getattr(run, same) for pair in pairs for run in pair}
    insist(len(work) == 1 and 0 not in work, f"the work differs, or is none: {pairs}")
    ratios = [then.cpu_s / now.cpu_s for then, now in pairs]
    times, (then, now) = median(ratios), pairs[0]
    then_s, now_s = (median(run.cpu_s for run in runs) for runs in zip(*pairs, strict=True))
    measured = f"{times:.2f} times ({min(ratios):.2f} to {max(ratios):.2f}): "
    measured += f"{now_s:.1f} s against {then_s:.1f}"
    if now.codes != then.codes:
        measured += f", for {now.codes:,} codes against {then.codes:,}"
    return Figure(what, goal, measured, times >= target)


def busy():
    traffic = {"every": "5 s", "to": f"{5 * BUSY_CODES} s"}
    net = write("busy", include="full-506", script=None, lines={"main": {"traffic": traffic}})
    return net, _IN_ONE, "--journal", "busy.journal", "--overwrite"


def busy_line():
    yield compare("A busy 506 line, compiled", 2, 3, compiled, busy(), 5, same="codes")


def whole_day():
    what, arguments = "The day of `montgomery-mobile`, compiled", ("montgomery-mobile", _IN_ONE)
    yield compare(what, 2, 4, compiled, arguments, 3, same="arrived")


def as_processes():
    what = "`wilders-day` as separate processes, compiled"
    yield compare(what, 1.5, 3, compiled, ["wilders-day"], 5, same="arrived")


def in_plain_python():
    yield compare("The busy line in plain Python", 1, 1.3, plain, busy(), 5, same="codes")
