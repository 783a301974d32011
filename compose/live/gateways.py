"""Keeps a run and its real units in step.

Emulated time runs a little behind the adapter's stamps, so that each edge has arrived by its time,
and our own edges are sent a little ahead. The two together are the gateway's round trip.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Final, NoReturn

import trio

from codeline.errors import Unusable
from codeline.gateway.link import AdapterLink, News, Overrun, Sensed
from codeline.gateway.port import POLL_US, REOPEN_S, Port, PortLost, SerialPort, greet, pump
from codeline.gateway.remote import RemotePort
from compose.simulation.run import Run
from protocols.adapter import Hello, frame

_INWARD_SHARE: Final = 0.43  # outwards needs more, to cover this computer's own delays
_UNNOTICED_US: Final = 2_000


class Gateway:
    def __init__(self, run: Run, line: str, port: Port) -> None:
        self._run, self._line, self._tap = run, line, run.taps[line]
        self._port: Port | None = port
        self._name, self._now_us = port.name, port.now_us
        polar = any(unit.line == line and unit.profile.layout.polar for unit in run.hub.units)
        self._link = AdapterLink(f"a real unit on line '{line}'" if polar else "")
        self.remote = {line: port} if isinstance(port, RemotePort) else {}
        self._waiting = [] if self.remote else greet(port, self._link)
        round_trip_us = run.network.gateways[line].entry.round_trip
        self._inward_us = round(round_trip_us * _INWARD_SHARE)
        self._outward_us = round_trip_us - self._inward_us
        self._origin_us = self._latest_us = 0
        self._outputs = False, False
        self._refusal: str | None = None

    def start(self, from_us: int = 0) -> None:
        """Begin emulated time. Of earlier news, only the latest of each kind is kept."""
        self._waiting += self._pump()
        now_us = self._now_us()
        self._origin_us = now_us - from_us
        latest = {type(news): news for news in self._waiting if not isinstance(news, Overrun)}
        self._waiting = [news._replace(at_us=now_us) for news in latest.values()]

    def poll(self) -> bool:
        """Pass bytes both ways. True if the run has something new to do."""
        arrived, self._waiting = self._waiting + self._pump(), []
        for news in arrived:
            at_us = news.at_us - self._origin_us + self._inward_us
            self._latest_us = max(at_us, self._latest_us, self._run.hub.now_us + 1)
            if isinstance(news, Sensed) and self._latest_us - at_us > _UNNOTICED_US:
                self._pass_on(Overrun(news.at_us, "an edge reached us late"))
            self._pass_on(news)
        return self._tell_refusal() or bool(arrived)

    def follow(self) -> None:
        """After each round: have the real pair follow the emulated one."""
        if (outputs := self._tap.outputs()) != self._outputs:
            self._outputs = outputs
            at_us = self._origin_us + self._run.hub.now_us + self._outward_us
            self._link.hold(at_us, *outputs)
            self._waiting += self._pump()

    async def keep(self, on_news: Callable[[], None]) -> NoReturn:
        """Poll the port for as long as the run lasts, and reopen it if it is unplugged."""
        while True:
            if self.poll():
                on_news()
            await trio.sleep(POLL_US / 1e6 if self._port else REOPEN_S)
            if not self._port:
                with suppress(Unusable):
                    reopen = partial(SerialPort, self._name)
                    self._port = await trio.to_thread.run_sync(reopen, abandon_on_cancel=True)

    def close(self) -> None:
        if self._port:
            with suppress(PortLost):
                self._port.write(frame(Hello()))  # which makes the adapter let go at once
            self._port.close()

    def _pump(self) -> list[News]:
        try:
            return pump(self._port, self._link) if self._port else []
        except PortLost:
            assert self._port
            self._port.close()
            self._port = None
            return self._link.drop(self._now_us())

    def _tell_refusal(self) -> bool:
        """Of an adapter that is on another computer, or was plugged in after the start."""
        if not (refusal := self._link.refusal) or refusal == self._refusal:
            return False
        self._refusal = refusal
        at_us = self._now_us() - self._origin_us + self._inward_us
        self._latest_us = max(at_us, self._latest_us, self._run.hub.now_us + 1)
        self._run.take_news(
            self._latest_us, {"gateway": self._line, "up": False, "reason": refusal}
        )
        return True

    def _pass_on(self, news: News) -> None:
        # Polarity is left out where it is normal, so most journals have none.
        left_out = {"at_us": news.at_us, "reversed": False, "reversing": False}.items()
        fields = dict(field for field in news._asdict().items() if field not in left_out)
        self._run.take_news(self._latest_us, {"gateway": self._line, **fields})


@contextmanager
def open_gateways(run: Run) -> Iterator[list[Gateway]]:
    with ExitStack() as stack:
        gateways = []
        for line, real in run.network.gateways.items():
            away = any(line in host.gateways for host in run.roster.hosts.values())
            port = (RemotePort if away else SerialPort)(real.entry.port)
            stack.callback(port.close)
            gateways.append(Gateway(run, line, port))
            stack.callback(gateways[-1].close)
        yield gateways
