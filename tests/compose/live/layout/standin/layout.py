"""A model railway that knows nothing of interlocking, and keeps a record of what goes wrong on it.

Its turnouts go where they are sent, whatever is on them. Its trains go where the turnouts lead, and
stop for a signal that is not clear. So only whoever works the turnouts and signals keeps it safe.
Times are in seconds of a fast clock.
"""

import random
from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations
from math import inf

from .track import BLOCKS, LEAVING, POINTS, POSTS, RIGHT, Piece

# What each turnout reports: a contact for these positions, its state by name, or nothing.
FEEDBACK = {
    "1": ("normal", "reverse"),
    "3": ("normal", "reverse"),
    "5": ("state",),
    "7": ("reverse",),
    "9": (),
    "11": ("normal",),
    "13": (),
    "15": ("state",),
}
# A turnout that proves both positions is much slower than the plan says, so that a train which is
# let in by the clock finds it still moving.
QUICK_S, SLOW_S = 3, 15
REACTION_S = 4  # from a signal's clearing until a driver acts on it
STOP_SHORT_FT, LOOKOUT_FT = 20, 150
LONGEST_STEP_S = 0.5  # on a busy computer trains lose time, and do not jump

UNDER_A_TRAIN = "a turnout moved under a train"
OPPOSING = "opposing signals were clear"
COLLISION = "trains collided"
RUN_THROUGH = "a train ran through a turnout"


class Turnout:
    def __init__(self, name, reverse):
        self.name, self.points, self.feedback = name, POINTS[name], FEEDBACK[name]
        self.seconds = SLOW_S if self.feedback in {("state",), ("normal", "reverse")} else QUICK_S
        self.travel = self.wanted = float(reverse)  # 0 is normal, and 1 is reverse

    @property
    def position(self):
        return {0: "normal", 1: "reverse"}.get(self.travel)

    @property
    def leg(self):
        """The one that it lies for, or is on its way to."""
        return self.points.reverse if self.wanted else self.points.normal


@dataclass
class Signal:
    clear_since: float | None = None
    used: bool = False  # a train has passed it since it was last at stop


@dataclass
class Train:
    name: str
    way: int
    pieces: list[Piece]  # from tail to head
    head: float  # how far it is into the last of them
    feet: float
    speed: float  # in feet a second
    patience: float  # how long it stands before it turns back
    stood: float = 0
    been_on: list[Piece] = field(default_factory=list)

    def spans(self):
        """Each piece that it is on, with the distances of its ends from that piece's left."""
        rest, front = self.feet, self.head
        for piece in reversed(self.pieces):
            front = min(front, piece.feet)
            yield _span(piece, self.way, max(0, front - rest), front)
            rest, front = rest - front, inf
            if rest <= 0:
                return


def _span(piece, way, back, front):
    return (piece, back, front) if way == RIGHT else (piece, piece.feet - front, piece.feet - back)


def _overlap(spans, others):
    """The pieces on which they do."""
    return [
        piece
        for other, other_low, other_high in others
        for piece, low, high in spans
        if piece == other and low < other_high and other_low < high
    ]


