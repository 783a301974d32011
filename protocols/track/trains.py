"""A train, as the timetable gives it, and as its crew tell of it."""

from dataclasses import dataclass

from protocols.track.plan import Way


@dataclass(frozen=True, slots=True)
class Schedule:
    name: str
    origin: str  # joints
    destination: str
    way: Way
    rank: int  # its class: 1 is superior to 2
    feet: float
    mph: float
    accelerating: float  # mph a second
    braking: float
    stops: tuple[tuple[str, int], ...]  # joints, each with how long it stands there
    stay_us: int | None  # at a destination within the plan, until it is taken off
    train_stop: bool  # whether it is equipped for one
    real: bool = False  # it is on a model railway, and known only by the detectors
    joins: int = 0  # how many times it passes the join of an oval before it is to stop


@dataclass(frozen=True, slots=True)
class Whereabouts:
    """What a crew say on the telephone. They give no joints if the train is not on the plan."""

    train: str
    schedule: Schedule | None  # for the rest of its trip; None once it has gone
    under: tuple[str, ...] = ()  # the joints that it is among, from tail to head
    ahead: tuple[str, ...] = ()  # and on from there to the next signal, as the switches lie
    short_feet: float = 0  # from its head to the last of those that it is among
    faced: bool = False  # a train that is coming the other way stands in front of it
    backing: bool = False
