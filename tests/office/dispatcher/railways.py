"""Small railways for the dispatcher to work, drawn by hand or from a seed."""

import random

import compose

_LEVERS = {
    "siding": (["left", "right"], ["left", "right"]),
    "lap-siding": (["left", "main", "sidings", "right"], ["left", "lap", "right"]),
    "tandem-sidings": (["left", "upper", "lower", "right"], ["left", "middle", "right"]),
    "holding-signals": (["lever"], [None]),
}


def railway(places, timetable, script=(), faults=(), coded=False, each="1.5 mi"):
    """Places `p0`, `p1` and so on, between open ends `west` and `east`.

    Each is a layout's name, or that with its keys. Place N has levers from 10 N + 1 upwards.
    """
    track, plants, behind = [], [], "west"
    for n, place in enumerate(places):
        layout, keys = (place, {}) if isinstance(place, str) else place
        levers, ends = _LEVERS[layout]
        name, numbers = f"p{n}", {it: 10 * n + 2 * k + 1 for k, it in enumerate(levers)}
        if n:
            block = {"layout": "intermediates", "number": 100 + n, "each": each}
        else:
            block = {"length": "2 mi", "section": "WT"}
        track += [{"from": behind, "to": f"{name}.left", **block}]
        track += [{"layout": layout, "name": name, **numbers, **keys}]
        plants += [f"{name}.{end}" if end else name for end in ends]
        behind = f"{name}.right"
    track += [{"from": behind, "to": "east", "length": "2 mi", "section": "ET"}]
    stations = {it: {"address": "auto", "mile": n + 1, "plant": it} for n, it in enumerate(plants)}
    return compose.loads(
        {
            "version": 1,
            "railway": {
                "track": track,
                "ends": {"west": "open", "east": "open"},
                "track_circuits": "coded" if coded else "steady",
                "dispatcher": True,
                "timetable": timetable,
            },
            "lines": {"main": {"profile": "grs-k", "office": "tower", "stations": stations}},
            "script": list(script),
            "faults": list(faults),
        }
    )


def eastward(minute, kind="freight", **keys):
    return {"at": f"{minute} min", "kind": kind, "from": "west", "to": "east", **keys}


def westward(minute, kind="freight", **keys):
    return {"at": f"{minute} min", "kind": kind, "from": "east", "to": "west", **keys}


def drawn(seed, most_trains=7, **keys):
    """A plan with sidings of all kinds, some too short for a freight, and a crowded timetable."""
    chance = random.Random(seed)
    kinds = [*_LEVERS, "siding", ("siding", {"length": "1500 ft"})]
    places = [chance.choice(kinds) for _ in range(chance.randint(1, 4))]
    timetable = {
        f"train {n}": chance.choice([eastward, westward])(
            chance.randint(0, 40), chance.choice(["passenger", "freight", "freight", "engine"])
        )
        for n in range(chance.randint(3, most_trains))
    }
    return railway(places, timetable, coded=chance.random() < 0.5, **keys)


UPSETS = ("duty", "line", "station", "office", "power")


def upset(kind, seed):
    """That plan and timetable, with one to three spells of trouble of up to 25 min each."""
    stations, chance = list(drawn(seed).stations), random.Random(f"{kind}{seed}")
    script, faults, end = [], [], 0
    for _ in range(chance.randint(1, 3)):
        start = end + chance.randint(10, 1500)
        end = start + chance.choice([chance.randint(1, 60), chance.randint(60, 1500)])
        spell = {"from": f"{start} s", "to": f"{end} s"}
        match kind:
            case "duty":
                script += [duty(start, False), duty(end, True)]
            case "line":
                fault, mile = chance.choice(["open", "short"]), chance.randrange(len(stations))
                faults.append({"kind": fault, "line": "main", "mile": mile + 0.5, **spell})
            case "station":
                faults.append({"kind": "kill", "station": chance.choice(stations), **spell})
            case "office":
                faults.append({"kind": "kill", "office": "tower", **spell})
            case "power":
                unit = chance.choice([{"office": "tower"}, {"station": chance.choice(stations)}])
                faults.append({"kind": "power_loss", **unit, **spell})
    return drawn(seed, script=script, faults=faults)


def duty(second, on):
    return {"at": f"{second} s", "dispatcher": on}


def all_arrive(network, **keys):
    result = compose.run(network, **keys)
    assert result.ok, result.of("violation") or result.of("expect", ok=False)
    assert result.summary["ended"] == "rest"
    arrived = {it["train"] for it in result.of("train", state="arrived")}
    assert arrived >= set(network.railway.timetable)
    return result
