"""Drives a run in real time, and takes orders while it goes."""

import gc
import os
from collections.abc import Callable, Sequence
from typing import Any

import trio

from codeline.errors import Problem, Unusable, suggest
from codeline.pace import Pace
from codeline.tally import Tally
from compose.bridges.connected import Bridges
from compose.files.loader import read_order
from compose.runs import desk
from compose.runs.gateways import Gateway
from compose.runs.launcher import Launched, launch, supervise
from compose.runs.run import Run
from compose.runs.trains import TrainRoll


class LiveRun:
    def __init__(
        self,
        run: Run,
        speed: float,
        on_ready: Callable[[dict[str, int]], None],
        after_round: Callable[[], None],
        gateways: Sequence[Gateway] = (),
        bridges: Bridges | None = None,
    ) -> None:
        self._run = run
        self._gateways = gateways
        self._bridges = bridges
        self._pace = Pace(speed)
        self._on_ready = on_ready
        self._after_round = after_round
        self._pids: dict[str, int] = {}
        self._trains = TrainRoll(run.network)
        run.hub.listeners.append(self._trains.listen)

    @property
    def lateness(self) -> Tally:
        return self._pace.lateness

    def drive(self, signals: Sequence[int] = ()) -> None:
        supervise(self._work, self._stop, signals)

    async def _work(self) -> None:
        async with launch(self._run.hub.specs) as launched, trio.open_nursery() as nursery:
            self._pids = {"hub": os.getpid(), **launched.pids}
            await nursery.start(desk.serve, launched.folder, self._answer)
            self._warm_up()
            self._on_ready(self._pids)
            for gateway in self._gateways:
                gateway.start()
                nursery.start_soon(gateway.keep, self._pace.interrupt)
            self._pace.start()
            if self._bridges:
                self._bridges.start(nursery, self._stamp)
            await self._keep_time(launched)
            nursery.cancel_scope.cancel()

    def _warm_up(self) -> None:
        """The first order builds a schema and the first call imports numpy, each 0.1 s or more."""
        read_order(self._run.network, {"clear": "all"}).as_written()
        self._run.exchange.warm_up()
        gc.freeze()  # or a full collection of all that is imported stalls the clock

    async def _keep_time(self, launched: Launched) -> None:
        run, hub = self._run, self._run.hub
        while not run.ended:
            now_us = run.next_us()
            if not await self._pace.reach(now_us):
                continue
            # After a stall, a real unit's edge from before this round may be waiting in its port.
            if not sum(gateway.poll() for gateway in self._gateways) and not run.is_over(now_us):
                hub.finish(await launched.switchboard.exchange(now_us, hub.begin(now_us)))
                for gateway in self._gateways:
                    gateway.follow()
                self._after_round()

    def _stop(self, reason: str) -> None:
        self._run.stop(reason, self._pace.now_us())
        self._pace.interrupt()

    def _stamp(self) -> int:
        """The time for something from outside, which must be put on the agenda at once."""
        self._pace.interrupt()
        # Never in an instant that has begun: a replay could not put it in the same round.
        return max(self._pace.now_us(), self._run.hub.now_us + 1)

    def _answer(self, request: dict[str, Any]) -> dict[str, Any]:
        run = self._run
        match request:
            case {"do": "status"}:
                return self._status()
            case {"do": "down"}:
                self._stop("down")
                return {}
            case {"do": "order", "order": written}:
                try:
                    order = read_order(run.network, written)
                    self._check_clear(order.clear)
                    self._trains.check(self._pace.now_us(), order)
                except Unusable as error:
                    return {"problems": [[it.cause, it.cure] for it in error.problems]}
                at_us = self._stamp()
                run.take_order(at_us, order)
                self._trains.note(at_us, order)
                return {"t": at_us / 1e6}
        return {"problems": [["the network does not know that request", "Use the same codeline."]]}

    def _check_clear(self, word: str | None) -> None:
        faults = self._run.faults
        if word not in (None, "all") and not faults.called(word or ""):
            cure = suggest(word or "", [each.name for each in faults.called("all")])
            raise Unusable(Problem(None, f"no fault '{word}' is armed", cure))

    def _status(self) -> dict[str, Any]:
        run, now_us = self._run, self._pace.now_us()
        wired: dict[str, dict[str, str | None]] = {
            station: {"line": name, "office": line.office, "address": entry.address}
            for name, line in run.network.lines.items()
            for station, entry in line.stations.items()
        }
        for station, direct in run.network.direct.items():
            wired[station] = {"line": None, "office": direct.office, "address": None}
        return {
            "t": now_us / 1e6,
            "network": run.network.name,
            "processes": self._pids,
            "faults": [
                {**each.fault.as_written(), "name": each.name, "on": each.on, "fired": each.fired}
                for each in run.faults.called("all")
            ],
            "links": {
                line: {
                    "node": run.hub.units[real.node].name,
                    "port": real.entry.port,
                    "up": run.taps[line].up,
                    "overruns": run.taps[line].overruns,
                }
                for line, real in run.network.gateways.items()
            }
            | (self._bridges.links() if self._bridges else {}),
            "telephones": {
                name: {"line": it.line, "hook": "off" if it.off_hook else "on"}
                | run.exchange.shown(name)
                for name, it in run.exchange.sets.items()
            },
            "couplings": {name: name in run.exchange.coupled for name in run.network.couplings},
            "stations": {
                station: {
                    **wiring,
                    **{
                        f"{event}s": sorted(run.script.functions.true(event, station))
                        for event in ("lever", "control", "input", "indication")
                    },
                }
                for station, wiring in wired.items()
            },
            "railway": run.network.railway
            and {"trains": self._trains.as_json(now_us), "dispatcher": self._trains.dispatcher},
        }
