"""Seeded railways, each with up to three faults of any kind, all of which pass."""

import random
from itertools import count

import compose

_PLACES = {
    "siding": (["left", "right"], [".left", ".right"]),
    "lap-siding": (["left", "main", "sidings", "right"], [".left", ".lap", ".right"]),
    "tandem-sidings": (["left", "upper", "lower", "right"], [".left", ".middle", ".right"]),
    "holding-signals": (["lever"], [""]),
}
_PLANTS_A_LINE = 12


class _Plan:
    """Places from west to east, with a block before each."""

    def __init__(self, chance):
        self.chance, self.levers, self.numbers = chance, count(1, 2), count(501)
        self.track, self.plants, self.ends = [], [], ["east"]
        self.switches, self.signals, self.behind = {}, {}, "west"

    def block(self, to):
        number, joints = next(self.numbers), {"from": self.behind, "to": to}
        feet = self.chance.randint(3000, 9000)
        kind = self.chance.choice(["plain", "plain", "intermediates", "intermediates", "spur"])
        if kind == "intermediates":
            self.track += [{"layout": kind, **joints, "number": number, "each": f"{feet} ft"}]
        elif kind == "spur":
            near, far = f"{number}.a", f"{number}.b"
            self.track += [
                {"from": self.behind, "to": near, "length": "3000 ft", "section": f"{number}XT"},
                {"layout": kind, "from": near, "to": far, "number": number},
                {"from": far, "to": to, "length": "3000 ft", "section": f"{number}YT"},
            ]
        else:
            self.track += [{**joints, "length": f"{feet} ft", "section": f"{number}T"}]

    def place(self, name, layout):
        levers, ends = _PLACES[layout]
        keys = {lever: next(self.levers) for lever in levers}
        if layout != "holding-signals":
            keys["length"] = f"{self.chance.choice([2000, 3000, 5000, 5000])} ft"
        if layout == "siding" and self.chance.random() < 0.3:
            keys["siding_section"] = f"{keys['left']}ST"
        self.block(f"{name}.left")
        self.track += [{"layout": layout, "name": name, **keys}]
        self.plants += [name + end for end in ends]
        self.behind = f"{name}.right"

    def double_track(self, name):
        first, last, lever = f"{name}a", f"{name}b", next(self.levers)
        self.block(first)
        self.track += [{"layout": "start-of-double-track", "name": first, "lever": lever}]
        for way in "right", "left":
            joints = {"from": f"{first}.{way}ward", "to": f"{last}.{way}ward"}
            section = f"{lever}{way[0].upper()}MT"
            self.track += [{**joints, "length": "8000 ft", "section": section, "one_way": way}]
        self.track += [{"layout": "end-of-double-track", "name": last, "lever": next(self.levers)}]
        self.plants += [first, last]
        self.behind = last

    def junction(self, name):
        lever, (points, main, branch) = next(self.levers), (f"{name}.{end}" for end in "pmb")
        self.block(name)
        for left, right in (name, points), (points, main), (points, branch):
            self.track += [{"from": left, "to": right, "length": "200 ft", "section": f"{lever}T"}]
        self.track += [{"from": branch, "to": "branch", "length": "1 mi", "section": "BRT"}]
        self.switches[lever] = {"at": points, "reverse": branch}
        for signal, joint in ("R", name), ("LA", main), ("LB", branch):
            self.signals[f"{lever}{signal}"] = {"at": joint, "plant": name}
        self.plants, self.ends, self.behind = [*self.plants, name], ["east", "branch"], main


def _railway(chance, places=None, trains=None, within_s=1500):
    plan = _Plan(chance)
    for n in range(places or chance.randint(1, 3)):
        kind = chance.choice([*_PLACES, "siding", "siding", "double track", "junction"])
        if kind == "double track":
            plan.double_track(f"p{n}")
        elif kind == "junction" and "branch" not in plan.ends:
            plan.junction(f"p{n}")
        else:
            plan.place(f"p{n}", kind if kind in _PLACES else "siding")
    plan.block("east")
    timetable = {}
    for n in range(trains or chance.randint(2, 6)):
        origin, goal = chance.sample(["west", chance.choice(plan.ends)], 2)
        kind = chance.choice(["passenger", "freight", "freight", "engine"])
        trip = {"at": f"{chance.randint(0, within_s)} s", "kind": kind, "from": origin, "to": goal}
        timetable[f"t{n}"] = trip
    railway = {
        "track": plan.track,
        "ends": dict.fromkeys(["west", *plan.ends], "open"),
        "switches": plan.switches,
        "signals": plan.signals,
        "track_circuits": chance.choice(["steady", "coded"]),
        "line_circuit": chance.choice(["two-wire", "three-wire"]),
        "dispatcher": True,
        "timetable": timetable,
    }
    profile, lines = chance.choice(["grs-k", "uss-506"]), {}
    for first in range(0, len(plan.plants), _PLANTS_A_LINE):
        stations = {
            plant: {"address": "auto", "mile": n + 1, "plant": plant, "spread": True}
            for n, plant in enumerate(plan.plants[first : first + _PLANTS_A_LINE])
        }
        line = {"profile": profile, "office": "tower", "stations": stations}
        lines[f"from {first}" if first else "main"] = line
    return {"version": 1, "railway": railway, "lines": lines}


