"""The reducer, held against the run that it tells of; and journals played through it."""

import json
from pathlib import Path

import pytest
import trio

import compose
from codeline.journal import Journal
from codeline.records import Relays
from compose.cli.panel.describe import setting_of
from compose.loading.loader import read_order
from compose.simulation.drive import in_this_process
from compose.simulation.run import Run
from office.panel import playback, tables
from office.panel.picture import Picture
from office.panel.scope import MOST_CODES, MOST_EDGES
from office.panel.source import PaceChange
from protocols.events import Indication, Link, Logged
from tests.helpers import PROFILES, change, codeline, document, fault, pick, send


def pictured(network, seconds, orders=()):
    """The run, and the state at its end."""
    network = compose.loads(network) if isinstance(network, dict) else compose.load(network)
    run, picture = Run(network, round(seconds * 1e6)), Picture(setting_of(network, "live"))
    run.hub.listeners.append(lambda record: picture.take([record]))
    for at, order in orders:
        run.take_order(round(at * 1e6), read_order(network, order))
    in_this_process(run)
    return run, picture.at(run.until_us)


@pytest.mark.parametrize("profile", PROFILES)
def test_a_code_tells_who_sent_it_and_who_dropped_out(profile):
    script = [change(1, "near", A=True), change(1, "far", B=True)]
    _, state = pictured(document(script, profile=profile), 30)
    first, second = state["codes"]["east"].values()
    by_state = {it["state"]: it for it in first["senders"]}
    winner, loser = by_state["sent"], by_state["dropped"]
    assert (first["outcome"], first["station"]) == ("whole", winner["node"])
    assert (second["outcome"], second["station"]) == ("whole", loser["node"])
    step = loser["step"]
    assert winner["steps"][: step - 1] == loser["steps"][: step - 1]
    assert first["steps"][step - 1] != loser["steps"][step - 1]


def test_a_code_grows_and_lights_its_lamp_and_a_start_is_stored_until_it_is_sent():
    net = document([send(1, "mid", A=True), send(1, "far")])
    _, state = pictured(net, 3)
    (code,) = state["codes"]["east"].values()
    assert (code["kind"], code["station"], code["outcome"]) == ("control", "mid", None)
    assert code["senders"][0]["steps"].startswith(code["steps"])
    assert len(code["edges"]) == len(code["steps"]) + 1
    assert state["office"]["lines"]["east"] == {"control": True, "indication": False}
    assert pick(state["office"]["stations"].values(), "start") == [False, True, True]
    _, state = pictured(net, 6)
    assert state["office"]["lines"]["east"] == {"control": False, "indication": True}
    assert pick(state["office"]["stations"].values(), "start") == [False, False, True]


def test_cancel_clears_a_start_that_could_never_be_sent():
    net = document(
        [send(2, "mid"), {"at": "2.1 s", "cancel": "east"}], [fault("short", 2.5, mile=1)]
    )
    assert pictured(net, 2.2)[1]["office"]["stations"]["mid"]["start"]
    _, state = pictured(net, 10)
    assert not state["office"]["stations"]["mid"]["start"]
    assert pick(state["codes"]["east"].values(), "outcome") == ["rejected"]


def test_a_code_that_a_dead_office_misses_is_lost_and_leaves_no_lamp_lit():
    _, state = pictured(
        document([change(1, "mid", A=True)], [fault("dead_unit", office="tower")]), 9
    )
    assert pick(state["codes"]["east"].values(), "outcome") == ["lost"]
    assert not any(state["office"]["lines"]["east"].values())
    assert state["field"]["stations"]["mid"]["stale"] == ["A"]


@pytest.mark.parametrize("seconds", [1.5, 3.5, 5.5, 7.5, 9.5, 11.5, 13.5, 15.5])
def test_faults_and_currents_are_those_of_the_run(seconds):
    faults = [
        fault("leakage", 1, 7, weather="sleet"),
        fault("open", 5, mile=5),
        fault("jitter", station="mid", name="shaky", probability=0.5, spread="10 ms"),
        {"kind": "shorted_capacitor", "phone": "hut"},
    ]
    orders = [
        (2, {"fault": fault("open", mile=3)}),
        (4, {"clear": "open-2"}),
        (6, {"fault": fault("open", mile=4.5)}),
        (8, {"phone": "hut", "hook": "off"}),
        (10, {"clear": "all"}),
        (11, {"fault": fault("swinging_open", mile=1, swing="1 s", gap="1 s")}),
    ]
    net = document(faults=faults, telephones={"hut": {"mile": 3}})
    run, state = pictured(net, seconds, orders)
    armed = {it.name: (it.on, it.fired) for it in run.faults.called("all")}
    assert {name: (it["on"], it["fired"]) for name, it in state["run"]["faults"].items()} == armed
    (line,) = run.hub.lines
    office_a, relays_a = line.circuit.solve(line.contacts)
    wanted = pytest.approx([it * 1e3 for it in (office_a, *relays_a)], abs=1e-4)
    assert state["line"]["now"]["east"]["currents"] == wanted


@pytest.mark.parametrize("connection", ["parallel", "series"])
def test_the_meters_follow_a_reversed_battery(connection):
    profile = {"like": "uss-506", "lock_out": "polarity"}
    swinging = fault("swinging_short", 0, 60, mile=5, swing="10 ms", gap="50 s")
    script, circuit = [change(2, "near", A=True)], {"connection": connection}
    run, state = pictured(document(script, [swinging], profile, circuit=circuit), 2.15)
    (line,) = run.hub.lines
    office_a, relays_a = line.circuit.solve(line.contacts, line.battery_reversed)
    assert max(relays_a) < -line.settings.pick_up_a
    wanted = pytest.approx([amperes * 1e3 for amperes in (office_a, *relays_a)], abs=1e-4)
    assert state["line"]["now"]["east"]["currents"] == wanted


