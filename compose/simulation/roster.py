"""Which hosts are at work, and what losing one or getting it back does to the history.

While a host is down, dead nodes stand in for its own, in the hub's process. So a shunt is let go,
signals go to stop, and levers and inputs still have something to move. When it comes back, new
nodes take over from those.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from codeline.faults.board import FaultBoard
from codeline.faults.unit import Kill
from codeline.hub import Calls, Hub, Turn
from codeline.records import Outside
from compose.model.network import Network
from compose.simulation.memory import Memory
from compose.simulation.nodes import build_node
from compose.simulation.orders import Operator
from protocols import events
from protocols.messages import Answer, Node, Resume, Stimulus, UnitSpec
from protocols.parts import NodeSpec
from protocols.track.circuits import PlantCircuits

Step = Callable[[int, Sequence[Stimulus]], Answer]


class Roster:
    def __init__(self, network: Network, hub: Hub, faults: FaultBoard, operator: Operator) -> None:
        self.hosts = network.placement
        owners = {member: name for name, host in self.hosts.items() for member in host.members}
        self.host_of: dict[int, str] = {}
        self.nodes: dict[str, list[int]] = {name: [] for name in self.hosts}
        for node, spec in enumerate(hub.specs):
            if isinstance(spec, PlantCircuits) or (isinstance(spec, UnitSpec) and not spec.absent):
                host = owners[spec.role if isinstance(spec, UnitSpec) else "plant", spec.name]
                self.host_of[node] = host
                self.nodes[host].append(node)
        self.steps: dict[int, Step] = {}  # the nodes that run in this process
        self._here: dict[int, Node] = {}  # and those nodes themselves
        self.killed: dict[str, int] = {}  # the hosts that a fault has put down, each with when
        self.lost: dict[str, str] = {}  # and those that have really failed, each with how
        self.restarts = dict.fromkeys(self.hosts, 0)
        self.watchers: list[Callable[[str], None]] = []  # called with a host that has changed
        self._network, self._hub, self._faults, self._operator = network, hub, faults, operator
        self._memory = Memory(network, hub, operator.functions)
        self._away: Collection[str] = ()
        self._down: set[str] = set()
        self._held: set[str] = set()  # by a fault that is still on
        self._rounds: dict[str, tuple[int, int]] = {}  # each host's latest instant, and its rounds
        faults.watchers.append(self._follow_faults)

    def build(self, away: Collection[str] = ()) -> dict[int, Step]:
        """Build every node but those of the hosts that are `away`, in processes of their own."""
        self._away = away
        for node, spec in enumerate(self._hub.specs):
            elsewhere = self.host_of.get(node) in away or getattr(spec, "absent", False)
            if not elsewhere and node not in self.steps:
                self._build(node)
        return self.steps

    def hand_over(self) -> dict[str, list[tuple[NodeSpec, Node]]]:
        """Give up the nodes that have run here so far, for their hosts to go on with."""
        handed: dict[str, list[tuple[NodeSpec, Node]]] = {}
        for node, host in self.host_of.items():
            if node in self.steps and self.is_up(host):
                del self.steps[node]
                handed.setdefault(host, []).append((self._hub.specs[node], self._here.pop(node)))
        return handed

    def is_up(self, host: str) -> bool:
        return host not in self._down

    def as_json(self) -> dict[str, Any]:
        return {
            name: {
                "up": self.is_up(name),
                "reason": self._reason(name),
                "external": host.entry.external,
                "restarts": self.restarts[name],
                "stations": [member for role, member in host.members if role == "station"],
            }
            for name, host in self.hosts.items()
        }

    def take(self, news: Mapping[str, Any]) -> None:
        """News of a host, as the journal keeps it."""
        host = news["host"]
        if news["up"]:
            self.lost.pop(host, None)
        else:
            self.lost.setdefault(host, news["reason"])
        self._settle(host)

    def count_round(self, host: str) -> int:
        """It is called once more. Gives how many times it has been already, in this instant."""
        at_us, rounds = self._rounds.get(host, (0, 0))
        before = rounds if at_us == self._hub.now_us else 0
        self._rounds[host] = self._hub.now_us, before + 1
        return before

    def lose_in_round(self, host: str, reason: str, calls: Calls) -> None:
        """It has not answered `calls`. Its stand-ins will, in the next round."""
        hub = self._hub
        news = {"host": host, "up": False, "reason": reason, "round": self._rounds[host][1] - 1}
        hub.publish(Outside(hub.now_us, news))
        for node in self.nodes[host]:
            hub.put_back(node, calls.pop(node, []))
        self.take(news)

    def _follow_faults(self) -> None:
        kills = (it for it in self._faults.armed if it.on and type(it.fault) is Kill)
        before, self._held = self._held, {self.host_of[it.node] for it in kills}
        now_us = self._hub.now_us
        for host in sorted(self._held - before):
            self.killed[host] = now_us
            self._settle(host)
        for host in sorted(before - self._held):
            if (entry := self.hosts[host].entry).restart == "always":
                due_us = max(now_us, self.killed[host] + entry.restart_after)
                self._hub.at(due_us, Turn.FAULT, partial(self._revive, host, self.killed[host]))

    def _revive(self, host: str, killed_us: int) -> None:
        if self.killed.get(host) == killed_us and host not in self._held:
            del self.killed[host]
            self._settle(host)

    def _reason(self, host: str) -> str | None:
        return self.lost.get(host, "a fault has killed it" if host in self.killed else None)

    def _settle(self, host: str) -> None:
        down = host in self.killed or host in self.lost
        if down != (host in self._down):
            self._down ^= {host}
            self.restarts[host] += not down
            state: events.UpDown = "down" if down else "up"
            self._hub.report(events.Host(host, state, self._reason(host)))
            for node in self.nodes[host]:
                self._replace(node, dead=down, here=down or host not in self._away)
            for node in () if down else self.nodes[host]:
                self._recall(node)
        for watcher in self.watchers:
            watcher(host)

    def _build(self, node: int) -> None:
        self._here[node] = build_node(self._hub.specs[node])
        self.steps[node] = self._here[node].step

    def _replace(self, node: int, dead: bool, here: bool) -> None:
        hub, spec = self._hub, self._hub.specs[node]
        if here:
            self._build(node)
        else:
            del self.steps[node], self._here[node]
        resume = Resume(dead, *hub.wires.standing_at(node))
        if isinstance(spec, UnitSpec):
            self._memory.close_accounts(spec)
            resume = replace(resume, relays=self._memory.relays(spec))
            hub.replace_node(node, resume, self._faults.set_dead(node, dead))
        else:
            hub.replace_node(node, resume)

    def _recall(self, node: int) -> None:
        unit = self._hub.specs[node]
        if not isinstance(unit, UnitSpec) or self._network.lines[unit.line].gateway:
            return  # a real office recalls when its operator does
        if unit.role == "station":
            self._operator.send(unit.name, {})
            return
        for station, levers in self._memory.recalls(unit):
            self._operator.send(station, levers)
