"""Lever frames: their keys, where each lever stands, and what each frame is told."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any, Final, Literal, get_args

from pydantic import Field

from codeline.entry import Entry, Name
from protocols.messages import Wiring
from protocols.parts import FrameOrders, PartSpec
from protocols.track.circuits import Circuits
from protocols.track.locking import Kind, Lever, derive_levers

if TYPE_CHECKING:
    from compose.network import Network

MOST_SPACES: Final = 256


class FrameEntry(Entry):
    """A tower's lever machine. Its levers and their locking follow from the plant's routes."""

    plant: Name
    """The plant that it works."""
    spaces: int | None = Field(None, ge=1, le=MOST_SPACES)
    """Its length; by default, just enough."""
    pattern: Literal["unit", "model-14"] = "unit"
    """On a Model 14 every signal lever turns left or right, even if it serves one way."""
    tied: tuple[tuple[Name, ...], ...] = ()
    """Switch, derail or frog levers that share a handle."""
    slot_lights: bool = False
    """Over each signal lever: green for a route lined and clear, red for lined and occupied."""
    shows: tuple[Name, ...] | None = None
    """The relays and buttons that are drawn on it; by default, those of its plant."""
    description: str | None = None

    def levers(self, circuits: Circuits) -> list[Lever]:
        return derive_levers(circuits, self.plant, self.pattern == "model-14", self.tied)


def place(levers: Sequence[Lever]) -> dict[str, int]:
    """Each lever's space: that of its number, or else the lowest that is free."""
    names = [it.name for it in levers]
    spaces = {it: int(it) for it in names if it.isascii() and it.isdigit() and it[0] != "0"}
    taken = set(spaces.values())
    free = (space for space in count(1) if space not in taken)
    return {name: spaces.get(name) or next(free) for name in names}


def frame_parts(network: "Network") -> list[PartSpec]:
    return [orders for _, orders, _ in _frames(network)]


def census(network: "Network") -> dict[str, dict[str, Any]]:
    """For each frame, what its maker's plate would say. Tied levers count as one."""
    found = {}
    for entry, orders, _ in _frames(network):
        levers, spaces = orders.levers, _length(entry, place(orders.levers))
        kinds = Counter(it.kind for it in levers if it.handle[0] == it.name)
        found[orders.name] = {
            "spaces": spaces,
            "working": kinds.total(),
            "spare": spaces - len(levers),
            "functions": sum(len(it.works) for it in levers),
            "levers": {kind: kinds[kind] for kind in get_args(Kind) if kinds[kind]},
        }
    return found


def describe_frames(network: "Network") -> dict[str, dict[str, Any]]:
    """As the panel's API gives them."""
    found = {}
    for entry, orders, office in _frames(network):
        spaces = place(orders.levers)
        found[orders.name] = {
            "plant": entry.plant,
            "office": office,
            "spaces": _length(entry, spaces),
            "pattern": entry.pattern,
            "slot_lights": entry.slot_lights,
            "description": entry.description,
            "levers": [_lever(it, spaces[it.name]) for it in orders.levers],
            "shows": list(_fittings(network, entry)),
        }
    return found


def _frames(network: "Network") -> Iterator[tuple[FrameEntry, FrameOrders, str]]:
    """Each with its office, which is that of its first station."""
    if not (network.railway and network.circuits and network.railway.frames):
        return
    offices = {
        it: unit.name for unit in network.units if unit.role == "office" for it in unit.wirings
    }
    offices |= network.desks
    for name, entry in network.railway.frames.items():
        orders = _orders(name, entry, network.circuits, list(offices))
        yield entry, orders, offices[orders.wirings[0]]


def _orders(
    name: str, entry: FrameEntry, circuits: Circuits, wirings: Sequence[Wiring]
) -> FrameOrders:
    plant = circuits.plants[entry.plant]
    own = tuple(it for it in wirings if it.plant == entry.plant)
    carried = {name for it in own for name in it.indications}
    lamps = [it for it in plant.indications if it.name in carried]
    # A section with no lamp of its own goes by that of its whole block.
    blocks = (it for it in lamps if it.means == "block")
    tracks = {section: it.name for it in blocks for section in circuits.blocks[it.of].sections}
    tracks |= {it.of: it.name for it in lamps if it.means == "track"}
    levers = tuple(entry.levers(circuits))
    return FrameOrders(name, plant, levers, own, tuple(tracks.items()), entry.slot_lights)


def _length(entry: FrameEntry, spaces: Mapping[str, int]) -> int:
    return entry.spaces or max(spaces.values(), default=0)


def _lever(lever: Lever, space: int) -> dict[str, Any]:
    return {
        "name": lever.name,
        "space": space,
        "kind": lever.kind,
        "positions": lever.positions,
        "works": lever.works,
        "handle": lever.handle,
        "button": lever.button is not None,
        "release": lever.release is not None,
    }


def _fittings(network: "Network", entry: FrameEntry) -> Iterator[dict[str, Any]]:
    if not network.railway:
        return
    relays, buttons = network.railway.relays, network.railway.buttons
    usual = [name for name, it in relays.items() if it.plant == entry.plant and it.shows]
    usual += [name for name, it in buttons.items() if it.plant == entry.plant]
    for name in dict.fromkeys(usual if entry.shows is None else entry.shows):
        if relay := relays.get(name):
            # One that a station indicates is shown as the office knows it.
            lamp = f"{name}K"
            stations = network.stations.items()
            at = (
                it
                for it, each in stations
                if each.plant == relay.plant and lamp in each.indications
            )
            shown = {"shows": relay.shows or "lamp", "station": next(at, None), "lamp": lamp}
            yield {"relay": name, **shown}
        if button := buttons.get(name):
            yield {"button": name, "sealed": bool(button.cuts_out)}
