"""One run of a network: the hub with its script and faults, and the rule for when it is over."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from codeline.chance import Chance
from codeline.errors import Problem, Unusable, suggest
from codeline.faults.board import FaultBoard
from codeline.gateway.tap import Tap
from codeline.hub import Calls, Hub, Turn
from codeline.quantities import DURATION
from codeline.records import REACTION, End, Outside
from codeline.telephone.exchange import Exchange
from compose.analysis.summary import Summary
from compose.model.network import Network
from compose.model.orders.layout import LayoutNews
from compose.model.orders.line import Clear
from compose.model.orders.steps import LiveStep
from compose.simulation.lines import build_line
from compose.simulation.meddling import Meddler
from compose.simulation.orders import Operator
from compose.simulation.real_station import RealStation
from compose.simulation.rest import RestWatch, last_planned_us
from compose.simulation.roster import Roster
from compose.simulation.specs import part_specs, unit_specs
from compose.simulation.traffic import start_traffic
from protocols import events
from protocols.messages import NEVER

_ASK_FOR_UNTIL = "Say when to stop, such as --until 10min."


class Run:
    def __init__(self, network: Network, until_us: int | None) -> None:
        """Without `until_us`, the run ends when all is done and at rest."""
        self.network = network
        self.until_us = until_us
        self.ended: str | None = None
        self._stop_us = 0
        lines = [build_line(name, line) for name, line in network.lines.items()]
        units = unit_specs(network)
        self.hub = Hub(lines, units, part_specs(network, units))
        self.summary = Summary(network)
        self.hub.listeners.append(self.summary.listen)
        self.faults = FaultBoard(self.hub, network.seed, network.faults)
        self.exchange = Exchange(network.telephones, self.hub, self.faults)
        self.taps = {
            line: Tap(self.hub, self.hub.find(role, line if role == "office" else name))
            for line, (role, name, _) in network.gateways.items()
        }
        self._real_stations = [
            RealStation(self.hub, self.taps[unit.line], unit, network.circuits.plants[plant])
            for unit in units
            if unit.absent and network.circuits and (plant := network.real_plants.get(unit.name))
        ]
        state = self.summary.railway
        script = self.summary.script
        self.operator = Operator(network, self.hub, self.faults, self.exchange, state, script)
        if network.railway and network.railway.meddling and state:
            Meddler(network.railway.meddling, network, self.hub, self.operator, state)
        for step in network.script:
            self.operator.schedule(step.at, Turn.SCRIPT, step)
        for name, line in network.lines.items():
            if line.traffic:
                start_traffic(self.hub, line, line.traffic, Chance(network.seed, f"traffic/{name}"))
        self.roster = Roster(network, self.hub, self.faults, self.operator)
        self.begin: Callable[[int], Calls] = self.hub.begin  # a replay puts in its own

        self.last_planned_us = last_planned_us(network, network.faults)
        self.rest: RestWatch | None = None
        if until_us is None:
            self.wait_for_rest(_ASK_FOR_UNTIL)

    def next_us(self) -> int:
        """When the next round is, or when the run ends if that is sooner."""
        due_us = self.hub.due_us()
        return due_us if self.until_us is None or due_us <= self.until_us else self.until_us + 1

    def is_over(self, next_us: int) -> bool:
        if self.ended is None:
            if self.until_us is not None and next_us > self.until_us:
                self.stop("until", self.until_us)
            elif self.until_us is None and next_us == NEVER:
                self.stop("rest")
            elif self.rest and self.rest.restless:
                self.stop("restless")
        return self.ended is not None

    def stop(self, reason: str, at_us: int = 0) -> None:
        """End with this round, or at `at_us` if nothing is due before then."""
        if self.ended is None:
            self.ended, self._stop_us = reason, at_us

    def check_order(self, now_us: int, step: LiveStep) -> None:
        """Refuse what fits the network, but not the faults and trains that it has just now."""
        self.summary.trains.check(now_us, step)
        if self.operator.bound:
            self.operator.bound.check(step)
        for word in (order.clear for order in step.orders if isinstance(order, Clear)):
            if word != "all" and not self.faults.called(word):
                cure = suggest(word, [armed.name for armed in self.faults.called("all")])
                raise Unusable(Problem(None, f"no fault '{word}' is armed", cure))

    def take_reaction(self, at_us: int, order: LiveStep) -> None:
        """Take an order that answers what has happened in this very instant, and so follows it."""

        def give() -> None:
            self.hub.publish(Outside(at_us, {**order.as_written(), REACTION: True}))
            self.operator.schedule(at_us, Turn.OUTSIDE, order)

        self.hub.at(at_us, Turn.SETTLED, give)
        self.summary.trains.note(at_us, order)

    def take_order(self, at_us: int, order: LiveStep) -> None:
        """Stamp an order from outside. It is journaled when its time comes."""
        record = Outside(at_us, order.as_written())
        self.hub.at(at_us, Turn.OUTSIDE, lambda: self.hub.publish(record))
        self.operator.schedule(at_us, Turn.OUTSIDE, order)
        self.summary.trains.note(at_us, order)

    def take_news(self, at_us: int, news: Mapping[str, Any]) -> None:
        """Likewise for news of a host, of a layout, or of an adapter's or a bridge's link."""
        self.hub.at(at_us, Turn.OUTSIDE, lambda: self.hub.publish(Outside(at_us, news)))
        if "host" in news:
            self.hub.at(at_us, Turn.OUTSIDE, lambda: self.roster.take(news))
        elif "layout" in news and self.operator.bound:
            layout = LayoutNews.model_validate(news["layout"])
            self.operator.bound.take(at_us, layout)
            for station in self._real_stations if layout.controls else ():
                self.hub.at(at_us, Turn.OUTSIDE, partial(station.take, layout.controls))
        elif "bridge" in news:
            state: events.UpDown = "up" if news.get("up") else "down"
            link = events.Link(None, news["bridge"], state, news.get("reason"))
            self.hub.at(at_us, Turn.OUTSIDE, lambda: self.hub.report(link))
        else:
            self.hub.at(at_us, Turn.OUTSIDE, lambda: self.taps[news["gateway"]].take(news))

    def close(self) -> None:
        end_us = max(self.hub.now_us, min(self._stop_us, self.next_us() - 1))
        at_rest = self.ended in ("rest", "until") and self.hub.due_us() == NEVER
        if at_rest or (self.ended == "restless" and not self.summary.trains.any_moving()):
            self.summary.find_stranded(end_us, at_rest)
        self.hub.publish(End(end_us, self.ended or "error"))

    def insist_on_rest(self, cure: str = _ASK_FOR_UNTIL) -> None:
        if self.ended == "restless" and self.rest:
            cause = (
                f"'{self.network.name}' does not come to rest: by "
                f"{DURATION.spell(self.hub.now_us)}, {self.rest.restless}"
            )
            raise Unusable(Problem(None, cause, cure))

    def wait_for_rest(self, cure: str) -> None:
        """From now, watch for signs that it will never rest. Refuse it if that is plain already."""
        faults = [armed.fault for armed in self.faults.called("all")]
        planned_us = max(self.hub.now_us, last_planned_us(self.network, faults))
        endless = [fault for fault in faults if fault.last_us == NEVER]
        if planned_us == NEVER:
            what = f"a {endless[0].kind} fault" if endless else "traffic or meddling"
            cause = f"'{self.network.name}' has {what} without an end, so it never comes to rest"
            raise Unusable(Problem(None, cause, cure))
        self.rest = self.rest or RestWatch(self.network, self.hub, self.summary.trains)
        self.rest.count_from(planned_us)


def refuse_real_units(network: Network, instead: str = "Use `codeline up`.") -> None:
    for real in network.gateways.values():
        cause = f"'{real.name}' is a real unit, which keeps only real time"
        raise Unusable(Problem(None, cause, instead))
