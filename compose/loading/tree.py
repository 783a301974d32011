"""YAML as a tree whose every part knows where it was written.

All scalars stay text, so that `010`, `1e3` and `no` are names where a name is wanted; the schema
turns them into numbers and booleans where those are.
"""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NoReturn, Self

from codeline.errors import Place, Problem, Unusable, suggest
from compose.loading import limits
from compose.loading.syntax import Declined, careful_events, quick_events

_NOTHING = ("", "~", "null", "Null", "NULL")


class Text(str):
    place: Place | None

    def __new__(cls, text: str, place: Place | None = None) -> Self:
        self = super().__new__(cls, text)
        self.place = place
        return self


class Items(list[Any]):
    def __init__(self, items: Iterable[Any], place: Place | None) -> None:
        super().__init__(items)
        self.place = place


class Table(dict[str, Any]):
    def __init__(self, entries: Iterable[tuple[str, Any]], place: Place | None) -> None:
        super().__init__(entries)
        self.place = place


def place_of(*parts: object) -> Place | None:
    """Where the first of these that came from a file was written."""
    return next((place for part in parts if (place := getattr(part, "place", None))), None)


def key_in(table: dict[str, Any], key: object) -> object:
    """The key as the table holds it, with its place."""
    return next((each for each in table if each == key), None)


def table(part: object) -> dict[str, Any]:
    """This part if it is a mapping. What has the wrong shape is the schema's to report."""
    return part if isinstance(part, dict) else {}


def items(part: object) -> list[Any]:
    return part if isinstance(part, list) else []


def size(part: object) -> int:
    """How many values there are in a part."""
    return 1 + sum(map(size, part.values() if isinstance(part, dict) else items(part)))


def as_tree(data: object, place: Place | None) -> Any:
    """Plain data as the parser would have given it."""
    if isinstance(data, Mapping):
        return Table(((as_tree(k, place), as_tree(v, place)) for k, v in data.items()), place)
    if isinstance(data, list | tuple):
        return Items((as_tree(item, place) for item in data), place)
    if data is None:
        return None
    if isinstance(data, Text):
        return type(data)(data, place)
    return Text(str(data).lower() if isinstance(data, bool) else str(data), place)


def name_by_default(document: Table, name: str) -> None:
    if document.get("name") is None:
        document["name"] = Text(name, document.place)


def parse(
    text: str,
    file: str,
    problems: list[Problem],
    example_by: str | None = None,
    first_line: str = "version: 1",
) -> Table:
    """What can be read past is added to `problems`; what cannot is raised.

    `example_by` is the command that writes a file of this kind, if there is one, and `first_line`
    is how such a file may begin.
    """
    known = len(problems)
    try:
        document = _Builder(quick_events(text), file, problems).document()
    except Declined:
        del problems[known:]
        with warnings.catch_warnings(action="ignore"):
            document = _Builder(careful_events(text, file, problems), file, problems).document()
    if not isinstance(document, Table):
        cause = "the file is empty" if document is None else "the file is not a set of keys"
        more = f"; `{example_by}` writes an example" if example_by else ""
        cure = f"Begin with a line such as '{first_line}'{more}."
        raise Unusable(Problem(place_of(document) or Place(file, 1), cause, cure))
    return document


def _is(event: object, *kinds: str) -> bool:
    """By name, since each parser has classes of its own."""
    return type(event).__name__.removesuffix("Event") in kinds


class _Builder:
    """Builds from the parser's events, so that a limit stops it before the rest is read."""

    def __init__(self, stream: Iterator[Any], file: str, problems: list[Problem]) -> None:
        self._stream = stream
        self._file = file
        self._problems = problems
        self._anchors: dict[str, tuple[object, int, int]] = {}  # the part, its size, its height
        self._count = 0
        self._deepest = 0

    def document(self) -> object:
        document = None
        for event in self._stream:
            if _is(event, "Alias", "Scalar", "MappingStart", "SequenceStart"):
                part = self._part(event, 0)
                if document is not None and part is not None:
                    self._refuse(event, "a second document", "Remove the '---' before it.")
                document = document if part is None else part
        return document

    def _part(self, event: Any, depth: int) -> object:
        if _is(event, "Alias"):
            if event.anchor not in self._anchors:
                cause = f"no finished anchor is named '{event.anchor}'"
                self._refuse(event, cause, suggest(event.anchor, self._anchors))
            part, count, height = self._anchors[event.anchor]
            self._spend(event, count, depth + height)
            return part
        before, deepest, self._deepest = self._count, self._deepest, depth
        self._spend(event, 1, depth)
        if _is(event, "MappingStart"):
            part = self._table(event, depth)
        elif _is(event, "SequenceStart"):
            part = Items((self._part(e, depth + 1) for e in self._inside()), self._place(event))
        elif event.value in _NOTHING and not event.style and not event.tag:
            part = None
        else:
            part = Text(event.value, self._place(event))
        if event.anchor:
            self._anchors[event.anchor] = part, self._count - before, self._deepest - depth
        self._deepest = max(self._deepest, deepest)
        return part

    def _table(self, start: Any, depth: int) -> Table:
        own = Table((), self._place(start))
        merged: list[object] = []
        for event in self._inside():
            if not _is(event, "Scalar"):
                self._refuse(event, "a key must be plain text", "Put it in quotes.")
            key = Text(event.value, self._place(event))
            value = self._part(next(self._stream), depth + 1)
            if key == "<<" and isinstance(value, dict | list):
                merged += value if isinstance(value, list) else [value]
            elif key in own:
                cause = f"'{key}' is given twice, first at {place_of(key_in(own, key))}"
                self._problems.append(Problem(key.place, cause, "Remove or rename one."))
            else:
                own[key] = value
        for other in merged:
            own.update({key: value for key, value in table(other).items() if key not in own})
        return own

    def _inside(self) -> Iterator[Any]:
        while not _is(event := next(self._stream), "MappingEnd", "SequenceEnd"):
            yield event

    def _spend(self, event: Any, count: int, depth: int) -> None:
        self._count += count
        self._deepest = max(self._deepest, depth)
        if depth > limits.NESTING:
            self._refuse(event, f"nested deeper than the limit of {limits.NESTING}", "Flatten it.")
        if self._count > limits.VALUES:
            cause = f"with its aliases the file is past the limit of {limits.VALUES:,} values"
            self._refuse(event, cause, "Use fewer, or smaller ones.")

    def _place(self, event: Any) -> Place:
        return Place(self._file, event.start_mark.line + 1)

    def _refuse(self, event: Any, cause: str, cure: str) -> NoReturn:
        raise Unusable(*self._problems, Problem(self._place(event), cause, cure))
