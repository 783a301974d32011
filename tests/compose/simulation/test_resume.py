"""Resuming, in one process. tests/compose/live/test_resuming.py has the real command."""

import pickle
import random
import shutil
from contextlib import closing
from pathlib import Path

import pytest

import compose
from codeline.journal import Header, Journal, JournalWriter
from codeline.records import End
from codeline.release import PROGRAM
from codeline.reopening import Reopening
from compose.cli import resuming
from compose.simulation.drive import in_this_process
from compose.simulation.resume import Resumption
from tests.helpers import ROOT, document, fault, reword_journal, send

UNTIL_S = 90
BUSY = document(
    [send(at, "near", B=at % 20 == 0) for at in range(10, UNTIL_S, 10)],
    [fault("kill", 31, 36, station="mid"), fault("leakage", 20, 70, weather="wet")],
    traffic={"every": "9 s"},
)


def resume(path="j", copy=None, until_s=UNTIL_S):
    """Go on to the end, and give the notes."""
    with resuming.reopened(Path(path), copy and Path(copy), False, until_s * 10**6) as resumed:
        resuming.catch_up(resumed, for_a_panel=False)
        with resumed.journaled():
            in_this_process(resumed.run)
    return " ".join(resumed.file.notes)


@pytest.fixture
def whole():
    compose.run(compose.loads(BUSY), until=f"{UNTIL_S} s", journal="whole")
    return Path("whole").read_bytes()


def test_cut_anywhere_it_goes_on_to_the_same_bytes(whole):
    start = whole.index(PROGRAM.encode()) + len(PROGRAM)
    for size in [start, start + 30, *random.Random(1).sample(range(start, len(whole)), 8), None]:
        Path("j").write_bytes(whole[:size])
        assert resume() == ""
        assert Path("j").read_bytes() == whole


def test_orders_stand_as_they_were_given():
    def work(name, until_s):
        with compose.Simulation(compose.loads(BUSY), journal=name) as simulation:
            simulation.run_until(3)
            simulation.order({"script": False})
            simulation.order({"station": "far", "send": {"E": True}})
            simulation.order({"fault": fault("dead_unit", station="near", lasting="40 s")})
            simulation.run_until(until_s)

    work("whole", UNTIL_S), work("j", 4)
    resume()
    assert Path("j").read_bytes() == Path("whole").read_bytes()


@pytest.mark.parametrize("kind", ["zeros", "noise", "its own blocks", "another's blocks"])
def test_a_tail_that_a_power_cut_leaves_is_kept_beside_the_journal(whole, kind):
    compose.run(compose.loads(BUSY), until=f"{UNTIL_S} s", seed=2, journal="other")
    tail = {
        "zeros": bytes(4096),
        "noise": random.Random(1).randbytes(4096),
        "its own blocks": whole[4096:8192],
        "another's blocks": Path("other").read_bytes()[12288:16384],
    }[kind]
    for kept in "j.tail", "j.tail.2":
        Path("j").write_bytes(whole[:12288] + tail)
        assert kept in resume()
        assert Path("j").read_bytes() == whole
        assert (whole[:12288] + tail).endswith(Path(kept).read_bytes())
        assert Path(kept).read_bytes().endswith(tail[30:])  # it may finish a record


@pytest.mark.parametrize("version", [1, 2])
def test_damage_in_the_middle_is_refused_and_a_copy_goes_on_from_before_it(version):
    stored = ROOT / f"tests/fixtures/format-{version}.journal"
    damaged = bytearray(stored.read_bytes())
    damaged[12000:12100] = bytes(100)
    Path("j").write_bytes(damaged)
    with pytest.raises(compose.Unusable, match=r"damaged at byte 1\d{4}, after 0:.*--journal NEW"):
        resume()
    assert "left out of new" in resume(copy="new")
    assert Path("j").read_bytes() == damaged
    assert compose.replay("new").ok
    assert list(Journal(Path("new")))[-1] == End(UNTIL_S * 10**6, "until")
    with pytest.raises(compose.Unusable, match="new: the file exists already"):
        resume(copy="new")


def test_a_journal_of_format_1_keeps_its_records_and_gains_checksums():
    stored = ROOT / "tests/fixtures/format-1.journal"
    shutil.copy(stored, "old")
    Path("j").symlink_to("old")
    *before, end = Journal(stored)
    until_s = end.at_us // 10**6 + 30
    assert "j.format-1" in resume(until_s=until_s)
    assert Path("j.format-1").read_bytes() == stored.read_bytes()
    assert resume(until_s=until_s + 30) == ""
    journal = Journal(Path("old"))
    assert (journal.version, journal.header.program) == (2, PROGRAM)
    assert list(journal)[: len(before)] == before
    never_stopped = compose.run(compose.load(stored.with_suffix(".yaml")), until=f"{until_s + 30}s")
    assert compose.replay("j").events == never_stopped.events
    assert sorted(path.name for path in Path().iterdir()) == ["j", "j.format-1", "old"]


def test_each_record_is_held_to_the_release_that_wrote_it():
    """A `script` event is new in 0.2.0, so it may be missing from the first part only."""
    with compose.Simulation(compose.loads(BUSY), journal="whole") as simulation:
        for at, on in (3, False), (20, True):
            simulation.run_until(at)
            simulation.order({"script": on})
    journal = Journal(Path("whole"))
    without = [record for record in journal if getattr(record, "event", "") != "script"]
    first = [record for record in without if record.at_us < 10**7]
    for rest, sound in (journal, True), (without, False):
        earlier = (("0.1.0", len(first)),)
        header = Header(journal.header.network, PROGRAM, {}, earlier)
        with closing(JournalWriter(Path("j"), header, overwrite=True)) as writer:
            for record in [*first, *(record for record in rest if record.at_us >= 10**7)]:
                writer.write(record)
        with closing(Reopening(Path("j"))) as file:
            resumed = Resumption(file, 10**9)
            resumed.catch_up()
        assert (resumed.replay.difference is None) == sound


def test_a_history_that_is_not_reproduced_is_refused_and_left_as_it_is():
    compose.run(compose.load("demo"), journal="j")
    reword_journal("333 ms", "334 ms")
    before = Path("j").read_bytes()
    with pytest.raises(compose.Unusable, match=r"(?s)does not reproduce.*replay j --journal NEW"):
        resume()
    assert Path("j").read_bytes() == before


def test_a_time_that_has_passed_is_refused(whole):
    with pytest.raises(compose.Unusable, match=r"--until: the journal has reached 0:01:30\.0"):
        resume("whole", until_s=60)


def test_a_journal_in_use_is_neither_resumed_nor_overwritten():
    network = compose.loads(BUSY)
    with compose.Simulation(network, journal="j") as simulation:
        simulation.run_until(20)
        for attempt in (
            resume,
            lambda: resume(copy="new"),
            lambda: compose.run(network, until="1 s", journal="j", overwrite=True),
        ):
            with pytest.raises(compose.Unusable, match="j: the file is in use"):
                attempt()
    assert list(compose.read_log("j")) == simulation.result().events
    resume()


@pytest.mark.parametrize("name", ["two-sidings", "wilders"])
def test_the_panels_past_can_be_sent_to_its_process(name):
    """A compiled class can be unpickled only if it is marked so."""
    compose.run(compose.load(name), until="2 min", journal="j")
    with resuming.reopened(Path("j"), None, False, 10**9) as resumed:
        picture, _ = pickle.loads(resuming.catch_up(resumed, for_a_panel=True))
    assert picture.at(resumed.at_us)["field"]["trains"]
