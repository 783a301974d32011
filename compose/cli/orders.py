"""Commands for a network that is up: its levers, faults, telephones, trains and switches."""

from pathlib import Path
from typing import Annotated, Any

import typer

from codeline.errors import Problem, Unusable
from compose.cli.options import Json, Which

app = typer.Typer()

_Station = Annotated[str, typer.Argument(metavar="STATION")]
_VALUES = typer.Argument(metavar="NAME[=true|false]...", help="A bare name means true.")


@app.command()
def ps(net: Which = None, as_json: Json = False) -> None:
    """Show how the networks that are up stand."""
    from compose.cli.views.status import show_status
    from compose.cli.views.terminal import console, print_json
    from compose.live.control import running

    up = running(net)
    for report in (network.report() for network in up):
        # A program may take the first line of JSON to mean that the start is over.
        if as_json and report["event"] != "starting":
            print_json(report)
        else:
            show_status(console(stderr=as_json), report)
    if not up:
        console(stderr=as_json).print("No network is up.")


@app.command()
def send(
    station: _Station, levers: Annotated[list[str] | None, _VALUES] = None, net: Which = None
) -> None:
    """Set levers and press the start button; with none, recall."""
    _give(net, {"station": station, "send": read_pairs(levers or [])})


@app.command("set")
def set_inputs(station: _Station, inputs: Annotated[list[str], _VALUES], net: Which = None) -> None:
    """Change inputs in the field."""
    _give(net, {"station": station, "set": read_pairs(inputs)})


@app.command()
def cancel(line: Annotated[str, typer.Argument(metavar="LINE")], net: Which = None) -> None:
    """Clear the office's stored starts for a line."""
    _give(net, {"cancel": line})


@app.command()
def fault(
    words: Annotated[list[str] | None, typer.Argument(metavar="[KIND KEY=VALUE...]")] = None,
    net: Which = None,
) -> None:
    """Put a fault on or take it off; alone, list the kinds.

    \b
    codeline fault open line=east mile=5 lasting=30s
    codeline fault lightning line=east mile=0..7 rate=2/min   # a new mile each time
    codeline fault clear open      # by name or kind; `clear` alone takes off all
    """
    from compose.cli.views.faults import show_kinds
    from compose.cli.views.terminal import console

    match words or []:
        case []:
            show_kinds(console())
        case ["clear", *names]:
            for name in names or ["all"]:
                _give(net, {"clear": name})
        case [kind, *keys]:
            pairs = (key.partition("=") for key in keys)
            _give(net, {"fault": {"kind": kind, **{key: _drawn(value) for key, _, value in pairs}}})


@app.command()
def phone(
    name: Annotated[str | None, typer.Argument(metavar="[SET]")] = None,
    hook: Annotated[
        str | None, typer.Option(metavar="off|on", help="Lift the receiver, or hang up.")
    ] = None,
    call: Annotated[
        str | None, typer.Option(metavar="T", help="Press the call button for this long.")
    ] = None,
    say: Annotated[Path | None, typer.Option(metavar="WAV", help="Speak this file.")] = None,
    talk: Annotated[
        bool | None, typer.Option("--talk/--no-talk", help="Hold push-to-talk, or let it go.")
    ] = None,
    figures: Annotated[
        bool, typer.Option("--figures", help="List the telephone's figures and their standing.")
    ] = False,
    net: Which = None,
) -> None:
    """Work a telephone set; with no set, show how they all stand.

    \b
    codeline phone booth --hook off --call 2s
    codeline phone booth --say hello.wav
    """
    from compose.cli.views.telephones import show_figures, show_sets
    from compose.cli.views.terminal import console
    from compose.live.control import find

    order: dict[str, Any] = {"phone": name, "hook": hook, "call": call, "talk": talk}
    if say:
        from codeline.telephone.wav import read_speech

        order["say"] = read_speech(say, None)
    if any(value is not None for value in order.values()):
        _give(net, order)
    elif figures:
        show_figures(console())
    else:
        show_sets(console(), find(net).status)


@app.command()
def couple(
    coupling: Annotated[str, typer.Argument(metavar="COUPLING")],
    out: Annotated[bool, typer.Option("--out", help="Switch it out instead.")] = False,
    net: Which = None,
) -> None:
    """Join lines into a through telephone circuit."""
    _give(net, {"uncouple" if out else "couple": coupling})


