"""Commands for real code units: conform tests one, and unit stands in for one."""

import signal
import sys
from contextlib import ExitStack, closing
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from codeline.errors import Place, Problem, Unusable
from compose.cli.captures import Channel, Polarity, polarity_of
from compose.cli.options import Json, Overwrite, stop_signals

if TYPE_CHECKING:
    from compose.conform.folder import Folder
    from compose.conform.suite import Suite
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


@app.command()
def conform(
    profile: _Profile,
    role: _Which,
    out: Annotated[Path, Option(metavar="DIR", help="For the report, JUnit XML and journal.")],
    port: Annotated[
        str | None, Option(metavar="DEVICE", help="The adapter's serial device, or a pyserial URL.")
    ] = None,
    address: Annotated[
        str | None, Option(metavar="A", help="The station; by default, it is looked for.")
    ] = None,
    full: Annotated[bool, Option("--full", help="Every case, and finer searches.")] = False,
    only: Annotated[
        list[str] | None, Option(metavar="TEST", help="Make just this test. May be repeated.")
    ] = None,
    limits: Annotated[
        Path | None, Option(metavar="FILE", help="Limits from a manual, to pass or fail against.")
    ] = None,
    loop_back: _LoopBack = None,
    prompt: Annotated[
        bool | None,
        Option("--prompt/--no-prompt", help="Ask a person to help; by default, at a terminal."),
    ] = None,
    capture: Annotated[
        Path | None, Option(metavar="FILE", help="Judge a recording, in place of --port.")
    ] = None,
    channel: Channel = None,
    polarity: Polarity = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Test a real code unit through an adapter, and write a report."""
    from codeline.gateway.port import SerialPort
    from compose.conform.folder import Folder
    from compose.conform.limits import load_limits
    from compose.conform.standard import Standard
    from compose.conform.suite import CHECKS, Suite, choose
    from compose.files.loader import load_profile
    from compose.practice.keyboard import in_background
    from compose.practice.loops import load_loop_back
    from compose.practice.rig import check_address
    from compose.views.conform import AtTerminal, show_outcome, show_result

    if (port is None) == (capture is None):
        cause = "there is nothing to test" if port is None else "--capture is given too"
        raise _bad("--port", cause, "Give either --port DEVICE or --capture FILE.")
    for_port = {"--full": full, "--loop-back": loop_back, "--prompt": prompt}
    for flag, given in (
        for_port if capture else {"--channel": channel, "--polarity": polarity}
    ).items():
        if given:
            raise _bad(
                flag, f"it has no use with {'--capture' if capture else '--port'}", "Leave it out."
            )
    code = load_profile(profile)
    layout, only = code.figures.layout, only or []
    standard = Standard(code, role.word, load_limits(limits, layout, CHECKS) if limits else None)
    wiring = load_loop_back(loop_back, layout, role.word)
    if address is not None:
        check_address(address, layout)
    choose(role.word, only)
    folder = Folder(out, overwrite)

    if capture:
        from codeline.captures import read_recording
        from compose.conform.recorded import judge_recording

        recording = read_recording(capture, code.figures, channel, polarity_of(polarity))
        report = judge_recording(recording, str(capture), standard, address, only)
        for result in report.results:
            show_result(result, as_json)
        folder.make()
        folder.write(report)
        show_outcome(report, folder, as_json)
    else:
        if prompt is None:
            prompt = sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()
            prompt = prompt and not in_background()
        with closing(SerialPort(port or "")) as serial:
            person = AtTerminal() if prompt else None
            suite = Suite(serial, standard, address, wiring, person, full, only)
            folder.make()
            if address is None:
                print("Looking for the address. --address saves that time.", file=sys.stderr)
            _run(suite, folder, as_json)
        report = suite.report
    raise typer.Exit(1 if report.failed else 0)


def _run(suite: "Suite", folder: "Folder", as_json: bool) -> None:
    """What was found is written however the run ends."""
    from compose.conform.journal import write_journal
    from compose.views.conform import show_outcome, show_result

    received: list[int] = []

    def stop(number: int, _: object) -> None:
        received.append(number)
        suite.pair.interrupted = True

    for number in stop_signals():
        signal.signal(number, stop)
    try:
        suite.run(lambda result: show_result(result, as_json))
    finally:
        folder.write(suite.report)
        write_journal(folder.journal, folder.overwrite, suite)
        show_outcome(suite.report, folder, as_json)
    if received:
        raise typer.Exit(128 + received[0])


def _bad(flag: str, cause: str, cure: str) -> Unusable:
    return Unusable(Problem(Place(flag), cause, cure))
