"""The tests that only listen, made on a recording."""

from collections.abc import Callable, Collection
from itertools import pairwise
from typing import Final

from codeline.captures import Recording
from compose.conform.checks import Finding, sending
from compose.conform.heard import Heard, read_codes
from compose.conform.pair import Unobserved
from compose.conform.results import Report
from compose.conform.standard import Standard
from compose.conform.suite import choose, judge, new_report
from compose.views.terminal import clock

PASSIVE: Final = ("frame", "odd-steps", "even-steps", "rest")

_NOTE: Final = (
    "A recording shows the line, and not who worked it. A damaged code may be the line's fault or "
    "another unit's, and where two units start together their first steps are mixed."
)


def judge_recording(
    recording: Recording, name: str, standard: Standard, address: str | None, only: Collection[str]
) -> Report:
    codes, rests_us = _its_codes(recording, standard, address)
    stations = ", ".join(sorted({it.code.address for it in codes if it.code})) or "none"
    channel = f"{recording.channel}, {recording.polarity}"
    length = clock(recording.length_us / 1e6)
    facts = {"Recording": name, "Channel": channel, "Length": length, "Stations": stations}
    report = new_report(standard, facts)
    report.notes = [_NOTE, *recording.notes, *report.notes]

    def heard() -> list[Heard]:
        if not any(it.code for it in codes):
            whose = f" with the call {address}" if address else ""
            raise Unobserved(f"The recording holds no {standard.sends.kind}{whose}.")
        return codes

    def rest() -> Finding:
        if not (heard() and rests_us):
            raise Unobserved("None of its codes follows another.")
        # It may have had nothing to send, so only too short a rest tells against it.
        window = sending.rest_window(standard)._replace(max_us=None)
        shortest = window.holds("Shortest rest before it starts", min(rests_us), min(rests_us))
        return Finding([shortest], sending.REST_CAUSE)

    finds: dict[str, Callable[[], Finding]] = {
        "frame": lambda: sending.frame(heard(), standard, None, standard.rule("frame")),
        "odd-steps": lambda: sending.step_lengths(heard(), standard, odd=True),
        "even-steps": lambda: sending.step_lengths(heard(), standard, odd=False),
        "rest": rest,
    }
    for test in choose(standard.role, only, PASSIVE):
        report.results += judge(test, finds[test])
    return report


def _its_codes(
    recording: Recording, standard: Standard, address: str | None
) -> tuple[list[Heard], list[int]]:
    """Those of the unit's kind and call, valid or not; and the rests before the valid ones."""
    timing = standard.timing
    edges = recording.trace.edges_us[not recording.starts_on :]
    bursts = read_codes(edges, standard.sends, timing)

    def is_its(it: Heard) -> bool:
        if it.code:
            return address in (None, it.code.address)
        cut = min(it.edges_us[0], recording.length_us - it.edges_us[-1]) < timing.reset_us
        cut = cut or (it is bursts[0] and not recording.starts_on)
        frame = standard.sends
        called = frame.address_in(it.steps[: frame.last_call_step])
        return not cut and it.steps[:1] == frame.first_step and address in (None, called)

    rests = [b.edges_us[0] - a.edges_us[-1] for a, b in pairwise(bursts) if b.code and is_its(b)]
    return list(filter(is_its, bursts)), rests
