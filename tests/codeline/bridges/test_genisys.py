import socket
from contextlib import asynccontextmanager, closing

import pytest
import trio
import trio.testing

from codeline.bridges.genisys.ends import AsMaster, AsStations
from codeline.bridges.genisys.entry import GenisysEntry
from codeline.bridges.opening import open_bridge
from codeline.bridges.stations import Stations, StationWiring
from codeline.bridges.stream import Connection
from codeline.bridges.terminals import Terminals
from compose.conformance.practice.genisys import PracticeStation
from compose.conformance.practice.pty import Pty
from protocols.events import EVENTS
from protocols.genisys.dialect import Dialect
from protocols.genisys.frames import Frame, Header, build
from protocols.genisys.reader import Reader
from tests.codeline.bridges.board import Board

OFFICE = [
    {"station": "alpha", "lever": "24R", "bit": 1},
    {"station": "alpha", "lever": "MC", "bit": 10},
    {"station": "alpha", "lamp": "OS", "bit": 9},
]


@asynccontextmanager
async def bridged(**keys):
    entry, orders = GenisysEntry(kind="genisys", **keys), []
    stations = {"alpha": StationWiring("east", None, ("24R", "MC"))}
    ends = Stations(entry.bindings, stations, orders.append)
    terminals = Terminals("g", entry, ends, None, lambda _: None, lambda: 0.0)
    terminals.start()
    with open_bridge(entry, terminals) as work, trio.fail_after(60):
        async with trio.open_nursery() as nursery:
            nursery.start_soon(work)
            yield terminals, orders, nursery
            nursery.cancel_scope.cancel()


async def until(condition):
    while not condition():
        await trio.sleep(0.01)


def show(terminals, event, name):
    terminals.listen(EVENTS[event]("east", "alpha", name, True))


