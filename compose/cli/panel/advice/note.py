"""One piece of advice, as docs/reference/api.md describes it."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from office.panel.tables import Json
from protocols.messages import NEVER


class Note(NamedTuple):
    kind: Literal["switch", "signal", "lever", "station"]
    name: str
    plant: str | None
    frame: str | None = None
    frame_lever: str | None = None
    wanted: str | None = None
    lock: str | None = None
    why: str | None = None
    until: float | None = None
    hint: str | None = None
    order: Json | None = None
    t: float | None = None
    spent: float | None = None

    @property
    def key(self) -> str:
        return f"{self.kind} {self.name}" + (f" at {self.plant}" if self.plant else "")


def seconds(at_us: int) -> float | None:
    return None if at_us == NEVER else at_us / 1e6


def listed(words: Sequence[str]) -> str:
    *most, last = words
    return f"{', '.join(most)} and {last}" if most else last
