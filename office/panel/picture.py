"""The one reducer: a run's records in, the state that docs/reference/api.md describes out.

It has no I/O and can be pickled, which is all that a checkpoint is.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Final, NamedTuple, Protocol

from codeline.circuit import Circuit
from codeline.faults.base import Fault
from codeline.line import RelaySettings
from codeline.records import Contacts, End, Outside, Record, Relays
from office.panel.faults import FaultList, currents_ma
from office.panel.scope import Scope
from office.panel.tables import Json, State, Table, amend, append
from office.panel.trips import PlannedOrder, Trips
from office.panel.verdicts import Judge, Verdicts
from office.panel.wayside import RailwayTables
from protocols import events
from protocols.profile import Profile

_MOST_LOGGED: Final = 20
_MOST_EVENTS: Final = 100
_FUNCTIONS: Final[dict[type, tuple[str, str]]] = {
    events.Lever: ("office", "levers"),
    events.Indication: ("office", "indications"),
    events.Control: ("field", "controls"),
    events.Input: ("field", "inputs"),
}
_OF_A_LINE: Final = events.LineEvent, events.FunctionEvent, events.Fault
_SENDER: Final = {"control": "office", "indication": "field"}


class Adviser(Protocol):
    """Says what to do next. It must be fit to pickle, like the picture that holds it."""

    def take_event(self, event: events.Event) -> None: ...

    def rows(self, state: State, now_us: int) -> Table: ...


class NetworkFacts(NamedTuple):
    """What is known of a network before it runs."""

    network: Json  # as the API gives it
    electrics: Mapping[str, tuple[Circuit, RelaySettings]]  # of each healthy line
    faults: tuple[Fault, ...]
    locks: Mapping[str, str]  # what each means, in words
    profiles: Mapping[str, Profile]  # of each line
    adviser: Callable[[], Adviser]
    judge: Callable[[str, Verdicts], Judge | None]  # makes one for a line
    train_orders: tuple[PlannedOrder, ...] = ()


class Picture:
    def __init__(self, setting: NetworkFacts) -> None:
        network = setting.network
        lines, stations, phones = network["lines"], network["stations"], network["telephones"]
        self._electrics, self._locks = setting.electrics, setting.locks
        self._miles = {name: phone["mile"] for name, phone in phones.items()}
        self._bridges = network["bridges"]
        self._starts_of = {name: _starts_of(it, network) for name, it in network["hosts"].items()}
        self._scopes = {
            name: Scope(line, stations, setting.profiles[name], partial(setting.judge, name))
            for name, line in lines.items()
        }
        self._numbered = list(self._scopes.values())
        self._faults = FaultList(setting.faults)
        self._wayside = RailwayTables(network["railway"])
        self._adviser = setting.adviser()
        self._trips = Trips(setting.train_orders, (network["railway"] or {}).get("stretches", {}))
        self._stored: set[tuple[str, str]] = set()  # starts, by kind and station
        self._forgotten: set[tuple[str, str]] = set()  # those whose hosts are down
        self._cancelled: set[str] = set()  # the lines whose control will not be tried again

        shown: Json = {"levers": [], "indications": [], "no_answer": False, "heard": None}
        real: Json = {"controls": [], "inputs": [], "cutout": False, "stale": []}
        hung_up = dict.fromkeys(("off_hook", "talking", "bell", "lamp"), False)
        phone = {**hung_up, "call": None, "speech": None}
        never_lost: Json = {"up": True, "restarts": 0, "lost": None}
        self._state: State = {
            "office": {
                "stations": dict.fromkeys(stations, shown | {"start": False}),
                "lines": {},
                "telephones": {name: phone for name, mile in self._miles.items() if not mile},
                "frames": {name: {} for name in network["frames"]},
                "relays": {},
                "buttons": {},
                "tokens": {},
                "script": {"on": True, "since": 0.0},
                "dispatcher": {"on": bool((network["railway"] or {}).get("dispatcher"))},
            },
            "field": {
                "stations": dict.fromkeys(stations, real | {"start": False}),
                "telephones": {name: phone for name, mile in self._miles.items() if mile},
                "couplings": {name: it["coupled"] for name, it in network["couplings"].items()},
                "advice": {},
                **self._wayside.tables,
                "waiting": self._trips.waiting,
                "real_trains": self._trips.real,
                "destinations": self._trips.destinations,
            },
            "line": {"now": {}},
            "edges": {name: scope.edges for name, scope in self._scopes.items()},
            "codes": {name: scope.codes for name, scope in self._scopes.items()},
            "run": {
                "faults": self._faults.rows,
                "hosts": dict.fromkeys(network["hosts"], never_lost),
                "links": {name: _unlinked(it["real"]) for name, it in lines.items() if it["real"]}
                | {name: _unlinked(name) for name in network["bridges"]},
            },
            "log": {"refusals": {}, "violations": {}, "events": {}},
        }

    def take(self, records: Iterable[Record]) -> None:
        for record in records:
            if type(record) is Relays:
                self._numbered[record.line].take_relays(record)
            elif type(record) is Contacts:
                self._numbered[record.line].take_contacts(record)
            elif isinstance(record, events.Event):
                self._take_event(record)
            elif type(record) is Outside:
                self._faults.lapse(record.at_us)
                self._faults.take_order(record.order)
                self._trips.take_order(record.at_us, record.order)
            elif type(record) is End:
                for scope in self._numbered:
                    scope.take_event(record)

    def at(self, now_us: int) -> State:
        """The state, once every record up to this time is taken. It changes with the next."""
        state = self._state
        self._faults.lapse(now_us)
        self._trips.lapse(now_us)
        lifted = {it: mile for it, mile in self._miles.items() if self._phones(it)[it]["off_hook"]}
        for name, scope in self._scopes.items():
            scope.lapse(now_us)
            healthy, settings = self._electrics[name]
            circuits = self._faults.circuits(name, healthy, lifted)
            currents = currents_ma(
                circuits, settings, scope.contacts, scope.relays, scope.reversing
            )
            state["line"]["now"][name] = {**scope.levels, "currents": currents}
            state["office"]["lines"][name] = scope.lamps
        state["field"]["advice"] = self._adviser.rows(state, now_us)
        return state

    def _take_event(self, event: events.Event) -> None:
        t, state = event.at_us / 1e6, self._state
        office, log = state["office"], state["log"]
        if not isinstance(event, events.Motion):
            append(log["events"], event.as_json(), _MOST_EVENTS)
        self._adviser.take_event(event)
        self._trips.take_event(event)
        if isinstance(event, _OF_A_LINE) and event.line in self._scopes:
            self._scopes[event.line or ""].take_event(event)
        match event:
            case events.FunctionEvent():
                self._take_function(event)
            case events.SenderEvent():
                self._take_start(event)
            case events.Cancel(line, stations=stations):
                self._cancelled.add(line)
                for station in stations:
                    self._stored.discard(("control", station))
                    amend(office["stations"], station, start=False)
            case events.Code(kind="indication", station=str(station)):
                amend(office["stations"], station, no_answer=False, heard=t)
            case events.NoAnswer():
                amend(office["stations"], event.station, no_answer=True)
            case events.Cutout():
                amend(state["field"]["stations"], event.station, cutout=event.state == "on")
            case events.Fault():
                self._faults.take_event(event)
            case events.Host():
                self._take_host(event)
            case events.Link() | events.Overrun():
                self._take_link(event)
            case events.PhoneEvent():
                amend(self._phones(event.phone), event.phone, **_change_of_set(event))
            case events.Coupling():
                state["field"]["couplings"][event.name] = event.state == "on"
            case events.Dispatcher():
                office["dispatcher"]["on"] = event.state == "on"
            case events.Script() if office["script"]["on"] != (event.state == "on"):
                office["script"].update(on=event.state == "on", since=t)
            case events.LineUp():
                office["dispatcher"]["line_up"] = {"t": t, **event.fields()}
            case events.Stroke(frame, lever) | events.LeverLights(frame, lever):
                row = office["frames"][frame].get(lever, {}) | event.fields()
                amend(office["frames"], frame, **{lever: row})
            case events.Relay():
                office["relays"][event.relay] = event.up
            case events.Button():
                office["buttons"][event.button] = event.pressed
            case events.Refused():
                why = self._locks.get(event.lock, event.lock)
                append(log["refusals"], {"t": t, **event.fields(), "why": why}, _MOST_LOGGED)
            case events.Violation():
                append(log["violations"], {"t": t, **event.fields()}, _MOST_LOGGED)
            case _:
                self._wayside.take_event(event)

    def _take_function(self, event: events.FunctionEvent) -> None:
        (part, key), station, name = _FUNCTIONS[type(event)], event.station, event.name
        table = self._state[part]["stations"]
        true = {*table[station][key], name} - (set() if event.value else {name})
        amend(table, station, **{key: sorted(true)})
        real, shown = self._state["field"]["stations"], self._state["office"]["stations"]
        stale = set(real[station]["inputs"]) ^ set(shown[station]["indications"])
        amend(real, station, stale=sorted(stale))

    def _take_start(self, event: events.SenderEvent) -> None:
        kind, station, sending = event.kind, event.station, isinstance(event, events.Sending)
        if sending:
            self._stored.discard((kind, station))
            if kind == "control":
                self._cancelled.discard(event.line)
        cancelled = kind == "control" and event.line in self._cancelled
        given_up = cancelled or (kind, station) in self._forgotten
        if isinstance(event, events.Start) or (isinstance(event, events.Dropout) and not given_up):
            self._stored.add((kind, station))
        start = sending or (kind, station) in self._stored
        amend(self._state[_SENDER[kind]]["stations"], station, start=start)

    def _take_host(self, event: events.Host) -> None:
        hosts, name = self._state["run"]["hosts"], event.host
        starts = self._starts_of[name]
        self._stored -= starts  # they go with the process
        for kind, station in starts:
            amend(self._state[_SENDER[kind]]["stations"], station, start=False)
        if event.state == "up":
            self._forgotten -= starts
            amend(hosts, name, up=True, restarts=hosts[name]["restarts"] + 1)
        else:
            self._forgotten |= starts
            amend(hosts, name, up=False, lost={"t": event.at_us / 1e6, "reason": event.reason})

    def _take_link(self, event: events.Link | events.Overrun) -> None:
        links, key = self._state["run"]["links"], event.line or event.node
        if key not in links and (bridge := key.rpartition(" ")[0]) in self._bridges:
            links.pop(bridge, None)  # it has a link for each of its nodes, and none of its own
        row = links.setdefault(key, _unlinked(event.node))
        if isinstance(event, events.Link):
            amend(links, key, up=event.state == "up", reason=event.reason)
        else:
            amend(links, key, overruns=row["overruns"] + 1)

    def _phones(self, name: str) -> Table:
        return self._state["field" if self._miles[name] else "office"]["telephones"]


def _change_of_set(event: events.PhoneEvent) -> Json:
    match event:
        case events.Call() | events.Speech():
            sound = {"t": event.at_us / 1e6, "seconds": event.seconds, "on_line": event.on_line}
            return {event.event: sound}
        case events.Hook():
            return {"off_hook": event.state == "off"}
        case events.Talk():
            return {"talking": event.state == "on"}
        case events.Bell() | events.Lamp():
            return {event.event: event.state == "on"}
    return {}


def _starts_of(host: Json, network: Json) -> set[tuple[str, str]]:
    """The starts that a host's units may store."""
    controlled = (name for it in host["offices"] for name in network["offices"][it]["stations"])
    return {("control", it) for it in controlled} | {("indication", it) for it in host["stations"]}


def _unlinked(node: str | None) -> Json:
    return {"node": node, "up": False, "reason": None, "overruns": 0}
