"""Hosts: which process runs each code unit and each plant.

Everything else runs with the hub. Trains, track, lever frames and the dispatcher are the world that
the apparatus stands in, and go on when a piece of that apparatus dies.
"""

from typing import TYPE_CHECKING, Literal, NamedTuple

from codeline.entry import Entry, Name
from codeline.quantities import Duration
from protocols.messages import UnitSpec
from protocols.track.circuits import PlantCircuits

if TYPE_CHECKING:
    from compose.network import Network


class HostEntry(Entry):
    """One process, on this computer or another."""

    offices: tuple[Name, ...] = ()
    """The offices whose code units it runs."""
    stations: tuple[Name, ...] = ()
    """The stations that it runs."""
    plants: tuple[Name, ...] = ()
    """Plants that it runs. One that no host lists goes with its first station."""
    external: bool = False
    """It is not started here, but joins with `codeline node`."""
    restart: Literal["always", "never"] = "always"
    """Whether it comes back after it has been lost."""
    restart_after: Duration = 1_000_000
    """How long it stays down before it is started again."""
    description: str | None = None


class Host(NamedTuple):
    entry: HostEntry
    nodes: list[int]
    gateways: list[str]  # the lines whose adapters are plugged into it


def place_nodes(network: "Network") -> dict[str, Host]:
    """What no host lists has one of its own, with a name such as `station alpha`."""
    listed = {
        f"{role} {member}": name
        for name, entry in network.hosts.items()
        for role in ("office", "station", "plant")
        for member in getattr(entry, f"{role}s")
    }
    hosts: dict[str, Host] = {}

    def host_of(*members: str) -> Host:
        name = next((listed[it] for it in members if it in listed), members[-1])
        entry = network.hosts.get(name) or HostEntry.model_construct()
        return hosts.setdefault(name, Host(entry, [], []))

    wired = [it for unit in network.units if unit.role == "office" for it in unit.wirings]
    beside = {it.plant: [f"station {it.station}"] for it in reversed(wired)}
    for node, spec in enumerate((*network.units, *network.parts)):
        if isinstance(spec, UnitSpec) and not spec.absent:
            host_of(f"{spec.role} {spec.name}").nodes.append(node)
        elif isinstance(spec, PlantCircuits):
            host_of(f"plant {spec.name}", *beside.get(spec.name, ())).nodes.append(node)
    for line, real in network.gateways.items():
        unit = network.units[real.node]
        name = listed.get(member := f"{unit.role} {unit.name}")
        if name and network.hosts[name].external:
            host_of(member).gateways.append(line)
    return hosts
