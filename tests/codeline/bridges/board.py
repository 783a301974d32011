"""A terminal board with nothing behind it, which keeps what a bridge does."""

import socket

import trio

from codeline.bridges.stations import Stations, StationWiring
from codeline.bridges.terminals import Terminals
from protocols.events import EVENTS

CONTROLS = ("1N", "1R", "2L", "2R", "MC")
PLANT = ("1NWZ", "1RWZ", "3NWZ", "3RWZ", "2LGZ")


class Board(Terminals):
    def __init__(self, entry):
        self.orders, self.news = [], []
        stations = {
            "s": StationWiring("east", None, CONTROLS),
            "p": StationWiring("east", "plant", PLANT),
        }
        ends = Stations(entry.bindings, stations, self.orders.append)
        super().__init__("b", entry, ends, None, self.news.append, lambda: 0.0)
        self.start()

    def happen(self, event, **values):
        for name, value in values.items():
            self.listen(EVENTS[event]("east", "s", name, value))

    def given(self):
        """The orders since this was last asked, without their station."""
        orders = [{k: v for k, v in it.items() if k != "station"} for it in self.orders]
        self.orders.clear()
        return orders


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


async def until(condition):
    with trio.fail_after(60):
        while not condition():
            await trio.sleep(0.05)
