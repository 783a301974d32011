"""What `check` and `up` say of bindings."""

import pytest

import compose
from compose.analysis.bindings import cautions
from tests.helpers import codeline, document, json_lines, write


def bound(*bindings, controls=("2LG",), indications=("1TK",)):
    station = {"address": 234, "mile": 6, "controls": controls, "indications": indications}
    rows = [{"sensor": n, "station": "s", **binding} for n, binding in enumerate(bindings)]
    return document(stations={"s": station}) | {
        "bridges": {"layout": {"kind": "mqtt", "bindings": rows}}
    }


def test_a_control_of_a_plant_draws_a_warning_from_check_and_up_and_a_lamp_does_not():
    bindings = [
        {"bit": 1, "station": "crossovers", "control": "25RWZ", "opposite": "25NWZ"},
        {"bit": 2, "station": "crossovers", "lamp": "25RWK"},
    ]
    bridge = {"kind": "cmri", "port": "unplugged", "bindings": bindings}
    net = write({"include": "wilders", "script": None, "bridges": {"layout": bridge}})
    up = codeline("up", net, "--no-panel", "--until", "1 s")
    for printed in codeline("check", net).stdout, up.stderr:
        (warning,) = (line for line in printed.splitlines() if "bypasses the locking" in line)
        assert warning.startswith("warning: bridge 'layout': control '25RWZ' of 'crossovers'")
    assert "the link to layout is down: there is no such port" in up.stdout


def test_check_lists_every_binding_with_its_dead_state_and_warns_where_it_guessed():
    inputs = ["1TK", "BLK3", "B1", "MainOcc"]
    net = write(
        bound(
            *({"input": name} for name in inputs),
            {"input": "B2", "dead": True},
            {"lever": "1R", "opposite": "1N"},
            {"control": "1R"},
            {"button": "start"},
            controls=["1N", "1R"],
            indications=[*inputs, "B2"],
        )
    )
    records = json_lines(codeline("check", net, "--json").stdout)
    assert [(row["dead"], row["basis"]) for row in records if row["event"] == "binding"] == [
        ({"1TK": True}, "custom"),
        ({"BLK3": True}, "guessed"),
        ({"B1": False}, "guessed"),
        ({"MainOcc": True}, "guessed"),
        ({"B2": True}, "given"),
        ({"1R": "hold", "1N": "hold"}, "custom"),
        ({"1R": "hold"}, None),
        ({}, None),
    ]
    warnings = [row["message"] for row in records if row["event"] == "warning" and "bridge" in row]
    assert [warning.split("'")[3] for warning in warnings] == inputs[1:]
    assert "its track will show clear" in warnings[1]
    lines = codeline("check", net).stdout.splitlines()
    assert [line for line in lines if "'layout'" in line] == [f"warning: {w}" for w in warnings]
    rows = [" ".join(line.split()) for line in lines if "track/sensor/" in line]
    assert (len(rows), rows[2]) == (8, "track/sensor/2 in input B1 of s false guessed")


@pytest.mark.parametrize(
    ("levers", "others", "doubtful"),
    [
        (["1R", "4R", "YELLOW", "T1"], ["4N"], True),
        (["3R", "5R", "6R", "8LGZ", "MC"], ["3N", "5L"], False),
    ],
)
def test_a_lever_that_may_be_a_signal_or_a_switch_is_a_guess(levers, others, doubtful):
    written = bound(*({"lever": name} for name in levers), controls=[*levers, *others])
    warned = [caution.message.split("'")[1] for caution in cautions(compose.loads(written))]
    assert warned == (levers if doubtful else [])


@pytest.mark.parametrize("name", ["mqtt-layout", "cmri-panel", "cmri-node", "genisys-unit"])
def test_a_shipped_network_draws_no_warning(name):
    assert not list(cautions(compose.load(name)))
