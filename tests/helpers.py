import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import compose
from codeline.journal import Header, Journal, JournalWriter
from codeline.records import Outside

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "compose"]
PROFILES = ["uss-504b", "uss-506", "grs-k"]
ADDRESSES = {"uss-504b": [234, 357, 678], "uss-506": [234, 357, 678], "grs-k": [1, 22, 63]}
FUNCTIONS = ["A", "B", "C", "D", "E"]


def codeline(*arguments, status=0):
    """Run the command as a user would."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=200
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def document(script=(), faults=(), profile="uss-506", **line):
    """One line, `east`, with stations `near`, `mid` and `far` at miles 2, 4 and 6."""
    addresses = ADDRESSES[profile if isinstance(profile, str) else profile["like"]]
    stations = {
        name: {"address": address, "mile": mile, "controls": FUNCTIONS, "indications": FUNCTIONS}
        for name, address, mile in zip(["near", "mid", "far"], addresses, [2, 4, 6], strict=True)
    }
    east = {"profile": profile, "office": "tower", "stations": stations, **line}
    return {"version": 1, "lines": {"east": east}, "script": list(script), "faults": list(faults)}


def play(script=(), faults=(), until=None, seed=None, **line):
    return compose.run(compose.loads(document(script, faults, **line)), until=until, seed=seed)


def write(data, name="net.yaml"):
    """JSON is YAML."""
    Path(name).write_text(data if isinstance(data, str) else json.dumps(data, indent=1))
    return name


def send(at, station, **levers):
    return {"at": f"{at} s", "station": station, "send": levers}


def change(at, station, **inputs):
    return {"at": f"{at} s", "station": station, "set": inputs}


def fault(kind, start=None, end=None, **keys):
    """A fault on the line `east`, unless it names a unit."""
    times = {key: f"{at} s" for key, at in (("from", start), ("to", end)) if at is not None}
    where = {} if keys.keys() & {"station", "office"} else {"line": "east"}
    return {"kind": kind, **where, **times, **keys}


def pick(events, *keys):
    return [event[keys[0]] if len(keys) == 1 else tuple(event[k] for k in keys) for event in events]


def standing(result, event):
    """The functions that these events leave true."""
    last = {(each["station"], each["name"]): each["value"] for each in result.of(event)}
    return {function for function, value in last.items() if value}


def problems(text):
    with pytest.raises(compose.Unusable) as caught:
        compose.load(write(text))
    return [str(problem) for problem in caught.value.problems]


def needs(program, package):
    """Skips for a user who lacks an outside program. In CI the test runs regardless."""
    missing = shutil.which(program) is None and not os.environ.get("CI")
    return pytest.mark.skipif(missing, reason=f"needs {program} (Debian package {package})")


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never came about"
        time.sleep(0.05)
    return found


def status():
    """Of each network that is up."""
    return json_lines(codeline("ps", "--json").stdout)


def alive(processes):
    def lives(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [process for process in processes if lives(process)]


def journaled(event):
    """So far, in the journal `j`."""
    try:
        return [each for each in compose.read_log("j") if each["event"] == event]
    except compose.Unusable:
        return []


def reword_journal(old, new):
    """Replace text in the header and the orders of the journal `j`, and give it sound checksums."""

    def reworded(value):
        return json.loads(json.dumps(value).replace(old, new))

    journal = Journal(Path("j"))
    records = list(journal)
    writer = JournalWriter(Path("j"), Header(*reworded(journal.header)), overwrite=True)
    for record in records:
        writer.write(Outside(*reworded(record)) if type(record) is Outside else record)
    writer.close()
