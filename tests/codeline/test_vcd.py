import subprocess
from itertools import groupby
from pathlib import Path

import pytest
from vcd.reader import TokenKind, tokenize

import compose
from tests.helpers import change, codeline, document, needs


@needs("sigrok-cli", "sigrok-cli")
@pytest.mark.slow
def test_the_library_behind_pulseview_reads_the_code_that_was_sent():
    result = compose.run(compose.loads(document([change(1, "mid", B=True)])), journal="run.journal")
    codeline("export", "vcd", "run.journal")
    command = ["sigrok-cli", "-I", "vcd", "-i", "run.vcd", "-O", "csv"]
    rows = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert "east_tower_relay, east_near_relay" in "".join(rows[:5])
    levels = [row[0] for row in rows if row[:2] in ("0,", "1,")]
    samples = [len(list(run)) for _, run in groupby(levels)][1:-1]
    steps = "".join({1000: "S", 3330: "L"}[count] for count in samples)
    assert steps + "L" == result.of("code")[0]["steps"]


@pytest.mark.slow
def test_any_names_make_distinct_signals():
    names = ["a b", "a_b", "$end", "東京", "大阪"]
    stations = {name: {"address": "auto", "mile": 1} for name in names}
    compose.run(compose.loads(document(stations=stations)), journal="j")
    codeline("export", "vcd", "j", "--out", "w.vcd")
    with Path("w.vcd").open("rb") as file:
        signals = {it.var.reference for it in tokenize(file) if it.kind is TokenKind.VAR}
    assert len(signals) == 12
    codeline("export", "vcd", "j", "--out", "w.vcd", status=2)
