"""A practice unit as it stands on the bench: its defects, its loop-back wiring and its handles."""

from collections.abc import Collection
from typing import Final

from codeline.errors import Place, Problem, Unusable, suggest
from compose.conformance.practice.defects import Role, as_built, check_defects
from compose.conformance.practice.loops import LoopBack, ends_of
from compose.conformance.practice.unit import PracticeUnit
from compose.conformance.practice.worn import WornOffice, WornStation
from protocols import events
from protocols.frames import station_calls
from protocols.messages import NEVER, Send, SetInputs, UnitSpec, Wiring
from protocols.profile import Layout, Profile

_STATION: Final = "unit"
_LOOP_US: Final = 10_000  # for a relay's contact to reach an input
_FLASH_US: Final = 700_000
_BOUNCE_US: Final = 1_000


def check_address(address: str, layout: Layout) -> str:
    if address not in (calls := station_calls(layout)):
        cause = f"'{address}' is no station call of this code"
        raise Unusable(Problem(Place("--address"), cause, suggest(address, calls)))
    return address


class Rig:
    """A `PolarUnit`. Its relays, counted from 1, are a station's controls or office lamps."""

    def __init__(
        self,
        profile: Profile,
        role: Role,
        address: str | None = None,
        defects: Collection[str] = (),
        wiring: LoopBack | None = None,
        every_us: int | None = None,
    ) -> None:
        check_defects(defects, role)
        self.role = role
        lowest = next(iter(station_calls(profile.layout)))
        self.address = check_address(lowest if address is None else address, profile.layout)
        self.relays: set[int] = set()
        self.inputs: set[int] = set()
        self.reports: list[events.Event] = []
        self.holding = "stuck-contact" in defects
        self.reversing = False

        built = as_built(profile, role, set(defects))
        takes, sends = ends_of(built.layout, role)
        self.relay_count, self.input_count = takes.functions, sends.functions
        counts = built.layout.control_functions, built.layout.indication_functions
        controls, indications = (tuple(str(n + 1) for n in range(count)) for count in counts)
        wirings = (Wiring(_STATION, self.address, controls, indications),)
        node = (
            WornStation(UnitSpec("station", _STATION, "pair", built, wirings))
            if role == "field"
            else WornOffice(UnitSpec("office", "office", "pair", built, wirings))
        )
        node.wear(defects)
        self._unit = PracticeUnit(node, built.timing.relay_delay_us, built.layout.polar)
        self._defects = defects
        self._wiring = wiring or LoopBack()
        self._bounced_us = NEVER
        self._periodic: dict[int, tuple[int, int]] = {}  # input -> when it next moves, how often
        if every_us:
            self._periodic[1] = every_us, every_us
        self.due_us = 0

    def move(self, at_us: int, number: int, value: bool) -> None:
        """Move an input; or a lever, and press the start button."""
        (self.inputs.add if value else self.inputs.discard)(number)
        values = {str(number): value}
        self._unit.at(at_us, SetInputs(values) if self.role == "field" else Send(_STATION, values))
        self._plan()

    def press_start(self, at_us: int) -> None:
        self._unit.at(at_us, Send(_STATION, {}))
        self._plan()

    def flash(self, at_us: int, number: int, flashing: bool) -> None:
        if flashing:
            self._periodic[number] = at_us, _FLASH_US
            self._plan()
        else:
            self._periodic.pop(number, None)
            self.move(at_us, number, False)

    def step(self, now_us: int, on: bool, reversed_: bool = False) -> None:
        for number, (at_us, period_us) in self._periodic.items():
            if at_us <= now_us:
                self._periodic[number] = at_us + period_us, period_us
                self.move(now_us, number, number not in self.inputs)
        unit, held = self._unit, self._unit.holding
        unit.step(now_us, on, reversed_)
        self.reversing = unit.reversing
        for event in unit.reports:
            if isinstance(event, events.Control | events.Indication):
                self._follow(now_us + _LOOP_US, int(event.name), event.value)
        self.reports += unit.reports
        unit.reports.clear()

        if "bounce" in self._defects and unit.holding and not held:
            self.holding, self._bounced_us = True, now_us + _BOUNCE_US
        elif now_us >= self._bounced_us:
            self.holding = not self.holding
            self._bounced_us = NEVER if self.holding else now_us + _BOUNCE_US
        elif self._bounced_us == NEVER:
            self.holding = unit.holding or "stuck-contact" in self._defects
        self._plan()

    def _plan(self) -> None:
        periodic_us = (at_us for at_us, _ in self._periodic.values())
        self.due_us = min(self._unit.due_us, self._bounced_us, *periodic_us)

    def _follow(self, at_us: int, relay: int, up: bool) -> None:
        (self.relays.add if up else self.relays.discard)(relay)
        if relay in self._wiring.loops:
            self.move(at_us, self._wiring.loops[relay], up)
        if relay in self._wiring.flasher:
            self.flash(at_us, self._wiring.flasher[relay], up)
