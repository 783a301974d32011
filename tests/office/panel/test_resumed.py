"""The panel of a resumed run."""

from pathlib import Path

import pytest

import compose
from tests.helpers import fault, wait_for

pytestmark = pytest.mark.slow


def test_it_shows_what_the_journal_does_at_that_moment(panel):
    with compose.Simulation(compose.load("two-sidings"), journal="j") as simulation:
        simulation.run_until(100)
        simulation.order({"fault": fault("leakage", weather="wet") | {"line": "main"}})
        simulation.run_until(200)
        simulation.run_until(event="sending")
        simulation.run_until(simulation.now + 0.5)
    resumed = panel(resume="j", speed=0.001)
    wait_for(lambda: resumed.api("state")["clock"]["t"])
    now_s = resumed.time(paused=True)["t"]
    assert simulation.now <= now_s < simulation.now + 0.1
    shown = resumed.state()
    assert shown["field"]["trains"] and shown["run"]["faults"] and shown["codes"]["main"]
    assert resumed.stop() == 0

    viewed = panel(view=Path("j"))
    viewed.time(paused=True, seek=now_s)
    recorded = viewed.state()
    for part in "office", "field", "line", "run", "log", "edges":
        assert shown[part] == recorded[part]
