"""`codeline export graph`."""

import sys

from codeline.output import create, refuse_same
from compose.cli.journals import From, Out, To, export
from compose.cli.options import JournalIn, Overwrite


@export.command()
def graph(
    source: JournalIn,
    start: From = None,
    end: To = None,
    out: Out = None,
    overwrite: Overwrite = False,
) -> None:
    """The train graph, as SVG: each train's way along the railway, against time."""
    from codeline.journal import Journal
    from compose.files.loader import read_duration, restore
    from compose.views.graph import train_graph

    window_us = read_duration(start, "--from") or 0, read_duration(end, "--to")
    journal = Journal(source)
    drawn = train_graph(restore(journal.header.network, source), journal, *window_us).encode()
    if str(out) == "-":
        sys.stdout.buffer.write(drawn)
    else:
        refuse_same(source, out := out or source.with_suffix(".graph.svg"))
        with create(out, overwrite) as file:
            file.write(drawn)
        print(f"Wrote {out}.")
