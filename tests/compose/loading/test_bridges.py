import pytest

import compose
from tests.helpers import codeline, document, problems

SENSOR = {"sensor": "1", "station": "mid"}
BIT = {"bit": 1, "station": "mid"}
REAL = {"port": "adapter"}


def mqtt(*bindings, **keys):
    bindings = bindings or [SENSOR | {"input": "A"}]
    return document() | {"bridges": {"b": {"kind": "mqtt", "bindings": bindings, **keys}}}


def cmri(*bindings, **keys):
    return mqtt(*bindings or [BIT | {"input": "A"}], **{"kind": "cmri", "port": "x"} | keys)


def wilders(**binding):
    return {"include": "wilders", "bridges": mqtt({"sensor": "1", **binding})["bridges"]}


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (mqtt(kind="mqqt"), "Did you mean 'mqtt'?"),
        (document() | {"bridges": {"b": {"port": "x"}}}, "such as 'kind: mqtt'"),
        (document() | {"bridges": {"b": {"kind": "mqtt"}}}, "'bindings' is missing"),
        (mqtt(SENSOR), "nothing is bound"),
        (mqtt(SENSOR | {"input": "A", "lamp": "A"}), "this binds 'lamp' and 'input'"),
        (mqtt(SENSOR | {"input": "A", "light": "1"}), "one of turnout, sensor, light and mast"),
        (mqtt(SENSOR | {"input": "A", "station": "mod"}), "Did you mean 'mid'?"),
        (mqtt(SENSOR | {"input": "A", "opposite": "Z"}), "has no indication 'Z'"),
        (mqtt(SENSOR | {"lamp": "A", "dead": True}), "'dead' is for an input or a lever"),
        (mqtt(SENSOR | {"input": "A", "dead": "hlod"}), "Did you mean 'hold'?"),
        (mqtt(SENSOR | {"lamp": "A"}, SENSOR | {"lamp": "B"}), "goes to the same place as 'A'"),
        (mqtt(SENSOR | {"input": "A"}, SENSOR | {"input": "A"}), "the input 'A' is bound twice"),
        (mqtt(SENSOR | {"input": "A", "sensor": "a+b"}), "wildcard"),
        (mqtt(prefix="trains/#"), "wildcard"),
        (mqtt(prefix="$SYS/"), "kept for the broker"),
        (mqtt(password_env="P"), "Add 'username'"),
        (cmri(port=None), "Add 'port', 'connect' or 'listen'"),
        (cmri(listen=9007), "both 'port' and 'listen'"),
        (cmri(port=None, connect="127.0.0.1"), "Write HOST:PORT"),
        (cmri(BIT | {"input": "A", "bit": 25}), "node 0 has 24 inputs"),
        (cmri(BIT | {"lamp": "A", "bit": 25}, role="node"), "node 0 has 24 inputs"),
        (cmri(nodes=[{"address": 0, "type": "susic"}]), "needs its cards listed"),
        (cmri(nodes=[{"address": 3}]), "nothing is bound to node 3"),
        (cmri(BIT | {"lever": "A"}) | document(gateway=REAL), "'tower' is a real unit"),
        (cmri(**REAL) | document(gateway=REAL), "used by a gateway too"),
        (wilders(station="crossovers", input="26TK"), "worked by its plant"),
        (wilders(station="crossovers", lever="25RWK"), "It is one of its indications"),
        (wilders(station="kouts-signals", button="cancel"), "worked by direct wire"),
    ],
)
def test_a_wrong_bridge_is_refused_with_its_place(written, words):
    (problem,) = problems(written)
    assert problem.startswith("net.yaml:")
    assert words in problem


@pytest.mark.parametrize(
    "keys",
    [
        {"password": "hunter2"},
        {"username": "u", "password_env": "hunter2"},
        {"host": "mqtt://u:hunter2@127.0.0.1"},
    ],
)
def test_a_password_written_in_the_file_is_refused_and_not_repeated(keys):
    (problem,) = problems(mqtt(**keys))
    assert "hunter2" not in problem


def test_the_levers_of_a_direct_station_can_be_bound():
    assert compose.loads(wilders(station="kouts-crossovers", lever="5RWZ")).bridges


def test_run_goes_on_without_bridges_and_says_so():
    assert "goes on without layout" in codeline("run", "mqtt-layout", "--single-process").stderr
