"""The wiring list: each binding of a network's bridges, and what becomes of it on a dead link."""

from collections.abc import Iterator, Mapping
from typing import Any, Final

from rich.console import Console
from rich.text import Text

from codeline.bridges.entry import Binding, BridgeEntry
from compose.analysis.bindings import cautions, dead_state
from compose.cli.views.terminal import grid
from compose.model.network import Network

_BASES: Final = {"given": "as given", "custom": "by its name", "guessed": "guessed", None: ""}
_KEY: Final = """\
What comes in also has its dead-link state until it is first heard from. A track that is true
is occupied. What holds stays as it last was, so a signal on the layout may stay clear."""


def show_bindings(out: Console, network: Network) -> None:
    for name, bridge in network.bridges.items():
        out.print(f"\nbridge {name}: {bridge.kind} at {bridge.where}", style="bold")
        rows: list[list[str | Text]] = []
        for binding in bridge.bindings:
            state = dead_state(network, binding)
            basis = Text(_BASES[state.basis], "bold red" if state.basis == "guessed" else "")
            point = bridge.whole_point(binding)
            direction = _direction(binding) + (", inverted" if binding.invert else "")
            rows.append([point, direction, binding.bound_to, str(state), basis])
        out.print(grid(["point", "", "bound to", "on a dead link", ""], rows))
    if network.bridges:
        out.print(f"\n{_KEY}", style="dim")
    for caution in cautions(network):
        out.print(f"warning: {caution}", style="bold red", soft_wrap=True)


def bindings_as_json(network: Network) -> Iterator[dict[str, Any]]:
    bridges: Mapping[str, BridgeEntry] = network.bridges
    for name, bridge in bridges.items():
        for binding in bridge.bindings:
            state = dead_state(network, binding)
            yield {
                "event": "binding",
                "bridge": name,
                "station": binding.station,
                "plant": binding.plant,
                "role": binding.role,
                "name": binding.function,
                "opposite": binding.opposite,
                "point": bridge.point(binding),
                "direction": _direction(binding),
                "bound": binding.bound_to,
                "dead": state.values,
                "basis": state.basis,
            }
    for caution in cautions(network):
        where = {"line": None, "weather": None, "bridge": caution.bridge}
        yield {"event": "warning", **where, "message": str(caution)}


def _direction(binding: Binding) -> str:
    return "out" if binding.outward else "in"
