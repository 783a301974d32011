"""Against a real mosquitto, worked with its own command-line clients."""

import socket
import ssl
import subprocess
import sys
from pathlib import Path

import pytest
import trio

import compose
from codeline.bridges.mqtt.broker import Broker
from codeline.bridges.mqtt.entry import MqttEntry
from tests.codeline.bridges.board import Board, free_port, until
from tests.compose.live.mosquitto import MOSQUITTO, Mosquitto
from tests.helpers import codeline, needs, pick, wait_for, write

PASSWORD = "correct hörse"
PASSWORDS = "allow_anonymous false", "password_file passwords"
TLS = "cafile broker.pem", "certfile broker.pem", "keyfile broker.key"

pytestmark = [
    needs(MOSQUITTO, "mosquitto"),
    needs("mosquitto_pub", "mosquitto-clients"),
    needs("openssl", "openssl"),
]


@pytest.fixture
def broker():
    made = Mosquitto()
    yield made
    made.stop()


def certify(name):
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
    command += f" -subj /CN={name} -addext subjectAltName=IP:127.0.0.1"
    command += f" -keyout {name}.key -out {name}.pem"
    subprocess.run(command.split(), check=True, capture_output=True)


@pytest.fixture
def secrets(monkeypatch):
    certify("broker"), certify("other")
    subprocess.run(["mosquitto_passwd", "-c", "-b", "passwords", "kouts", PASSWORD], check=True)
    monkeypatch.setenv("RIGHT", PASSWORD)
    monkeypatch.setenv("WRONG", "wrong")


@pytest.mark.slow
def test_a_sensor_is_indicated_and_a_lever_throws_a_turnout_across_a_restart(up, broker):
    broker.start()
    broker.publish("sensor/lever1", "ACTIVE")
    broker.publish("sensor/start", "ACTIVE")
    run = up("mqtt-layout", "layout", port=broker.port)
    for number, (lever, turnout) in enumerate([("ACTIVE", "THROWN"), ("INACTIVE", "CLOSED")]):
        run.link_goes("up")
        for payload, lamp in ("INACTIVE", "OFF"), ("ACTIVE", "ON"), ("INACTIVE", "OFF"):
            broker.publish("sensor/1T", payload)
            run.shows("1TK", lamp == "ON")
            wait_for(lambda lamp=lamp: broker.read("light/lamp1T") == lamp)
        assert len(run.events("code", kind="control")) == number  # none from what was retained
        assert number == 0 or broker.read("turnout/1") == "THROWN"

        broker.publish("sensor/lever1", lever)
        broker.publish("sensor/start", "ACTIVE")
        wait_for(lambda turnout=turnout: broker.read("turnout/1") == turnout)
        wait_for(lambda number=number: len(run.events("code", kind="control")) > number)
        broker.stop()
        run.link_goes("down")
        run.shows("1TK")
        broker.start()
    assert pick(run.events("link"), "state")[:4] == ["up", "down", "up", "down"]
    run.end()


@pytest.mark.slow
def test_over_tls_with_a_password_which_is_shown_nowhere(up, broker, secrets):
    broker.start(*PASSWORDS, *TLS)
    keys = {"username": "kouts", "password_env": "RIGHT", "tls": {"ca": "broker.pem"}}
    run = up("mqtt-layout", "layout", port=broker.port, **keys)
    run.shows("1TK")
    login = "--cafile", "broker.pem", "-u", "kouts", "-P", PASSWORD
    broker.publish("sensor/1T", "INACTIVE", *login)
    run.shows("1TK", False)
    shown = str(run.links()) + run.end() + Path("j").read_text("latin-1")
    assert "correct" not in shown


@pytest.mark.parametrize(
    ("settings", "keys", "reason"),
    [
        (PASSWORDS, {"username": "kouts", "password_env": "WRONG"}, "refuses us (not authorized)"),
        (TLS, {"tls": {"ca": "other.pem"}}, "its certificate is not trusted"),
        (TLS, {"tls": {}}, "its certificate is not trusted"),
        (TLS, {}, "hung up without an answer"),
        (
            (*TLS, "allow_anonymous true", "require_certificate true"),
            {"tls": {"ca": "broker.pem", "certificate": "broker.pem", "key": "broker.key"}},
            "",
        ),
    ],
)
async def test_a_link_that_does_not_come_says_why(nursery, broker, secrets, settings, keys, reason):
    broker.start(*settings)
    board = connect(nursery, broker.port, **keys)
    await until(lambda: board.news)
    assert board.news[0]["up"] == (not reason)
    assert reason in board.news[0].get("reason", "")


def connect(nursery, port, **keys):
    pair = {"station": "s", "turnout": "1", "opposite": "N"}
    bindings = [pair | {"control": "R"}, pair | {"input": "R"}]
    bindings.append({"station": "s", "sensor": "A", "input": "A"})
    entry = MqttEntry(kind="mqtt", port=port, bindings=bindings, **keys)
    board = Board(entry)
    nursery.start_soon(Broker(entry, board).keep)
    return board


