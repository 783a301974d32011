"""What stops a command and is no bug. A bad code on the line is neither: it is an event."""

import difflib
from collections.abc import Iterable
from typing import NamedTuple

_MOST_LISTED = 12


class Place(NamedTuple):
    file: str
    line: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


class Problem(NamedTuple):
    place: Place | None
    cause: str
    cure: str = ""

    def __str__(self) -> str:
        where = f"{self.place}: " if self.place else ""
        return f"{where}{self.cause}. {self.cure}".rstrip()


class Unusable(Exception):
    """Everything that is wrong with the input, in the order of its lines."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = sorted(dict.fromkeys(problems), key=lambda each: each.place or Place(""))
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class HostLost(Exception):
    """A process of the network failed, or could not be started."""


def file_error(file: object, doing: str, error: OSError) -> Unusable:
    cause = f"cannot {doing}: {(error.strerror or str(error)).lower()}"
    return Unusable(Problem(Place(str(file)), cause, "Check the path, its rights and the disk."))


def nearest(word: str, choices: Iterable[str]) -> str | None:
    by_fold = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word.casefold(), by_fold, n=1, cutoff=0.5)
    return by_fold[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """The cure for a wrong word: its nearest valid spelling, or failing that the choices."""
    choices = list(choices)
    if match := nearest(word, choices):
        return f"Did you mean '{match}'?"
    if not choices:
        return "There are none to choose from."
    more = f" and {len(choices) - _MOST_LISTED} more" if len(choices) > _MOST_LISTED else ""
    return f"Choose from {', '.join(choices[:_MOST_LISTED])}{more}."
