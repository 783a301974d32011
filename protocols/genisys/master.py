"""The office end. It asks each station in turn, and waits for one answer at a time.

A station is recalled until it answers, is sent all its controls, and is then polled. After three
failures running it has failed, and is recalled again.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Final, NamedTuple

from protocols.genisys.dialect import STANDARD, Dialect
from protocols.genisys.frames import CONFIGURATION, DATA_BYTES, Frame, Header, Option, Pairs

TRIES: Final = 3


class Indicated(NamedTuple):
    station: int
    data: Pairs


class Standing(NamedTuple):
    station: int
    failure: str  # empty when it has come into service


class Manner(NamedTuple):
    dialect: Dialect = STANDARD
    checkback: bool = False
    short_polls: bool = False
    patience_us: int = 1_000_000  # for an answer
    pause_us: int = 50_000  # from an answer to the next poll


@dataclass
class _Post:
    """What the master knows of one station."""

    address: int
    controls: dict[int, int] = field(default_factory=dict)
    unsent: set[int] = field(default_factory=set)
    options: int | None = None  # as it last reported them
    in_service: bool = False
    must_recall: bool = True
    must_configure: bool = False
    must_acknowledge: bool = False
    put_off: bool = False  # its last turn went to an acknowledgement
    failures: int = 0
    refusals: int = 0  # failures of controls, which a good poll between them must not excuse


class Master:
    def __init__(self, addresses: Iterable[int], manner: Manner) -> None:
        self.manner = manner
        self.news: list[Indicated | Standing] = []
        self.due_us = 0
        self._posts = {address: _Post(address) for address in addresses}
        self._turns = deque(self._posts.values())
        self._asked: Frame | None = None
        self._controls: Pairs = ()  # those that are on their way
        self._checked = False

    def control(self, station: int, number: int, value: int) -> None:
        post = self._posts[station]
        if post.controls.get(number) != value:
            post.controls[number] = value
            post.unsent.add(number)

    def speak(self, now_us: int) -> Frame | None:
        """What to send now, if anything. Call it again at `due_us`, and after `hear`."""
        if now_us < self.due_us:
            return None
        if self._asked:
            self._fail(self._asked, "it does not answer")
        self._asked = self._question(self._turns[0])
        self.due_us = now_us + self.manner.patience_us
        return self._asked

    def hear(self, now_us: int, frame: Frame) -> None:
        """A sound frame. A damaged one counts as silence: more of it may be on its way."""
        asked, post = self._asked, self._turns[0]
        if asked is None or frame.header.from_master or frame.station != asked.station:
            return
        self.due_us = now_us + self.manner.pause_us
        if wrong := self._wrong(asked, frame, post):
            self._fail(asked, wrong)
            return
        self._asked = None
        if frame.header is Header.CHECKBACK:
            self._checked, self.due_us = True, now_us
            return
        post.failures = 0
        if asked.header is Header.RECALL:
            self._recalled(post, frame)
        elif asked.header in (Header.CONTROL, Header.EXECUTE):
            self._delivered(post)
        if frame.header is Header.INDICATION:
            self._indicated(post, frame.data)
        self._turns.rotate(-1)

    def _question(self, post: _Post) -> Frame:
        checked, self._checked = self._checked, False
        if checked:
            return Frame(Header.EXECUTE, post.address)
        if post.must_recall:
            return Frame(Header.RECALL, post.address)
        # Once only. If its answer is lost, a second would acknowledge data that we never had.
        acknowledge, post.must_acknowledge = post.must_acknowledge, False
        waiting = post.unsent or post.must_configure
        # A station that always has news must not keep its controls waiting.
        post.put_off = acknowledge and not (waiting and post.put_off)
        if post.put_off:
            return Frame(Header.ACKNOWLEDGE, post.address)
        if post.must_configure:
            self._controls = (
                (CONFIGURATION, post.controls[CONFIGURATION] & ~Option.COMPLETE.value),
            )
        elif post.unsent:
            self._controls = tuple((it, post.controls[it]) for it in sorted(post.unsent))
        else:
            short = self.manner.short_polls and not (post.options or 0) & Option.CRC_POLLS
            return Frame(Header.POLL, post.address, short=short)
        return Frame(Header.CONTROL, post.address, self._controls)

    def _wrong(self, asked: Frame, reply: Frame, post: _Post) -> str:
        if asked.header is Header.CONTROL:
            if reply.header is Header.CHECKBACK:
                return "" if reply.data == asked.data else "its checkback differs from the controls"
            if self.manner.checkback and not post.must_configure:
                post.must_configure = True  # it may have restarted, and forgotten
                post.unsent = set(post.controls)
                return "it takes controls without checkback"
        elif reply.header is Header.CHECKBACK:
            return "it sends a checkback unasked"
        elif asked.header is Header.RECALL and reply.header is Header.NOTHING:
            return "it answers a recall without its indications"
        return ""

    def _recalled(self, post: _Post, reply: Frame) -> None:
        post.must_recall = post.put_off = False
        post.options = dict(reply.data).get(CONFIGURATION)
        # A unit that reports no configuration is sent none, unless we need checkback of it.
        if post.options is not None or self.manner.checkback:
            wanted = Option.COMPLETE | Option.CHECKBACK * self.manner.checkback
            post.controls[CONFIGURATION] = (post.options or 0) | int(wanted)
        post.must_configure, post.unsent = self.manner.checkback, set(post.controls)
        if not post.in_service:
            post.in_service = True
            self.news.append(Standing(post.address, ""))

    def _delivered(self, post: _Post) -> None:
        if post.must_configure:
            post.must_configure = False
        else:
            # A control that changed meanwhile is still to go.
            post.unsent -= {it for it, value in self._controls if post.controls[it] == value}
            post.refusals = 0

    def _indicated(self, post: _Post, data: Pairs) -> None:
        post.must_acknowledge = not self.manner.dialect.no_ack
        if (options := dict(data).get(CONFIGURATION)) is not None:
            lost = (post.options or 0) & ~options & Option.COMPLETE
            if lost and CONFIGURATION not in post.unsent:
                post.must_recall = True  # it has restarted, and needs all its controls again
            post.options = options
        self.news.append(Indicated(post.address, tuple(it for it in data if it[0] < DATA_BYTES)))

    def _fail(self, asked: Frame, why: str) -> None:
        post, self._asked = self._turns[0], None
        post.failures += 1
        post.refusals += asked.header in (Header.CONTROL, Header.EXECUTE)
        worst = max(post.failures, post.refusals)
        if worst == TRIES or (worst > TRIES and post.in_service):
            post.in_service, post.must_recall, post.refusals = False, True, 0
            self.news.append(Standing(post.address, why))
        self._turns.rotate(-1)
