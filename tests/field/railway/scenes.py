"""Scripts on small plans. The levers are on direct wire, so a control acts in the same instant."""

import compose
from tests.field.railway.abuse import HERE

JUNCTION = {"include": str(HERE / "junction.yaml")}
SINGLE_TRACK = {"include": str(HERE / "single-track.yaml")}


def scene(plan, *script, faults=(), violations=(), **railway):
    """Runs to rest. Every expectation must be met, and the monitor must find just these rules."""
    document = {"version": 1, **plan, "script": script, "faults": list(faults)}
    document["railway"] = document.get("railway", {}) | railway
    result = compose.run(compose.loads(document))
    assert not (failed := result.of("expect", ok=False)), failed
    assert {it["rule"] for it in result.of("violation")} == set(violations), result.of("violation")
    return result


def _facts(words):
    return {word.removeprefix("-"): not word.startswith("-") for word in words.split()}


def press(at, station, levers=""):
    """`1RWZ -1NWZ` puts the first up and the second down."""
    return {"at": f"{at} s", "station": station, "send": _facts(levers)}


def see(at, facts, **subject):
    return {"at": f"{at} s", **subject, "expect": _facts(facts)}


def do(at, **order):
    return {"at": f"{at} s", **order}


def start(at, train, origin, destination, **trip):
    """A train's name begins with its kind."""
    kind = train.split()[0]
    return do(at, train=train, run={"kind": kind, "from": origin, "to": destination, **trip})


def defect(kind, first, last, **subject):
    return {"kind": kind, "from": f"{first} s", "to": f"{last} s", **subject}


def refusals(result):
    return [(it["lever"], it["lock"]) for it in result.of("refused")]


def when(result, event, **fields):
    return [it["t"] for it in result.of(event, **fields)]
