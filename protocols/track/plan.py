"""A track plan: pieces of track that meet at named joints, and what stands at the joints."""

from collections import defaultdict
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import Final, Literal

from mypy_extensions import mypyc_attr

from protocols.track.relays import RelayCircuits

Way = Literal["left", "right"]
Position = Literal["normal", "reverse"]
# Each kind of lock, which a plan may go without to show what it is for.
Lock = Literal["detector", "route", "sectional", "approach", "time", "traffic"]

WAYS: Final[tuple[Way, Way]] = ("left", "right")
OPPOSITE: Final[dict[Way, Way]] = {"left": "right", "right": "left"}
# How near to a switch, on its legs, or to a crossing, a train fouls the other track (assumed).
_FOULING_FEET: Final = {"switch": 80.0, "crossing": 15.0}
# A model is far shorter than its scale would have it. So is each distance that we assume for one.
MODEL_COMPRESSION: Final = 0.2


@dataclass(frozen=True, slots=True, eq=False)
class Piece:
    left: str
    right: str
    feet: float
    section: str | None  # its track circuit; None on dark track
    dead: bool  # it is within the section, but wheels on it shunt nothing
    mph: float
    one_way: Way | None

    def end(self, way: Way) -> str:
        return self.right if way == "right" else self.left

    def allows(self, way: Way) -> bool:
        return self.one_way in (None, way)


@dataclass(frozen=True, slots=True)
class ElectricLock:
    time_us: int
    release: str | None  # the short section on which a train frees it at once
    detector: bool  # its time element waits for its own section to be clear
    guards: tuple[str, ...]  # sections that hold it whenever they are occupied
    needs: tuple[str, ...]  # relays


@dataclass(frozen=True, slots=True)
class Switch:
    name: str
    at: str
    reverse: str  # the joint that its reverse leg leads to; of a frog, that on its other track
    form: Literal["turnout", "derail", "frog"]
    kind: Literal["power", "spring", "hand"]
    lever: str
    throw_us: int
    dual_control: bool
    lock: ElectricLock | None
    detector_bar: bool
    driven_by: str | None
    needs: tuple[str, ...]

    @property
    def joints(self) -> tuple[str, ...]:
        return (self.at, self.reverse) if self.form == "frog" else (self.at,)


@dataclass(frozen=True, slots=True)
class Signal:
    name: str
    at: str
    facing: Way  # of the trains that it governs
    kind: Literal["home", "automatic", "fixed", "distant"]
    arms: int
    plant: str | None
    lever: str
    cleared_by: str | None  # a section whose occupancy asks for it, in place of a lever
    call_on: bool
    locking: Literal["approach", "time"]
    release_us: int
    best: Literal["clear", "approach", "restricting"]
    repeats: tuple[str, ...]  # of a distant, its home signals
    call_on_by: str | None
    clockwork: bool
    whole_route: bool
    early_release: str | None
    reserve_lamp: bool
    needs: tuple[str, ...]
    train_stop: str | None

    @property
    def can_stop(self) -> bool:
        """A distant never shows stop, so it bounds no route and no block."""
        return self.kind in ("home", "automatic")


@dataclass(frozen=True, slots=True)
class Crossing:
    name: str
    at: tuple[str, ...]  # two joints that are one spot on the ground


@dataclass(frozen=True, slots=True, eq=False)
class Plan:
    pieces: tuple[Piece, ...]
    switches: tuple[Switch, ...]
    signals: tuple[Signal, ...]
    crossings: tuple[Crossing, ...]
    buffers: tuple[str, ...]  # any other end of track is open, and trains come and go there
    coded: bool
    three_wire: bool
    without: tuple[Lock, ...]
    overlap: bool
    room: RelayCircuits
    track_power: str | None
    pick_up_us: int  # how long a section must be clear before its track relay says so
    scale: float  # 87.1 for an HO model, whose lengths here are scale feet; 1 at full size
    # Each is a left end and a right end of track that are one joint. It has the left end's name.
    joins: tuple[tuple[str, str], ...] = ()

    @property
    def compression(self) -> float:
        """What a distance that is assumed for a full-size railway is multiplied by."""
        return 1.0 if self.scale == 1 else MODEL_COMPRESSION


