"""Relay circuits that a file writes out, for all that is particular to one place.

    (proceed(42) or BELL) and not occupied(53T)

A circuit is contacts in series (`and`) and in multiple (`or`); `not` takes the back contact. A bare
name is a relay, so one that names itself is a stick relay.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Final, Literal

# Each kind of contact, with what it is a contact of.
CONTACTS: Final = {
    "relay": "relay",
    "pressed": "button",
    "occupied": "section",
    "proceed": "signal",
    "normal": "switch",
    "reverse": "switch",
}
Shows = Literal["lamp", "red", "green", "bell", "horn"]

_DEEPEST: Final = 20
_TOKEN: Final = re.compile(r"\s*(?:(?!(?:and|or|not)\b)(\w+)\(([^()]+)\)|([()]|[^\s()]+))")


@dataclass(frozen=True, slots=True)
class Contact:
    kind: str
    of: str


@dataclass(frozen=True, slots=True)
class Group:
    joined: Literal["and", "or", "not"]
    parts: tuple["Contact | Group", ...]


Circuit = Contact | Group


@dataclass(frozen=True, slots=True)
class Relay:
    name: str
    circuit: Circuit
    pick_up_us: int
    drop_away_us: int
    starts_up: bool
    plant: str | None  # whose station can indicate it
    shows: Shows | None


@dataclass(frozen=True, slots=True)
class Button:
    name: str
    plant: str | None  # whose station can work it
    cuts_out: tuple[str, ...]  # if it is a sealed emergency release, its sections


@dataclass(frozen=True, slots=True)
class RelayCircuits:
    relays: tuple[Relay, ...]
    buttons: tuple[Button, ...]


def contacts_in(circuit: Circuit) -> Iterator[Contact]:
    if isinstance(circuit, Contact):
        yield circuit
    else:
        for part in circuit.parts:
            yield from contacts_in(part)


def is_made(circuit: Circuit, closed: Callable[[Contact], bool]) -> bool:
    if isinstance(circuit, Contact):
        return closed(circuit)
    made = (is_made(part, closed) for part in circuit.parts)
    return any(made) if circuit.joined == "or" else all(made) == (circuit.joined == "and")


def read_circuit(text: str) -> Circuit:
    """Raises ValueError with a cause and a cure."""
    tokens: list[Contact | str] = [
        Contact(kind, of.strip()) if kind else word for kind, of, word in _TOKEN.findall(text)
    ]
    tokens.reverse()
    circuit = _joined(tokens, "or", 0)
    if tokens:
        raise ValueError("the circuit goes on past its end. Is an 'and' or an 'or' missing?")
    return circuit


def _joined(tokens: list[Contact | str], word: Literal["and", "or"], depth: int) -> Circuit:
    parts = []
    while True:
        parts.append(_joined(tokens, "and", depth) if word == "or" else _term(tokens, depth))
        if tokens[-1:] != [word]:
            return parts[0] if len(parts) == 1 else Group(word, tuple(parts))
        tokens.pop()


def _term(tokens: list[Contact | str], depth: int) -> Circuit:
    if depth > _DEEPEST:
        raise ValueError(f"the circuit is nested past the limit of {_DEEPEST}. Use another relay.")
    match tokens.pop() if tokens else ")":
        case Contact(kind) if kind not in CONTACTS:
            raise ValueError(f"'{kind}' is no kind of contact. Use {', '.join(CONTACTS)}.")
        case Contact() as contact:
            return contact
        case "not":
            return Group("not", (_term(tokens, depth + 1),))
        case "true":
            return Group("and", ())
        case "(":
            inner = _joined(tokens, "or", depth + 1)
            if tokens[-1:] != [")"]:
                raise ValueError("a bracket is not closed. Add ')', or a missing 'and' or 'or'.")
            tokens.pop()
            return inner
        case ")" | "and" | "or":
            raise ValueError("a contact is missing. Write one, such as occupied(1T).")
        case name:
            return Contact("relay", str(name))
