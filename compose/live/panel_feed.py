"""The launcher's end of the panel: it starts the process, and sends it the run's records."""

import math
import pickle
import socket
import struct
import subprocess
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any, Final

import trio

from codeline.records import End, Record
from codeline.telephone.exchange import Earshot
from compose.live.panel_port import PanelPort
from compose.loading import plugins
from compose.simulation.run import Run

LENGTH: Final = struct.Struct("<I")  # before each message, which is a pickle
MOST_UNSENT: Final = 200_000  # records; about 30 MB

_BATCH_S: Final = 0.015
_SLICE: Final = 500  # records pickled at a time, so that a backlog does not stall the clock
_SOUND_S: Final = 0.05  # between readings of the clock, while a receiver is lifted
_POINTS_S: Final = 0.25  # between readings of the points, since to be heard again makes no record
_FAREWELL_S: Final = 0.3

_Reading = Callable[[], dict[str, Any]]


class Feed:
    def __init__(self, run: Run, panel: PanelPort, past: bytes | None = None) -> None:
        """`past` is what the panel of a resumed run begins with."""
        self.url = panel.url
        self.pid: int | None = None
        self._run, self._panel = run, panel
        self._unsent: list[Record | Earshot] = []
        self._news = trio.Event()
        self._sending = trio.CancelScope()
        # Now, since pickling a large network takes longer than a step lasts.
        own_faults = plugins.pack(plugins.FAULTS.values())
        self._opening = run.network.as_written(), own_faults, panel.names, panel.token, past
        run.hub.listeners.append(self._listen)
        run.exchange.watch(self._listen)

    def nudge(self) -> None:
        """Send soon, because the clock has been changed or a round is over."""
        self._news.set()

    @asynccontextmanager
    async def serving(self, folder: str, reading: _Reading) -> AsyncIterator[None]:
        """`reading` gives the clock's fields, and the bridges' `points`."""
        ours, theirs = socket.socketpair()
        with self._panel.listener as listener, theirs:
            files = listener.fileno(), theirs.fileno()
            command = [sys.executable, "-P", "-m", "compose.cli.panel.host", *map(str, files)]
            process = await trio.lowlevel.open_process(
                [*command, folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                process_group=0,
                pass_fds=files,
            )
        self.pid = process.pid
        stream = trio.SocketStream(trio.socket.from_stdlib_socket(ours))
        try:
            async with trio.open_nursery() as nursery:
                nursery.start_soon(self._keep_fed, stream, reading, process)
                nursery.start_soon(self._watch, process)
                yield
                # The pages are told why the run has ended, if that can be done at once.
                self.nudge()
                nursery.cancel_scope.deadline = trio.current_time() + _FAREWELL_S
        finally:
            process.kill()
            with trio.CancelScope(shield=True):
                await process.wait()
                for each in stream, process.stdin:
                    if each:
                        await each.aclose()

    def _listen(self, record: Record | Earshot) -> None:
        # End comes after trio has stopped, when a scope can no longer be asked.
        if type(record) is not End and not self._sending.cancel_called:
            self._unsent.append(record)
            if len(self._unsent) > MOST_UNSENT:
                self._give_up("has fallen too far behind")

    async def _keep_fed(
        self, stream: trio.SocketStream, reading: _Reading, process: trio.Process
    ) -> None:
        async def send(message: object) -> None:
            data = pickle.dumps(message)
            await stream.send_all(LENGTH.pack(len(data)) + data)

        with self._sending, suppress(trio.BrokenResourceError):
            await send(self._opening)
            while True:
                records, self._unsent, now = self._unsent, [], reading()
                self._news = trio.Event()
                for start in range(0, len(records), _SLICE):
                    await send(records[start : start + _SLICE])
                await send(now)
                if now["ended"]:
                    return
                await trio.sleep(_BATCH_S)
                sounding = self._run.exchange.lifted and not now["paused"]
                rest_s = _POINTS_S if now["points"] else math.inf
                with trio.move_on_after(_SOUND_S if sounding else rest_s):
                    await self._news.wait()
        process.kill()

    async def _watch(self, process: trio.Process) -> None:
        await process.wait()
        self.pid = None
        if not self._run.ended:
            self._give_up("has ended")

    def _give_up(self, why: str) -> None:
        if not self._sending.cancel_called:
            print(f"warning: the panel {why}. The network goes on without it.", file=sys.stderr)
        self._sending.cancel()
        self._unsent.clear()