@asynccontextmanager
async def office(**keys):
    """We are the modern office, and the bridge calls us."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        listener = trio.SocketListener(trio.socket.from_stdlib_socket(server.dup()))
        where = str(server.getsockname()[1])
        async with (
            listener,
            bridged(role="station", connect=where, bindings=OFFICE, **keys) as made,
            await listener.accept() as stream,
        ):
            reader = Reader()

            async def ask(header, data=(), before=b""):
                for byte in before + build(Frame(header, 1, data)):
                    await stream.send_all(bytes([byte]))
                while not (heard := reader.feed(await stream.receive_some())):
                    pass
                return heard[0].sound

            yield ask, *made[:2]


async def test_controls_become_codes_once_and_lamps_become_data():
    async with office(checkback=True) as (ask, terminals, orders):
        assert (await ask(Header.RECALL)).data == ((0, 0), (1, 0), (0xE0, 2))
        for _ in range(2):  # as after a lost answer
            assert (await ask(Header.CONTROL, ((0, 1), (1, 2)))).header is Header.CHECKBACK
            await ask(Header.EXECUTE)
        await ask(Header.CONTROL, ((0, 0),))  # never executed
        assert (await ask(Header.ACKNOWLEDGE)).header is Header.NOTHING
        assert orders == [{"station": "alpha", "send": {"24R": True, "MC": True}}]
        show(terminals, "indication", "OS")
        assert (await ask(Header.POLL)).data == ((1, 1),)


async def test_noise_and_damage_are_counted_and_move_nothing():
    async with office() as (ask, terminals, orders):
        control = Frame(Header.CONTROL, 1, ((0, 1),))
        await ask(Header.POLL, before=b"abc" + build(control, spoil=1) + build(control)[:-1])
        assert terminals.links()["g"]["dropped"] == {
            "bytes of noise": 3,
            "damaged": 1,
            "cut off": 1,
        }
        assert not orders


async def test_a_silent_master_loses_its_signal_and_is_asked_for_its_controls():
    async with office(silence="1 s") as (ask, terminals, orders):
        await ask(Header.CONTROL, ((0, 1), (0xE0, 1)))
        await until(lambda: not terminals.links()["g"]["up"])
        assert [it["send"]["24R"] for it in orders] == [True, False]
        assert (0xE0, 0) in (await ask(Header.POLL)).data
        await ask(Header.CONTROL, ((0, 1),))
        assert orders[-1]["send"]["24R"]


@pytest.mark.parametrize("dialect", ["standard", "seed-ffff,bare-crc,no-ack"])
async def test_a_unit_is_worked_fails_and_recovers(dialect):
    bindings = [
        {"station": "alpha", "control": "MC", "address": 0xF6, "bit": 10},
        {"station": "alpha", "input": "MC", "address": 0xF6, "bit": 10},
        {"station": "alpha", "input": "OS", "address": 0xF6, "bit": 3},
    ]
    keys = {"bindings": bindings, "dialect": dialect, "checkback": True, "timeout": "300 ms"}

    async def unit(pty, task_status):
        practice = PracticeStation(0xF6, Dialect.of(dialect.split(",")))
        with trio.CancelScope() as scope:
            task_status.started(scope)
            while True:
                pty.write(practice.exchange(0, pty.read()))
                await trio.sleep(0.005)

    with closing(Pty()) as pty:
        async with bridged(role="master", port=pty.path, **keys) as (terminals, orders, nursery):

            def inputs():
                return {name: value for it in orders for name, value in it["set"].items()}

            show(terminals, "control", "MC")
            for _ in range(2):
                await until(lambda: inputs() == {"MC": False, "OS": True})
                assert not terminals.links()["g"]["up"]
                power = await nursery.start(unit, pty)
                await until(lambda: inputs() == {"MC": True, "OS": False})
                power.cancel()


@pytest.mark.parametrize(
    ("defect", "bit", "reason"),
    [
        ("no-checkback", 1, "it takes controls without checkback"),
        ("wrong-echo", 1, "its checkback differs from the controls"),
        ("wrong-crc", 1, "its answers are damaged, or in another dialect"),
        ("", 33, "it has no indications 33 to 40"),
    ],
)
async def test_a_unit_that_does_not_suit_stays_down_and_says_why(
    nursery, autojump_clock, defect, bit, reason
):
    bindings = [
        {"station": "s", "control": "MC", "bit": 1},
        {"station": "s", "input": "OS", "bit": bit},
    ]
    entry = GenisysEntry(kind="genisys", role="master", port="x", checkback=True, bindings=bindings)
    board, unit = Board(entry), PracticeStation(1, Dialect(), [defect])
    board.all_down("there is no such port")
    ours, wire = trio.testing.memory_stream_pair()
    nursery.start_soon(Connection(ours).run, AsMaster(entry, board).converse, board.all_down)
    with trio.move_on_after(22):
        async for data in wire:
            await wire.send_all(unit.exchange(0, bytes(data)))
    assert [news.get("reason") for news in board.news] == ["there is no such port", reason]
    assert board.given() == [{"set": {"OS": True}}]


async def test_a_master_that_never_executes_loses_its_link_until_it_does(nursery, autojump_clock):
    bindings = [{"station": "s", "lever": "2L", "bit": 1}]
    entry = GenisysEntry(
        kind="genisys", role="station", port="x", checkback=True, bindings=bindings
    )
    board, (ours, wire) = Board(entry), trio.testing.memory_stream_pair()
    nursery.start_soon(Connection(ours).run, AsStations(entry, board).converse, board.all_down)
    control = Frame(Header.CONTROL, 1, ((0, 1),))
    for frame in [control, Frame(Header.POLL, 1)] * 20 + [control, Frame(Header.EXECUTE, 1)]:
        assert not board.orders
        await wire.send_all(build(frame))
        await trio.sleep(1)
    why = "the master does not execute the controls that we check back"
    assert [news.get("reason") for news in board.news] == [None, why, None]
    assert board.given() == [{"send": {"2L": True}}]


async def test_a_switch_that_is_called_neither_way_stays_as_it_is(nursery, autojump_clock):
    bindings = [{"station": "s", "control": "R", "opposite": "N", "bit": 1}]
    entry = GenisysEntry(kind="genisys", role="master", port="x", bindings=bindings)
    board, unit = Board(entry), PracticeStation(1, Dialect())
    ours, wire = trio.testing.memory_stream_pair()
    nursery.start_soon(Connection(ours).run, AsMaster(entry, board).converse, board.all_down)
    outputs = []
    for controls in {"R": True}, {"R": False}, {"N": True}:
        board.happen("control", **controls)
        with trio.move_on_after(1):
            async for data in wire:
                await wire.send_all(unit.exchange(0, bytes(data)))
        outputs.append(unit.taken[0])
    assert outputs == [1, 1, 0]
