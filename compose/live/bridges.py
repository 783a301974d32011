"""The bridges of a network that is up."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Final

import trio

from codeline.bridges.opening import Task, open_bridge
from codeline.bridges.outdoors import Outdoors
from codeline.bridges.plants import Plants
from codeline.bridges.stations import Stations, StationWiring
from codeline.bridges.terminals import Message, Terminals
from codeline.errors import Problem, Unusable
from codeline.hub import Turn
from compose.model.orders.steps import LiveStep
from compose.simulation.run import Run
from protocols.events import Event

_LAST_SIGNALS_S: Final = 2.0  # how long the end of a run waits for its signals to be put to stop
_ON_THE_WIRE_S: Final = 0.2


class Bridges:
    def __init__(self, run: Run, stack: ExitStack) -> None:
        self._run = run
        self._stamp: Callable[[], int] = lambda: 0
        self._now_us: Callable[[], int] = lambda: 0
        network = run.network
        lines = {station: name for name, line in network.lines.items() for station in line.stations}
        wirings = {
            name: StationWiring(lines.get(name), station.plant, station.controls)
            for name, station in network.stations.items()
        }
        self._outdoors = None
        if network.circuits and (bound := network.outdoor_bindings):
            self._outdoors = Outdoors(network.circuits.layout.track, bound, self._tell)
        plants = Plants(network.real_plants, self._tell)
        self._opened: list[tuple[Terminals, Task]] = []
        problems: list[Problem] = []
        for name, entry in network.bridges.items():
            stations = Stations(entry.bindings, wirings, self._order)
            terminals = Terminals(
                name, entry, stations, self._outdoors, self._tell, self._clock, plants
            )
            run.hub.listeners.append(terminals.listen)
            try:
                self._opened.append((terminals, stack.enter_context(open_bridge(entry, terminals))))
            except Unusable as error:
                problems += (
                    it._replace(cause=f"bridge '{name}': {it.cause}") for it in error.problems
                )
        if problems:
            raise Unusable(*problems)

    def start(
        self, nursery: trio.Nursery, stamp: Callable[[], int], now_us: Callable[[], int]
    ) -> None:
        """`stamp` gives the emulated time for something that comes from outside just now."""
        self._stamp, self._now_us = stamp, now_us
        # In a new run, this is before any track relay can pick up.
        at_us = stamp() if now_us() else 0
        if self._outdoors and (news := self._outdoors.first_news()):
            self._run.take_news(at_us, news)
        for terminals, _ in self._opened:
            terminals.start()

        def connect() -> None:
            for _, work in self._opened:
                nursery.start_soon(work)

        if at_us and self._opened:
            # No link may be sent an aspect from before the outage.
            self._run.hub.at(stamp(), Turn.SETTLED, connect)
        else:
            connect()

    def recall(self, standing: Iterable[Event]) -> None:
        """Tell the bridges how the functions and signals of a resumed run stand."""
        for event in standing:
            for terminals, _ in self._opened:
                terminals.recall(event)

    async def put_signals_to_stop(self) -> None:
        if not self._outdoors:
            return
        self._outdoors.close()
        with trio.move_on_after(_LAST_SIGNALS_S):
            async with trio.open_nursery() as nursery:
                for terminals, _ in self._opened:
                    nursery.start_soon(terminals.send_signals)
        await trio.sleep(_ON_THE_WIRE_S)

    def points(self) -> list[Message]:
        return [point for terminals, _ in self._opened for point in terminals.points()]

    def links(self) -> dict[str, Message]:
        return {name: link for it, _ in self._opened for name, link in it.links().items()}

    def _clock(self) -> float:
        return self._now_us() / 1e6

    def _order(self, written: Message) -> None:
        # Its names were checked with the file.
        self._run.take_order(self._stamp(), LiveStep.model_validate(written))

    def _tell(self, news: Message) -> None:
        self._run.take_news(self._stamp(), news)


@contextmanager
def open_bridges(run: Run) -> Iterator[Bridges]:
    with ExitStack() as stack:
        yield Bridges(run, stack)
