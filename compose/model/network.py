"""A network, as a compose file describes it once includes and repetitions are worked out.

The docstrings here are what an editor shows, through `codeline schema`.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, Self, TypeVar

from pydantic import Field, ValidationInfo, field_validator, model_validator

from codeline.circuit import Weather, WireType
from codeline.entry import AboveZero, Entry, Mile, Name
from codeline.errors import Problem, Unusable
from codeline.gateway.entry import GatewayEntry
from codeline.quantities import Amperes, Duration, Ohms, Volts
from codeline.telephone.entries import Coupling, Telephone
from codeline.telephone.plan import Plan
from compose.model.hosts import Host, HostEntry, Placement
from compose.model.kinds import AnyBridge, AnyFault
from compose.model.orders.base import Order
from compose.model.orders.steps import ScriptStep
from compose.model.profile import ProfileFile
from compose.model.railway.entries import RailwayEntry
from compose.model.railway.plan import draw_plan
from protocols.events.checks import Names
from protocols.track.aspects import Aspect
from protocols.track.circuits import Circuits
from protocols.track.plan import Track
from protocols.track.repertoire import repertoire
from protocols.track.routes import Layout, sections_of

if TYPE_CHECKING:
    from codeline.bridges.entry import Binding

_Order = TypeVar("_Order", bound=Order)
_LARGEST_SEED = 2**63 - 1  # what a journal can hold
# Assumed. They work 63 stations on 100 miles of either wire in dry weather.
_SERIES_DEFAULTS = {"branch": 30.0, "shunt": None, "pick_up": 0.020, "drop_away": 0.015}


class Station(Entry):
    address: Name
    """Its station call, such as 234; or auto, for the lowest that is free."""
    mile: Mile
    """Miles of line from the office."""
    controls: tuple[Name | None, ...] = ()
    """A name for each function step of a control, in order; ~ skips one."""
    indications: tuple[Name | None, ...] = ()
    """A name for each function step of an indication, in order; ~ skips one."""
    plant: Name | None = None
    """The plant that its functions are wired to. If it lists none, it has the usual ones."""
    spread: bool | None = None
    """It becomes as many stations as its functions need, each with the next free address."""
    gateway: GatewayEntry | None = None
    """Makes it a real field unit."""
    description: str | None = None


class DirectStation(Entry):
    """Levers and lamps that are wired straight to a plant."""

    office: Name
    plant: Name
    controls: tuple[Name, ...] = ()
    indications: tuple[Name, ...] = ()
    description: str | None = None


class Electrics(Entry):
    """The line's circuit. Every default is assumed, except the resistance of the wire."""

    # None unless given, so that a network is written as it was before there was this key.
    connection: Literal["parallel", "series"] | None = None
    """By default parallel: stations shunt the pair. In series, they open it."""
    wire: WireType = "copper-8"
    """No. 8 copper, or No. 6 40 % Copperweld."""
    weather: Weather = "dry"
    battery: Annotated[Volts, AboveZero] = 120.0
    feed: Annotated[Ohms, AboveZero] = 2500.0
    """The resistance between the battery and the line."""
    branch: Annotated[Ohms, AboveZero] = 50_000.0
    """A station's line relay and its resistor: 50 kohm by default, or 30 ohm on a series line."""
    shunt: Annotated[Ohms, AboveZero] | None = 10.0
    """What a station on a parallel line puts across the pair to make an off step."""
    pick_up: Annotated[Amperes, AboveZero] = 0.0007
    """A line relay picks up at this: 0.7 mA by default, or 20 mA on a series line."""
    drop_away: Annotated[Amperes, AboveZero] = 0.0005
    """And drops away at this: 0.5 mA by default, or 15 mA on a series line."""
    office_trip: Annotated[Amperes, AboveZero] | None = None
    """The office reads a shunt above this; by default, midway to the farthest station's, dry."""

    @property
    def series(self) -> bool:
        return self.connection == "series"

    @field_validator("shunt", "office_trip")
    @classmethod
    def _check_parallel(cls, value: float, info: ValidationInfo) -> float:
        if info.data.get("connection") == "series":
            raise ValueError(
                "a station on a series line opens it, so there is no shunt to make or to read. "
                f"Take out '{info.field_name}', or 'connection: series'."
            )
        return value

    @model_validator(mode="after")
    def _settle_relays(self) -> Self:
        if self.series:
            for key in _SERIES_DEFAULTS.keys() - self.model_fields_set:
                vars(self)[key] = _SERIES_DEFAULTS[key]  # and it still counts as not given
        if self.drop_away >= self.pick_up:
            raise ValueError("a relay drops away below its pick-up. Lower 'drop_away'.")
        return self


class Traffic(Entry):
    """Each period, one indication on the line is flipped at random."""

    every: Annotated[Duration, AboveZero]
    """The period, such as 5 s."""
    from_us: Duration = Field(0, alias="from")
    """When the first period begins."""
    to_us: Duration | None = Field(None, alias="to")
    """When it stops; by default, never."""


class CodeLine(Entry):
    profile: ProfileFile
    """The code system: uss-504b, uss-506, grs-k, grs-j, or the path of a profile file."""
    office: Name
    """The office that works the line. Several lines may share one."""
    gateway: GatewayEntry | None = None
    """Makes the office a real machine."""
    stations: dict[Name, Station] = Field(min_length=1)
    """The field stations, by name."""
    miles: Mile | None = None
    """Its length; by default, to the farthest station."""
    circuit: Electrics = Electrics.model_construct()
    traffic: Traffic | None = None
    telephones: dict[Name, Telephone] = Field(default_factory=dict)
    """The telephone sets on the pair, by name."""
    description: str | None = None


