"""Every event that a run reports, each declared once.

An emitter builds one, and a reader matches on its class:

    node.report(events.Track(section="1T", occupied=True))

    match record:
        case events.Track(section=section, occupied=True):
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from protocols.events.base import EVENTS as EVENTS
from protocols.events.base import Event as Event
from protocols.events.base import Logged as Logged
from protocols.events.base import declare
from protocols.profile import Kind
from protocols.track.aspects import Aspect
from protocols.track.plan import Position, Way
from protocols.track.readings import DetectorReading

# Names of things in the network. A journal's are looked up as it is read.
LineName = Annotated[str, "line"]
StationName = Annotated[str, "station"]
PhoneName = Annotated[str, "telephone"]
HostName = Annotated[str, "host"]
FrameName = Annotated[str, "frame"]
SignalName = Annotated[str, "signal"]
SwitchName = Annotated[str, "switch"]
JointName = Annotated[str, "joint"]

OnOff = Literal["on", "off"]
UpDown = Literal["up", "down"]


# Code units.


@dataclass(slots=True)
class FunctionEvent(Event):
    """A function of a station has changed, at one end of the line or the other."""

    line: LineName | None  # None for a station on direct wire
    station: StationName
    name: str
    value: bool


@declare("lever")
class Lever(FunctionEvent):
    """A lever is moved in the office."""


@declare("control")
class Control(FunctionEvent):
    """A control relay changes in the field."""


@declare("input")
class Input(FunctionEvent):
    """An input changes in the field."""


@declare("indication")
class Indication(FunctionEvent):
    """A stored indication changes in the office."""


@dataclass(slots=True)
class LineEvent(Event):
    line: LineName


@dataclass(slots=True)
class SenderEvent(LineEvent):
    """A stage in a unit's sending of one code, to or from `station`."""

    node: str
    kind: Kind
    station: StationName


@declare("start")
class Start(SenderEvent):
    """A unit stores a start."""


@declare("sending")
class Sending(SenderEvent):
    """A unit begins to send."""

    steps: str


@declare("dropout")
class Dropout(SenderEvent):
    """A unit gives up the line, and keeps its start."""

    step: int
    reason: str


@declare("sent")
class Sent(SenderEvent):
    """A unit has sent a whole code, `delay` seconds after it stored the start."""

    delay: float


@declare("code")
class Code(LineEvent):
    """The office's relay has seen a whole valid code."""

    kind: Kind
    address: str
    steps: str
    station: StationName | None  # None if no station has that address


@declare("received")
class Received(LineEvent):
    """A station has received a whole control."""

    station: StationName
    steps: str


@declare("rejected")
class Rejected(LineEvent):
    """A unit discards a code."""

    node: str
    role: Literal["office", "station"]
    reason: str
    steps: str


@declare("no_answer")
class NoAnswer(LineEvent):
    """A control was not answered."""

    node: str
    station: StationName


@declare("cancel")
class Cancel(LineEvent):
    """The cancel button clears these stations' stored starts."""

    node: str
    stations: Sequence[StationName]


@declare("cutout")
class Cutout(LineEvent):
    """A station's thermal cut-out goes on or off."""

    station: StationName
    state: OnOff


# The run, and what is connected to it.


@declare("fault")
class Fault(Event):
    """A fault goes on or off."""

    kind: str
    state: OnOff
    name: str
    keys: Mapping[str, Any]  # the fault's own, which a log has beside the other fields
    line: LineName | None

    def fields(self) -> dict[str, Any]:
        named = {"kind": self.kind, "state": self.state, "name": self.name}
        return {**named, **self.keys, "line": self.line}


@declare("link")
class Link(Event):
    """The link to a real unit or to a bridge's peer goes up or down."""

    line: LineName | None  # None for a bridge
    node: str
    state: UpDown
    reason: str | None


