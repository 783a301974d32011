"""HO railways of a table's or a basement's size, drawn by hand or from a seed."""

import random

import compose


def model(sidings, timetable, *, oval=True, block="5 ft", profile="grs-k", script=(), **railway):
    """Sidings `s0`, `s1` and so on between `west` and `east`. Each is the keys of its layout."""
    track, behind = [], "west"
    for n, keys in enumerate(sidings):
        track += [{"from": behind, "to": f"s{n}.left", "length": block, "section": f"B{n}T"}]
        levers = {"left": 4 * n + 1, "right": 4 * n + 3}
        track += [{"layout": "siding", "name": f"s{n}", "length": "6 ft", **levers, **keys}]
        behind = f"s{n}.right"
    track += [{"from": behind, "to": "east", "length": block, "section": "ET"}]
    plants = [f"s{n}.{end}" for n in range(len(sidings)) for end in ("left", "right")]
    stations = {it: {"address": "auto", "mile": n + 1, "plant": it} for n, it in enumerate(plants)}
    return compose.loads(
        {
            "version": 1,
            "railway": {
                "scale": "HO",
                "time_elements": "10 s",
                "track": track,
                "ends": {"west": "east"} if oval else {"west": "open", "east": "open"},
                "dispatcher": True,
                "timetable": timetable,
                **railway,
            },
            "lines": {"main": {"profile": profile, "office": "tower", "stations": stations}},
            "script": list(script),
        }
    )


def drawn(seed, oval=True, **keys):
    """One to three sidings, some with detectors, and two to five trains."""
    chance = random.Random(seed)
    sidings = [
        {"length": f"{chance.randint(4, 12)} ft", "siding_section": chance.choice([None, f"S{n}T"])}
        for n in range(chance.randint(1, 3))
    ]
    timetable = {}
    for n in range(chance.randint(2, 5)):
        origin, goal = chance.sample(["west", "east"], 2)
        timetable[f"train {n}"] = {
            "at": f"{chance.randint(0, 300)} s",
            "kind": chance.choice(["passenger", "freight", "freight", "engine"]),
            "from": origin,
            "to": goal,
            "laps": chance.randint(1, 3) if oval else None,
        }
    return model(sidings, timetable, oval=oval, block=f"{chance.randint(4, 15)} ft", **keys)
