"""What a bridge's points mean to the plants behind real field units.

The run itself decides when a plant takes a control, so that a replay decides the same.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from codeline.bridges.entry import Binding
from codeline.bridges.stations import Function
from protocols import events


class Plants:
    def __init__(self, behind: Mapping[str, str], tell: Callable[[dict[str, Any]], None]) -> None:
        """`behind` gives the plant of each real unit that has one. `tell` takes the news."""
        self._behind, self._tell = behind, tell
        self._told: dict[tuple[str, str], bool | None] = {}
        self._true: set[tuple[str, str]] = set()

    def take(self, values: Mapping[Binding, bool | None]) -> None:
        """Control relays. None is one that cannot be heard from."""
        news: defaultdict[str, dict[str, bool | None]] = defaultdict(dict)
        for binding, value in values.items():
            plant, states = binding.owner, (value, None if value is None else not value)
            for name, up in zip(binding.functions, states, strict=False):
                if (plant, name) not in self._told or self._told[plant, name] != up:
                    self._told[plant, name] = news[plant][name] = up
        if news:
            self._tell({"layout": {"controls": dict(news)}})

    def listen(self, event: events.Input) -> Function | None:
        """Gives the indication that has moved, if it is a real unit's."""
        if not (plant := self._behind.get(event.station)):
            return None
        (self._true.add if event.value else self._true.discard)((plant, event.name))
        return "indication", plant, event.name

    def shown(self, binding: Binding) -> bool | None:
        """None if it and its opposite are alike."""
        this, *other = ((binding.owner, name) in self._true for name in binding.functions)
        return None if other == [this] else this
