"""Writes the journals that both builds must agree on: `python -m tests.journals FOLDER`.

.ci/compiled runs it in plain Python and compiled, and compares the two folders.
"""

import json
import sys
from pathlib import Path

import compose
from compose.loading.shipped import NETWORKS
from tests.helpers import ROOT
from tests.protocols.test_structures import mixed_starts, random_network

UNTIL = "90 min"
AS_PROCESSES = {"demo": "5 min", "type-j": "2 min", "wilders-day": "20 min", "camden": "10 min"}
PROFILE_SEEDS = range(30)


def line_faults(line, entry):
    first, *_, last = [{"station": name} for name in entry.stations] * 2
    wire = {"line": line, "mile": min(station.mile for station in entry.stations.values())}
    return [
        {"kind": "jitter", "office": entry.office, "spread": "40 ms", "to": "20 min"},
        {"kind": "timing_relay", **last, "factor": 2, "per": "step", "probability": 0.03},
        {"kind": "sluggish_relay", **first, "pick_up": "30 ms", "from": "10 s", "to": "2 min"},
        {"kind": "swinging_short", **wire, "from": "40 s", "to": "70 s"},
        {"kind": "kill", **first, "from": "80 s", "to": "95 s"},
        {"kind": "power_loss", "office": entry.office, "from": "4 min", "to": "5 min"},
    ]


def field_faults(plan):
    places = [
        ("failed_track_circuit", "section", [piece.section for piece in plan.pieces]),
        ("obstructed_switch", "switch", [it.name for it in plan.switches if it.kind == "power"]),
        ("lamp_out", "signal", [signal.name for signal in plan.signals if signal.can_stop]),
    ]
    return [
        {"kind": kind, key: name, "rate": "4/h", "lasting": "2 min"}
        for kind, key, names in places
        for name in list(filter(None, names))[:2]
    ]


def with_faults(network):
    written = network.as_written()
    faults = [fault for line in network.lines.items() for fault in line_faults(*line)]
    if network.circuits:
        faults += field_faults(network.circuits.layout.track.plan)
    return compose.loads(written | {"faults": [*written.get("faults", ()), *faults]})


def runs():
    """Each has a name, a network, and how to run it."""
    for name in NETWORKS.names():
        network = compose.load(name)
        faulty = with_faults(network)
        yield name, network, {"until": UNTIL}
        yield f"{name}-faults", faulty, {"until": UNTIL}
        if name in AS_PROCESSES:
            how = {"until": AS_PROCESSES[name], "single_process": False}
            yield f"{name}-faults-processes", faulty, how
    yield "two-offices", compose.load(ROOT / "tests/fixtures/format-1.yaml"), {"until": "10 min"}
    for seed in PROFILE_SEEDS:
        network = compose.loads(random_network(seed, mixed_starts(seed)))
        yield f"profile-{seed}", with_faults(network), {"until": "6 min"}


def main():
    folder = Path(sys.argv[1])
    folder.mkdir()
    for name, network, how in runs():
        result = compose.run(network, journal=folder / f"{name}.journal", **how)
        (folder / f"{name}.json").write_text(json.dumps(result.summary, indent=1))


if __name__ == "__main__":
    main()
