"""The hub: it owns the clock and the lines, and decides which nodes act when.

A run is a series of rounds. `begin` moves the clock to the next thing due and returns the stimuli
for the nodes that it touches; `finish` takes their answers. The clock cannot move in between, and
answers are applied in the order of the nodes. So the history is the same wherever the nodes run and
however long they take.
"""

import heapq
from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from itertools import count
from typing import Any, Final, TypeVar

from codeline.circuit import OFFICE
from codeline.line import Line
from codeline.records import Contacts, Listener, Record, Relays
from codeline.relays import Calls as Calls
from codeline.relays import LineRelays
from codeline.wires import Wires
from protocols.events import Event
from protocols.messages import (
    NEVER,
    Answer,
    Condition,
    Connect,
    Contact,
    Edge,
    Listen,
    Resume,
    Rouse,
    Stimulus,
    UnitSpec,
    WireValue,
)
from protocols.parts import NodeSpec, PartSpec, Role, node_name

_record: Final = tuple.__new__  # makes a named tuple in half the time that calling its class takes
_Outdated = Edge | Rouse | Condition | Resume  # what `replace_node` does not pass on
_Event = TypeVar("_Event", bound=Event)


class Turn(IntEnum):
    """The order of things that fall on the same microsecond."""

    FAULT = 0
    SCRIPT = 1
    TRAFFIC = 2
    OUTSIDE = 3
    AFTER_NODES = 4
    SETTLED = 5  # one at a time, each when nothing else is left to happen


class _Alarm:
    """When a node next wants waking."""

    def __init__(self, node: int) -> None:
        self.node = node
        self.at_us = NEVER


