"""Layouts: a piece of a compose file, with `$names` in it, that `railway.track` can use by name."""

import re
from typing import Any, Final

from codeline.errors import Problem, Unusable, suggest
from codeline.quantities import LENGTH
from compose.loading.repeat import Repeater
from compose.loading.shipped import LAYOUTS
from compose.loading.text import read_text
from compose.loading.tree import Items, Table, Text, as_tree, items, parse, place_of, table
from compose.model.railway.scale import ratio_of
from protocols.track.plan import MODEL_COMPRESSION

_OWN_KEYS: Final = ("description", "needs", "defaults")
_DEEPEST: Final = 8


class _FullSize(Text):
    """A length that a shipped layout gives, and not the file that uses it."""


def _mark_lengths(part: Any) -> Any:
    if isinstance(part, Table):
        return Table(((key, _mark_lengths(value)) for key, value in part.items()), part.place)
    if isinstance(part, Items):
        return Items(map(_mark_lengths, part), part.place)
    is_length = isinstance(part, Text) and re.fullmatch(r"[\d.]+ (ft|mi)", part)
    return _FullSize(part, part.place) if is_length else part


def fit_to_scale(railway: dict[str, Any]) -> None:
    """Rewrite the shipped layouts' own lengths as built. Only the whole network tells the scale."""
    try:
        ratio = ratio_of(str(railway.get("scale")))
    except ValueError:
        return  # it has none, or one that validation will report
    for piece in map(table, items(railway.get("track"))):
        if isinstance(length := piece.get("length"), _FullSize):
            feet = float(LENGTH.read(length)) * MODEL_COMPRESSION / ratio
            piece["length"] = Text(f"{feet:.5g} ft", length.place)


class LayoutCatalogue:
    """The shipped layouts, and those that the files of one network define."""

    def __init__(self, problems: list[Problem]) -> None:
        self.defined: dict[str, Any] = {}
        self._problems = problems
        self._repeater = Repeater(problems)

    def lay(self, document: Table, depth: int = 0) -> list[Table]:
        """Take the uses of layouts out of a document, and give the parts that they stand for."""
        railway = table(document.get("railway"))
        uses = [it for it in items(railway.get("track")) if "layout" in table(it)]
        if uses:
            plain = (it for it in railway["track"] if "layout" not in table(it))
            railway["track"] = Items(plain, place_of(railway["track"]))
        parts = []
        for use in uses:
            if depth > _DEEPEST:
                cause = f"layouts use one another deeper than the limit of {_DEEPEST}"
                raise Unusable(Problem(use.place, cause, "Does one use itself?"))
            part = self._fill(use)
            parts += [*self.lay(part, depth + 1), part]
        return parts

    def _fill(self, use: Table) -> Table:
        name = use["layout"]
        if name not in list(self.defined) and name in LAYOUTS.names():
            path = LAYOUTS.path(name)
            self.defined[name] = _mark_lengths(parse(read_text(path), str(path), self._problems))
        if not isinstance(name, str) or not isinstance(self.defined.get(name), dict):
            cure = suggest(str(name), {*self.defined, *LAYOUTS.names()})
            raise Unusable(*self._problems, Problem(use.place, f"unknown layout '{name}'", cure))
        layout = self.defined[name]
        needs, defaults = list(map(str, items(layout.get("needs")))), table(layout.get("defaults"))
        given = {key: value for key, value in use.items() if key != "layout"}
        wrong = [
            Problem(
                place_of(key),
                f"layout '{name}' takes no '{key}'",
                suggest(key, [*needs, *defaults]),
            )
            for key in given
            if key not in needs and key not in defaults
        ] or [
            Problem(use.place, f"layout '{name}' needs '{key}'", "Add it.")
            for key in needs
            if given.get(key) is None
        ]
        if wrong:
            raise Unusable(*self._problems, *wrong)
        bound = {key: self._repeater.copy(value, given) for key, value in defaults.items()} | given
        body = Table(((k, v) for k, v in layout.items() if k not in _OWN_KEYS), use.place)
        # What is wrong in it is told at the line that uses it, which is the one to mend.
        part: Table = as_tree(self._repeater.copy(body, bound), use.place)
        return part