class Layout:
    def __init__(self, reversed_turnouts=(), seed=0):
        self.turnouts = {name: Turnout(name, name in reversed_turnouts) for name in POINTS}
        self.signals = {name: Signal() for name in POSTS}
        self.trains: list[Train] = []
        self.left_at: dict[str, str] = {}  # where each train ran off the layout
        self.mishaps: dict[tuple[str, str], float] = {}  # what and where, and when it first was
        self.work: Counter[str] = Counter()
        self.now = 0.0
        self.flicker_every = inf
        self.drop_out_s = (0.2, 2.0)
        self._wrong: dict[str, tuple[bool, float]] = {}  # what a detector says, and until when
        self._random = random.Random(seed)
        self._turnout_at = {turnout.points.joint: turnout for turnout in self.turnouts.values()}
        self._signal_at = {(post.joint, post.way): name for name, post in POSTS.items()}

    def place(self, name, short_of, way, feet=900, speed=90, patience=inf):
        """Puts a train on the track, just short of a joint that has one piece before it."""
        pieces = list(LEAVING[short_of, -way])
        head = pieces[0].feet - STOP_SHORT_FT
        while sum(piece.feet for piece in pieces) - STOP_SHORT_FT < feet:
            pieces.insert(0, self._after(pieces[0], -way))
        self.trains.append(train := Train(name, way, pieces, head, feet, speed, patience))
        return train

    # What the wires carry

    def throw(self, name, reverse):
        turnout = self.turnouts[name]
        self.work["turnouts thrown"] += turnout.wanted != reverse
        turnout.wanted = float(reverse)

    def show(self, clear_by_name):
        for name, clear in clear_by_name.items():
            if not clear:
                self.signals[name] = Signal()
            elif self.signals[name].clear_since is None:
                self.signals[name] = Signal(self.now)
                self.work["signals cleared"] += 1
        self._judge_signals()

    def clear_signals(self):
        return [name for name, signal in self.signals.items() if signal.clear_since is not None]

    def detectors(self):
        occupied = self._occupied()
        wrong = {block: says for block, (says, until) in self._wrong.items() if self.now < until}
        return {block: block in occupied for block in BLOCKS} | wrong

    def mislead(self, block, says, seconds):
        self._wrong[block] = says, self.now + seconds

    def note(self, what, where):
        self.mishaps.setdefault((what, where), round(self.now, 1))

    # What moves

    def advance(self, now):
        seconds, self.now = min(now - self.now, LONGEST_STEP_S), now
        for turnout in self.turnouts.values():
            self._move_turnout(turnout, seconds)
        for train in list(self.trains):
            self._drive(train, seconds)
        for one, other in combinations(self.trains, 2):
            if _overlap(list(one.spans()), other.spans()):
                self.note(COLLISION, f"{one.name} and {other.name}")
        if self._random.random() < seconds / self.flicker_every:
            self._flicker()

    def _move_turnout(self, turnout, seconds):
        if turnout.travel != turnout.wanted:
            step = seconds / turnout.seconds
            turnout.travel = min(max(turnout.wanted, turnout.travel - step), turnout.travel + step)
            if turnout.points.normal.block in self._occupied():
                self.note(UNDER_A_TRAIN, turnout.name)
            self._judge_signals()

    def _drive(self, train, seconds):
        piece = train.pieces[-1]
        step = min(train.speed * seconds, max(0, self._room(train)))
        train.stood = 0 if step else train.stood + seconds
        train.head += step
        if train.head > piece.feet and (onward := self._after(piece, train.way)):
            self._cross(train, piece, onward)
        elif train.head > piece.feet:
            self.trains.remove(train)
            self.left_at[train.name] = piece.end(train.way)
        train.pieces = train.pieces[-len(list(train.spans())) :]
        if train.stood > train.patience and len(train.pieces) == 1:
            train.way, train.head, train.stood = -train.way, piece.feet - train.head + train.feet, 0

    def _room(self, train):
        """How far its driver is willing to go."""
        piece = train.pieces[-1]
        joint = piece.end(train.way)
        if self._sees_a_train(train):
            return 0
        if name := self._signal_at.get((joint, train.way)):
            # A signal that stayed clear behind the last train has lost its link, and he knows it.
            signal = self.signals[name]
            since = inf if signal.used or signal.clear_since is None else signal.clear_since
            may_pass = self.now - since >= REACTION_S
        else:  # a train that is to turn back stays on the layout
            may_pass = bool(LEAVING[joint, train.way]) or train.patience == inf
        return inf if may_pass else piece.feet - STOP_SHORT_FT - train.head

    def _sees_a_train(self, train):
        """A driver looks out only for trains on track that has no detector."""
        piece, reach = train.pieces[-1], train.head + LOOKOUT_FT
        ahead = [_span(piece, train.way, train.head, reach)]
        if reach > piece.feet and (onward := self._after(piece, train.way)):
            ahead.append(_span(onward, train.way, 0, reach - piece.feet))
        others = [span for other in self.trains if other is not train for span in other.spans()]
        return any(found.block is None for found in _overlap(ahead, others))

    def _cross(self, train, piece, onward):
        joint = piece.end(train.way)
        turnout = self._turnout_at.get(joint)
        if turnout and (not turnout.position or turnout.leg not in (piece, onward)):
            self.note(RUN_THROUGH, turnout.name)
        if name := self._signal_at.get((joint, train.way)):
            self.signals[name].used = True
            self.work["signals passed"] += 1
        train.head -= piece.feet
        train.pieces.append(onward)
        train.been_on.append(onward)

    def _flicker(self):
        occupied = self._occupied()
        drops_out = bool(occupied) and self._random.random() < 0.7
        block = self._random.choice(sorted(occupied if drops_out else set(BLOCKS) - occupied))
        # Two drop-outs with no time between them would be one long one.
        if self.now > self._wrong.get(block, (False, -inf))[1] + 5:
            seconds = self._random.uniform(*self.drop_out_s if drops_out else (0.2, 8))
            self.mislead(block, not drops_out, seconds)
            self.work["drop-outs" if drops_out else "false occupancies"] += 1

    # The lie of the rails

    def _occupied(self):
        return {piece.block for train in self.trains for piece in train.pieces} - {None}

    def _after(self, piece, way):
        return self._leaving(piece.end(way), way)

    def _leaving(self, joint, way):
        pieces = LEAVING[joint, way]
        return self._turnout_at[joint].leg if len(pieces) > 1 else next(iter(pieces), None)

    def _stretch(self, name):
        """The pieces from a signal to the next that faces the same way."""
        joint, way, _ = POSTS[name]
        pieces = [self._leaving(joint, way)]
        while (pieces[-1].end(way), way) not in self._signal_at and (
            onward := self._after(pieces[-1], way)
        ):
            pieces.append(onward)
        return set(pieces)

    def _judge_signals(self):
        stretches = {name: self._stretch(name) for name in self.clear_signals()}
        for one, other in combinations(stretches, 2):
            if POSTS[one].way != POSTS[other].way and stretches[one] & stretches[other]:
                self.note(OPPOSING, f"{one} and {other}")
