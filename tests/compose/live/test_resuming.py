"""`codeline up --resume`, with real processes and real links."""

import os
import random
import re
import shlex
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest

import compose
from codeline.journal import Journal
from compose.live.driver import LiveRun
from compose.simulation.journaling import journaled as journal_of
from compose.simulation.run import Run
from tests.compose.live.mosquitto import MOSQUITTO
from tests.helpers import (
    COMMAND,
    ROOT,
    alive,
    codeline,
    document,
    journaled,
    needs,
    pick,
    reword_journal,
    status,
    wait_for,
    write,
)

pytestmark = pytest.mark.slow

RAILWAY = {
    "include": "two-sidings",
    "faults": [
        {"kind": "kill", "station": "ash.right", "from": "2 min", "lasting": "3 min"},
        {"kind": "open", "line": "main", "mile": 3, "from": "11 min", "lasting": "20 s"},
    ],
}


def start(spawn, *flags, net=None):
    """Bring a network up with the journal `j`, or resume that."""
    begin = [write(net), "--journal", "j"] if net else ["--resume", "j"]
    return spawn("up", *begin, "--no-panel", "--json", *flags)


def kill(up):
    children = up.children(recursive=True)
    up.kill()
    assert "Traceback" not in up.communicate()[1]
    wait_for(lambda: not alive(children))


def end(up):
    up.terminate()
    assert "Traceback" not in up.communicate()[1]
    assert up.returncode == 0
    assert compose.replay("j").ok


def test_killed_twenty_times_it_has_the_history_of_a_run_that_never_was(spawn):
    chance = random.Random(int(os.environ.get("SEED", "1")))
    never_killed = compose.run(compose.loads(RAILWAY), until="1 h", journal="whole")
    assert never_killed.ok
    whole, records = Path("whole").read_bytes(), list(Journal(Path("whole")))
    flags = "--until", "1h", "--speed", 10**6
    counts, size = [], 0
    for turn in range(20):
        up = start(spawn, *flags, net=None if turn else RAILWAY)
        size = max(size, 8000) + chance.randrange(len(whole) // 40)
        while not Path("j").exists() or Path("j").stat().st_size < size:
            assert up.poll() is None, up.communicate()
            time.sleep(0.0005)
        kill(up)
        size = Path("j").stat().st_size
        counts.append(len(list(Journal(Path("j")))))
        if turn % 4 == 3:  # as if the power had gone too
            Path("j").write_bytes(whole[: size - chance.randrange(500)] + bytes(turn * 50))
    codeline("up", "--resume", "j", "--no-panel", *flags)
    assert Path("j").read_bytes() == whole

    def within_a_code(count):
        names = [getattr(record, "event", "") for record in records[:count]]
        return names.count("sending") > names.count("sent") + names.count("dropout")

    assert max(counts) < len(records)
    assert any(map(within_a_code, counts))
    assert any(records[count - 1].at_us == records[count].at_us for count in counts)


def test_a_journal_in_use_is_refused_and_goes_on_after_ctrl_c(spawn):
    up = start(spawn, "--speed", 20, net=document())
    wait_for(lambda: Path("j").exists() and "stations" in (status() or [{}])[0])
    codeline("send", "far", "A")
    wait_for(lambda: journaled("control"))
    assert "in use" in codeline("up", "--resume", "j", status=2).stderr
    assert "in use" in codeline("run", "demo", "--journal", "j", "--overwrite", status=2).stderr
    up.send_signal(signal.SIGINT)
    up.communicate()
    stopped_s = list(Journal(Path("j")))[-1].at_us / 1e6

    up = start(spawn, "--speed", 20)
    now = wait_for(lambda: [each for each in status() if "stations" in each])[0]
    assert now["t"] >= stopped_s
    assert now["stations"]["far"]["levers"] == ["A"]
    assert "in use" in codeline("up", "--resume", "j", status=2).stderr
    codeline("send", "far", "A=false")
    wait_for(lambda: pick(journaled("control"), "value") == [True, False])
    end(up)


def test_a_lost_process_comes_back_and_a_later_restart_begins_afresh(spawn):
    def kill_mid():
        pids = wait_for(lambda: [each["processes"] for each in status() if "processes" in each])
        os.kill(pids[0]["hut"], signal.SIGKILL)

    def states():
        return pick(journaled("host"), "state")

    hosts = {"hosts": {"hut": {"stations": ["mid"], "restart_after": "10 s"}}}
    up = start(spawn, net=document(traffic={"every": "1 s"}) | hosts)
    wait_for(lambda: journaled("input"))
    kill_mid()
    wait_for(states)
    kill(up)
    up = start(spawn, "--speed", 5)
    wait_for(lambda: states() == ["down", "up"])
    kill_mid()
    wait_for(lambda: states() == ["down", "up"] * 2)
    heard = len(journaled("indication"))
    wait_for(lambda: len(journaled("indication")) > heard + 2)
    end(up)


def test_an_external_host_joins_again(spawn):
    with socket.create_server(("127.0.0.1", 0)) as free:
        url = f"tcp://127.0.0.1:{free.getsockname()[1]}"
    hosts = {"name": "net", "hosts": {"hut": {"stations": ["far"], "external": True}}}
    compose.run(compose.load(write(document() | hosts)), until="5 s", journal="j")
    spawn("node", "net.yaml", "hut", "--hub", url)
    up = start(spawn, "--listen", url, "--speed", 10)
    wait_for(lambda: pick(journaled("host"), "state") == ["down", "up"])
    codeline("send", "far", "A")
    wait_for(lambda: journaled("control"))
    end(up)


def test_a_real_unit_is_heard_again(spawn):
    net = document()
    net["lines"]["east"]["stations"]["mid"]["gateway"] = {"port": "stand-in"}
    unit = spawn("unit", "--address", 357, "--link", "stand-in", "--every", "4s", "--json")
    unit.stdout.readline()
    up = start(spawn, net=net)
    wait_for(lambda: journaled("code"))
    kill(up)
    heard = len(journaled("code"))
    up = start(spawn)
    wait_for(lambda: len(journaled("code")) > heard)
    assert pick(journaled("link"), "state")[:3] == ["up", "down", "up"]
    end(up)


def on_the_broker(name, broker):
    return {"include": name, "script": None, "bridges": {"layout": {"port": broker.port}}}


@needs(MOSQUITTO, "mosquitto")
@needs("mosquitto_pub", "mosquitto-clients")
def test_a_layout_is_unheard_until_it_is_heard_again(spawn, broker):
    for section in "WT", "1T", "1MT", "3T", "ET":
        broker.publish(f"sensor/{section}", "INACTIVE")
    up = start(spawn, "--speed", 10, net=on_the_broker("bound-siding", broker))
    wait_for(lambda: journaled("throw"))
    codeline("send", "ash-west", "1NWZ", "1RGZ")
    wait_for(lambda: not broker.read("signalmast/1R").startswith("Stop"))
    kill(up)
    before = len(list(compose.read_log("j")))
    broker.publish("sensor/1T", "ACTIVE")  # a train has come meanwhile

    up = start(spawn, "--speed", 10)
    wait_for(lambda: broker.read("signalmast/1R").startswith("Stop"))
    wait_for(lambda: "occupied" in pick(journaled("detector"), "state"))
    end(up)
    after = list(compose.read_log("j"))[before:]
    told = [
        event.get("state") or event["aspect"]
        for event in after
        if event["event"] == "link"
        or (event["event"], event.get("section")) == ("detector", "1T")
        or (event["event"], event.get("signal")) == ("aspect", "1R")
    ]
    assert told == ["down", "unheard", "stop", "up", "occupied"]


@needs(MOSQUITTO, "mosquitto")
@needs("mosquitto_pub", "mosquitto-clients")
def test_a_bridge_shows_what_stands_and_restricts_what_it_cannot_hear(spawn, broker):
    broker.publish("sensor/1N", "ACTIVE")
    up = start(spawn, "--speed", 10, net=on_the_broker("mqtt-layout", broker))
    wait_for(lambda: journaled("link"))
    codeline("send", "siding", "1R")
    wait_for(lambda: broker.read("light/lamp1N") == "ON" and journaled("control"))
    kill(up)
    broker.stop()
    broker.start()  # and it has forgotten everything
    up = start(spawn, "--speed", 10)
    assert broker.read("turnout/1") == "THROWN"
    wait_for(lambda: broker.read("light/lamp1N") == "OFF")
    end(up)


def test_the_way_forward_from_a_history_that_differs_works():
    compose.run(compose.load("demo"), until="20 s", journal="j")
    reword_journal("333 ms", "334 ms")
    assert "replay j --journal NEW" in codeline("up", "--resume", "j", status=2).stderr
    codeline("replay", "j", "--journal", "NEW", status=1)
    codeline("up", "--resume", "NEW", "--no-panel", "--until", "21 s")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [([], "no network is given"), (["demo", "--resume", "j"], "Leave out demo")],
)
def test_it_takes_a_network_or_a_journal(arguments, words):
    assert words in codeline("up", *arguments, status=2).stderr


