"""What every event has, and the register of the events that a run can report."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, Final, TypeVar, dataclass_transform


@dataclass(slots=True)
class Event:
    """Something that happened, for the journal and the displays. No node ever reads one.

    A subclass's fields are written in the order in which they are declared. One whose default is
    None is left out while it is None.
    """

    logged_as: ClassVar[str]
    declared: ClassVar[dict[str, bool]]  # each field, and whether it may be left out
    since: ClassVar[str]  # the first release that had it
    at_us: int = field(default=0, kw_only=True)  # the hub stamps it

    @property
    def event(self) -> str:
        """Its name in a log."""
        return self.logged_as

    def fields(self) -> dict[str, Any]:
        """What a journal keeps of it, besides its time and its name."""
        fields = {}
        for name, optional in self.declared.items():
            if (value := getattr(self, name)) is not None or not optional:
                fields[name] = value
        return fields

    def as_json(self) -> dict[str, Any]:
        return {"t": self.at_us / 1e6, "event": self.event, **self.fields()}


@dataclass(slots=True)
class Logged(Event):
    """An event as a journal has it, which may be one that this release does not declare."""

    name: str
    values: dict[str, Any]

    @property
    def event(self) -> str:
        return self.name

    def fields(self) -> dict[str, Any]:
        return self.values


EVENTS: Final[dict[str, type[Event]]] = {}

_Event = TypeVar("_Event", bound=Event)


@dataclass_transform(field_specifiers=(field,))
def declare(name: str, since: str = "0.1.0") -> Callable[[type[_Event]], type[_Event]]:
    """Makes a class the one declaration of the event that logs call `name`.

    A new event gives the release that adds it, and a new field has `metadata={"since": ...}`.
    Then a replay knows not to look for them in an older journal.
    """

    def register(kind: type[_Event]) -> type[_Event]:
        EVENTS[name] = kind = dataclass(slots=True)(kind)
        kind.logged_as, kind.since = name, since
        kind.declared = {part.name: part.default is None for part in dataclasses.fields(kind)[1:]}
        return kind

    return register
