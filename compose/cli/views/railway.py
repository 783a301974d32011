"""A railway's events in plain words. Those that the codes tell of anyway are left out."""

from shlex import quote
from typing import Final

from rich.text import Text

from compose.analysis.refusals import Refusals
from compose.model.network import Network
from protocols import events

LOCKS: Final = {
    "detector": "detector locking: the track is occupied",
    "route": "route locking: a signal is clear over it or across it",
    "sectional": "sectional locking: a train has yet to pass through",
    "approach": "approach locking: a signal was taken away with a train near",
    "time": "time locking: a signal was taken away, and its time is running",
    "traffic": "traffic locking: the block is held for the other way",
    "occupied": "the block is occupied",
    "no route": "no route leads that way",
    "no power": "its machine has no power",
    "detector bar": "wheels are on its detector bar",
    "no stand": "it has no stand of its own",
    "mechanical": "the frame's locking holds it",
    "indication": "its lever is still on its way back",
    "lever normal": "its lever is not over",
    "not timing": "there is nothing to release",
    "selector": "its selector is not turned to hand",
    "electric lock": "its electric lock is on",
    "switch open": "the switch is not normal",
    "moving": "it must stop before it can turn back",
    "wrecked": "it is wrecked",
    "no route entered": "no train has entered its route, so there is nothing to release",
    "bound track": "an emulated train needs 'emulated: true' to run on the layout's track",
}
_REAL_TRAIN_WORDS: Final = {
    "due": "{train} is due, and must wait until the dispatcher has room for it",
    "in": "the dispatcher takes {train} to be in {at}",
    "arrived": "the dispatcher takes {train} to have arrived in {at}",
    "withdrawn": "the dispatcher strikes {train} off its sheet",
}
_TRAINMAN_WORDS: Final = {
    "door": "the door of the lock at switch {switch} is {value}",
    "selector": "the selector of switch {switch} is turned to {value}",
    "throw": "switch {switch} is thrown {value} by hand",
}


def aspect_name(aspect: str) -> str:
    return aspect.title().replace("_And_", "-and-").replace("_", "-")


class RailwayTeller:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._refusals = Refusals()
        self._homes = network.circuits.layout.homes if network.circuits else {}
        self._open_ends = {
            joint
            for joint, end in (network.railway.ends if network.railway else {}).items()
            if end == "open"
        }

    def tell(self, event: events.Event) -> Text | None:
        match event:
            case events.Violation():
                return _labelled("VIOLATION", event.story, "bold red", "bold red")
            case events.Refused() | events.Received() if not self._refusals.is_new(event):
                return None
            case events.Refused():
                lever = "lever " if event.plant and event.wanted != "release" else ""
                plant = f" at {event.plant}" if event.plant else ""
                why = LOCKS.get(event.lock, event.lock) + (f" ({event.by})" if event.by else "")
                words = f"{lever}{event.lever} {event.wanted}{plant}; {why}"
                if event.release:
                    words += f". If no train is there: codeline release {quote(event.release)}"
                return _labelled("refused", words, "bold magenta")
            case events.Lever(station=station) if station in self._network.direct:
                office = self._network.direct[station].office
                words = f"{event.name} {'on' if event.value else 'off'}"
                return _labelled("direct", f"{office} > {station}: {words}", "yellow")
            case events.Train():
                return _labelled("train", self._train(event), "bold blue")
            case events.RealTrain(train, state, at):
                words = _REAL_TRAIN_WORDS[state].format(train=train, at=at)
                return _labelled("train", words, "bold blue")
        # At the start every relay takes up its position, which is no news.
        return _labelled("railway", self._wayside(event), "blue") if event.at_us else None

    def _train(self, event: events.Train) -> str | None:
        train, at, aspect = event.train, event.at, event.aspect or ""
        match event.state:
            case "entered":
                return f"{train} {'comes on' if at in self._open_ends else 'is ready'} at {at}"
            case "passed" if at in self._homes:
                return f"{train} takes signal {at} at {aspect_name(aspect)}"
            case "passed" if aspect != "clear":
                return f"{train} passes signal {at} at {aspect_name(aspect)}"
            case "overran":
                return f"{train} cannot stop, and overruns signal {at}"
            case "arrived":
                return f"{train} {'leaves at' if at in self._open_ends else 'stops short of'} {at}"
            case "wrecked":
                return f"{train} is wrecked"
        return None

    def _wayside(self, event: events.Event) -> str | None:
        match event:
            case events.SignalAspect(signal, shown) if signal in self._homes and shown != "stop":
                return f"signal {signal} shows {aspect_name(shown)}"
            case events.Route(signal=signal, state="approach" | "time" as lock):
                return f"signal {signal} is taken away, and {lock} locking holds its route"
            case events.Traffic(block, str(way)):
                return f"traffic in block {block} is now to the {way}"
            case events.KeyRelease(plant):
                return f"the key release is turned at {plant}"
            case events.Release(signal=signal, seconds=seconds):
                return f"the route of signal {signal} is released, and is free in {seconds:.0f} s"
            case events.Detector(section, reading):
                return f"section {section} is {reading.replace('unheard', 'not heard from')}"
            case events.Throw(switch, position):
                return f"the turnout of switch {switch} is thrown {position}"
            case events.Trainman(switch, value="emergency"):
                return f"the emergency release of switch {switch} is used"
            case events.Trainman(switch, action, value):
                return _TRAINMAN_WORDS[action].format(switch=switch, value=value)
            case events.ElectricLock(switch, unlocked):
                return f"switch {switch} is {'unlocked' if unlocked else 'locked'}"
            case events.Dispatcher(state):
                return f"the dispatcher goes {state} duty"
            case events.CrewAsked(train):
                return f"the dispatcher asks where {train} is"
            case events.CrewReport(train, at, expected):
                where = f"is in {at}" if at else "is not on the railway"
                return f"the crew say that {train} {where}{'' if expected else ', which is news'}"
            case events.BackUp(train, into):
                return f"{train} is told to back {f'into {into}' if into else 'off the railway'}"
            case events.LineUp(train, signal):
                return f"the dispatcher lines up signal {signal} for {train}"
        return None


def _labelled(label: str, words: str | None, style: str, words_style: str = "") -> Text | None:
    return Text.assemble((f"{label:<11}", style), (words, words_style)) if words else None
