"""Drives a run in real time, and takes orders while it goes."""

import gc
import math
import os
from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack
from typing import Any, Final, NoReturn

import trio

from codeline.errors import Problem, Unusable
from codeline.journal import JournalWriter
from codeline.pace import Pace
from codeline.tally import Tally
from compose.live import control
from compose.live.bridges import Bridges
from compose.live.gateways import Gateway
from compose.live.panel_feed import Feed
from compose.live.timekeeper import Timekeeper
from compose.loading.loader import read_order
from compose.processes.external import Endpoint
from compose.processes.folder import OwnFolder, run_folder
from compose.processes.launcher import Launcher
from compose.processes.supervise import supervise
from compose.simulation.run import Run
from compose.simulation.state import state_of

_MOST_MADE_UP_S: Final = 0.1
_SYNC_S: Final = 1.0  # about as much of the journal as a power cut can take


class LiveRun:
    def __init__(
        self,
        run: Run,
        speed: float,
        on_ready: Callable[[dict[str, int]], None],
        after_round: Callable[[], None],
        gateways: Sequence[Gateway] = (),
        bridges: Bridges | None = None,
        panel: Feed | None = None,
        endpoint: Endpoint | None = None,
        journal: JournalWriter | None = None,
        from_us: int = 0,
    ) -> None:
        """`from_us` is where the clock of a resumed run goes on."""
        self._journal, self._from_us = journal, from_us
        self._run = run
        self._gateways = gateways
        self._bridges = bridges
        self._panel = panel
        # Hurrying to catch up would cut short the time elements that protect a layout's trains.
        # But a real unit's edges are timed by the wall clock, which must then be kept to.
        loses_time = run.network.outdoor_bindings and not gateways
        self._pace = Pace(speed, _MOST_MADE_UP_S if loses_time else math.inf, from_us)
        self._timekeeper = Timekeeper(run, self._pace)
        self._on_ready = on_ready
        self._after_round = after_round
        ports = {line: port for gateway in gateways for line, port in gateway.remote.items()}
        self._launcher = Launcher(run, self._timekeeper.stamp, endpoint, ports, keep_going=True)
        self._ready = False
        self._working = trio.CancelScope()

    @property
    def lateness(self) -> Tally:
        return self._pace.lateness

    def drive(self, signals: Sequence[int] = ()) -> None:
        self._launcher.take_over()
        supervise(self._work, self._stop, signals)

    async def _work(self) -> None:
        with run_folder(self._run.network.name) as folder:
            async with trio.open_nursery() as nursery:
                # This opens first, so that `ps` and `down` reach a hub that waits for hosts.
                await nursery.start(control.serve, folder, self._answer)
                if self._journal:
                    nursery.start_soon(_keep_synced, self._journal)
                with self._working:
                    await self._launch_and_run(folder)
                nursery.cancel_scope.cancel()

    async def _launch_and_run(self, folder: OwnFolder) -> None:
        async with self._launcher.launched(folder), AsyncExitStack() as stack:
            if self._panel:
                serving = self._panel.serving(folder.name, self._panel_reading)
                await stack.enter_async_context(serving)
            nursery = await stack.enter_async_context(trio.open_nursery())
            self._warm_up()
            self._on_ready(self._pids())
            for gateway in self._gateways:
                gateway.start(self._from_us)
                nursery.start_soon(gateway.keep, self._pace.interrupt)
            self._pace.start()
            if self._bridges:
                self._bridges.start(nursery, self._timekeeper.stamp, self._pace.reached_us)
            self._ready = True
            await self._keep_time()
            if self._bridges:
                await self._bridges.put_signals_to_stop()
            nursery.cancel_scope.cancel()

    def _warm_up(self) -> None:
        """Do the slow first-time work now, so that it cannot make an order or a call late."""
        read_order(self._run.network, {"clear": "all"}).as_written()
        self._run.exchange.warm_up()
        gc.freeze()  # or a full collection of all that is imported stalls the clock

    async def _keep_time(self) -> None:
        run = self._run
        while not run.ended:
            now_us = run.next_us()
            if not await self._pace.reach(now_us):
                continue
            # After a stall, a real unit's edge from before this round may be waiting in its port.
            if not sum(gateway.poll() for gateway in self._gateways) and not run.is_over(now_us):
                await self._launcher.work_round(now_us)
                for gateway in self._gateways:
                    gateway.follow()
                if self._journal:
                    self._journal.flush()
                self._after_round()
                self._nudge_panel()

    def _pids(self) -> dict[str, int]:
        return {"hub": os.getpid(), **self._launcher.pids()}

    def _panel_reading(self) -> dict[str, Any]:
        points = self._bridges.points() if self._bridges else []
        return self._timekeeper.clock() | {"points": points}

    def _nudge_panel(self) -> None:
        if self._panel:
            self._panel.nudge()

    def _stop(self, reason: str) -> None:
        self._run.stop(reason, self._pace.now_us())
        self._pace.interrupt()
        if not self._ready:
            self._working.cancel()

    def _answer(self, request: dict[str, Any]) -> dict[str, Any]:
        try:
            return self._carry_out(request)
        except Unusable as error:
            return {"problems": [[problem.cause, problem.cure] for problem in error.problems]}

    def _carry_out(self, request: dict[str, Any]) -> dict[str, Any]:
        run = self._run
        match request:
            case {"do": "status"}:
                return self._status() if self._ready else self._starting()
            case {"do": "down"}:
                self._stop("down")
                return {}
            case {"do": "order"} if run.ended or not self._ready:
                raise Unusable(Problem(None, "the network is not running", "See `codeline ps`."))
            case {"do": "order", "order": written}:
                order = read_order(run.network, written)
                run.check_order(self._pace.now_us(), order)
                at_us = self._timekeeper.stamp()
                run.take_order(at_us, order)
                return {"t": at_us / 1e6}
            case {"do": "time", "paused": paused, "speed": speed, "step": step}:
                self._nudge_panel()
                return self._timekeeper.change(paused, speed, step)
        cause = "the network does not know that request"
        raise Unusable(Problem(None, cause, "Use the same codeline."))

    def _starting(self) -> dict[str, Any]:
        if hosts := self._launcher.awaited():
            reason = f"is waiting for external hosts: {', '.join(hosts)}"
            return {"event": "waiting", "reason": reason, "waiting_for": hosts}
        return {"event": "starting", "reason": "is starting"}

    def _status(self) -> dict[str, Any]:
        run, panel = self._run, self._panel
        return state_of(run, self._pace.reached_us()) | {
            "paused": self._pace.paused,
            "speed": self._pace.speed,
            "processes": self._pids(),
            "panel": panel and panel.pid and {"url": panel.url, "pid": panel.pid},
            "points": self._bridges.points() if self._bridges else [],
            "links": {
                line: {
                    "node": real.name,
                    "port": real.entry.port,
                    "up": run.taps[line].up,
                    "overruns": run.taps[line].overruns,
                }
                for line, real in run.network.gateways.items()
            }
            | (self._bridges.links() if self._bridges else {}),
        }


async def _keep_synced(journal: JournalWriter) -> NoReturn:
    while True:
        await trio.to_thread.run_sync(journal.sync)  # a slow disk must not stop the clock
        await trio.sleep(_SYNC_S)