@mypyc_attr(serializable=True)
class Track:
    """A plan, indexed for walking."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._onward: dict[tuple[str, Way], list[Piece]] = defaultdict(list)
        for piece in plan.pieces:
            self._onward[piece.left, "right"].append(piece)
            self._onward[piece.right, "left"].append(piece)
        self.joints = list(dict.fromkeys(joint for joint, _ in self._onward))
        self.switch_at = {joint: switch for switch in plan.switches for joint in switch.joints}
        self.signal_at = {(it.at, it.facing): it for it in plan.signals if it.can_stop}
        self.crossing_at = {joint: crossing for crossing in plan.crossings for joint in crossing.at}
        self.fouling_feet = {what: feet * plan.compression for what, feet in _FOULING_FEET.items()}
        self.joins = dict(plan.joins)
        self._joined_to = {right: left for left, right in plan.joins}
        self.names = [*self.joints, *self._joined_to]  # all that a joint can be called

    def joint(self, name: str) -> str:
        """The joint of that name. Two ends that are joined are one."""
        return self._joined_to.get(name, name)

    def name_of(self, joint: str, way: Way) -> str:
        """As the file calls it, coming to it this way."""
        return self.joins.get(joint, joint) if way == "right" else joint

    def onward(self, joint: str, way: Way) -> list[Piece]:
        return self._onward.get((joint, way), [])

    def around(self, joint: str) -> list[Piece]:
        return [*self.onward(joint, "left"), *self.onward(joint, "right")]

    def under(self, switch: Switch) -> list[Piece]:
        return [piece for joint in switch.joints for piece in self.around(joint)]

    def across(self, joint: str) -> list[Piece]:
        """The pieces of another track that crosses here."""
        spot = self.crossing_at[joint].at if joint in self.crossing_at else ()
        return [piece for other in spot if other != joint for piece in self.around(other)]

    def leg(self, piece: Piece, joint: str) -> Position | None:
        """Which leg of the switch at this joint the piece is. None if it is at the points."""
        switch = self.switch_at.get(joint)
        way: Way = "right" if piece.left == joint else "left"
        if switch is None or len(self.onward(joint, way)) < 2:
            return None
        return "reverse" if piece.end(way) == switch.reverse else "normal"

    def beyond(self, piece: Piece, way: Way) -> list[tuple[Piece, Position | None]]:
        """Each piece that can follow this one, with how a switch between them must lie."""
        joint = piece.end(way)
        needed, switch = self.leg(piece, joint), self.switch_at.get(joint)
        if switch and switch.form != "turnout":
            needed = "normal" if (switch.form, switch.at) == ("frog", joint) else "reverse"
        return [(onward, needed or self.leg(onward, joint)) for onward in self.onward(joint, way)]

    def leads(self, joint: str, goal: str, way: Way) -> bool:
        """Whether a train can get from one joint to another without turning back."""
        reached, waiting = {joint}, [joint]
        while waiting and goal not in reached:
            ends = {piece.end(way) for piece in self.onward(waiting.pop(), way)} - reached
            reached |= ends
            waiting += ends
        return goal in reached

    def joins_passed(self, joint: str, goal: str, way: Way) -> int | None:
        """The fewest joins that a train passes from short of one joint to short of another.

        To the same joint, it goes round. None if it cannot get there.
        """
        reached, waiting = set[str](), [(0, joint)]
        while waiting:
            passed, here = heappop(waiting)
            if here == goal and reached:
                return passed
            if here not in reached:
                reached.add(here)
                for piece in self.onward(here, way):
                    heappush(waiting, (passed + (here in self.joins), piece.end(way)))
        return None

    def joins_in_a_lap(self, joint: str, goal: str, way: Way) -> int | None:
        """Of an oval that a train can go round between two joints. None if there is none."""
        laps = (
            self.joins_passed(join, join, way)
            for join in self.joins
            if self.leads(joint, join, way) and self.leads(join, goal, way)
        )
        return min(filter(None, laps), default=None)

    def meets_itself(self, feet: float) -> bool:
        """Whether so long a train could have its head come round to the piece under its tail."""
        for piece in self.plan.pieces if self.joins else ():
            reached, waiting = set[str](), [(0.0, piece.right)]
            while waiting and waiting[0][0] <= feet:
                gone, here = heappop(waiting)
                if here == piece.left:
                    return True
                if here not in reached:
                    reached.add(here)
                    for onward in self.onward(here, "right"):
                        heappush(waiting, (gone + onward.feet, onward.right))
        return False
