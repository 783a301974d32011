"""What a network's bridges will do that their user may not expect. `check` and `up` say it."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from codeline.bridges.entry import Binding
from codeline.bridges.restrictive import is_guessed, restrictive
from compose.model.network import Network
from compose.model.orders.railway import StartTrain
from compose.model.railway.entries import Trip
from protocols.track.aspects import AT_STOP, lights
from protocols.track.circuits import Circuits
from protocols.track.routes import sections_of


class DeadState(NamedTuple):
    """What becomes of a binding while its link is down."""

    values: dict[
        str, bool | Literal["hold", "occupied", "unknown"]
    ]  # by function; a button has none
    basis: Literal["given", "custom", "guessed"] | None  # only an input or a lever has one

    def __str__(self) -> str:
        words = {name: str(value).lower() for name, value in self.values.items()}
        if len(set(words.values())) > 1:
            return ", ".join(f"{name} {word}" for name, word in words.items())
        return next(iter(words.values()), "not pressed")


class Caution(NamedTuple):
    bridge: str | None
    message: str

    def __str__(self) -> str:
        return f"bridge '{self.bridge}': {self.message}" if self.bridge else self.message


def dead_state(network: Network, binding: "Binding") -> DeadState:
    if binding.button:
        return DeadState({}, None)
    if binding.section or binding.switch:
        return DeadState({binding.function: "occupied" if binding.section else "unknown"}, None)
    if binding.outward:
        return DeadState(dict.fromkeys(binding.functions, "hold"), None)
    if binding.plant:
        return DeadState(dict.fromkeys(binding.functions, False), None)
    station = network.stations[binding.owner]
    moved = restrictive(binding, station.controls)
    guessed = not station.plant and is_guessed(binding, station.controls)
    return DeadState(
        {name: moved.get(name, "hold") for name in binding.functions},
        "given" if binding.dead else "guessed" if guessed else "custom",
    )


def cautions(network: Network) -> Iterator[Caution]:
    """Warnings of bindings that the locking does not protect, or whose dead state is a guess."""
    for name, bridge in network.bridges.items():
        for binding in (binding for binding in bridge.bindings if binding.station):
            subject = f"{binding.role} '{binding.function}' of '{binding.station}'"
            if binding.control and (plant := network.stations[binding.owner].plant):
                yield Caution(name, _bypass(subject, plant))
            if (state := dead_state(network, binding)).basis == "guessed":
                yield Caution(name, _guess(subject, binding, state))
    yield from _unprotected_turnouts(network)
    yield from _unprotected_signals(network)
    yield from _too_few_lamps(network)
    yield from _too_few_aspect_names(network)
    yield from _unseen_trains(network)
    yield from _unwired_functions(network)


def _unwired_functions(network: Network) -> Iterator[Caution]:
    bound = {
        (binding.plant, function)
        for bridge in network.bridges.values()
        for binding in bridge.bindings
        for function in binding.functions
    }
    for name, plant in network.real_plants.items():
        station = network.stations[name]
        for role, functions, result in (
            ("control", station.controls, "the plant takes them as down"),
            ("indication", station.indications, "the office will not see what the plant does"),
        ):
            if unwired := [each for each in functions if each and (plant, each) not in bound]:
                yield Caution(
                    None,
                    f"real unit '{name}' has {role}s that no bridge binds, so {result}: "
                    f"{', '.join(unwired)}. Bind each with 'plant: {plant}, {role}: NAME'.",
                )


def _unprotected_turnouts(network: Network) -> Iterator[Caution]:
    if not network.circuits:
        return
    track, bound = network.circuits.layout.track, network.outdoor_bindings
    detected = {binding.section for _, binding in bound if binding.section}
    switches = {switch.name: switch for switch in track.plan.switches if switch.kind == "power"}
    for bridge, binding in bound:
        if binding.outward and (switch := switches.get(binding.switch or "")):
            for section in sections_of(tuple(track.under(switch))):
                if section not in detected:
                    story = (
                        f"switch '{switch.name}' is in section '{section}', which has no detector"
                    )
                    yield Caution(bridge, f"{story}. Its turnout can move under a real train.")


def _unprotected_signals(network: Network) -> Iterator[Caution]:
    """What is not bound is emulated, so a bound signal may clear on track that nothing proves."""
    bound = network.outdoor_bindings
    detected = {binding.section for _, binding in bound if binding.section}
    if not (network.circuits and detected):
        return  # with no detector at all, the signals only show what emulated trains do
    wired = {binding.switch for _, binding in bound}
    shown = {binding.signal: bridge for bridge, binding in bound if binding.signal}
    guarded = list(_guarded_by_signals(network.circuits))
    for noun, risk, lacking in (
        (
            "sections with no detector",
            "with a real train there",
            [(name, each) for name, sections, _ in guarded for each in sections - detected],
        ),
        (
            "switches that are not bound",
            "however the real turnouts lie",
            [(name, each) for name, _, switches in guarded for each in switches - wired],
        ),
    ):
        if exposed := [(signal, each) for signal, each in lacking if signal in shown]:
            signals, things = (
                ", ".join(sorted(set(names))) for names in zip(*exposed, strict=True)
            )
            yield Caution(
                shown[exposed[0][0]],
                f"bound signals lead over {noun}: {things}. These signals can clear {risk}: "
                f"{signals}.",
            )


def _guarded_by_signals(circuits: Circuits) -> Iterator[tuple[str, set[str], set[str]]]:
    """Each signal, with the sections and switches as far as the next one."""
    for name, paths in circuits.layout.paths.items():
        sections = {section for path in paths for section in sections_of(path.pieces)}
        yield name, sections, {switch for path in paths for switch, _ in path.switches}
    for block in circuits.blocks.values():
        for each in block.intermediates:
            switches = {switch.name for switch, section in block.switches if section in each.guards}
            yield each.signal.name, set(each.guards), switches


def _too_few_aspect_names(network: Network) -> Iterator[Caution]:
    for name, binding in network.outdoor_bindings:
        if binding.is_mast and binding.signal:
            bridge: Any = network.bridges[name]
            aspects = sorted(network.repertoire[binding.signal] - AT_STOP)
            stop = bridge.aspect_name(binding, "stop")
            if alike := [each for each in aspects if bridge.aspect_name(binding, each) == stop]:
                yield Caution(
                    name,
                    f"the mast of signal '{binding.signal}' is sent '{stop}' for "
                    f"{', '.join(alike)} as well as for stop. Give stop its own name in 'aspects'.",
                )


def _too_few_lamps(network: Network) -> Iterator[Caution]:
    for signal in network.circuits.layout.track.plan.signals if network.circuits else ():
        bound = network.outdoor_bindings
        lamps = [
            (bridge, each) for bridge, each in bound if each.signal == signal.name and each.shows
        ]
        if not (lamps and signal.can_stop):
            continue
        looks = {
            aspect: [lamp.is_lit_by(lights(aspect, signal.arms)) for _, lamp in lamps]
            for aspect in sorted(network.repertoire[signal.name] | AT_STOP)
        }
        if hidden := [
            name for name in looks if name not in AT_STOP and looks[name] == looks["stop"]
        ]:
            yield Caution(
                lamps[0][0],
                f"the lamps of signal '{signal.name}' look the same for {', '.join(hidden)} as for "
                "stop. Bind more of them, or give the signal 'arms: 1' if it has one head.",
            )


def _unseen_trains(network: Network) -> Iterator[Caution]:
    bridge = next((name for name, binding in network.outdoor_bindings if binding.section), None)
    if not (bridge and network.railway and network.circuits):
        return
    sections = {binding.section for _, binding in network.outdoor_bindings if binding.section}
    trips: dict[str, Trip] = {order.train: order.run for _, order in network.scripted(StartTrain)}
    for train, trip in (trips | network.railway.timetable).items():
        if section := trip.kept_off(network.circuits.layout.track, sections):
            yield Caution(
                bridge,
                f"`up` will refuse train '{train}', which is emulated, because section '{section}' "
                "is bound. Add 'real: true' if it is a real train, or 'emulated: true' to run it.",
            )


def _bypass(subject: str, plant: str) -> str:
    return (
        f"{subject} bypasses the locking of plant '{plant}'. It goes out as it was sent, even when "
        "the plant refuses it: a turnout on it can move under a train, and a signal on it can "
        "clear into one. Bind the railway's 'switch' or 'signal' instead."
    )


def _guess(subject: str, binding: "Binding", state: DeadState) -> str:
    if binding.lever:
        cure = "Add 'dead: false' if it works a signal, or 'dead: hold' if it works a switch."
    elif state.values[binding.function]:
        cure = "Add 'dead: true' if true means occupied, or else 'dead: false'."
    else:
        cure = (
            "If it is a detector, its track will show clear. "
            "Add 'dead: true' if so, or else 'dead: false'."
        )
    return f"the state of {subject} on a dead link is guessed from its name: {state}. {cure}"