async def test_a_stale_command_and_our_own_echo_indicate_nothing(nursery, broker):
    broker.start()
    broker.publish("turnout/1", "CLOSED")
    board = connect(nursery, broker.port)
    board.happen("control", R=True)
    await until(lambda: board.news)
    wait_for(lambda: broker.read("turnout/1") == "THROWN")
    broker.publish("sensor/A", "ACTIVE")
    await until(lambda: board.orders)
    assert board.given() == [{"set": {"A": True}}]
    broker.publish("turnout/1", "THROWN")
    await until(lambda: board.orders)
    assert board.given() == [{"set": {"R": True, "N": False}}]


@pytest.mark.parametrize(
    "answer", [b"HTTP/1.1 400 No\r\n\r\n" * 9, b"\x20\x02\x00\x77", b"\x90\x00"]
)
async def test_a_server_that_is_no_broker_is_only_a_dead_link(nursery, answer):
    with socket.create_server(("127.0.0.1", 0)) as server:
        board = connect(nursery, server.getsockname()[1])
        with (await trio.to_thread.run_sync(server.accept))[0] as peer:
            peer.sendall(answer)
            peer.shutdown(socket.SHUT_WR)
            await until(lambda: board.news)
    assert not board.news[0]["up"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"username": "kouts", "password_env": "UNSET"}, "holds no password"),
        ({"tls": {"ca": "none.pem"}}, "none.pem: bridge 'layout': cannot read it"),
        ({"tls": {"ca": "passwords"}}, "this holds no certificate"),
        ({"tls": {"certificate": "broker.pem", "key": "other.key"}}, "not a certificate with its"),
    ],
)
@pytest.mark.slow
def test_what_could_never_work_stops_up_before_it_starts_but_not_run(secrets, keys, words):
    write({"include": "mqtt-layout", "bridges": {"layout": {"port": free_port(), **keys}}})
    assert words in codeline("up", "net.yaml", "--journal", "j", status=2).stderr
    assert not Path("j").exists()
    assert compose.run(compose.load("net.yaml")).ok


def certify_as_at_home(name):
    """An authority without key usage, and a broker's certificate from it, as most guides make."""
    key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
    Path("names").write_text(f"subjectAltName={name}")
    for command in (
        f"req -x509 {key} -days 2 -subj /CN=home -keyout ca.key -out ca.pem",
        f"req {key} -subj /CN=broker -keyout broker.key -out asked",
        "x509 -req -in asked -CA ca.pem -CAkey ca.key -set_serial 1 -extfile names -out broker.pem",
    ):
        subprocess.run(["openssl", *command.split()], check=True, capture_output=True)


@pytest.mark.parametrize(("name", "trusted"), [("IP:127.0.0.1", True), ("DNS:other", False)])
async def test_a_home_made_authority_is_trusted_and_the_brokers_name_is_still_checked(
    nursery, broker, monkeypatch, name, trusted
):
    usual = ssl.create_default_context

    def as_from_python_3_13(**keys):
        context = usual(**keys)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    if sys.version_info < (3, 13):
        monkeypatch.setattr(ssl, "create_default_context", as_from_python_3_13)
    certify_as_at_home(name)
    broker.start(*TLS, "allow_anonymous true")
    board = connect(nursery, broker.port, tls={"ca": "ca.pem"})
    await until(lambda: board.news)
    assert board.news[0]["up"] == trusted, board.news
    assert trusted or "mismatch" in board.news[0]["reason"]


async def test_a_broker_that_hangs_up_on_retained_messages_stays_down_and_says_why(nursery, broker):
    broker.start("allow_anonymous true", "retain_available false")
    board = connect(nursery, broker.port)
    board.happen("control", R=True)
    await until(lambda: Path("broker.log").read_text().count("New client connected") >= 3)
    assert [news["up"] for news in board.news] == [False]
    assert "may forbid retained messages" in board.news[0]["reason"]


async def test_messages_are_not_held_back_to_be_sent_together(nursery, broker, monkeypatch):
    broker.start()
    opened, usual = [], socket.create_connection

    def watched(*words, **keys):
        opened.append(usual(*words, **keys))
        return opened[-1]

    monkeypatch.setattr(socket, "create_connection", watched)
    board = connect(nursery, broker.port)
    await until(lambda: board.news)
    assert opened[0].getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("end", "state", "aspect"), [("terminate", "stopped", "Stop"), ("kill", "lost", "Approach")]
)
def test_a_clean_exit_puts_signals_to_stop_and_a_kill_leaves_a_will(
    broker, spawn, end, state, aspect
):
    broker.start()
    for section in "1T", "1MT":
        broker.publish(f"sensor/{section}", "INACTIVE")
    written = {
        "include": "bound-siding",
        "script": [{"at": "20 s", "station": "ash-west", "send": {"1RGZ": True}}],
        "bridges": {"layout": {"port": broker.port}},
    }
    process = spawn("up", write(written), "--speed", 10, "--no-panel")
    wait_for(lambda: broker.read("signalmast/1R") == "Approach; Lit; Unheld")
    assert broker.read("state", under="codeline") == "up"
    getattr(process, end)()
    process.communicate(timeout=60)
    wait_for(lambda: broker.read("state", under="codeline") == state)
    assert broker.read("signalmast/1R") == f"{aspect}; Lit; Unheld"
