"""Works a run whose hosts are processes: starts them, calls them, and tells the run of losses."""

import secrets
import sys
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import ExitStack, asynccontextmanager
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import trio
import zmq

from codeline.errors import HostLost
from codeline.hosts.server import HostServer
from codeline.hosts.state import HostState
from codeline.hub import Calls
from codeline.sockets import Socket, open_socket
from codeline.words import printable
from compose.processes.folder import OwnFolder
from compose.processes.fork_client import ForkClient
from compose.simulation.run import Run
from protocols.envelope import Hello, Serial

if TYPE_CHECKING:
    from codeline.gateway.remote import RemotePort
    from compose.processes.external import Endpoint


class Launcher:
    def __init__(
        self,
        run: Run,
        stamp: Callable[[], int],
        endpoint: "Endpoint | None" = None,
        ports: Mapping[str, "RemotePort"] | None = None,
        keep_going: bool = False,
    ) -> None:
        """`stamp` gives the time for news. With `keep_going`, no lost host ends the run."""
        self._run, self._roster, self._stamp = run, run.roster, stamp
        self._endpoint, self._ports, self._keep_going = endpoint, ports or {}, keep_going
        self._forks: ForkClient | None = None
        self._started = False
        self._awaited: list[HostState] = []
        self._at_work: set[str] = set()  # the hosts that are up, as far as this has acted on it
        self._failure: HostLost | None = None
        self._someone_joined = trio.Event()
        self.warn: Callable[[str], None] = lru_cache(maxsize=100)(_warn)  # each just once

    def take_over(self) -> None:
        """Have the hosts go on with nodes that have run in this process. Call it before trio."""
        if handed_over := self._roster.hand_over():
            self._forks = ForkClient(handed_over)

    @asynccontextmanager
    async def launched(self, folder: OwnFolder) -> AsyncIterator[None]:
        """Start the hosts, and end them when the block is left."""
        self._folder = folder
        with ExitStack() as stack:
            router = stack.enter_context(open_socket(zmq.ROUTER, 200 if self._endpoint else 0))
            stack.enter_context(folder.bound(router.zmq, "hub"))
            self._server = self._make_server(router)
            if self._endpoint:
                stack.enter_context(self._endpoint.opened(router.zmq, self.warn))
            stack.callback(self._close)
            async with trio.open_nursery() as self._nursery:
                self._nursery.start_soon(self._server.listen)
                self._nursery.start_soon(self._server.watch)
                self._nursery.start_soon(folder.keep)
                if self._forks:
                    self._nursery.start_soon(self._watch_fork_server, self._forks)
                await self._start_all()
                yield
                self._nursery.cancel_scope.cancel()

    async def work_round(self, now_us: int) -> None:
        """Run one round: send each host its nodes' stimuli, and give the hub the answers."""
        roster, steps = self._roster, self._roster.steps
        calls = self._run.hub.begin(now_us)
        rounds: dict[str, Calls] = {}
        for node, stimuli in calls.items():
            if node not in steps:
                rounds.setdefault(roster.host_of[node], {})[node] = stimuli
        answers = await self._server.exchange(now_us, rounds) if rounds else {}
        if self._failure:
            raise self._failure
        for host, its_calls in rounds.items():
            roster.count_round(host)
            if next(iter(its_calls)) not in answers:
                roster.lose_in_round(host, self._server.hosts[host].trouble, calls)
        for node, stimuli in calls.items():
            if node not in answers:
                answers[node] = steps[node](now_us, stimuli)
        self._run.hub.finish(answers)

    def pids(self) -> dict[str, int]:
        return {
            it.name: it.pid for it in self._server.hosts.values() if it.peer and not it.external
        }

    def awaited(self) -> list[str]:
        """The external hosts that the start is being held for."""
        return [host.name for host in self._awaited if not host.peer]

    # The server's `Observer`.

    def joined(self, host: HostState) -> None:
        self._someone_joined.set()
        if host.external and self._started:
            self._run.take_news(self._stamp(), {"host": host.name, "up": True})

    def lost(self, host: HostState) -> None:
        entry = self._roster.hosts[host.name].entry
        if not host.external:
            self._kill(host)
        if not self._started:
            if not host.external:
                self._failure = HostLost(f"{host.name} could not be started: {host.trouble}")
            return
        at_us = self._stamp()
        self._run.take_news(at_us, {"host": host.name, "up": False, "reason": host.trouble})
        if entry.restart == "never":
            host.ticket = None
        elif not host.external:
            self._run.take_news(at_us + entry.restart_after, {"host": host.name, "up": True})

    def heard(self, host: HostState, serial: Serial) -> None:
        if host.assigned and serial.line in self._roster.hosts[host.name].gateways:
            self._ports[serial.line].arrive(serial.data)

    # Starting and ending.

    def _make_server(self, router: Socket) -> HostServer:
        endpoint, specs, hosts = self._endpoint, self._run.hub.specs, {}
        ours = endpoint.hello if endpoint else Hello("", "", "", secrets.token_hex(), 0)
        for name, placed in self._roster.hosts.items():
            external = placed.entry.external and endpoint is not None
            host = HostState(name, {n: specs[n] for n in self._roster.nodes[name]}, external, None)
            if external:
                host.ticket = ours.ticket
            if external and endpoint and endpoint.keys:
                host.key = endpoint.keys.public.get(name, b"not listed").decode()
            for line in placed.gateways:
                self._ports[line].send = partial(self._write_port, host, line)
            hosts[name] = host
        return HostServer(router, hosts, ours, self)

    def _write_port(self, host: HostState, line: str, data: bytes) -> None:
        if host.assigned:
            self._server.send(host, Serial(line, data))

    async def _start_all(self) -> None:
        hosts = self._server.hosts
        self._roster.build(away=hosts)
        await self._await_external_hosts()  # first: one of our own that is lost now ends the run
        for name in hosts:
            self._follow(name)
        await self._server.exchange(0, {name: {} for name in hosts})
        if self._failure:
            raise self._failure
        for host in (host for host in hosts.values() if host.external and not host.assigned):
            if not self._keep_going:
                cure = "Start it with `codeline node`, or give a longer --wait."
                raise HostLost(f"host '{host.name}' has not joined. {cure}")
            at_us = self._stamp()
            self._run.take_news(at_us, {"host": host.name, "up": False, "reason": host.trouble})
            if host.peer:  # it has joined just too late, or has joined a run that is resumed
                self._run.take_news(at_us, {"host": host.name, "up": True})
        self._started = True
        self._roster.watchers.append(self._follow)

    async def _await_external_hosts(self) -> None:
        if not self._endpoint:
            return
        external = [host for host in self._server.hosts.values() if host.external]
        names = ", ".join(host.name for host in external)
        print(f"waiting at {self._endpoint.address} for {names}", file=sys.stderr, flush=True)
        self._awaited = external
        with trio.move_on_after(self._endpoint.wait_s):
            while self.awaited():
                self._someone_joined = trio.Event()
                await self._someone_joined.wait()
        self._awaited = []

    def _follow(self, name: str) -> None:
        """Start or stop a host's process, to match the run's history."""
        host, up = self._server.hosts[name], self._roster.is_up(name)
        if up == (name in self._at_work):
            return
        self._at_work ^= {name}
        if not host.external:
            self._kill(host)
        if up and not host.external:
            host.ticket, host.expected = secrets.token_hex(), True
            self._fork_client().order("start", host.ticket, name, self._folder.url("hub"))
        self._server.assign(host, up)

    def _kill(self, host: HostState) -> None:
        if host.ticket and self._forks:
            self._forks.order("kill", host.ticket, host.name)
        host.ticket = None
        self._server.disconnect(host)

    def _fork_client(self) -> ForkClient:
        if not self._forks:
            self._forks = ForkClient()
            self._nursery.start_soon(self._watch_fork_server, self._forks)
        return self._forks

    async def _watch_fork_server(self, forks: ForkClient) -> None:
        await forks.listen(self._take_news)
        self._forks, status = None, forks.end(orderly=False)
        for host in self._server.hosts.values():
            if host.ticket and not host.external:
                self._take_news(host.ticket, "ended", status)

    def _take_news(self, ticket: str, what: str, how: Any) -> None:
        for host in (host for host in self._server.hosts.values() if host.ticket == ticket):
            if what == "stopped":
                host.stopped, host.quiet_ticks = how, 0
            elif what == "failed":
                self._server.give_up(host, f"the system has no process for it ({how.lower()})")
            elif how < 0:
                self._server.give_up(host, f"its process ended by signal {-how}")
            else:
                if not self._keep_going:  # a bug, which every restart might meet again
                    self._failure = HostLost(f"the process of {host.name} ended with status {how}")
                self._server.give_up(host, f"its process ended with status {how}")

    def _close(self) -> None:
        self._server.close()
        for port in self._ports.values():
            port.send = lambda data: None
        if self._forks:
            self._forks.end(orderly=True)


def _warn(text: str) -> None:
    """The text may come from a stranger on the network."""
    print(f"warning: {printable(text[:400], '?')}", file=sys.stderr, flush=True)
