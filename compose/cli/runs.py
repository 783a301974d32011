"""Commands that run a network: up, run and replay."""

import signal
import sys
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from codeline.errors import Place, Problem, Unusable
from codeline.output import refuse_existing, refuse_same
from codeline.records import Record
from codeline.release import RELEASE
from codeline.system import require_processes
from compose.cli.hosts import KeysIn, Listen, Wait, hub_endpoint
from compose.cli.options import (
    JournalIn,
    JournalOut,
    Json,
    Net,
    Overwrite,
    Seed,
    Until,
    stop_signals,
)
from compose.cli.startup import speed_up_imports
from compose.cli.view import Host, Port
from compose.cli.views.log import record_line
from protocols.events import Event

if TYPE_CHECKING:
    from compose.simulation.run import Run

app = typer.Typer()

NetUnlessResumed = Annotated[
    str | None,
    typer.Argument(metavar="NET", help="A compose file, or the name of a shipped network."),
]
Resume = Annotated[
    Path | None,
    typer.Option(metavar="JOURNAL", help="In place of NET: go on from where that run ended."),
]

_FILES_TO_BE_UP = 16  # the journal, the panel, the control socket and its clients


@app.command()
def up(
    net: NetUnlessResumed = None,
    resume: Resume = None,
    until: Until = None,
    journal: JournalOut = None,
    overwrite: Overwrite = False,
    seed: Seed = None,
    speed: Annotated[
        float, typer.Option(min=0.001, max=1e6, metavar="X", help="Times real time.")
    ] = 1.0,
    port: Port = None,
    host: Host = "127.0.0.1",
    no_panel: Annotated[bool, typer.Option("--no-panel", help="Serve no browser panel.")] = False,
    listen: Listen = None,
    keys: KeysIn = None,
    wait: Wait = "1min",
    as_json: Json = False,
) -> None:
    """Bring a network up in real time, and work it from a browser."""
    from compose.cli import resuming
    from compose.cli.views.live import LiveView
    from compose.cli.views.terminal import console
    from compose.live.bridges import open_bridges
    from compose.live.driver import LiveRun
    from compose.live.gateways import open_gateways
    from compose.live.panel_feed import Feed
    from compose.live.panel_port import open_panel_port
    from compose.loading.loader import load, read_duration
    from compose.simulation.journaling import journaled
    from compose.simulation.run import Run
    from protocols.messages import NEVER

    _refuse_two_starts(net, resume, seed)
    given_us = read_duration(until, "--until")
    until_us = NEVER if given_us is None else given_us
    if journal and not (resume or overwrite):
        refuse_existing(journal, f"To go on from it, use `codeline up --resume {journal}`.")
    with ExitStack() as stack:
        enter = stack.enter_context
        resumed = enter(resuming.reopened(resume, journal, overwrite, until_us)) if resume else None
        this = resumed.run if resumed else Run(load(net or "").with_seed(seed), until_us)
        _prepare_to_be_up(this, speed)
        endpoint = hub_endpoint(this.network, listen, keys, wait)
        panel_port = None if no_panel else open_panel_port(host, port)
        past = resuming.catch_up(resumed, for_a_panel=not no_panel) if resumed else None
        panel = Feed(this, panel_port, past) if panel_port else None
        view = LiveView(this.network, console(stderr=as_json), panel.url if panel else None)
        this.hub.listeners.append(_print_event if as_json else view.listen)
        gateways, bridges = enter(open_gateways(this)), enter(open_bridges(this))
        if resumed:
            bridges.recall(resumed.standing)
            writer, from_us = enter(resuming.journaled_again(resumed)), resumed.at_us
        else:
            writer, from_us = enter(journaled(this, journal, overwrite)), 0
        enter(view.showing())
        live = LiveRun(
            this,
            speed,
            view.open,
            sys.stdout.flush,
            gateways,
            bridges,
            panel,
            endpoint,
            writer,
            from_us,
        )
        live.drive(stop_signals())
    _conclude(this, as_json)
    if live.lateness.count:
        usual, worst = (1e3 * (live.lateness.quantile(share) or 0) for share in (0.99, 1))
        late = f"{usual:.1f} ms at the 99th percentile, {worst:.1f} ms at worst"
        console(stderr=as_json).print(f"behind the wall clock: {late}")
    raise typer.Exit(0 if this.summary.ok else 1)