@declare("overrun")
class Overrun(LineEvent):
    """An edge to or from a real unit was late or lost."""

    node: str
    reason: str


@declare("host")
class Host(Event):
    """A host goes down, or is up again."""

    host: HostName
    state: UpDown
    reason: str | None


@declare("script", since="0.2.0")
class Script(Event):
    """The script is turned off, or on again."""

    state: OnOff


@declare("expect")
class Expect(Event):
    """An expectation is checked. `of` says what it is about, and one other field names that."""

    station: StationName | None
    phone: PhoneName | None = field(default=None, kw_only=True)
    of: str
    train: str | None = field(default=None, kw_only=True)
    switch: SwitchName | None = field(default=None, kw_only=True)
    signal: SignalName | None = field(default=None, kw_only=True)
    section: str | None = field(default=None, kw_only=True)
    relay: str | None = field(default=None, kw_only=True)
    button: str | None = field(default=None, kw_only=True)
    lever: str | None = field(default=None, kw_only=True)
    ok: bool
    wanted: Mapping[str, bool]
    found: Mapping[str, bool]

    @property
    def subject(self) -> str:
        """The name of what it is about."""
        return str(self.station or self.phone or self.fields().get(self.of))


# The telephone.


@dataclass(slots=True)
class PhoneEvent(LineEvent):
    phone: PhoneName


@declare("hook")
class Hook(PhoneEvent):
    """The receiver is taken off its hook, or put back on."""

    state: OnOff


@declare("talk")
class Talk(PhoneEvent):
    """Push-to-talk is pressed or let go."""

    state: OnOff


@declare("bell")
class Bell(PhoneEvent):
    """The bell starts or stops."""

    state: OnOff


@declare("lamp")
class Lamp(PhoneEvent):
    """The call lamp lights or goes out."""

    state: OnOff


@declare("call")
class Call(PhoneEvent):
    """The call button is pressed. `on_line` is false if the set is not connected as it begins."""

    seconds: float
    on_line: bool


@declare("speech")
class Speech(PhoneEvent):
    """A recording is spoken into the set."""

    name: str
    seconds: float
    on_line: bool


@declare("coupling")
class Coupling(Event):
    """A coupling between lines is switched in or out."""

    name: str
    state: OnOff


# The railway.

HandWork = Literal["door", "selector", "throw"]
TrainState = Literal["entered", "passed", "overran", "tripped", "arrived", "wrecked", "gone"]


@declare("train")
class Train(Event):
    """A train comes on, passes a signal, arrives, is wrecked or is taken off."""

    train: str
    state: TrainState
    at: str | None = None  # a joint or a signal
    feet: float | None = None
    rank: int | None = None
    aspect: str | None = None


@declare("withdrawn", since="0.2.0")
class Withdrawn(Event):
    """A train that was waiting for room will not come on."""

    train: str


RealTrainState = Literal["due", "in", "arrived", "withdrawn"]


@declare("real_train", since="0.2.0")
class RealTrain(Event):
    """The dispatcher takes a real train to be somewhere. It has only the lamps to go by."""

    train: str
    state: RealTrainState
    at: str | None  # a block or a siding


@declare("motion")
class Motion(Event):
    """A train's piece or acceleration changes: enough to work out where it is at any time."""

    train: str
    way: Way
    joints: Sequence[JointName]  # from its tail to its head
    head: float  # in feet from the first of them
    mph: float
    gaining: float  # in mph a second

    @property
    def moving(self) -> bool:
        return bool(self.mph or self.gaining)


@declare("track")
class Track(Event):
    """A track relay moves."""

    section: str
    occupied: bool


@declare("detector", since="0.2.0")
class Detector(Event):
    """A bound section's detectors change. Its track relay follows."""

    section: str
    state: DetectorReading


@declare("throw", since="0.2.0")
class Throw(Event):
    """A bound switch's turnout is told to move."""

    switch: SwitchName
    position: Position


