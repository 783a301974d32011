"""Processes that really die or freeze."""

import psutil
import pytest

import compose
from tests.compose.processes.soak import soak
from tests.helpers import (
    alive,
    codeline,
    document,
    journaled,
    pick,
    reword_journal,
    status,
    wait_for,
    write,
)


def bring_up(spawn, **more):
    up = spawn("up", write(document() | more), "--no-panel", "--speed", 10, "--journal", "j")
    (network,) = wait_for(status)
    return up, {name: psutil.Process(pid) for name, pid in network["processes"].items()}


@pytest.mark.parametrize(
    ("deed", "reason"),
    [
        (psutil.Process.kill, "its process ended by signal 9"),
        pytest.param(psutil.Process.suspend, "its process is frozen", marks=pytest.mark.slow),
    ],
)
def test_a_lost_process_is_replaced_and_the_run_replays(spawn, deed, reason):
    up, processes = bring_up(spawn)
    deed(processes["station mid"])
    codeline("set", "mid", "A")
    wait_for(lambda: journaled("indication") and len(journaled("host")) == 2)
    assert pick(journaled("host"), "host", "state", "reason") == [
        ("station mid", "down", reason),
        ("station mid", "up", None),
    ]
    wait_for(lambda: "station mid" in status()[0]["processes"])
    assert set(processes.values()) - set(alive(processes.values())) == {processes["station mid"]}
    up.terminate()
    assert "hosts lost: station mid 1" in up.communicate(timeout=30)[0]
    assert up.returncode == 0
    assert compose.replay("j").events == list(compose.read_log("j"))


def test_a_host_that_is_never_restarted_stays_a_dead_unit(spawn):
    _, processes = bring_up(spawn, hosts={"hut": {"stations": ["mid"], "restart": "never"}})
    processes["hut"].kill()
    wait_for(lambda: journaled("host"))
    codeline("send", "mid", "A")
    codeline("send", "far", "A")
    wait_for(lambda: journaled("no_answer") and journaled("control"))
    assert pick(journaled("control"), "station") == ["far"]
    assert "hut is down: its process ended by signal 9" in codeline("ps").stdout


def test_the_kill_fault_ends_the_process_itself(spawn):
    _, processes = bring_up(spawn)
    codeline("fault", "kill", "office=tower")
    wait_for(lambda: not alive([processes["office tower"]]))
    wait_for(lambda: len(journaled("received")) == 3)


def test_a_run_that_loses_a_process_says_so_and_goes_on(spawn):
    busy = write(document(traffic={"every": "2 s"}))
    run = spawn("run", busy, "--until", "1000 h", "--journal", "j")
    wait_for(lambda: journaled("code"))
    run.children()[0].children()[0].kill()
    wait_for(lambda: len(journaled("host")) == 2)
    run.terminate()
    assert "was lost, and the run went on" in run.communicate(timeout=30)[1]
    assert compose.replay("j").ok


def test_a_journal_with_news_of_an_unknown_host_is_called_damaged(spawn):
    up, processes = bring_up(spawn)
    processes["station mid"].kill()
    wait_for(lambda: journaled("host"))
    up.terminate()
    up.wait(30)
    reword_journal("station mid", "station mad")
    assert "the journal is damaged" in codeline("replay", "j", status=2).stderr


@pytest.mark.slow
def test_a_short_soak():
    soak(10, seed=1)