@app.command()
def run(
    net: Net,
    until: Until = None,
    seed: Seed = None,
    single_process: Annotated[
        bool, typer.Option("--single-process", help="The same history, sooner, in one process.")
    ] = False,
    journal: JournalOut = None,
    overwrite: Overwrite = False,
    listen: Listen = None,
    keys: KeysIn = None,
    wait: Wait = "1min",
    as_json: Json = False,
) -> None:
    """Run a network flat out, and sum it up."""
    speed_up_imports()
    from compose.cli.views.progress import progress
    from compose.loading.loader import load, read_duration
    from compose.simulation import drive
    from compose.simulation.journaling import journaled
    from compose.simulation.run import Run, refuse_real_units

    if single_process and (listen or keys):
        cause = "one process runs the external hosts too, so --listen and --keys are of no use"
        raise Unusable(Problem(Place("--single-process"), cause, "Leave out one or the other."))
    network = load(net).with_seed(seed)
    refuse_real_units(network)
    this = Run(network, read_duration(until, "--until"))
    if not single_process:
        require_processes()
        from compose.processes.drive import in_processes, prepare_for_processes

        prepare_for_processes(this, 1)  # before the journal, which is that one file, is begun
    _warn(this)
    if network.bridges:
        names = ", ".join(network.bridges)
        print(f"note: only `up` connects bridges; this goes on without {names}", file=sys.stderr)
    if as_json:
        this.hub.listeners.append(_print_event)
    endpoint = None if single_process else hub_endpoint(network, listen, keys, wait)
    this.roster.watchers.append(_loss_warner(this))
    with journaled(this, journal, overwrite), progress(this):
        if single_process:
            drive.in_this_process(this, stop_signals())
        else:
            in_processes(this, stop_signals(), endpoint)
    _conclude(this, as_json)
    _exit_if_interrupted(this)
    this.insist_on_rest()
    raise typer.Exit(0 if this.summary.ok else 1)


@app.command()
def replay(
    source: JournalIn,
    journal: JournalOut = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Run a journal again, and check that the same happens."""
    from codeline.journal import Journal
    from compose.cli.views.progress import progress
    from compose.simulation import drive
    from compose.simulation.journaling import journaled
    from compose.simulation.replay import Replay

    again = Replay(Journal(source))
    refuse_same(source, journal)
    if as_json:
        again.run.hub.listeners.append(_print_event)
    with journaled(again.run, journal, overwrite), progress(again.run):
        drive.in_this_process(again.run, stop_signals())
    _conclude(again.run, as_json)
    _exit_if_interrupted(again.run)
    if difference := again.difference:
        old, new = map(record_line, difference)
        print(f"The replay differs.\n  journal: {old}\n  replay:  {new}", file=sys.stderr)
        if release := again.other_release:
            story = f"The journal was written by codeline {release}, and this is {RELEASE}."
            print(f"{story} A wrong result may have been corrected since.", file=sys.stderr)
        raise typer.Exit(1)
    print("The replay matches the journal.", file=sys.stderr if as_json else sys.stdout)
    raise typer.Exit(0 if again.run.summary.ok else 1)


def _refuse_two_starts(net: str | None, resume: Path | None, seed: int | None) -> None:
    if net is None and resume is None:
        cure = "Name one, as in `codeline up wilders`; or go on with --resume JOURNAL."
        raise Unusable(Problem(None, "no network is given", cure))
    if resume and (net is not None or seed is not None):
        cause = "a journal has its own network and seed"
        raise Unusable(Problem(Place("--resume"), cause, f"Leave out {net or '--seed'}."))


def _prepare_to_be_up(this: "Run", speed: float) -> None:
    from compose.analysis.bindings import cautions
    from compose.processes.drive import prepare_for_processes
    from compose.simulation.run import refuse_real_units

    if speed != 1:
        refuse_real_units(this.network, "Leave out --speed.")
    prepare_for_processes(this, _FILES_TO_BE_UP + len(this.network.bridges) + len(this.taps))
    _warn(this)
    for caution in cautions(this.network):
        print(f"warning: {caution}", file=sys.stderr)
    if speed != 1 and this.network.outdoor_bindings:
        story = "--speed also changes the times that lock routes and hide a detector's flicker"
        print(f"warning: {story}. Leave it out when real trains run.", file=sys.stderr)


def _exit_if_interrupted(this: "Run") -> None:
    if this.ended and this.ended in signal.Signals.__members__:
        raise typer.Exit(128 + signal.Signals[this.ended])


def _print_event(record: Record) -> None:
    from compose.cli.views.terminal import print_json

    if isinstance(record, Event):
        print_json(record.as_json())


def _loss_warner(this: "Run") -> Callable[[str], None]:
    """Warns of each lost host, because the seed then no longer gives the whole history."""

    @cache
    def warn(host: str, reason: str) -> None:
        print(f"warning: {host} was lost, and the run went on: {reason}", file=sys.stderr)

    return lambda host: warn(host, this.roster.lost[host]) if host in this.roster.lost else None


def _warn(this: "Run") -> None:
    from compose.simulation.survey import survey

    for name, line in this.network.lines.items():
        for warning in survey(name, line).warnings(line.circuit.weather):
            print(f"warning: {warning}", file=sys.stderr)


def _conclude(this: "Run", as_json: bool) -> None:
    from compose.cli.views.summary import show_summary
    from compose.cli.views.terminal import console, print_json

    if as_json:
        print_json(this.summary.as_json())
    else:
        show_summary(console(), this.summary)
