"""A train, as the timetable gives it to the railway and to the dispatcher."""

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
