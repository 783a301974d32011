import pytest
import trio
import trio.testing

import compose
from codeline.pace import Pace
from compose.live.timekeeper import Timekeeper
from compose.simulation.run import Run
from protocols.messages import NEVER
from tests.helpers import document


def keeper_of(written, pace):
    return Timekeeper(Run(compose.loads(written), NEVER), pace)


async def test_a_real_unit_keeps_real_time():
    pace = Pace()
    keeper = keeper_of(document(gateway={"port": "adapter"}), pace)
    for change in (True, None, False), (None, 2, False), (None, None, True):
        with pytest.raises(compose.Unusable, match="'tower' is a real unit"):
            keeper.change(*change)
    assert (pace.paused, pace.speed) == (False, 1)
    assert "real time" in keeper.clock()["fixed"]


async def test_a_run_that_cannot_keep_up_pauses_and_takes_orders_where_it_is(autojump_clock):
    pace = Pace(1000)
    keeper = keeper_of(document(), pace)
    pace.start()
    await trio.sleep(10)
    assert await pace.reach(5_000_000)
    assert keeper.stamp() == 5_000_000
    assert keeper.change(True, None, False)["clock"]["t"] == 5
    await trio.sleep(10)
    keeper.change(False, 2, False)
    began = trio.current_time()
    assert await pace.reach(9_000_000)
    assert trio.current_time() - began == pytest.approx(2)


@pytest.mark.parametrize(("limit", "took_s"), [({}, 0), ({"most_made_up_s": 0.5}, 4.5)])
async def test_a_late_run_makes_up_no_more_time_than_it_may(autojump_clock, limit, took_s):
    pace = Pace(**limit)
    pace.start()
    await trio.sleep(60)
    assert await pace.reach(1_000_000)
    began = trio.current_time()
    assert await pace.reach(6_000_000)
    assert trio.current_time() - began == pytest.approx(took_s)


async def test_what_comes_in_later_is_never_stamped_earlier(autojump_clock, nursery):
    pace = Pace()
    keeper = keeper_of(document(), pace)
    pace.start()
    nursery.start_soon(pace.reach, NEVER)
    await trio.sleep(1)
    stamps = [keeper.stamp()]
    await trio.testing.wait_all_tasks_blocked()
    nursery.start_soon(pace.reach, stamps[0])
    for _ in range(3):
        await trio.lowlevel.checkpoint()
        stamps.append(keeper.stamp())
    assert stamps == sorted(stamps)
