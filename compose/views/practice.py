"""What a practice unit shows of itself."""

import json
import select
import sys
from collections.abc import Iterable

from codeline.records import Event
from compose.practice.defects import DEFECTS, Role, defects_of
from compose.practice.rig import Rig
from compose.views.log import log_line
from compose.views.terminal import console, grid, print_json

_UNSAID = ("line", "node", "station", "role")


def show_defects(role: Role, as_json: bool) -> None:
    rows = [(name, DEFECTS[name].test, DEFECTS[name].about) for name in defects_of(role)]
    if as_json:
        for name, test, about in rows:
            print_json({"defect": name, "test": test, "about": about})
    else:
        console().print(grid(["defect", "found by", "what is wrong"], rows))


class PracticeView:
    def __init__(self, rig: Rig, as_json: bool) -> None:
        self._rig, self._as_json = rig, as_json

    def tell(self, event: Event) -> None:
        fields = {key: value for key, value in event.fields.items() if key not in _UNSAID}
        if self._as_json:
            line = json.dumps(event._replace(fields=fields).as_json())
        elif event.event in ("control", "indication"):
            line = log_line(event._replace(fields=fields)) + f"  (up: {_listed(self._rig.relays)})"
        elif event.event == "refused":
            line = fields["cure"]
        elif event.event == "start":
            return
        else:
            line = log_line(event._replace(fields=fields))
        # A reader that has fallen behind loses lines, because the unit must keep time.
        if select.select([], [sys.stdout], [], 0)[1]:
            print(line, flush=True)


def _listed(numbers: Iterable[int]) -> str:
    return " ".join(map(str, sorted(numbers))) or "none"