class Hub:
    def __init__(
        self, lines: Sequence[Line], units: Sequence[UnitSpec], parts: Sequence[PartSpec] = ()
    ) -> None:
        """`units` lists each line's office and then its stations, in the order of its relays."""
        self.now_us = 0
        self.lines = list(lines)
        self.units = units
        self.specs: list[NodeSpec] = [*units, *parts]
        self._numbers = {node_name(spec): node for node, spec in enumerate(self.specs)}
        self.wires = Wires(self.tell)
        self.listeners: list[Listener] = []  # each is told of every record
        self._subscribers: dict[type, list[Callable[[Any], None]]] = {}
        numbers = {line.name: number for number, line in enumerate(lines)}
        self._relays = [LineRelays() for _ in lines]
        self._active: list[int] = []  # the lines that have something due, in their order
        self.taps: list[tuple[int, int]] = []  # for each node, its line and its bit there
        for node, unit in enumerate(units):
            number = numbers[unit.line]
            self.taps.append((number, self._relays[number].connect(node, unit)))
        self._agenda: list[tuple[int, Turn, int, Callable[[], None]]] = []
        self._sequence = count()
        self._agenda_us = NEVER  # the time of its first action
        # A unit moves its alarm at every edge, and few are set at once. So they are not sorted.
        self._alarms = [_Alarm(node) for node in range(len(self.specs))]
        self._set_alarms: list[_Alarm] = []
        self._alarm_us = NEVER  # the soonest of them
        self._calls: Calls = {}
        self.muted: set[int] = set()  # the nodes whose contacts a real unit works in their place
        self._keyed: list[int] = []  # the lines on which a contact has been worked in this round
        self._disturbed: set[int] = set()
        for number, line in enumerate(lines):
            line.settle(0)
            self._active += [number] if line.due_us < NEVER else []
        for node in range(len(self.specs)) if parts else ():
            if node >= len(units) or not units[node].absent:
                self.tell(node, Connect())

    def find(self, role: Role, name: str = "") -> int:
        """The number of the node that `node_name` calls so."""
        return self._numbers[role, name]

    def at(self, when_us: int, turn: Turn, action: Callable[[], None]) -> None:
        """Schedule an action. Those of one time go by `turn`, and then as they were scheduled."""
        heapq.heappush(self._agenda, (when_us, turn, next(self._sequence), action))
        self._agenda_us = min(self._agenda_us, when_us)

    def tell(self, node: int, stimulus: Stimulus) -> None:
        """Give a node a stimulus in the next round."""
        (self._calls.get(node) or self._call(node)).append(stimulus)

    def replace_node(self, node: int, *first: Stimulus) -> None:
        """A new node takes this number. It gets `first`, then what was waiting for the old one."""
        pending = self._calls.pop(node, [])
        if node < len(self.taps):
            number, bit = self.taps[node]
            self._relays[number].dozing |= bit  # so that it is told how its relay stands
        for stimulus in (*first, *(old for old in pending if not isinstance(old, _Outdated))):
            self.tell(node, stimulus)

    def put_back(self, node: int, unanswered: list[Stimulus]) -> None:
        """Give a node again the stimuli of a round that it did not answer."""
        self._calls[node] = unanswered + self._calls.get(node, [])

    def key(self, node: int, holding: bool, reversing: bool = False) -> None:
        """Have a unit's contact hold the line off, or let it go. An office may also reverse it."""
        number, bit = self.taps[node]
        line = self.lines[number]
        line.keyed = line.keyed | bit if holding else line.keyed & ~bit
        if bit == OFFICE:
            line.reversing = reversing and line.settings.polar
        if number not in self._keyed:
            self._keyed.append(number)

    def disturb(self, line: int) -> None:
        """The line is solved afresh as this round ends, with all its changes taken together."""
        self._disturbed.add(line)

    def report(self, event: Event) -> None:
        """Stamp an event with the time, and publish it."""
        event.at_us = self.now_us
        self.publish(event)

    def subscribe(self, hear: Callable[[_Event], None], *kinds: type[_Event]) -> None:
        """`hear` is told of these kinds of event only, and before any listener is."""
        for kind in kinds:
            self._subscribers.setdefault(kind, []).append(hear)

    def publish(self, record: Record) -> None:
        """Tell the subscribers and the listeners of a record."""
        if (subscribers := self._subscribers.get(type(record))) is not None:
            for hear in subscribers:
                hear(record)
        for listener in self.listeners:
            listener(record)

    def due_us(self) -> int:
        """The time of the next round: NEVER once everything is at rest."""
        if self._calls:
            return self.now_us
        due_us = self._alarm_us if self._alarm_us < self._agenda_us else self._agenda_us
        for number in self._active:
            if self.lines[number].due_us < due_us:
                due_us = self.lines[number].due_us
            if self._relays[number].due_us < due_us:
                due_us = self._relays[number].due_us
        return due_us

    def begin(self, now_us: int) -> Calls:
        """Move the clock to `now_us`, and return the stimuli for each node that must act then."""
        self.now_us, calls = now_us, self._calls
        felt = self._move_relays(now_us, calls) if self._active else 0
        if self._agenda_us == now_us:
            self._work_agenda(before=Turn.AFTER_NODES)
        if self._alarm_us <= now_us:
            for alarm in self._set_alarms:
                if alarm.at_us <= now_us and alarm.node not in calls:
                    self._call(alarm.node)
        if not calls and not felt:
            self._work_agenda(before=Turn.SETTLED)
            settled = not (calls or self._keyed or self._disturbed)
            if settled and self._agenda and self._agenda_us == now_us:
                self._take_from_agenda()()
        self._calls = {}
        return calls

    def finish(self, answers: dict[int, Answer]) -> None:
        """Apply the nodes' answers in the order of the nodes, and solve the lines that changed."""
        if not self.now_us:
            answers = self._connect(answers)
        nodes = list(answers)
        nodes.sort()
        for node in nodes:
            actions, alarm_us = answers[node]
            alarm = self._alarms[node]
            if alarm.at_us >= NEVER:
                if alarm_us < NEVER:
                    self._set_alarms.append(alarm)
            elif alarm_us >= NEVER:
                self._set_alarms.remove(alarm)
            alarm.at_us = alarm_us
            for action in actions:
                if type(action) is Contact:
                    if node not in self.muted:
                        self.key(node, action.holding, action.reversing)
                elif isinstance(action, Event):
                    self.report(action)
                elif type(action) is WireValue:
                    self.wires.put(action, node)
                elif type(action) is Listen:
                    self.wires.listen(node, action)
                elif node not in self._calls:  # it dozes
                    number, bit = self.taps[node]
                    self._relays[number].dozing |= bit
        soonest_us = NEVER
        for alarm in self._set_alarms:
            if alarm.at_us < soonest_us:
                soonest_us = alarm.at_us
        self._alarm_us = soonest_us
        if self._keyed or self._disturbed:
            self._settle()

    def _move_relays(self, now_us: int, calls: Calls) -> int:
        """Move the relays that are due. Returns a mask that is 0 if no unit's relay moved."""
        felt, active = 0, []
        for number in self._active:
            line, relays = self.lines[number], self._relays[number]
            if relays.due_us == now_us:
                relays.time_out(now_us, calls)
            if line.due_us == now_us:
                moved = line.move()
                record = _record(Relays, (now_us, number, line.relays, line.reversed))
                for listener in self.listeners:
                    listener(record)
                felt |= relays.tell_edges(now_us, moved, line.relays, line.reversed, calls)
            if line.due_us < NEVER or relays.due_us < NEVER:
                active.append(number)
        self._active = active
        return felt

    def _connect(self, answers: Mapping[int, Answer]) -> dict[int, Answer]:
        """Everyone listens before anyone is heard, or a pulse in the first round would be lost."""
        rest: dict[int, Answer] = {}
        for node in sorted(answers):
            actions, alarm_us = answers[node]
            for listen in (it for it in actions if isinstance(it, Listen)):
                self.wires.listen(node, listen)
            rest[node] = [it for it in actions if not isinstance(it, Listen)], alarm_us
        return rest

    def _call(self, node: int) -> list[Stimulus]:
        """Put a node in the next round."""
        stimuli = self._calls[node] = []
        if node < len(self.taps):
            number, bit = self.taps[node]
            relays = self._relays[number]
            if relays.dozing & bit:
                stimuli.append(relays.rouse(bit))
        return stimuli

    def _settle(self) -> None:
        numbers = self._keyed
        numbers.sort()
        for number in numbers:
            if (on_key := self.lines[number].on_key) is not None:
                on_key()
        if self._disturbed:
            numbers = sorted(self._disturbed.union(numbers))
            self._disturbed.clear()
        for number in numbers:
            line = self.lines[number]
            if line.settle(self.now_us):
                record = _record(Contacts, (self.now_us, number, line.contacts, +line.reversing))
                for listener in self.listeners:
                    listener(record)
            if number not in self._active:
                self._active.append(number)
                self._active.sort()
        self._keyed = []

    def _work_agenda(self, before: int) -> None:
        while self._agenda and self._agenda_us == self.now_us and self._agenda[0][1] < before:
            self._take_from_agenda()()

    def _take_from_agenda(self) -> Callable[[], None]:
        action = heapq.heappop(self._agenda)[-1]
        self._agenda_us = self._agenda[0][0] if self._agenda else NEVER
        return action