@declare("switch")
class Switch(Event):
    """A switch's points close, or open."""

    switch: SwitchName
    position: Position | None


@declare("aspect")
class SignalAspect(Event):
    """A signal changes."""

    signal: SignalName
    aspect: Aspect
    lights: str


@declare("route")
class Route(Event):
    """A route is held by a kind of locking, or is free."""

    plant: str
    signal: SignalName
    sections: Sequence[str]
    state: str


@declare("traffic")
class Traffic(Event):
    """A block's direction changes. It has none while it reverses."""

    block: str
    way: Way | None


@declare("refused")
class Refused(Event):
    """A lock refuses a control, a frame's lever, a trainman or an order to a train."""

    plant: str | None
    frame: FrameName | None = field(default=None, kw_only=True)
    lever: str
    wanted: str
    lock: str
    by: str | None = None  # the lever or the section that holds it, at a frame or on bound track
    # The signal whose route a train has entered, and which `codeline release` would free.
    release: SignalName | None = field(default=None, metadata={"since": "0.2.0"})


@declare("trainman")
class Trainman(Event):
    """A switch's door, selector or hand throw is worked."""

    switch: SwitchName
    deed: HandWork
    value: str


@declare("electric_lock")
class ElectricLock(Event):
    """A hand switch's lock lets go, or takes hold."""

    switch: SwitchName
    unlocked: bool


@declare("key_release")
class KeyRelease(Event):
    """The key of a plant's trap circuit is turned."""

    plant: str


@declare("release", since="0.2.0")
class Release(Event):
    """An operator starts the time that frees a route, whatever its track circuits say."""

    plant: str
    signal: SignalName
    seconds: float


@declare("lit")
class Lit(Event):
    """An approach-lit signal lights or goes dark."""

    signal: SignalName
    lit: bool


@declare("motor_car")
class MotorCar(Event):
    """A motor car indicator changes."""

    block: str
    end: Way
    lit: bool


@declare("reserve_lamp")
class ReserveLamp(Event):
    """A signal's second lamp lights or goes out."""

    signal: SignalName
    lit: bool


@declare("relay")
class Relay(Event):
    """A relay that the file writes out picks up or drops away."""

    relay: str
    up: bool
    shows: str | None


@declare("button")
class Button(Event):
    """A button is pushed in or let out."""

    button: str
    pressed: bool


@declare("stroke")
class Stroke(Event):
    """A frame's lever starts for a position, or gets there."""

    frame: FrameName
    lever: str
    position: str
    part_way: bool


@declare("lever_lights")
class LeverLights(Event):
    """One of the lights of a frame's lever changes."""

    frame: FrameName
    lever: str
    light: bool
    slot: str | None
    locked: bool
    pushed: bool
    running: bool
    refused: str | None


@declare("dispatcher")
class Dispatcher(Event):
    """The automatic dispatcher goes on or off duty."""

    state: OnOff


@declare("line_up")
class LineUp(Event):
    """The dispatcher orders a route for a train."""

    train: str
    signal: SignalName
    into: str


@declare("crew_asked", since="0.2.0")
class CrewAsked(Event):
    """The dispatcher is in doubt of where a train is, and asks its crew to telephone."""

    train: str


@declare("crew_report", since="0.2.0")
class CrewReport(Event):
    """A crew say where their train is."""

    train: str
    at: str | None  # a block or a siding; None if it is not on the railway
    expected: bool  # it is on track that the dispatcher was keeping for it


@declare("back_up", since="0.2.0")
class BackUp(Event):
    """The dispatcher has a train go back, to undo a deadlock."""

    train: str
    into: str | None  # None for off the railway, to come on again later


@declare("not_dispatched")
class NotDispatched(Event):
    """The dispatcher leaves a train to a person."""

    train: str


@declare("violation")
class Violation(Event):
    """The safety monitor finds a breach."""

    rule: str
    story: str
