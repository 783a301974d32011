"""Runs a practice unit and its adapter by the wall clock, behind a pty."""

import select
import time
from collections.abc import Callable
from typing import Final

from codeline.gateway.standin import StandinAdapter, StandinPort
from compose.conformance.practice.keyboard import Keyboard
from compose.conformance.practice.pty import Pty
from compose.conformance.practice.rig import Rig
from protocols.events import Event, Logged

COMMANDS: Final = {
    "field": "on N, off N or flash N for input N; show; quit",
    "office": "on N or off N for lever N, which also presses start; start; show; quit",
}
_LONGEST_SLEEP_US: Final = 20_000


class Practice:
    def __init__(
        self, rig: Rig, pty: Pty, batch_us: int, drift: float, tell: Callable[[Event], None]
    ) -> None:
        self.over = False
        self._rig, self._pty, self._batch_us, self._tell = rig, pty, batch_us, tell
        self._cable = StandinPort(StandinAdapter(rig, drift), batch_us)

    def serve(self, work_wiring: Callable[[int], None] | None = None) -> None:
        """`work_wiring` is called often with the time, to read the relays and move the inputs."""
        rig, pty, cable, keyboard = self._rig, self._pty, self._cable, Keyboard()
        began_ns = time.monotonic_ns()

        def now_us() -> int:
            return (time.monotonic_ns() - began_ns) // 1000

        while not self.over:
            had_host, data = pty.has_host, pty.read()
            # Bytes are taken before time moves on, so our own lateness makes no drive late.
            if data:
                cable.write(data)
            cable.wait(now_us() - cable.now_us())
            pty.write(cable.read())
            if pty.has_host != had_host:
                self._say("host", state="came" if pty.has_host else "went")
            if line := keyboard.line():
                self._obey(line)
            if work_wiring:
                work_wiring(cable.now_us())
            for report in rig.reports:
                self._tell(report)
            rig.reports.clear()

            wake_us = min(cable.adapter.due_us, cable.now_us() + _LONGEST_SLEEP_US)
            if batch_us := self._batch_us:
                wake_us = min(wake_us, (cable.now_us() // batch_us + 1) * batch_us)
            select.select([pty.fd] * pty.has_host, [], [], max(wake_us - now_us(), 0) / 1e6)

    def _obey(self, line: str) -> None:
        rig, now_us = self._rig, self._cable.now_us()
        numbers = {str(n + 1): n + 1 for n in range(rig.input_count)}
        match line.lower().replace(",", " ").split():
            case ["on" | "off" as verb, *words] if words and numbers.keys() >= set(words):
                for word in words:
                    if verb == "off":
                        rig.flash(now_us, numbers[word], flashing=False)
                    else:
                        rig.move(now_us, numbers[word], True)
            case ["flash", word] if word in numbers and rig.role == "field":
                rig.flash(now_us, numbers[word], flashing=True)
            case ["start"] if rig.role == "office":
                rig.press_start(now_us)
            case ["show"]:
                self._say("state", relays=sorted(rig.relays), inputs=sorted(rig.inputs))
            case ["quit"]:
                self.over = True
            case _:
                cure = f"Type {COMMANDS[rig.role]}. N is from 1 to {rig.input_count}."
                self._say("refused", typed=line[:80], cure=cure)

    def _say(self, event: str, **fields: object) -> None:
        self._tell(Logged(event, fields, at_us=self._cable.now_us()))
