"""What stands in the way of each lever now, and what to do next: the panel's `field.advice`.

It knows both the office and the field, which is why it is here and in neither.

    locks.py     a plant's calls and locks, followed from the run's events
    holders.py   the words for the locks that hold a lever
    levers.py    advice on the controls that have reached a plant
    frames.py    advice on the levers of a tower's frame
    stations.py  advice on codes that did not get through
    note.py      a row of the table
"""

from compose.cli.panel.advice.frames import FrameAdvice
from compose.cli.panel.advice.levers import LeverAdvice
from compose.cli.panel.advice.locks import PlantLocks
from compose.cli.panel.advice.stations import StationAdvice
from compose.model.network import Network
from office.panel.tables import State, Table
from protocols import events


class Advice:
    def __init__(self, network: Network) -> None:
        circuits = network.circuits
        plants = circuits.plants if circuits else {}
        self._locks = {name: PlantLocks(plant) for name, plant in plants.items()}
        self._frames: dict[str, FrameAdvice] = {}
        for name, entry in network.railway.frames.items() if network.railway else ():
            assert circuits
            self._frames[name] = FrameAdvice(name, entry.levers(circuits), self._locks[entry.plant])
        framed = {frame.plant: frame for frame in self._frames.values()}
        self._levers = [
            LeverAdvice(network, locks, framed.get(name)) for name, locks in self._locks.items()
        ]
        self._stations = StationAdvice(network)
        self._concerned: dict[tuple[str, str], list[PlantLocks]] = {}
        for name, locks in self._locks.items():
            stations = (each for each, entry in network.stations.items() if entry.plant == name)
            hosts = (
                each for each, host in network.placement.items() if ("plant", name) in host.members
            )
            for subject in (
                *locks.subjects,
                *(("station", station) for station in stations),
                *(("host", host) for host in hosts),
            ):
                self._concerned.setdefault(subject, []).append(locks)

    def take_event(self, event: events.Event) -> None:
        match event:
            case (
                events.Refused(frame=str(frame)) | events.Stroke(frame) | events.LeverLights(frame)
            ):
                self._frames[frame].take_event(event)
                return
            case events.Refused(plant=str(plant)) | events.Route(plant) | events.Release(plant):
                subject = "plant", plant
            case events.Refused(lever=switch) | events.Switch(switch):
                subject = "switch", switch
            case events.Track(section):
                subject = "section", section
            case events.Control(station=station):
                subject = "station", station
            case events.Host(host):
                subject = "host", host
            case _:
                self._stations.take_event(event)
                return
        for locks in self._concerned.get(subject, ()):
            locks.take_event(event)

    def rows(self, state: State, now_us: int) -> Table:
        notes = [
            *(note for levers in self._levers for note in levers.notes(state, now_us)),
            *(note for frame in self._frames.values() for note in frame.notes(state, now_us)),
            *self._stations.notes(state, now_us),
        ]
        return {note.key: note._asdict() for note in notes}
