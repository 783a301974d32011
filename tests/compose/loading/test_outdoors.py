import random

import pytest

import compose
from compose.analysis.bindings import cautions
from tests.codeline.bridges.wired_layout import siding
from tests.helpers import document, problems

TURNOUT, MAST = {"turnout": "1", "switch": "1"}, {"mast": "1R", "signal": "1R"}
LAMP = {"light": "1", "signal": "1R", "shows": "red"}


def bound(*bindings, **keys):
    return siding(bindings=bindings, **keys)


def second(kind, binding, **keys):
    written = bound(TURNOUT)
    written["bridges"]["b"] = {"kind": kind, "bindings": [binding], **keys}
    return written


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (bound({"sensor": "1", "section": "1TT"}), "unknown section '1TT'"),
        (bound(TURNOUT | {"switch": "7"}), "unknown switch '7'"),
        (bound(MAST | {"signal": "1RR"}), "Did you mean '1R'?"),
        (bound(TURNOUT, TURNOUT | {"switch": "3"}), "switch 3 goes to the same place as switch 1"),
        (bound(TURNOUT, {"turnout": "1", "station": "ash-west", "control": "1RWZ"}), "one owner"),
        (second("mqtt", TURNOUT | {"switch": "3"}), "one owner"),
        (second("genisys", {"bit": 1, "section": "1T"}, role="master", port="x"), "MQTT or C/MRI"),
        (second("cmri", {"bit": 25, "section": "1T"}, port="x"), "has 24 inputs"),
        (second("cmri", {"bit": 1, "signal": "1R"}, port="x"), "Add 'shows'"),
        (bound(MAST, aspects={"stop": "S", "clear": "C"}), "can show restricting, approach, for"),
        (bound(MAST | {"aspects": {"stop": "a;b"}}), "semicolon"),
        (bound(MAST | {"aspects": {"stpo": "S"}}), "Did you mean 'stop'?"),
        (bound({"mast": "1", "section": "1T"}), "Bind it to a 'signal'"),
        (bound({"sensor": "1", "switch": "1"}), "Add 'detects'"),
        (bound(LAMP | {"head": 3}), "has no head 3"),
        (bound(TURNOUT | {"shows": "red"}), "'shows' is for a signal"),
        (bound(TURNOUT | {"station": "ash-west"}), "Take out 'station'"),
        (bound({"sensor": "1", "section": "1T", "dead": False}), "'dead' is for an input"),
        (bound({"sensor": "1", "input": "1TK"}), "'station' is missing"),
        (bound(TURNOUT, topics={"turnout": "points"}), "Put {name} in it"),
        (bound(TURNOUT, watch="track/turnout/1"), "the topic of a last will"),
        (
            document() | {"bridges": {"b": {"kind": "mqtt", "bindings": [TURNOUT]}}},
            "needs a railway",
        ),
    ],
)
def test_a_bad_binding_is_named_with_its_line(written, words):
    (problem,) = problems(written)
    assert words in problem
    assert problem.startswith("net.yaml:")


def test_check_warns_of_a_turnout_with_no_detector_and_of_trains_that_up_will_refuse():
    written = bound(TURNOUT, {"sensor": "1", "section": "WT"})
    written["railway"] = {"timetable": {"7": {"at": "0 s", "from": "west", "to": "east"}}}
    turnout, train = map(str, cautions(compose.loads(written)))
    assert "section '1T', which has no detector" in turnout
    assert "will refuse train '7'" in train
    assert list(cautions(compose.load("bound-siding"))) == []


def test_check_warns_of_a_bound_signal_that_leads_over_what_is_not_bound():
    sensors = {name: {"sensor": name, "section": name} for name in ("1T", "1MT")}
    track, switch = map(str, cautions(compose.loads(bound(MAST, sensors["1T"]))))
    assert "no detector: 1MT. These signals can clear with a real train there: 1R." in track
    assert "switches that are not bound: 1." in switch
    assert list(cautions(compose.loads(bound(MAST, TURNOUT, *sensors.values())))) == []


def test_check_warns_of_an_automatic_signal_whose_block_has_no_detector():
    bindings = [{"mast": "1", "signal": "5R"}, {"sensor": "1", "section": "A"}]
    written = {
        "version": 1,
        "railway": {
            "track": [
                {"from": "west", "to": "middle", "length": "1 mi", "section": "A"},
                {"from": "middle", "to": "east", "length": "1 mi", "section": "B"},
            ],
            "ends": {"west": "open", "east": "open"},
            "signals": {"5R": {"at": "middle"}},
        },
        "bridges": {"layout": {"kind": "mqtt", "bindings": bindings}},
    }
    (warning,) = map(str, cautions(compose.loads(written)))
    assert "no detector: B." in warning and "5R" in warning


def test_check_warns_of_a_mast_that_cannot_tell_an_aspect_from_stop():
    names = {"stop": "Clear", "restricting": "R", "approach": "A", "clear": "Clear"}
    (warning,) = map(str, cautions(compose.loads(bound(MAST, aspects=names))))
    assert "is sent 'Clear' for clear as well as for stop" in warning
    assert list(cautions(compose.loads(bound(MAST, aspects=names | {"stop": "S"})))) == []


def test_check_warns_of_lamps_that_cannot_tell_an_aspect_from_stop():
    upper = [LAMP | {"light": colour, "shows": colour} for colour in ("red", "yellow", "green")]
    (warning,) = map(str, cautions(compose.loads(bound(*upper))))
    assert "signal '1R' look the same for restricting as for stop" in warning
    assert list(cautions(compose.loads(bound(*upper, LAMP | {"head": 2})))) == []


@pytest.mark.parametrize("name", ["two-sidings", "wilders", "aulon"])
def test_no_signal_ever_shows_an_aspect_that_check_did_not_ask_a_name_for(name):
    meddling = {"every": "15 s", "to": "30 min"}
    network = compose.loads({"include": name, "railway": {"meddling": meddling}})
    shown = compose.run(network, until="30 min", seed=random.Random(name).randrange(999)).of(
        "aspect"
    )
    assert len({event["aspect"] for event in shown}) > 2
    assert [
        it for it in shown if it["aspect"] not in {"dark", *network.repertoire[it["signal"]]}
    ] == []
