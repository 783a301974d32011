"""The track that is bound to a model railway in this run, and which trains may use it."""

from dataclasses import replace

from codeline.errors import Problem, Unusable
from codeline.hub import Hub, Turn
from compose.model.orders.layout import LayoutNews
from compose.model.orders.railway import StartTrain
from compose.model.orders.steps import Step
from compose.model.railway.entries import RailwayEntry, Trip
from compose.model.railway.plan import schedule
from compose.model.railway.reach import sections_between
from protocols import wires
from protocols.track.plan import Track
from protocols.track.trains import Schedule


class BoundTrack:
    """It goes by the layout's news and not by the file, so a run with no bridge has none."""

    def __init__(self, entry: RailwayEntry, track: Track, hub: Hub) -> None:
        self.sections: set[str] = set()
        self._entry, self._track, self._hub = entry, track, hub
        self._kept_off: dict[str, tuple[str, ...]] = {}  # emulated trains, with where each has been

    def take(self, at_us: int, news: LayoutNews) -> None:
        def tell() -> None:
            self.sections.update(news.sections)
            railway = self._hub.find("railway")
            for section, detected in news.sections.items():
                self._hub.tell(railway, wires.DETECTOR(section, detected))
            for switch, reading in news.switches.items():
                self._hub.tell(railway, wires.CONTACTS(switch, reading))

        if not at_us:
            self.sections.update(news.sections)  # at once, for the trains that are due at the start
        self._hub.at(at_us, Turn.OUTSIDE, tell)

    def schedule(self, train: str, trip: Trip) -> Schedule:
        """With nothing bound, an emulated train takes the place of a real one."""
        planned = schedule(train, trip, self._entry, self._track)
        return replace(planned, real=bool(trip.real and self.sections))

    def check(self, step: Step) -> None:
        """Refuse at once a new train that would be refused when its time came."""
        for order in step.orders:
            if isinstance(order, StartTrain) and (section := self.refusing(order.run)):
                cause = f"section '{section}' is on the layout, where an emulated train is unseen"
                cure = "Add --real if it is a real train, or --emulated to run it anyway."
                raise Unusable(Problem(None, cause, cure))

    def refusing(self, trip: Trip) -> str | None:
        """A bound section that keeps an emulated train from making this trip."""
        return trip.kept_off(self._track, self.sections)

    def refusing_to_send(self, train: str, goal: str) -> str | None:
        """Likewise for a new destination."""
        starts = self._kept_off.get(train, ())
        used = {name for start in starts for name in sections_between(self._track, start, goal)}
        return min(used & self.sections, default=None)

    def note_start(self, train: str, trip: Trip) -> None:
        self._kept_off.pop(train, None)
        if self.sections and not (trip.real or trip.emulated):
            self._kept_off[train] = trip.first_joint(self._track), trip.destination

    def note_goal(self, train: str, goal: str) -> None:
        if train in self._kept_off and goal not in self._kept_off[train]:
            self._kept_off[train] += (goal,)