@pytest.mark.parametrize("seconds", [100, 700])
def test_the_field_is_as_the_run_has_it(seconds):
    run, state = pictured("wilders", seconds)
    field, facts = state["field"], run.summary.railway.facts
    for name, row in field["signals"].items():
        assert row["aspect"] in facts("signal", name)
    for name, row in field["switches"].items():
        assert row["position"] in facts("switch", name)
    for name, occupied in field["tracks"].items():
        assert occupied == ("occupied" in facts("section", name))
    for name, row in field["trains"].items():
        assert row["state"] in facts("train", name)
    assert seconds > 100 or (field["trains"] and field["routes"] and any(field["tracks"].values()))
    for name, row in state["office"]["stations"].items():
        assert set(row["indications"]) == set(run.operator.functions.true(Indication, name))


def test_a_bridge_with_several_nodes_has_a_row_for_each_and_no_other():
    setting = setting_of(compose.load("demo"), "live")
    picture = Picture(setting._replace(network=setting.network | {"bridges": ["bus", "layout"]}))
    for node, state in ("bus 0", "up"), ("bus 1", "down"):
        picture.take([Link(None, node, state, None, at_us=1)])
    links = picture.at(1)["run"]["links"]
    assert pick(links.values(), "node", "up") == [
        ("layout", False),
        ("bus 0", True),
        ("bus 1", False),
    ]


@pytest.mark.parametrize(
    ("unit", "part"), [({"station": "far"}, "field"), ({"office": "tower"}, "office")]
)
def test_a_lost_host_is_down_and_its_stored_starts_are_gone(unit, part):
    work = {"set": {"B": True}} if part == "field" else {"send": {"A": True}}
    kill = {"kind": "kill", "lasting": "20 s", **unit}
    orders = [(1, {"station": "far", **work}), (1.5, {"fault": kill})]
    host = " ".join(*unit.items())
    lost = {"t": 1.5, "reason": "a fault has killed it"}
    assert pictured(document(), 1.4, orders[:1])[1][part]["stations"]["far"]["start"]

    _, state = pictured(document(), 10, orders)
    assert state["run"]["hosts"][host] == {"up": False, "restarts": 0, "lost": lost}
    assert not state[part]["stations"]["far"]["start"]

    run, state = pictured(document(), 90, orders)
    assert state["run"]["hosts"][host] == {"up": True, "restarts": 1, "lost": lost}
    assert state["run"]["hosts"].keys() == run.roster.as_json().keys()


def test_the_state_stays_small_however_long_the_run():
    _, state = pictured(document(traffic={"every": "2 s"}), 600)
    assert (len(state["edges"]["east"]), len(state["codes"]["east"])) == (MOST_EDGES, MOST_CODES)


async def test_a_seek_gives_the_state_that_playing_would(monkeypatch, autojump_clock, nursery):
    monkeypatch.setattr(playback, "_CHUNK_RECORDS", 97)
    network = compose.load("wilders")
    compose.run(network, until="400 s", journal="j")
    records, setting = list(Journal(Path("j"))), setting_of(network, "journal")
    played = playback.Playback(setting, records, playback.skim(records))
    assert played.clock().length == 400
    nursery.start_soon(played.read_ahead)  # so the first seek is to where it has not yet come

    def straight(t):
        picture = Picture(setting)
        picture.take(it for it in records if it.at_us <= round(t * 1e6))
        return picture.at(round(t * 1e6))

    for t in 300, 12.5, 13, 0, 400, 5, 399:
        assert (await played.change_pace(PaceChange(seek=t))).t == t
        assert tables.patch(played.state(), straight(t)) == {}
    await played.change_pace(PaceChange(seek=0))
    for edge in [it for it in records if type(it) is Relays][:60]:
        assert (await played.change_pace(PaceChange(step=True))).t == edge.at_us / 1e6
    await played.change_pace(PaceChange(paused=False, speed=100))
    with trio.move_on_after(10):
        await played.keep_up()
    assert played.clock()[:4] == (400, 100, True, "until")
    assert played.state() == straight(400) | {"run": straight(400)["run"] | {"points": {}}}


def test_view_serves_a_journal_with_its_drawings_and_takes_no_orders(panel):
    compose.run(compose.loads({"include": "wilders"}), until="200 s", journal="j")
    Path("cut").write_bytes(Path("j").read_bytes()[:-5])
    served = panel(view="cut")
    assert served.api("network")["mode"] == "journal"
    assert served.state()["field"]["trains"] == {}
    served.time(seek=60)
    assert list(served.state()["field"]["trains"]) == ["freight 91"]
    last = [it for it in Journal(Path("cut")) if type(it) in (Logged, Relays)][-1]
    clock = served.time(seek=1e9)
    assert (clock["t"], clock["ended"]) == (last.at_us / 1e6, "cut off")
    for name in "graph.svg", "pens.svg?plant=kouts&from=10&to=100":
        status, headers, data = served.ask(f"api/{name}")
        assert (status, headers.get_content_type()) == (200, "image/svg+xml")
        assert b"<svg" in data
    assert "kouts" in json.dumps(served.api("pens.svg?plant=kuots", status=400))
    assert "over" in json.dumps(served.api("orders", {"clear": "all"}, status=400))
    assert served.stop() == 0
    Path("text").write_text("hello")
    assert "not a codeline journal" in codeline("view", "text", status=2).stderr
