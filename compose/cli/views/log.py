"""Events as lines of text."""

import json
from collections.abc import Mapping
from shlex import quote
from typing import Any

from codeline.records import Record
from protocols.events import Event, Expect


def log_line(event: Event) -> str:
    fields = event.fields()
    line = f"{event.at_us / 1e6:11.3f}  {event.event:<10}  {pairs(fields)}"
    if event.event == "refused" and (signal := fields.get("release")):
        return f"{line}  (if no train is there: codeline release {_word(quote(str(signal)))})"
    return line


def record_line(record: Record | None) -> str:
    """Any record of a journal, or the lack of one."""
    if isinstance(record, Event):
        return log_line(record).lstrip()
    return "nothing more" if record is None else str(record)


def pairs(fields: Mapping[str, Any]) -> str:
    return " ".join(f"{key}={_word(value)}" for key, value in fields.items() if value is not None)


def _word(value: object) -> str:
    plain = isinstance(value, str) and value.isprintable() and not set(value) & set(' "=')
    return str(value) if plain else json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def failure(event: Expect) -> str:
    """What a failed expectation wanted, and what it found."""
    sides = {"indication": "the office shows", "control": "the field has"}
    where = sides.get(event.of, f"the {event.of} has")
    wrong = ", ".join(
        f"{name} {_word(event.found[name])} (expected {_word(wanted)})"
        for name, wanted in event.wanted.items()
        if event.found[name] != wanted
    )
    return f"at {event.at_us / 1e6:g} s, for {event.subject} {where} {wrong}"
