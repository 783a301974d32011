"""What decode, conform and unit ask of a family of codes, and the options that they pass on.

An option's field is named for its flag.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

if TYPE_CHECKING:
    from compose.conformance.practice.defects import Defect, Role


class DecodeOptions(NamedTuple):
    source: Path
    profile: str
    channel: str | None = None
    polarity: Literal["normal", "inverted"] | None = None
    debounce: str | None = None
    dialect: str | None = None
    as_json: bool = False
    statistics: bool = False
    clicks: bool = False
    threshold: float | None = None
    plot: Path | None = None
    overwrite: bool = False


class UnitOptions(NamedTuple):
    profile: str
    role: "Role"
    address: str | None
    defects: Sequence[str]
    loop_back: str | None
    link: Path | None
    batch: str | None
    drift: float
    every: str | None
    dialect: str | None
    as_json: bool
    mqtt: str | None = None


class ConformOptions(NamedTuple):
    profile: str
    role: "Role"
    out: Path
    port: str | None
    addresses: Sequence[str]
    full: bool
    only: Sequence[str]
    limits: Path | None
    loop_back: str | None
    prompt: bool | None
    capture: Path | None
    channel: str | None
    polarity: Literal["normal", "inverted"] | None
    threshold: float | None
    dialect: str | None
    baud: int | None
    no_controls: bool
    compare: Path | None
    overwrite: bool
    as_json: bool


class Family(Protocol):
    """A module that does the work of the three commands. `families` chooses one."""

    OWN_OPTIONS: Sequence[str]  # those that no other family has a use for

    def decode(self, options: DecodeOptions) -> list[str]:
        """Print the codes in a file, and return notes for the user."""

    def conform(self, options: ConformOptions) -> int:
        """Test a unit, and return the exit status."""

    def unit(self, options: UnitOptions) -> None:
        """Serve a practice unit until it is told to stop."""

    def defects(self, role: "Role") -> Mapping[str, "Defect"]:
        """What may be wrong with a practice unit."""
