"""What the server serves: a network that is running, or a journal."""

from abc import ABC, abstractmethod
from typing import Final, NamedTuple, NoReturn

import trio

from codeline.errors import Problem, Unusable
from office.panel.picture import NetworkFacts, Picture
from office.panel.receivers import Receivers
from office.panel.tables import Json, State, Table

SLOWEST: Final = 0.001
FASTEST: Final = 1e6
MOST_TOKENS: Final = 500
LONGEST_TOKEN: Final = 200


def refuse(cause: str, cure: str) -> NoReturn:
    raise Unusable(Problem(None, cause, cure))


class Clock(NamedTuple):
    t: float = 0.0
    speed: float = 1.0
    paused: bool = True
    ended: str | None = None
    fixed: str | None = None
    length: float | None = None


class PaceChange(NamedTuple):
    paused: bool | None = None
    speed: float | None = None
    step: bool = False
    seek: float | None = None

    @classmethod
    def read(cls, written: Json) -> "PaceChange":
        for key, value in written.items():
            number = type(value) in (int, float)
            if key not in cls._fields:
                refuse(f"'{key}' is no change of pace", "Give paused, speed, step or seek.")
            elif key in ("paused", "step") and type(value) is not bool:
                refuse(f"'{key}' is neither true nor false", "Give one of them.")
            elif key == "speed" and not (number and SLOWEST <= value <= FASTEST):
                refuse("that is no speed", f"Give a number from {SLOWEST} to {FASTEST:,.0f}.")
            elif key == "seek" and not (number and abs(value) < 1e15):
                refuse("that is no time to go to", "Give a number of seconds.")
        return cls(**written)


class Source(ABC):
    def __init__(self, setting: NetworkFacts) -> None:
        self.network = setting.network
        self.news = trio.Event()  # set, and replaced, whenever something may have changed
        self.receivers = Receivers()  # those of a journal stay silent
        self._picture = Picture(setting)
        self._tokens: dict[str, str] = {}
        self._points: Table = {}  # a journal has none

    @abstractmethod
    def clock(self) -> Clock: ...

    @abstractmethod
    async def keep_up(self) -> None:
        """Take in records as their time comes, for as long as there can be any."""

    @abstractmethod
    async def order(self, written: Json) -> float:
        """Give the network an order. Returns the time at which it takes effect."""

    @abstractmethod
    async def change_pace(self, change: PaceChange) -> Clock: ...

    @abstractmethod
    def _taken_us(self) -> int:
        """The time up to which the picture has every record."""

    def state(self) -> State:
        state = self._picture.at(self._taken_us())
        return state | {
            "office": state["office"] | {"tokens": self._tokens},
            "run": state["run"] | {"points": self._points},
        }

    def put_token(self, place: object, text: object) -> None:
        if not isinstance(place, str) or not isinstance(text, str | None):
            refuse("a token has a place and a text", 'Give such as {"place": "A", "text": "7"}.')
        if max(len(place), len(text or "")) > LONGEST_TOKEN:
            refuse("that is too long for a token", f"Use at most {LONGEST_TOKEN} characters.")
        if text is None:
            self._tokens.pop(place, None)
        elif place in self._tokens or len(self._tokens) < MOST_TOKENS:
            self._tokens[place] = text
        else:
            refuse(f"all {MOST_TOKENS} tokens are out", "Take one out first.")
        self._tell()

    def _tell(self) -> None:
        self.news.set()
        self.news = trio.Event()
