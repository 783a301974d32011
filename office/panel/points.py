"""The points of a network's bridges, as the maintainer's page lists them."""

from collections.abc import Iterable
from typing import Final

from office.panel.tables import Json, Table

# A polled point is heard many times a second, and a phone need not be told of each.
_STALEST_S: Final = 1.0


def take_points(table: Table, points: Iterable[Json]) -> None:
    """Bring the table up to date with the bridges' list, noting when each state last changed."""
    for number, point in enumerate(points):
        row = table.get(number, {"state": None, "changed": None})
        changed = point["t"] if point["state"] not in (row["state"], None) else row["changed"]
        new = point | {"changed": changed}
        if new | {"t": row.get("t")} != row or _is_later(new["t"], row["t"]):
            table[number] = new


def _is_later(t: float | None, told: float | None) -> bool:
    return t is not None and (told is None or t - told >= _STALEST_S)
