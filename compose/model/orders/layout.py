"""What a model railway tells the run. Only a bridge can say this, so it is no order."""

from typing import Self

from pydantic import Field

from codeline.entry import Entry, Name
from protocols.events.checks import Names
from protocols.track.readings import DetectorReading, SwitchReading


class LayoutNews(Entry):
    sections: dict[Name, DetectorReading] = Field(default_factory=dict)
    switches: dict[Name, SwitchReading] = Field(default_factory=dict)

    @classmethod
    def checked(cls, written: object, names: Names) -> Self:
        """Raises ValueError if it is not sound, or names what the railway does not have."""
        news = cls.model_validate(written)
        named = ("section", news.sections), ("switch", news.switches)
        if any(name not in names[noun] for noun, readings in named for name in readings):
            raise ValueError("it names what the railway does not have")
        return news
