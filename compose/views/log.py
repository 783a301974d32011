"""Events as lines of text."""

import json
from collections.abc import Mapping
from typing import Any

from codeline.records import Event
from compose.runs.summary import expected_of


def log_line(event: Event) -> str:
    return f"{event.at_us / 1e6:11.3f}  {event.event:<10}  {pairs(event.fields)}"


def pairs(fields: Mapping[str, Any]) -> str:
    return " ".join(f"{key}={_word(value)}" for key, value in fields.items() if value is not None)


def _word(value: object) -> str:
    plain = isinstance(value, str) and value.isprintable() and not set(value) & set(' "=')
    return str(value) if plain else json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def failure(event: Event) -> str:
    """What a failed expectation wanted, and what it found."""
    fields = event.fields
    sides = {"indication": "the office shows", "control": "the field has"}
    where = sides.get(fields["of"], f"the {fields['of']} has")
    wrong = ", ".join(
        f"{name} {_word(fields['found'][name])} (expected {_word(wanted)})"
        for name, wanted in fields["wanted"].items()
        if fields["found"][name] != wanted
    )
    return f"at {event.at_us / 1e6:g} s, for {expected_of(fields)} {where} {wrong}"
