"""Who gets the line is written nowhere. These tests watch it come out of the relays."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import compose
from tests.bench import simpy_line
from tests.helpers import FUNCTIONS, PROFILES, change, fault, pick, play, send, standing

ORDER = """
357 358 356 378 367 368 345 347 348 346 578 567 568 678 457 458 456 478 467 468
235 237 238 236 234 257 258 256 278 267 268 245 247 248 246
"""


def all_at_once(skews):
    faults = [fault("skew", station=f"s{address}", factor=it) for address, it in skews.items()]
    result = compose.run(compose.loads({"include": "full-506", "faults": faults}), until="149 s")
    assert result.of("rejected") == []
    assert len(result.of("indication")) == 35
    return result.of("code")


def test_all_35_stations_get_through_once_each_in_order():
    codes = all_at_once({})
    assert pick(codes, "address") == ORDER.split()
    assert codes[-1]["t"] - 1 == pytest.approx(112, abs=1)


@pytest.mark.parametrize("seed", range(6))
def test_the_order_holds_with_every_sender_skewed(seed):
    rng = random.Random(seed)
    draw = [lambda: 0.8, lambda: 1.2, lambda: rng.choice([0.8, 1.2])]
    draw += [lambda: rng.uniform(0.8, 1.2)] * 3
    skews = {address: draw[seed]() for address in ORDER.split()}
    assert pick(all_at_once(skews), "address") == ORDER.split()


@pytest.mark.parametrize("seed", range(5))
def test_an_independent_model_agrees_on_who_wins(seed):
    rng = random.Random(seed)
    starts = {address: rng.choice([1000, 1500, 6000]) for address in rng.sample(ORDER.split(), 12)}
    theirs = simpy_line.run(
        starts, [(ms, "indication", address, [1] + [0] * 6) for address, ms in starts.items()]
    )
    stations = {it: {"address": it, "mile": 1, "indications": ["A"]} for it in starts}
    network = {
        "version": 1,
        "lines": {"east": {"profile": "uss-506", "office": "tower", "stations": stations}},
        "script": [change(ms / 1000, address, A=True) for address, ms in starts.items()],
    }
    ours = compose.run(compose.loads(network)).of("code")
    assert pick(ours, "steps") == [steps for _, steps in theirs]
    assert pick(ours, "t") == pytest.approx([ms / 1000 + 0.22 for ms, _ in theirs])


STATIONS = ["near", "mid", "far"]
# Whole seconds collide exactly, and the others within a relay delay, a step or a code.
TIMES = st.builds(
    lambda s, ms: s + ms / 1000, st.integers(0, 12), st.sampled_from([0, 0, 2, 5, 7, 100, 705, 800])
)
STARTS = st.builds(
    lambda verb, at, station, values: verb(at, station, **values),
    st.sampled_from([send, change]),
    TIMES,
    st.sampled_from(STATIONS),
    st.dictionaries(st.sampled_from(FUNCTIONS), st.booleans()),
)


@pytest.mark.parametrize("profile", PROFILES)
@given(
    script=st.lists(STARTS, min_size=4, max_size=30), skews=st.tuples(*[st.floats(0.8, 1.2)] * 4)
)
def test_on_a_sound_line_any_mix_of_starts_ends_in_agreement(profile, script, skews):
    units = [{"office": "tower"}, *({"station": name} for name in STATIONS)]
    faults = [fault("skew", **unit, factor=it) for unit, it in zip(units, skews, strict=True)]
    result = play(script, faults, profile=profile)

    def asked(verb):
        steps = sorted(script, key=lambda step: float(step["at"].split()[0]))
        last = {(it["station"], k): v for it in steps for k, v in it.get(verb, {}).items()}
        return {function for function, value in last.items() if value}

    assert standing(result, "control") == asked("send")
    assert standing(result, "indication") == asked("set")
    assert result.of("rejected") == []
