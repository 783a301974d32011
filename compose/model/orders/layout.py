"""What a model railway or a real unit's relays tell the run. It is no order: a bridge says it."""

from typing import Self

from pydantic import Field

from codeline.entry import Entry, Name
from protocols.events.checks import Names
from protocols.track.readings import DetectorReading, SwitchReading


class LayoutNews(Entry):
    sections: dict[Name, DetectorReading] = Field(default_factory=dict)
    switches: dict[Name, SwitchReading] = Field(default_factory=dict)
    controls: dict[Name, dict[Name, bool | None]] = Field(default_factory=dict)
    """Real units' control relays, by plant. None is one that cannot be heard from."""

    @classmethod
    def checked(cls, written: object, names: Names) -> Self:
        """Raises ValueError if it is not sound, or names what the railway does not have."""
        news = cls.model_validate(written)
        named = ("section", news.sections), ("switch", news.switches), ("plant", news.controls)
        if any(name not in names[noun] for noun, readings in named for name in readings):
            raise ValueError("it names what the railway does not have")
        return news
