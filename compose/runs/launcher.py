"""Starts a process for each office and each station, and sees that none outlives the run."""

import resource
import signal
import subprocess
import sys
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from typing import NamedTuple

import trio
import zmq

from codeline.errors import HostLost
from codeline.sockets import open_socket
from codeline.switchboard import Switchboard
from compose.runs.folder import RunFolder, run_folder
from protocols.messages import UnitSpec
from protocols.parts import NodeSpec

_GRACE_S = 1.0


class Launched(NamedTuple):
    switchboard: Switchboard
    folder: RunFolder
    pids: dict[str, int]


@asynccontextmanager
async def launch(specs: Sequence[NodeSpec], host_of: dict[int, str]) -> AsyncIterator[Launched]:
    hosts: dict[str, dict[int, NodeSpec]] = {}
    for node, spec in enumerate(specs):
        if not (isinstance(spec, UnitSpec) and spec.absent):
            hosts.setdefault(host_of.get(node, "railway"), {})[node] = spec
    _allow_open_files(64 + 4 * len(hosts))

    processes: dict[str, trio.Process] = {}
    with run_folder() as folder, open_socket(zmq.ROUTER) as router:
        router.zmq.bind(folder.url("hub"))
        try:
            async with trio.open_nursery() as watchers:
                for name in hosts:
                    processes[name] = await _start(folder.url("hub"), name)
                    watchers.start_soon(_watch, name, processes[name])
                switchboard = Switchboard(router)
                await switchboard.admit(hosts)
                yield Launched(switchboard, folder, {n: it.pid for n, it in processes.items()})
                watchers.cancel_scope.cancel()
        finally:
            with trio.CancelScope(shield=True):
                await _end(list(processes.values()))


def supervise(
    work: Callable[[], Awaitable[None]], stop: Callable[[str], None], signals: Sequence[int]
) -> None:
    """Run `work` under trio. A signal calls `stop`, and cancels `work` if that does not end it."""

    async def watch_signals(received: AsyncIterator[int], scope: trio.CancelScope) -> None:
        stop(signal.Signals(await anext(received)).name)
        scope.deadline = trio.current_time() + _GRACE_S

    async def main() -> None:
        if not signals:
            return await work()
        with trio.open_signal_receiver(*signals) as received:
            async with trio.open_nursery() as nursery:
                nursery.start_soon(watch_signals, received, nursery.cancel_scope)
                await work()
                nursery.cancel_scope.cancel()
        return None

    try:
        trio.run(main)
    except BaseExceptionGroup as group:
        first: BaseException = group
        while isinstance(first, BaseExceptionGroup):
            first = first.exceptions[0]
        raise first from None


async def _start(url: str, name: str) -> trio.Process:
    # -P: a folder of the user's that is called `office` must not be imported as ours.
    command = [sys.executable, "-P", "-m", "compose.runs.host", url, name]
    try:
        # In a group of its own, so that Ctrl-C reaches the launcher alone and the end is orderly.
        return await trio.lowlevel.open_process(
            command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, process_group=0
        )
    except OSError as error:
        raise HostLost(f"cannot start the process of {name}: {error.strerror}") from None


async def _watch(name: str, process: trio.Process) -> None:
    status = await process.wait()
    how = f"by signal {-status}" if status < 0 else f"with status {status}"
    raise HostLost(f"the process of {name} ended {how}, so the run cannot go on")


async def _end(processes: list[trio.Process]) -> None:
    # A host keeps nothing that the journal lacks, and this ends a frozen one too.
    for process in processes:
        process.kill()
    for process in processes:
        await process.wait()
        if process.stdin:
            await process.stdin.aclose()


def _allow_open_files(count: int) -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < count:
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (count, hard))
