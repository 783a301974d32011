"""Commands for real code units: conform tests one, and unit stands in for one."""

import signal
import sys
from contextlib import ExitStack
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from codeline.errors import Place, Problem, Unusable
from compose.cli.options import Json, stop_signals

if TYPE_CHECKING:
    from compose.practice.defects import Role

app = typer.Typer()

_MOST_BATCH_US = 100_000
_LEAST_PERIOD_US = 100_000


class _Role(StrEnum):
    FIELD = "field"
    OFFICE = "office"

    @property
    def word(self) -> "Role":
        return "field" if self is _Role.FIELD else "office"


_Profile = Annotated[str, Option(metavar="P", help="A shipped profile's name, or a path.")]
_Which = Annotated[_Role, Option(help="Which end of the line the unit is.")]
_LoopBack = Annotated[
    str | None,
    Option(metavar="FILE", help="How its relays are wired to its inputs; or 'straight'."),
]


@app.command()
def unit(
    profile: _Profile = "uss-506",
    role: _Which = _Role.FIELD,
    address: Annotated[
        str | None, Option(metavar="A", help="Its station; by default, the lowest call.")
    ] = None,
    defect: Annotated[
        list[str] | None, Option(metavar="NAME", help="Give it this defect. May be repeated.")
    ] = None,
    list_defects: Annotated[bool, Option("--list-defects", help="List them, and stop.")] = False,
    loop_back: _LoopBack = None,
    link: Annotated[
        Path | None, Option(metavar="PATH", help="A name for the port that outlasts a restart.")
    ] = None,
    batch: Annotated[
        str | None, Option(metavar="T", help="Pass bytes in batches, as USB does every 16ms.")
    ] = None,
    drift: Annotated[
        float, Option(metavar="PERCENT", help="How fast the adapter's clock runs, -1 to 1.")
    ] = 0.0,
    every: Annotated[
        str | None, Option(metavar="T", help="Flip input 1, or send a control, each period.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Put a practice code unit and its adapter behind a pty, in real time."""
    from compose.files.loader import load_profile, read_duration
    from compose.practice.loops import load_loop_back
    from compose.practice.pty import Pty, linked
    from compose.practice.rig import Rig
    from compose.practice.serve import COMMANDS, Practice
    from compose.views.practice import PracticeView, show_defects
    from compose.views.terminal import print_json

    if list_defects:
        show_defects(role.word, as_json)
        return
    batch_us, every_us = read_duration(batch, "--batch") or 0, read_duration(every, "--every")
    if batch_us > _MOST_BATCH_US:
        raise _bad("--batch", f"{batch} is past the limit", "Give at most 100ms.")
    if every_us is not None and every_us < _LEAST_PERIOD_US:
        raise _bad("--every", f"{every} is too often", "Give at least 100ms.")
    if not abs(drift) <= 1:
        raise _bad("--drift", f"{drift:g} is out of range", "Give a percentage from -1 to 1.")
    code = load_profile(profile)
    wiring = load_loop_back(loop_back, code.figures.layout, role.word)
    rig = Rig(code.figures, role.word, address, defect or (), wiring, every_us)

    with ExitStack() as stack:
        pty = Pty()
        stack.callback(pty.close)
        practice = Practice(rig, pty, batch_us, drift / 100, PracticeView(rig, as_json).tell)
        for number in stop_signals():
            signal.signal(number, lambda *_: setattr(practice, "over", True))
        if link:
            stack.enter_context(linked(link, pty.path))
        port = str(link.absolute()) if link else pty.path
        if as_json:
            about = {"profile": code.name, "role": role.word, "address": rig.address}
            print_json({"t": 0, "event": "ready", "port": port, "device": pty.path, **about})
        else:
            print(port)
            print(f"A practice {role} unit, {code.name}, station {rig.address}.", file=sys.stderr)
            print(f"Type {COMMANDS[role]}.", file=sys.stderr)
        sys.stdout.flush()
        practice.serve()


def _bad(flag: str, cause: str, cure: str) -> Unusable:
    return Unusable(Problem(Place(flag), cause, cure))
