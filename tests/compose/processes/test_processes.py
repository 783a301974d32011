"""Networks as real processes, worked through the command line."""

import os
import signal
from pathlib import Path

import pytest

import compose
from codeline.journal import Journal
from tests.helpers import (
    ROOT,
    alive,
    codeline,
    document,
    journaled,
    json_lines,
    pick,
    reword_journal,
    status,
    wait_for,
    write,
)

TWO_OFFICES = ROOT / "tests/fixtures/format-1.yaml"


def test_one_seed_gives_one_log_however_it_is_run():
    flags = "--until", "90 s", "--seed", 7, "--journal"
    codeline("run", TWO_OFFICES, *flags, "processes")
    codeline("run", TWO_OFFICES, "--single-process", *flags, "single")
    codeline("up", TWO_OFFICES, "--speed", 30, *flags, "up")
    codeline("replay", "up", "--journal", "replay")
    names = "processes", "single", "up", "replay"
    (log,) = {codeline("log", name, "--json").stdout for name in names}
    events = set(pick(json_lines(log), "event"))
    assert events >= {"code", "control", "indication", "rejected", "fault", "dropout", "no_answer"}


@pytest.mark.slow
def test_a_journal_replays_without_the_files_it_came_from():
    write("like: uss-506\nshort: 120 ms", "ours.yaml")
    write({"include": "demo", "lines": {"east": {"profile": "ours.yaml"}}})
    codeline("run", "net.yaml", "--single-process", "--journal", "j")
    Path("ours.yaml").unlink()
    Path("net.yaml").unlink()
    assert "matches" in codeline("replay", "j").stdout
    write(codeline("export", "network", "j").stdout)
    assert compose.run(compose.load("net.yaml")).events == list(compose.read_log("j"))


def test_a_replay_that_differs_says_where():
    compose.run(compose.load("demo"), journal="j")
    reword_journal("333 ms", "334 ms")
    assert "differs" in codeline("replay", "j", status=1).stderr


def test_up_draws_each_code_with_its_meaning_in_real_time():
    out = codeline("up", "wilders", "--until", "4.5 s").stdout
    assert "6 processes" in out
    assert "control    kouts > crossovers (234): 25NWZ 27NWZ" in out
    assert "▁▁▁▔▔▔▁▁▁▔▔▔▁▔▁▔▁▁▁▔▁▁▁▔▁▔▔▔  LLLLSSSSLSLSSL" in out
    assert "behind the wall clock" in out


@pytest.mark.slow
def test_a_network_that_is_up_takes_orders_and_its_journal_replays(spawn):
    up = spawn("up", write(document()), "--speed", 10, "--journal", "j")
    (network,) = wait_for(status)
    hosts = {host.pid for server in up.children() for host in server.children()}
    assert set(network["processes"].values()) == {up.pid, *hosts}
    assert len(hosts) == 4
    assert network["panel"]["pid"] in [it.pid for it in up.children()]

    codeline("send", "mid", "A", "B=true", "C=false")
    codeline("set", "far", "E=true")
    codeline("cancel", "east")
    assert "Did you mean 'mid'?" in codeline("send", "mdi", status=2).stderr
    assert "not true or false" in codeline("set", "mid", "A=perhaps", status=2).stderr
    wait_for(lambda: status()[0]["stations"]["far"]["indications"] == ["E"])
    assert status()[0]["stations"]["mid"]["controls"] == ["A", "B"]
    assert "A B" in codeline("ps").stdout

    codeline("down")
    assert up.wait(30) == 0
    assert status() == []
    assert "no network is up" in codeline("send", "mid", status=2).stderr
    codeline("replay", "j", "--journal", "again")
    assert codeline("log", "j", "--json").stdout == codeline("log", "again", "--json").stdout


@pytest.mark.slow
def test_with_two_networks_up_an_order_must_say_which(spawn):
    spawn("up", "demo")
    spawn("up", write(document()))
    wait_for(lambda: len(status()) == 2)
    assert "--net" in codeline("down", status=2).stderr
    codeline("down", "demo")
    assert pick(status(), "network") == ["net"]


@pytest.mark.parametrize("command", [["up", "--speed", 5], ["run", "--until", "1000 h"]])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.slow
def test_however_the_launcher_ends_no_process_is_left_and_the_journal_reads(spawn, command, number):
    launcher = spawn(*command, write(document(traffic={"every": "2 s"})), "--journal", "j")
    wait_for(lambda: journaled("code"))
    everyone = [launcher, *launcher.children(recursive=True)]
    assert len(everyone) == (7 if command[0] == "up" else 6)

    # A terminal sends Ctrl-C to the whole foreground group.
    (os.killpg if number == signal.SIGINT else os.kill)(launcher.pid, number)
    wait_for(lambda: not alive(everyone), seconds=5)

    assert "Traceback" not in launcher.communicate()[1]
    orderly = 0 if command[0] == "up" else 128 + number
    assert launcher.returncode == (-number if number == signal.SIGKILL else orderly)
    assert "code" in codeline("log", "j").stdout
    assert compose.replay("j").ok
    assert status() == []
    assert not list(Path(os.environ["XDG_RUNTIME_DIR"]).glob("*/*"))


def test_ctrl_c_ends_a_long_run_in_one_process(spawn):
    network = write(document(traffic={"every": "2 s"}))
    run = spawn("run", network, "--single-process", "--until", "10000 h", "--journal", "j")
    wait_for(lambda: Path("j").exists() and Path("j").stat().st_size > 20_000)
    run.send_signal(signal.SIGINT)
    assert "Traceback" not in run.communicate(timeout=10)[1]
    assert run.returncode == 128 + signal.SIGINT
    assert list(Journal(Path("j")))[-1].reason == "SIGINT"


def test_a_launcher_killed_while_its_processes_start_leaves_none(spawn):
    launcher = spawn("up", "full-506")
    wait_for(lambda: len(launcher.children(recursive=True)) >= 30)
    hosts = launcher.children(recursive=True)
    launcher.kill()
    wait_for(lambda: not alive(hosts), seconds=5)


def test_a_frozen_station_does_not_keep_the_launcher_from_stopping(spawn):
    launcher = spawn("run", write(document(traffic={"every": "2 s"})), "--until", "1000 h")
    wait_for(lambda: len(launcher.children(recursive=True)) == 5)
    hosts = launcher.children(recursive=True)
    hosts[-1].suspend()
    launcher.terminate()
    wait_for(lambda: not alive([launcher, *hosts]), seconds=5)


def test_a_folder_named_like_one_of_our_packages_is_not_imported():
    Path("field").mkdir()
    write("raise SystemExit(9)", "field/__init__.py")
    assert compose.run(compose.load("demo"), single_process=False).ok