class RealUnit(NamedTuple):
    role: Literal["office", "station"]
    name: str
    entry: GatewayEntry


class Network(Entry):
    version: Literal["1"]
    """The format of this file: 1."""
    name: Name
    """What to call the network; by default, the file's name."""
    description: str | None = None
    notes: tuple[str, ...] = ()
    """What is sourced and what is reconstructed. `check` prints them."""
    include: tuple[str, ...] | None = None
    """Files or shipped networks to build on. What this file says wins."""
    seed: int = Field(1, ge=-_LARGEST_SEED, le=_LARGEST_SEED)
    """Fixes every random choice."""
    lines: dict[Name, CodeLine] = Field(default_factory=dict)
    """The code lines, by name."""
    direct: dict[Name, DirectStation] = Field(default_factory=dict)
    """Stations that are worked by direct wire, by name."""
    railway: RailwayEntry | None = None
    """The track, signals and trains behind the stations."""
    couplings: dict[Name, Coupling] = Field(default_factory=dict)
    """What joins lines into a through telephone circuit, by name."""
    bridges: dict[Name, AnyBridge] = Field(default_factory=dict)
    """Other equipment that is bound to the stations or the office, by name."""
    hosts: dict[Name, HostEntry] = Field(default_factory=dict)
    """Processes that run several units, or that run on other computers, by name."""
    script: tuple[ScriptStep, ...] = ()
    faults: tuple[AnyFault, ...] = ()

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        # What is cached may not be true of the copy. Only the circuits are slow to derive again.
        kept = {"circuits"} if copy.railway is self.railway else set()
        for cached in vars(copy).keys() - type(self).model_fields.keys() - kept:
            del vars(copy)[cached]
        return copy

    def with_seed(self, seed: int | None) -> Self:
        if seed is not None and abs(seed) > _LARGEST_SEED:
            raise Unusable(Problem(None, f"the seed {seed} is too large", "Use at most 18 digits."))
        return self if seed is None else self.model_copy(update={"seed": seed})

    def scripted(self, kind: type[_Order]) -> Iterator[tuple[int, _Order]]:
        """The script's orders of one kind, each with its time."""
        for step in self.script:
            yield from ((step.at, order) for order in step.orders if isinstance(order, kind))

    @property
    def telephones(self) -> Plan:
        lines = self.lines.items()
        sets = {name: (at, it) for at, line in lines for name, it in line.telephones.items()}
        return Plan({name: line.circuit.wire for name, line in lines}, sets, self.couplings)

    @property
    def names(self) -> Names:
        """What its events may name, by noun."""
        track = self.circuits and self.circuits.layout.track
        return {
            "line": set(self.lines),
            "station": set(self.stations),
            "telephone": set(self.telephones.sets),
            "host": set(self.placement),
            "frame": set(self.railway.frames if self.railway else ()),
            "signal": {signal.name for signal in track.plan.signals} if track else set(),
            "switch": {switch.name for switch in track.plan.switches} if track else set(),
            "section": {*sections_of(track.plan.pieces)} if track else set(),
            "plant": set(self.circuits.plants if self.circuits else ()),
            "joint": set(track.joints if track else ()),
        }

    @cached_property
    def outdoor_bindings(self) -> "list[tuple[str, Binding]]":
        """Those of its railway's sections, switches and signals, each with its bridge's name."""
        bridges = self.bridges.items()
        return [
            (name, each) for name, bridge in bridges for each in bridge.bindings if each.outdoors
        ]

    @cached_property
    def repertoire(self) -> dict[str, set[Aspect]]:
        """The aspects that each signal can show."""
        return repertoire(self.circuits) if self.circuits else {}

    @cached_property
    def outline(self) -> dict[str, Any]:
        """As written, less the script, which speech makes large. Orders are checked against it."""
        return self.model_copy(update={"script": ()}).as_written()

    @cached_property
    def gateways(self) -> dict[str, RealUnit]:
        """By line. Stations that share an adapter are on the line where the first of them is."""
        found: dict[str, RealUnit] = {}
        for name, line in self.lines.items():
            if line.gateway:
                found[name] = RealUnit("office", line.office, line.gateway)
            for station, entry in line.stations.items():
                if entry.gateway:
                    found.setdefault(name, RealUnit("station", station, entry.gateway))
        return found

    @cached_property
    def real_plants(self) -> dict[str, str]:
        """The plant behind each real field unit that has one, by station."""
        stations = (each for line in self.lines.values() for each in line.stations.items())
        return {name: entry.plant for name, entry in stations if entry.gateway and entry.plant}

    @cached_property
    def stations(self) -> dict[str, Station | DirectStation]:
        coded = {name: it for line in self.lines.values() for name, it in line.stations.items()}
        return {**coded, **self.direct}

    @cached_property
    def circuits(self) -> Circuits | None:
        """The railway's routes and locking, which follow from its plan."""
        return Circuits(Layout(Track(draw_plan(self.railway)))) if self.railway else None

    @cached_property
    def placement(self) -> dict[str, Host]:
        """Every host, by name. What none lists has its own, such as `station alpha`."""
        placement = Placement(self.hosts)
        first_stations: dict[str | None, str] = {}
        for line in self.lines.values():
            placement.add(("office", line.office))
            for name, station in line.stations.items():
                if not station.gateway:
                    first_stations.setdefault(station.plant, name)
                    placement.add(("station", name))
        for plant in self.circuits.plants if self.circuits else ():
            placement.add(("plant", plant), beside=first_stations.get(plant))
        for name, real in self.gateways.items():
            placement.plug_in((real.role, real.name), name)
        return placement.hosts
