import os
import socket
import termios
from pathlib import Path

import pytest
import trio

from codeline.bridges.entry import StreamEntry
from codeline.bridges.stream import Stream
from codeline.errors import Unusable
from tests.codeline.bridges.board import free_port, until

BINDINGS = [{"station": "s", "input": "A"}]


def stream(**keys):
    return Stream(StreamEntry(bindings=BINDINGS, **keys))


async def echo(talk):
    while True:
        talk.send(await talk.receive())


async def echoes(peer):
    await peer.send_all(b"\x13")
    with trio.fail_after(30):
        return await peer.receive_some() == b"\x13"


@pytest.mark.parametrize("way", ["connect", "port"])
async def test_it_waits_for_a_late_server_and_calls_again_when_hung_up_on(nursery, way):
    lost = []
    with trio.socket.socket() as server:
        await server.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{server.getsockname()[1]}"
        with stream(**{way: address if way == "connect" else f"socket://{address}"}) as it:

            async def greet(talk):
                talk.send(b"hello")
                await echo(talk)

            nursery.start_soon(it.keep, greet, lost.append)
            await until(lambda: lost)
            assert "connection refused" in lost[0].lower()
            server.listen()
            for _ in range(2):
                async with await trio.SocketListener(server).accept() as peer:
                    assert await peer.receive_some() == b"hello"
                    assert await echoes(peer)
            nursery.cancel_scope.cancel()


async def test_it_listens_on_loopback_and_the_newest_caller_has_the_line(nursery):
    port, lost = free_port(), []
    assert StreamEntry(bindings=BINDINGS, listen=str(port)).listen == f"127.0.0.1:{port}"
    with stream(listen=str(port)) as it:
        nursery.start_soon(it.keep, echo, lost.append)
        async with await trio.open_tcp_stream("127.0.0.1", port) as first:
            assert await echoes(first)
            async with await trio.open_tcp_stream("127.0.0.1", port) as second:
                assert await echoes(second)
                assert await first.receive_some() == b""
        await until(lambda: len(lost) == 3)
    assert lost == ["nothing has connected", "another has connected", "the other end hung up"]


async def test_a_far_end_that_stops_reading_is_hung_up_on(nursery):
    async def pour(talk):
        while True:
            talk.send(bytes(65536))
            await trio.sleep(0)

    port, lost = free_port(), []
    with stream(listen=str(port)) as it:
        nursery.start_soon(it.keep, pour, lost.append)
        async with await trio.open_tcp_stream("127.0.0.1", port):
            await until(lambda: "it takes nothing that we send" in lost)


async def test_a_serial_port_is_raw_has_its_settings_and_may_be_unplugged(nursery):
    lost, opened = [], []

    async def converse(talk):
        opened.append(talk)
        await echo(talk)

    with stream(port="plug", baud=4800, stop_bits=2) as it:
        nursery.start_soon(it.keep, converse, lost.append)
        await until(lambda: "there is no such port" in lost)
        for _ in range(2):
            ours, theirs = os.openpty()
            Path("plug").symlink_to(os.ttyname(theirs))
            await until(lambda: opened)
            _, _, flags, _, _, baud, _ = termios.tcgetattr(theirs)
            assert (baud, flags & termios.CSTOPB) == (termios.B4800, termios.CSTOPB)
            lost.clear(), opened.clear()
            async with trio.lowlevel.FdStream(ours) as peer:
                assert await echoes(peer)
                Path("plug").unlink()
            os.close(theirs)
            await until(lambda: "the port went away" in lost)


@pytest.mark.parametrize("port", ["notes.txt", ".", "tcp://127.0.0.1:1", "socket://127.0.0.1"])
def test_what_could_never_be_a_port_is_refused(port):
    Path("notes.txt").touch()
    with pytest.raises(Unusable, match="not a serial port"), stream(port=port):
        pass


def test_a_tcp_port_that_is_taken_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        busy = stream(listen=str(taken.getsockname()[1]))
        with pytest.raises(Unusable, match="cannot listen: address already in use"), busy:
            pass
