"""The two ends of a Genisys line, between a stream of bytes and a run's terminals."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf

import trio

from codeline.bridges.entry import Binding
from codeline.bridges.genisys.entry import GenisysBinding, GenisysEntry
from codeline.bridges.stream import Connection
from codeline.bridges.terminals import Terminals
from protocols.genisys.dialect import Dialect
from protocols.genisys.frames import Frame, Header, Pairs, build
from protocols.genisys.master import SILENT, Indicated, Master, MasterSettings
from protocols.genisys.reader import Reader
from protocols.genisys.station import Station


class _End:
    def __init__(self, entry: GenisysEntry, terminals: Terminals) -> None:
        self._entry, self._terminals = entry, terminals
        self._dialect = Dialect.of(entry.dialect)
        self._bound: defaultdict[int, list[GenisysBinding]] = defaultdict(list)
        for binding in entry.bindings:
            self._bound[binding.address].append(binding)

    def _going_out(self, address: int) -> dict[int, int]:
        """Every byte up to the last that is bound, since the other end may count them."""
        bindings = [binding for binding in self._bound[address] if binding.outward]
        data = dict.fromkeys(range(max((binding.byte + 1 for binding in bindings), default=0)), 0)
        for binding in bindings:
            data[binding.byte] |= binding.mask * self._terminals.bit(binding)
        return data

    def _coming_in(self, address: int, data: Pairs) -> dict[Binding, bool]:
        values = dict(data)
        bindings = (it for it in self._bound[address] if not it.outward and it.byte in values)
        return {binding: bool(values[binding.byte] & binding.mask) for binding in bindings}

    def _frames(self, reader: Reader, data: bytes) -> Iterator[Frame | None]:
        """The frames in these bytes, with None for each that is damaged."""
        found = reader.feed(data)
        self._terminals.drop("bytes of noise", reader.noise)
        reader.noise = 0
        for heard in found:
            if heard.flaw:
                self._terminals.drop("damaged" if heard.frame else "cut off")
            yield heard.sound


class AsMaster(_End):
    async def converse(self, connection: Connection) -> None:
        entry, reader = self._entry, Reader(self._dialect)
        times = entry.timeout, entry.poll_every
        master = Master(
            self._bound, MasterSettings(self._dialect, entry.checkback, entry.short_polls, *times)
        )
        for binding in entry.bindings:
            if not binding.outward:
                master.need(binding.address, binding.byte)
        while True:
            for address in self._bound:
                for number, value in self._going_out(address).items():
                    master.control(address, number, value)
            if question := master.speak(_now_us()):
                connection.send(build(question, self._dialect))
            self._pass_on(master)
            with trio.move_on_at(master.due_us / 1e6):
                for frame in self._frames(reader, await connection.receive()):
                    if frame:
                        master.hear(_now_us(), frame)
                    else:
                        master.hear_damage()

    def _pass_on(self, master: Master) -> None:
        for news in master.news:
            if isinstance(news, Indicated):
                self._terminals.take(self._coming_in(news.station, news.data))
            elif news.failure == SILENT:
                self._terminals.down(news.failure, news.station)
            elif news.failure:
                self._terminals.misfit(news.failure, news.station)
            else:
                self._terminals.up(news.station)
        master.news.clear()


class AsStations(_End):
    def __init__(self, entry: GenisysEntry, terminals: Terminals) -> None:
        super().__init__(entry, terminals)
        self._stations = {
            it: Station(it, [0], self._dialect, entry.checkback) for it in self._bound
        }
        self._commanded: dict[Binding, bool] = {}
        self._execute_by_s: dict[int, float] = {}  # for each station with controls checked back

    async def converse(self, connection: Connection) -> None:
        reader, silence_s = Reader(self._dialect), self._entry.silence / 1e6
        dead_at = dict.fromkeys(self._stations, trio.current_time() + silence_s)
        self._execute_by_s = {}
        for station in self._stations.values():
            self._forget(station)
        while True:
            data = b""
            with trio.move_on_at(min(dead_at.values())):
                data = await connection.receive()
            for frame in self._frames(reader, data):
                for address, station in self._stations.items():
                    if self._serve(station, frame, connection):
                        dead_at[address] = trio.current_time() + silence_s
            for address in [it for it, at in dead_at.items() if at <= trio.current_time()]:
                dead_at[address] = inf
                self._terminals.down("the master does not poll it", address)
                self._forget(self._stations[address])

    def _serve(self, station: Station, frame: Frame | None, connection: Connection) -> bool:
        """Whether the frame shows that the master is there for this station."""
        if frame is None:
            station.lose_sequence()
            return False
        if frame.station == station.address:
            for number, value in self._going_out(station.address).items():
                station.indicate(number, value)
        reply, controls = station.hear(frame)
        if reply:
            connection.send(build(reply, self._dialect))
        if not (reply or controls):
            return False
        if self._waits_in_vain(station, frame, reply):
            why = "the master does not execute the controls that we check back"
            self._terminals.misfit(why, station.address)
            if reply and reply.header is not Header.CHECKBACK:  # whose execute may yet come
                station.lose_controls()
            self._forget_commands(station)
            return True
        self._terminals.up(station.address)
        # Controls come again when an answer is lost. That must not clear a signal a second time.
        readings = self._coming_in(station.address, controls)
        moved = {it: value for it, value in readings.items() if self._commanded.get(it) != value}
        self._commanded |= moved
        self._terminals.take(moved, commanded=True)
        return True

    def _waits_in_vain(self, station: Station, frame: Frame, reply: Frame | None) -> bool:
        """Whether an execute is overdue, as from a master that knows nothing of checkback."""
        now_s = trio.current_time()
        if reply and reply.header is Header.CHECKBACK:
            self._execute_by_s.setdefault(station.address, now_s + self._entry.silence / 1e6)
        elif frame.header in (Header.EXECUTE, Header.CONTROL):
            self._execute_by_s.pop(station.address, None)
        return self._execute_by_s.get(station.address, inf) <= now_s

    def _forget(self, station: Station) -> None:
        station.lose_controls()
        self._forget_commands(station)

    def _forget_commands(self, station: Station) -> None:
        for binding in self._bound[station.address]:
            self._commanded.pop(binding, None)


def _now_us() -> int:
    return round(trio.current_time() * 1e6)
