"""What `up --resume` asks of its arguments, and what it says while it catches up."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from shlex import quote

from codeline.errors import Place, Problem, Unusable
from codeline.journal import JournalWriter
from codeline.release import RELEASE
from codeline.reopening import Reopening
from codeline.words import clock
from compose.cli.views.log import record_line
from compose.cli.views.progress import progress
from compose.simulation.resume import Resumption

_LONG_BYTES = 10**7  # it takes a few seconds to read, before there is any progress to show


@contextmanager
def reopened(path: Path, copy: Path | None, overwrite: bool, until_us: int) -> Iterator[Resumption]:
    with suppress(OSError):
        if (size := path.stat().st_size) > _LONG_BYTES:
            print(f"reading {size / 1e6:,.0f} MB of {path}", file=sys.stderr, flush=True)
    with closing(Reopening(path, copy, overwrite)) as file:
        if until_us < file.sound.last_us:
            cause = f"the journal has reached {clock(file.sound.last_us / 1e6)} already"
            cure = "Give a later time, counted from the start of the journal."
            raise Unusable(Problem(Place("--until"), cause, cure))
        yield Resumption(file, until_us)


def catch_up(resumed: Resumption, for_a_panel: bool) -> bytes | None:
    """Gives what a panel is to begin with."""
    past = None
    if for_a_panel:
        from compose.cli.panel.past import Past  # a hub has no other use for the panel's code

        past = Past(resumed.run)
    with progress(resumed.run, "catching up: "):
        resumed.catch_up()
    if resumed.replay.difference:
        raise _not_reproduced(resumed)
    return past.hand_over() if past else None


@contextmanager
def journaled_again(resumed: Resumption) -> Iterator[JournalWriter | None]:
    with resumed.journaled() as writer:
        for note in resumed.file.notes:
            print(f"note: {note}", file=sys.stderr)
        print(f"going on from {clock(resumed.at_us / 1e6)}", file=sys.stderr)
        yield writer


def _not_reproduced(resumed: Resumption) -> Unusable:
    assert resumed.replay.difference
    path = resumed.file.journal.path
    old, new = map(record_line, resumed.replay.difference)
    cause = "this codeline does not reproduce its history, so it cannot go on with it"
    if release := resumed.replay.other_release:
        cause += f". Release {release} wrote it, and {RELEASE} may have corrected a wrong result"
    if resumed.file.sound.damaged_at is None:
        way = (
            "To go on from what the same orders now lead to:\n"
            f"  codeline replay {quote(str(path))} --journal NEW; codeline up --resume NEW\n"
            "Or start afresh"
        )
    else:
        way = "Start afresh"
    cure = (
        f"\n  journal: {old}\n  now:     {new}\n"
        f"The journal is unchanged. {way} from its network, which `codeline export network` prints."
    )
    return Unusable(Problem(Place(str(path)), cause, cure))