def busy(seed, places, trains):
    """With no fault. All its trains are due in the first two hours."""
    return compose.loads(_railway(random.Random(f"busy {seed}"), places, trains, within_s=7200))


def _faults(network, chance):
    """One of each kind that such a railway can have, by what it strikes."""
    plan, stations = network.circuits.layout.track.plan, network.stations
    name, other = chance.choice(list(stations)), chance.choice(list(stations))
    station = {"station": name}
    unit = chance.choice([station, station, {"office": "tower"}])
    wire = {"line": "main", "mile": chance.randrange(len(network.circuits.plants)) + 0.5}
    at_times = {"probability": chance.choice([0.01, 0.05, 0.2])}
    part = {"part": chance.choice(["contact", "relay"])}
    section = {"section": chance.choice(sorted(network.names["section"]))}
    return {
        "line": {
            **dict.fromkeys(["open", "short", "swinging_open", "swinging_short"], wire),
            "reversed_pair": wire,
            "foreign_battery": wire | {"voltage": chance.choice(["100 V", "-100 V"])},
            "lightning": wire | {"rate": "10/min"},
            "leakage": {"line": "main", "conductance": chance.choice(["300 uS", "3000 uS"])},
            "low_battery": {"line": "main", "voltage": f"{chance.randint(5, 30)} V"},
        },
        "unit": {
            **dict.fromkeys(["stuck_shunt", "dead_unit", "power_loss"], unit),
            "skew": unit | {"factor": round(chance.uniform(0.4, 2.5), 2)},
            "drift": unit | {"factor": 2.5, "over": "5 min"},
            "jitter": unit | {"spread": f"{chance.randint(20, 150)} ms"},
            "stretched_step": unit | at_times | {"by": "250 ms"},
            "shortened_step": unit | at_times | {"by": "200 ms"},
            "dropped_step": unit | at_times | part,
            "split_step": unit | at_times | part,
            "bounce": unit | part | {"gap": "15 ms"},
            "timing_relay": unit | at_times | {"per": "step", "factor": chance.choice([0.3, 2])},
            "sluggish_relay": unit | {chance.choice(["pick_up", "drop_away"]): "120 ms"},
            "chatter": station
            | {"input": chance.choice([*filter(None, stations[name].indications)] or [None])},
            "same_address": station | {"as": other if other != name else None},
        },
        "kill": {"kill": unit},
        "field": {
            "failed_track_circuit": section,
            # For longer than a track relay's pick-up, it can wreck a train.
            "loss_of_shunt": section | {"lasting": "4 s"},
            "obstructed_switch": {
                "switch": chance.choice([it.name for it in plan.switches] or [None])
            },
            "lamp_out": {"signal": chance.choice(plan.signals).name},
        },
    }


def troubled(seed, kinds=None):
    """With `kinds`, the faults are drawn from those alone."""
    chance = random.Random(f"troubles {seed}")
    return with_faults(_railway(chance) | {"seed": seed}, chance, kinds)


def with_faults(written, chance, kinds=None):
    healthy, faults, wanted = compose.loads(written), [], chance.choice([1, 2, 3, 3])
    for _ in range(100):
        groups = _faults(healthy, chance)
        group = groups[chance.choice(["line", "unit", "unit", "kill", "field", "field"])]
        kind, keys = chance.choice(list(group.items()))
        start = chance.randint(0, 2400)
        end = start + chance.choice([chance.randint(5, 90), *[chance.randint(90, 1500)] * 2])
        if len(faults) < wanted and None not in keys.values() and kind in (kinds or [kind]):
            faults.append({"kind": kind, "from": f"{start} s", "to": f"{end} s", **keys})
        if len(faults) == wanted:
            break
    return compose.loads(written | {"faults": faults})


def meddled(seed):
    """A person moves levers at random for half an hour, with the dispatcher off duty."""
    written = _railway(random.Random(f"meddling {seed}")) | {"seed": seed}
    written["railway"]["meddling"] = {"every": "8 s", "to": "30 min"}
    duty = [{"at": "1 s", "dispatcher": False}, {"at": "30 min", "dispatcher": True}]
    return compose.loads(written | {"script": duty})


def left_behind(network, result):
    """The trains that did not get to their own destinations."""
    arrived = {(event["train"], event["at"]) for event in result.of("train", state="arrived")}
    trips = network.railway.timetable.items()
    return [train for train, trip in trips if (train, trip.destination) not in arrived]
