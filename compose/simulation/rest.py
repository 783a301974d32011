"""Tells when a run that is waited on to come to rest never will."""

from collections.abc import Iterable

from codeline.faults.base import Fault
from codeline.hub import Hub
from compose.analysis.trains import TrainRoll
from compose.model.network import Network
from compose.model.orders.railway import StartTrain
from protocols import events
from protocols.messages import NEVER

# With nothing more to come, a line that gets no code out for this long never will.
_PATIENCE_US = 600_000_000
# Several times what the dispatcher takes over all its tries at a route.
_STANDSTILL_US = 12 * 3_600_000_000


class RestWatch:
    def __init__(self, network: Network, hub: Hub, trains: TrainRoll) -> None:
        self.restless: str | None = None  # why it will never rest, once that is plain
        self.planned_us = 0
        self._trains = trains
        timings = [unit.profile.timing for unit in hub.units]
        waits_us = max(
            (it.cutout_for_us + it.answer_wait_us + it.no_answer_us for it in timings), default=0
        )
        relays = network.railway.relays.values() if network.railway else ()
        self._has_relays = bool(relays)
        slow_us = sum(relay.pick_up + relay.drop_away for relay in relays)
        self._patience_us = _PATIENCE_US + 2 * waits_us + slow_us
        self._standstill_us = self._patience_us + _STANDSTILL_US + _longest_stand_us(network)
        self._give_up_us = self._standstill_ends_us = NEVER
        work = events.Sent, events.Dropout, events.Lever, events.Relay
        hub.subscribe(self._hear, events.Motion, events.Train, *work)

    def count_from(self, at_us: int) -> None:
        """Nothing more will be done to the network after this."""
        self.restless, self.planned_us = None, at_us
        self._give_up_us = at_us + self._patience_us
        self._standstill_ends_us = at_us + self._standstill_us

    def _hear(self, event: events.Event) -> None:
        at_us = event.at_us
        if isinstance(event, events.Motion | events.Train):
            self._standstill_ends_us = max(self._standstill_ends_us, at_us + self._standstill_us)
        match event:
            # A buzzing relay can keep codes going for ever, so with relays only trains count.
            case events.Sent() if not self._has_relays:
                self._give_up_us = max(self._give_up_us, at_us + self._patience_us)
            case events.Motion():
                self._give_up_us = max(self._give_up_us, at_us + self._patience_us)
            # The dispatcher gives up by itself. This is in case faults for ever start it again.
            case events.Lever() if at_us > self._standstill_ends_us:
                if not self._trains.any_moving():
                    self.restless = f"no train moves, and lever '{event.name}' is still worked"
            case events.Dropout() if at_us > self._give_up_us:
                self.restless = f"'{event.node}' is still trying and getting no code out"
            case events.Relay() if at_us > self._give_up_us:
                self.restless = f"relay '{event.relay}' is still working"


def last_planned_us(network: Network, faults: Iterable[Fault]) -> int:
    """When its file or these faults last make anything happen, which may be NEVER."""
    times_us = [step.at for step in network.script]
    times_us += [fault.last_us for fault in faults if not fault.never_fires]
    traffic = [line.traffic for line in network.lines.values() if line.traffic]
    times_us += [NEVER if each.to_us is None else each.to_us for each in traffic]
    if railway := network.railway:
        times_us += [trip.at for trip in railway.timetable.values()]
        times_us += [railway.meddling.last_us] if railway.meddling else []
    return max(times_us, default=0)


def _longest_stand_us(network: Network) -> int:
    """The longest that a train is meant to stand, were its stops all at one place."""
    trips = [order.run for _, order in network.scripted(StartTrain)]
    trips += network.railway.timetable.values() if network.railway else ()
    return max((sum(trip.stops.values()) + (trip.stay or 0) for trip in trips), default=0)
