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
    from compose.files.loader import read_duration
    from compose.runs.recording import recorded_network
    from compose.views.graph import train_graph

    window_us = read_duration(start, "--from") or 0, read_duration(end, "--to")
    journal = Journal(source)
    network = recorded_network(journal)
    with journal.fitting():
        drawn = train_graph(network, journal, *window_us).encode()
    if str(out) == "-":
        sys.stdout.buffer.write(drawn)
    else:
        refuse_same(source, out := out or source.with_suffix(".graph.svg"))
        with create(out, overwrite) as file:
            file.write(drawn)
        print(f"Wrote {out}.")