@app.command()
def train(
    name: Annotated[str | None, typer.Argument(metavar="[TRAIN]")] = None,
    origin: Annotated[
        str | None,
        typer.Option("--from", metavar="JOINT", help="Start one here, or on this section."),
    ] = None,
    to: Annotated[str | None, typer.Option(metavar="JOINT", help="Where it is to go.")] = None,
    kind: Annotated[
        str | None, typer.Option("--kind", metavar="KIND", help="Of a new one; by default freight.")
    ] = None,
    way: Annotated[
        str | None, typer.Option("--way", metavar="WAY", help="Round an oval: left or right.")
    ] = None,
    laps: Annotated[int | None, typer.Option(metavar="N", help="How many times round.")] = None,
    flag: Annotated[bool, typer.Option("--flag", help="Let it pass its next signal.")] = False,
    withdraw: Annotated[
        bool, typer.Option("--withdraw", help="Take back one that waits for room, or a real one.")
    ] = False,
    real: Annotated[
        bool, typer.Option("--real", help="It is on the layout: only tell the dispatcher.")
    ] = False,
    emulated: Annotated[
        bool, typer.Option("--emulated", help="Run it even over the layout's track.")
    ] = False,
    net: Which = None,
) -> None:
    """Start a train, send it on or flag it; alone, list them.

    \b
    codeline train "extra 7" --from west.2 --to east.2 --kind passenger
    codeline train "extra 7" --flag
    codeline train "extra 7" --to west.2     # once it stands, it can go back
    """
    from compose.cli.views.status import show_trains
    from compose.cli.views.terminal import console
    from compose.live.control import find

    order: dict[str, Any] = {"flag": True} if flag else {}
    if withdraw:
        order["withdraw"] = True
    if any(given is not None for given in (origin, kind, way, laps)) or real or emulated:
        if origin is None or to is None or flag:
            cure = "Give it --from and --to, and flag it once it is on the railway."
            raise Unusable(Problem(None, "this does not describe a new train", cure))
        order["run"] = {"from": origin, "to": to, "kind": kind, "way": way, "laps": laps}
        order["run"] |= {"real": real or None, "emulated": emulated or None}
    elif to is not None:
        order["go"] = to
    if order:
        _give(net, {"train": name, **order})
    elif name is not None:
        raise Unusable(Problem(None, "nothing is to be done", "Add --from, --to or --flag."))
    else:
        show_trains(console(), find(net).status)


@app.command()
def switch(
    name: Annotated[str, typer.Argument(metavar="SWITCH")],
    throw: Annotated[
        str | None, typer.Option(metavar="normal|reverse", help="Throw it by hand.")
    ] = None,
    selector: Annotated[
        str | None, typer.Option(metavar="hand|motor", help="Of a dual-control machine.")
    ] = None,
    door: Annotated[
        str | None, typer.Option(metavar="open|closed|emergency", help="Of its electric lock.")
    ] = None,
    net: Which = None,
) -> None:
    """Work a switch on the ground, as a trainman does."""
    if throw is selector is door is None:
        cure = "Add --throw, --selector or --door."
        raise Unusable(Problem(None, "nothing is to be done", cure))
    _give(net, {"switch": name, "throw": throw, "selector": selector, "door": door})


@app.command()
def lever(
    name: Annotated[str, typer.Argument(metavar="LEVER")],
    pull: Annotated[str | None, typer.Argument(metavar="[normal|reverse|left|right]")] = None,
    push: Annotated[bool, typer.Option("--push", help="Push its call-on button.")] = False,
    wind: Annotated[bool, typer.Option("--wind", help="Start its clockwork release.")] = False,
    wait: Annotated[bool, typer.Option("--wait", help="Do it as soon as it is free.")] = False,
    frame: Annotated[
        str | None, typer.Option(metavar="NAME", help="If two frames have that lever.")
    ] = None,
    net: Which = None,
) -> None:
    """Work a lever of a tower's frame. The network's log tells if a lock refuses it."""
    if not (pull or push or wind):
        cure = "Add a position, --push or --wind."
        raise Unusable(Problem(None, "nothing is to be done", cure))
    flags = {"push": push, "wind": wind, "wait": wait}
    order = {"lever": name, "frame": frame, "pull": pull}
    _give(net, order | {flag: True for flag, given in flags.items() if given})


@app.command()
def key(plant: Annotated[str, typer.Argument(metavar="PLANT")], net: Which = None) -> None:
    """Turn the key that releases a plant's trap circuit."""
    _give(net, {"key": plant})


@app.command()
def release(signal: Annotated[str, typer.Argument(metavar="SIGNAL")], net: Which = None) -> None:
    """Free by time a route that is held with no train on it."""
    _give(net, {"signal": signal, "release": True})


@app.command()
def dispatcher(duty: Annotated[str, typer.Argument(metavar="on|off")], net: Which = None) -> None:
    """Put the automatic dispatcher on duty, or off."""
    if duty not in ("on", "off"):
        raise Unusable(Problem(None, f"the dispatcher cannot be '{duty}'", "Write on or off."))
    _give(net, {"dispatcher": duty == "on"})


@app.command()
def script(state: Annotated[str, typer.Argument(metavar="off|on")], net: Which = None) -> None:
    """Stop the script and take over, or let it go on."""
    if state not in ("on", "off"):
        raise Unusable(Problem(None, f"the script cannot be '{state}'", "Write off or on."))
    _give(net, {"script": state == "on"})


@app.command()
def down(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="As --net.")] = None,
    net: Which = None,
) -> None:
    """Stop a network that is up."""
    from compose.live.control import find

    network = find(name or net)
    network.down()
    print(f"{network.name} is down.")


def _drawn(value: str) -> object:
    low, dots, high = value.partition("..")
    return {"from": low, "to": high} if low and dots and high else value


def read_pairs(words: list[str]) -> dict[str, str]:
    parts = (word.rpartition("=") if "=" in word else (word, "", "true") for word in words)
    return {name: value for name, _, value in parts}


def _give(net: str | None, order: dict[str, Any]) -> None:
    from compose.live.control import find

    network = find(net)
    print(f"Given to {network.name} at {network.order(order):.3f} s.")