def test_the_journal_is_synced_as_the_run_goes_and_at_its_end(monkeypatch):
    sizes, fsync = [], os.fsync

    def note(file):
        if os.path.samestat(os.fstat(file), Path("j").stat()):
            sizes.append(os.fstat(file).st_size)
        fsync(file)

    monkeypatch.setattr(os, "fsync", note)
    run = Run(compose.loads(document(traffic={"every": "200 ms"})), 3_500_000)
    with journal_of(run, Path("j")) as writer:
        LiveRun(run, 1, lambda _: None, lambda: None, journal=writer).drive()
    assert len(set(sizes)) >= 4
    assert sizes[-1] == Path("j").stat().st_size


def test_the_kiosks_command_starts_the_network_and_then_resumes_it():
    unit = (ROOT / "docs/guides/codeline-kiosk.service").read_text().replace("\\\n", " ")
    command = shlex.split(re.search("^ExecStart=(.*)", unit, re.MULTILINE)[1].replace("$$", "$"))
    for until_s in 1, 2:
        # The last --port counts, and a test cannot count on the kiosk's being free.
        write(f'#!/bin/sh\nexec {shlex.join(COMMAND)} "$@" --port 0 --until {until_s}s', "program")
        Path("program").chmod(0o755)
        names = os.environ | {"CODELINE": "./program", "NETWORK": "wilders-day"}
        done = subprocess.run(command, env=names, capture_output=True, text=True, check=True)
    assert "going on from 0:00:01.0" in done.stderr
    assert list(Journal(Path("kiosk.journal")))[-1].at_us == 2 * 10**6


def test_up_with_a_journal_that_exists_points_to_resume_and_keeps_it():
    Path("j").write_bytes(b"yesterday")
    assert "`codeline up --resume j`" in codeline("up", "demo", "--journal", "j", status=2).stderr
    assert Path("j").read_bytes() == b"yesterday"
