"""Every local wire, declared once: `Wire[what it is named by, what it carries]`.

Local wires are all that joins nodes and is not a code line. docs/reference/architecture.md says
what drives each of them.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Final, Generic, Literal, TypeGuard

from protocols.messages import Listen, Name, Value, WireValue
from protocols.track.aspects import Aspect
from protocols.track.plan import Lock, Position, Way
from protocols.track.readings import DetectorReading, SwitchReading
from protocols.track.trains import Schedule, Whereabouts

DECLARED: Final[dict[str, "AnyWire[Any, Any]"]] = {}


class AnyWire(Generic[Name, Value]):
    """A kind of wire. There is one of that kind for each name."""

    __orig_class__: object  # `typing` puts the two types here, and a peer is held to them

    def __init__(self, kind: str) -> None:
        self.kind, DECLARED[kind] = kind, self

    def __call__(self, name: Name, value: Value) -> WireValue[Name, Value]:
        return WireValue(self.kind, name, value)

    def carries(self, message: object) -> TypeGuard[WireValue[Name, Value]]:
        return type(message) is WireValue and message.kind == self.kind

    def listen(self, names: Iterable[Name]) -> Listen:
        return Listen(self.kind, tuple(names))


class Wire(AnyWire[Name, Value]):
    """It keeps its value until it is given another, even when its node is gone."""


class Pulse(AnyWire[Name, Value]):
    """It has its value for an instant, so a node that listens later is not told of it."""


Function = tuple[str, str]  # a station or a plant, and the name of a control or an indication
Entrance = tuple[str, Way]  # a stretch, and the way that leads into it
Want = Literal["asked", "entered"]
BlockAnswer = Literal["clear", "occupied", "following", "traffic", "reversing", "unasked"]
Defect = Literal[
    "failed_track_circuit", "loss_of_shunt", "obstructed_switch", "lamp_out", "failed_relay"
]
DoorPosition = Literal["open", "closed", "emergency"]
SelectorPosition = Literal["hand", "motor"]
RouteName = tuple[str, tuple[tuple[str, Position], ...]]  # its signal, and how its switches lie
# The route, and then a RouteLock's held, shunted, entered, timing, free_us and rear.
SavedLock = tuple[RouteName, Sequence[str], Sequence[str], bool, Lock | None, int, str | None]

# Between the office and a plant.
PRESS: Final = Pulse[str, Mapping[str, bool]]("press")  # a station: its levers, and start
SENT: Final = Pulse[str, None]("sent")  # a station: its start is stored no longer
LAMP: Final = Wire[Function, bool]("lamp")
CONTROL: Final = Wire[Function, bool]("control")
CODE: Final = Pulse[str, Sequence[str] | None]("code")  # a plant: the controls carried, or all
INPUT: Final = Wire[Function, bool]("input")

# From plants, blocks and the relay room.
THROW: Final = Pulse[str, Position]("throw")  # a switch
ASPECT: Final = Wire[str, Aspect]("aspect")  # a signal
WANT: Final = Wire[Entrance, Want | None]("want")
BLOCK: Final = Wire[Entrance, BlockAnswer]("block")
RATE: Final = Wire[Entrance, int]("rate")
TRAFFIC: Final = Wire[str, Way | None]("traffic")  # a stretch
UNLOCKED: Final = Wire[str, bool]("unlocked")  # a switch
RELAY: Final = Wire[str, bool]("relay")
PRESSED: Final = Wire[str, bool]("pressed")  # a button

# From the railway.
TRACK: Final = Wire[str, bool]("track")  # a section: whether it reads as occupied
SWITCH: Final = Wire[str, Position | None]("switch")  # as its circuit controller detects it
DOOR: Final = Wire[str, bool]("door")  # a lever: whether its electric lock's door is open
PLACED: Final = Wire[str, tuple[Way, int]]("placed")  # a section: a new train's way, and when
LAMP_OUT: Final = Wire[str, bool]("lamp_out")  # a signal
FAILED_RELAY: Final = Wire[str, bool]("failed_relay")

# The dispatcher's telephone to the crews.
ASK_CREW: Final = Pulse[None, str]("ask_crew")  # a train, whose crew are to say where it is
RING_IF_HELD: Final = Pulse[None, str]("ring_if_held")  # or only if it stands for long
WHEREABOUTS: Final = Pulse[None, Whereabouts]("whereabouts")
# A train, and the joint that it is to back clear of. With none, it is to go forward again.
BACK_UP: Final = Pulse[None, tuple[str, str | None]]("back_up")
MENDED: Final = Pulse[None, None]("mended")  # the maintainer says that a fault is over

# Nothing listens to these. They tell a node, or the one that takes over from it, what has changed.
LOCKS: Final = Wire[str, Sequence[SavedLock]]("locks")  # a plant
MISREAD: Final = Wire[str, tuple[str, ...]]("misread")  # a station: the inputs that read wrong
POINTS: Final = Wire[str, Position | None]("points")  # a switch, as it really lies
LIT: Final = Wire[str, bool]("lit")  # a signal
MOTOR_CAR: Final = Wire[Entrance, bool]("motor_car")

# From orders, the timetable and faults.
BUTTON: Final = Wire[str, bool]("button")
KEY: Final = Pulse[str, None]("key")  # a plant: its key release is turned
RELEASE: Final = Pulse[str, None]("release")  # a signal: its route is to be freed by time
LEVER: Final = Pulse[tuple[str, str], bool]("lever")  # a lever and its move: whether to wait
STOP_WAITING: Final = Pulse[None, None]("stop_waiting")  # a frame forgets the moves that wait
ON_DUTY: Final = Pulse[None, bool]("on_duty")  # the dispatcher
OFFER: Final = Pulse[None, Schedule]("offer")  # for the dispatcher to accept when there is room
TRAIN: Final = Pulse[None, Schedule]("train")  # for the railway to put on the plan
WITHDRAW: Final = Pulse[str, None]("withdraw")  # a train that waits for room
WITHDRAWN: Final = Pulse[None, str]("withdrawn")  # for the dispatcher to strike off its sheet
GO: Final = Pulse[str, str]("go")  # a train: the joint to go to
FLAG: Final = Pulse[str, None]("flag")  # a train
HEEDLESS: Final = Pulse[str, bool]("heedless")  # a train
HAND_DOOR: Final = Pulse[str, DoorPosition]("hand_door")  # a switch, and likewise the next two
HAND_SELECTOR: Final = Pulse[str, SelectorPosition]("hand_selector")
HAND_THROW: Final = Pulse[str, Position]("hand_throw")
DEFECT: Final = Pulse[tuple[Defect, str], int]("defect")  # a kind and where: how many are on

# From a model railway. A section or a switch is bound from the first time that it is told of.
DETECTOR: Final = Pulse[str, DetectorReading]("detector")  # a section
CONTACTS: Final = Pulse[str, SwitchReading]("contacts")  # a switch
