"""A network that is up, as the panel's process sees it: records in, and orders out."""

import pickle
import socket
from collections.abc import AsyncIterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Final

import trio

from codeline.records import End, Record
from codeline.telephone.exchange import Earshot
from compose.cli.panel.describe import setting_of
from compose.cli.panel.documents import SpeechLog, of_a_run
from compose.live import control
from compose.live.panel_feed import LENGTH
from compose.loading import plugins
from compose.loading.loader import read_order, restore
from compose.model.network import Network
from compose.processes.folder import RunFolder
from office.panel.app import serve
from office.panel.guards import Access
from office.panel.points import take_points
from office.panel.source import Clock, PaceChange, Source, refuse
from office.panel.tables import Json

# The control socket is served between rounds, so it is sent one request at a time, with a pause.
_REST_S: Final = 0.01
_NO_CHANGE: Final = {"paused": None, "speed": None, "step": False}


async def serve_running(listener: int, feed: int, folder: str) -> None:
    messages = _messages(trio.SocketStream(trio.socket.socket(fileno=feed)))
    async for written, own_faults, names, token, past in messages:
        plugins.unpack(own_faults)
        source = LiveSource(restore(written, Path(folder)), messages, folder)
        if past:
            source.begin_with(past)
        documents = of_a_run(source, source.speeches)
        await serve(source, documents, socket.socket(fileno=listener), Access(names, token))
        return


async def _messages(stream: trio.SocketStream) -> AsyncIterator[Any]:
    unread = bytearray()
    with suppress(trio.BrokenResourceError):
        async for data in stream:
            unread += data
            while len(unread) >= LENGTH.size:
                if len(unread) < (end := LENGTH.size + LENGTH.unpack_from(unread)[0]):
                    break
                yield pickle.loads(unread[LENGTH.size : end])
                del unread[:end]


class LiveSource(Source):
    def __init__(self, network: Network, messages: AsyncIterator[Any], folder: str) -> None:
        super().__init__(setting_of(network, "live"))
        self.speeches = SpeechLog(network, only_latest=True)
        self._network, self._messages = network, messages
        self._folder = folder
        self._turn = trio.Lock()
        self._clock, self._read_at = Clock(), trio.current_time()

    def begin_with(self, past: bytes) -> None:
        """The hub has gathered this as it caught up. No pickle ever comes from a journal."""
        self._picture, self.speeches = pickle.loads(past)

    def clock(self) -> Clock:
        clock = self._clock
        gone = 0 if clock.paused else (trio.current_time() - self._read_at) * clock.speed
        return clock._replace(t=round(clock.t + gone, 6))

    async def keep_up(self) -> None:
        records, earshots = list[Record](), list[Earshot]()
        async for message in self._messages:
            if isinstance(message, list):
                records += (record for record in message if type(record) is not Earshot)
                earshots += (record for record in message if type(record) is Earshot)
                continue
            # Records wait for the next clock reading, so that the state is never ahead of it.
            self._picture.take(records)
            self.speeches.take(records)
            records.clear()
            take_points(self._points, message.pop("points"))
            self._clock, self._read_at = Clock(**message), trio.current_time()
            if self._clock.ended:
                self._picture.take([End(self._taken_us(), self._clock.ended)])
            real_time = self._clock.speed == 1 and not self._clock.paused
            self.receivers.take(earshots, self._taken_us(), real_time)
            earshots.clear()
            self._tell()
            if self._clock.ended:
                return

    async def order(self, written: Json) -> float:
        if isinstance(written.get("say"), str):
            cure = "Give 'say' as {name, pcm}, or use `codeline phone`."
            refuse("an order cannot name a file", cure)
        read_order(self._network, written)  # here first, so that a bad one costs the line nothing
        async with self._turn:
            return float((await self._ask({"do": "order", "order": written}))["t"])

    async def change_pace(self, change: PaceChange) -> Clock:
        if change.seek is not None:
            cure = "Keep it with --journal, and open that with `codeline view`."
            refuse("a network that is up cannot go to another time", self._clock.fixed or cure)
        request = {"paused": change.paused, "speed": change.speed, "step": change.step}
        async with self._turn:
            reply = await self._ask({"do": "time", **request})
            while reply["moving"]:
                reply = await self._ask({"do": "time", **_NO_CHANGE})
        return Clock(**reply["clock"])

    def _taken_us(self) -> int:
        return round(self._clock.t * 1e6)

    async def _ask(self, request: Json) -> Json:
        try:
            folder = RunFolder.named(self._folder)
            return await trio.to_thread.run_sync(
                control.send_request, folder, request, abandon_on_cancel=True
            )
        finally:
            await trio.sleep(_REST_S)
