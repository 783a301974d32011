"""Checks a binding of a railway's section, switch or signal."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, get_args

from codeline.errors import suggest
from compose.model.network import Network
from protocols.track.aspects import Aspect

if TYPE_CHECKING:
    from codeline.bridges.entry import Binding


def outdoor_flaws(network: Network, bridge: Any, binding: "Binding") -> Iterator[tuple[str, str]]:
    """The cause and the cure of each."""
    role, name = binding.role, binding.function
    if not network.railway:
        yield f"a {role} needs a railway", "Add 'railway' to the file, or bind a station."
    if not network.circuits:
        return
    plan = network.circuits.layout.track.plan
    if name not in network.names[role]:
        yield f"unknown {role} '{name}'", suggest(name, sorted(network.names[role]))
    elif role == "switch" and binding.outward:
        if any(switch.name == name and switch.kind == "spring" for switch in plan.switches):
            cure = "Bind only its contacts, with 'detects'; or make it a power switch."
            yield f"'{name}' is a spring switch, which nothing throws", cure
    elif binding.is_mast:
        shown = [aspect for aspect in get_args(Aspect) if aspect in network.repertoire[name]]
        if lacking := [aspect for aspect in shown if not bridge.aspect_name(binding, aspect)]:
            cause = f"signal '{name}' can show {', '.join(lacking)}, for which the mast has no name"
            yield cause, f"Add to 'aspects', such as '{lacking[0]}: NAME'."
    elif binding.head:
        (arms,) = (signal.arms for signal in plan.signals if signal.name == name)
        if binding.head > arms:
            cure = f"Give the signal 'arms: {binding.head}', or choose a higher head."
            yield f"signal '{name}' has no head {binding.head}", cure
