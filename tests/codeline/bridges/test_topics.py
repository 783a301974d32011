import pytest

from codeline.bridges.mqtt.entry import MqttEntry
from codeline.bridges.mqtt.topics import Topics
from tests.codeline.bridges.board import Board

TURNOUT, SENSOR = "track/turnout/1", "track/sensor/1"


def connect(*rows, prefix=""):
    entry = MqttEntry(kind="mqtt", prefix=prefix, bindings=[{"station": "s", **it} for it in rows])
    board = Board(entry)
    board.given()
    return board, Topics(entry, board)


@pytest.mark.parametrize("prefix", ["", "/trains/"])
def test_topics_and_payloads_are_jmri_s(prefix):
    board, topics = connect(
        {"turnout": "yard/1", "control": "R", "opposite": "N"},
        {"turnout": "2", "lamp": "R", "opposite": "N"},
        {"light": "Süd 3", "control": "G"},
        {"sensor": "4", "lamp": "T", "topic": "own/4"},
        prefix=prefix,
    )
    assert topics.afresh() == [
        (f"{prefix}track/turnout/2", b"INCONSISTENT"),
        (f"{prefix}track/light/Süd 3", b"OFF"),
        (f"{prefix}own/4", b"INACTIVE"),
    ]
    board.happen("control", R=True, G=True)
    board.happen("indication", N=True, T=True)
    news = topics.news()
    assert news[0] == (f"{prefix}track/turnout/yard/1", b"THROWN")
    assert [payload for _, payload in news[1:]] == [b"ON", b"CLOSED", b"ACTIVE"]


def test_retained_levers_and_buttons_move_nothing():
    board, topics = connect({"turnout": "1", "lever": "1R"})
    topics.hear(TURNOUT, b"THROWN", retained=True)
    assert board.given() == []
    topics.hear(TURNOUT, b"THROWN", retained=False)
    assert board.given() == [{"send": {"1R": True}}]

    board, topics = connect({"sensor": "1", "button": "start"})
    topics.hear(SENSOR, b"INACTIVE", retained=True)
    topics.hear(SENSOR, b"ACTIVE", retained=True)
    assert board.given() == []


def test_a_retained_sensor_is_believed_and_an_unknown_one_is_restrictive():
    board, topics = connect({"sensor": "1", "input": "1T"})
    topics.hear(SENSOR, b"INACTIVE", retained=True)
    for payload in b"UNKNOWN", b"inactive\r\n", b"\xff\xfe":
        topics.hear(SENSOR, payload, retained=False)
    assert [it["set"]["1T"] for it in board.given()] == [False, True, False, True]
    assert board.links()["b"]["dropped"] == {"unknown payload": 1}


def test_our_own_command_is_no_proof_that_the_turnout_has_moved():
    pair = {"turnout": "1", "opposite": "N"}
    board, topics = connect(pair | {"control": "R"}, pair | {"input": "R"})
    topics.afresh()
    topics.hear(TURNOUT, b"CLOSED", retained=True)
    board.happen("control", R=True)
    assert topics.news() == [(TURNOUT, b"THROWN")]
    topics.hear(TURNOUT, b"THROWN", retained=False)
    assert board.given() == []
    topics.hear(TURNOUT, b"THROWN", retained=False)
    assert board.given() == [{"set": {"R": True, "N": False}}]

    board.up(), board.down("gone"), board.up(), board.given()
    assert topics.afresh() == [(TURNOUT, b"THROWN")]
    topics.hear(TURNOUT, b"THROWN", retained=True)  # as the layout itself last said
    assert board.given() == [{"set": {"R": True, "N": False}}]
