"""Commands for real code units: conform tests one, and unit stands in for one."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Option

from compose.cli.captures import Channel, DialectWords, Polarity, Threshold
from compose.cli.families import family_for
from compose.cli.family import ConformOptions, UnitOptions
from compose.cli.options import Json, Overwrite

app = typer.Typer()

_Profile = Annotated[str, Option(metavar="P", help="A shipped profile's name, a path, or genisys.")]
_Which = Annotated[Literal["field", "office"], Option(help="Which end of the line the unit is.")]
_LoopBack = Annotated[
    str | None,
    Option(metavar="FILE", help="How its relays are wired to its inputs; or 'straight'."),
]


@app.command()
def unit(
    profile: _Profile = "uss-506",
    role: _Which = "field",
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
    mqtt: Annotated[
        str | None, Option(metavar="HOST:PORT", help="Wire its relays and inputs to this broker.")
    ] = None,
    dialect: DialectWords = None,
    as_json: Json = False,
) -> None:
    """Put a practice code unit and its adapter behind a pty."""
    from compose.cli.views.practice import show_defects

    options = UnitOptions(
        profile,
        role,
        address,
        defect or (),
        loop_back,
        link,
        batch,
        drift,
        every,
        dialect,
        as_json,
        mqtt,
    )
    family = family_for(options)
    if list_defects:
        show_defects(family.defects(role), as_json)
    else:
        family.unit(options)


@app.command()
def conform(
    profile: _Profile,
    role: _Which,
    out: Annotated[Path, Option(metavar="DIR", help="For the report, JUnit XML and journal.")],
    port: Annotated[
        str | None, Option(metavar="DEVICE", help="The adapter's serial device, or a pyserial URL.")
    ] = None,
    address: Annotated[
        list[str] | None,
        Option(metavar="A", help="Each of its calls; by default, one is looked for."),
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
    threshold: Threshold = None,
    dialect: DialectWords = None,
    baud: Annotated[
        int | None, Option(metavar="N", min=50, max=10**6, help="Genisys: by default, 9600.")
    ] = None,
    no_controls: Annotated[
        bool, Option("--no-controls", help="Genisys: send none, so that no output moves.")
    ] = False,
    compare: Annotated[
        Path | None, Option(metavar="EARLIER", help="An earlier --out folder of the same unit.")
    ] = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Test a real code unit, and write a report. Its outputs may move."""
    options = ConformOptions(
        profile=profile,
        role=role,
        out=out,
        port=port,
        addresses=address or (),
        full=full,
        only=only or (),
        limits=limits,
        loop_back=loop_back,
        prompt=prompt,
        capture=capture,
        channel=channel,
        polarity=polarity,
        threshold=threshold,
        dialect=dialect,
        baud=baud,
        no_controls=no_controls,
        compare=compare,
        overwrite=overwrite,
        as_json=as_json,
    )
    raise typer.Exit(family_for(options).conform(options))
