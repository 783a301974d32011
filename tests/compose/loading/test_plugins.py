"""Users' own faults and measures."""

import csv
import subprocess
import sys
from pathlib import Path

import pytest

from compose import read_log
from tests.helpers import change, codeline, document, fault, json_lines, write

PLUGIN = """\
import dataclasses
from pathlib import Path

import codeline

Path("loaded").touch()


@codeline.fault("cold_relay")
class ColdRelay(codeline.UnitFault):
    degrees: float

    def impair(self, condition, level):
        return dataclasses.replace(condition, skew=1 + self.degrees / 10)


@codeline.measure("codes")
def dropouts(result):
    return len(result.of("dropout"))
"""
COLD = fault("cold_relay", 0, 20, station="mid", degrees=10, name="cold")
NETWORK = document([change(1, "mid", A=True)], [COLD])
EXPERIMENT = {
    "version": 1,
    "network": NETWORK,
    "measure": "dropouts",
    "limit": "2 codes",
    "seeds": 2,
    "sweep": {"faults.cold.degrees": [0, 10]},
}


def measured(folder="out"):
    with Path(folder, "results.csv").open() as file:
        return [float(row["dropouts"]) > 0 for row in csv.DictReader(file)]


def test_a_file_or_a_journal_loads_no_code_and_says_what_it_needs():
    flags = "--plugin", write(PLUGIN, "plug ins.py")
    assert "--plugin" in codeline("run", write(NETWORK), status=2).stderr
    assert "--plugin" in codeline("experiment", write(EXPERIMENT, "e.yaml"), status=2).stderr
    assert not Path("loaded").exists()
    said = codeline("run", "net.yaml", "--single-process", "--journal", "j", "--json", *flags)
    assert any(event["event"] == "dropout" for event in json_lines(said.stdout))
    Path("loaded").unlink()
    assert "'cold_relay', from the plug-in plug ins.py" in codeline("replay", "j", status=2).stderr
    assert "cold_relay" in codeline("log", "j").stdout
    assert not Path("loaded").exists()
    assert "matches" in codeline("replay", "j", *flags).stdout


@pytest.mark.slow
def test_workers_get_them_and_trials_are_reused_only_while_the_code_is_the_same():
    def reused(*more):
        command = "experiment", "e.yaml", "--plugin", "mine.py", "--out", "out", "--json", *more
        return json_lines(codeline(*command).stdout)[-1]["reused"]

    write(PLUGIN, "mine.py"), write(EXPERIMENT, "e.yaml")
    assert (reused(), reused()) == (0, 4)
    assert measured() == [False, False, True, True]
    assert "--plugin mine.py" in Path("out/results.csv").read_text()
    write(PLUGIN.replace("/ 10", "/ 1000"), "mine.py")
    assert reused("--overwrite") == 0
    assert measured() == [False] * 4


@pytest.mark.slow
@pytest.mark.parametrize("on_dask", [False, True])
def test_those_that_a_script_defines_reach_workers_that_cannot_import_them(on_dask):
    cluster = "from distributed import LocalCluster; cluster = LocalCluster(1, processes=True, "
    cluster += "dashboard_address=None, host='127.0.0.1'); url = cluster.scheduler_address"
    start = (
        f"import runpy\nif __name__ == '__main__':\n    {cluster if on_dask else 'url = None'}\n"
    )
    go = f"{PLUGIN}\ncodeline.experiment({EXPERIMENT!r}, 'out', scheduler=url)"
    write(f"{start}    exec({go!r})", "study.py")
    subprocess.run([sys.executable, "study.py"], check=True, timeout=120)
    assert measured() == [False, False, True, True]


def test_an_installed_one_is_loaded_when_its_name_is_met(monkeypatch):
    Path("site/cold-1.dist-info").mkdir(parents=True)
    write(PLUGIN, "site/cold.py")
    write("Name: cold\nVersion: 1\n", "site/cold-1.dist-info/METADATA")
    write("[codeline.plugins]\ncold = cold\n", "site/cold-1.dist-info/entry_points.txt")
    monkeypatch.setenv("PYTHONPATH", str(Path("site").resolve()), prepend=":")
    codeline("check", "demo")
    assert not Path("loaded").exists()
    codeline("check", write(NETWORK))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("degrees: float", "degrees: float float", "mine.py:11: the plug-in cannot be loaded"),
        ('Path("loaded").touch()', "1 / 0", "mine.py:6: the plug-in cannot be loaded (ZeroDiv"),
        ('"cold_relay"', '"open"', "cannot be called 'open'"),
        ("codeline.UnitFault", "codeline.WireFault", "with a `spoil` method"),
    ],
)
def test_a_faulty_plug_in_is_named_with_its_line(old, new, words):
    write(PLUGIN.replace(old, new), "mine.py")
    assert words in codeline("check", "demo", "--plugin", "mine.py", status=2).stderr


def test_a_fault_may_give_numbers_of_any_type():
    """Times are whole microseconds in a journal, and the compiled core takes no others."""
    loose = """\
import dataclasses

import codeline
import numpy


@codeline.fault("late")
class Late(codeline.UnitFault):
    def begin(self, firing):
        firing.later(0.5e6, lambda: firing.set_level(2))

    def impair(self, condition, level):
        return dataclasses.replace(
            condition, skew=1, extra_us=level * 1e4, timing_relay=numpy.float32(1), dead=0
        )
"""

    def delay(faults):
        network = write(document([change(1, "mid", A=True)], faults))
        flags = "--plugin", write(loose, "loose.py"), "--journal", "j", "--overwrite"
        codeline("run", network, "--single-process", *flags)
        return next(event["delay"] for event in read_log("j") if event["event"] == "sent")

    fifteen_steps_late = delay([fault("late", 0, 20, station="mid")]) - delay([])
    assert fifteen_steps_late == pytest.approx(15 * 0.02)
