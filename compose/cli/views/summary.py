"""The summary that ends a run."""

from collections.abc import Mapping
from typing import Any

from rich.console import Console

from codeline.words import clock, count
from compose.analysis.judge import FAILURES, WORDS
from compose.analysis.summary import Summary
from compose.cli.views.log import failure
from compose.cli.views.terminal import grid

_ENDINGS = {"rest": "came to rest at", "until": "ran until", "restless": "was given up at"}
_NOT_JUDGED = (
    "not judged: the safety monitor sees real trains only by their detectors, so it cannot tell of "
    "a collision, a derailment, a switch that moves in front of one, or track with no detector"
)


def show_summary(out: Console, summary: Summary) -> None:
    facts = summary.as_json()
    ending = _ENDINGS.get(facts["ended"], "was stopped at")
    heading = f"{facts['network']} (seed {facts['seed']}) {ending} {clock(facts['t'])}"
    if summary.stranded:
        heading += f", with {count(len(summary.stranded), 'train')} stranded"
    out.print(heading, style="bold", soft_wrap=True)
    for name, line in facts["lines"].items():
        rows = [
            ("codes", f"controls {line['controls']:,}, indications {line['indications']:,}"),
            *(_judgement(line) if "verdicts" in line else []),
            ("occupancy", f"{line['occupancy']:.0%}"),
            *((f"{kind} delay", _delay(delay)) for kind, delay in line["delay"].items()),
            ("drop-outs", f"{line['dropouts']:,}"),
            ("rejections", _counts(line["rejections"])),
        ]
        rare = (
            ("no answer", line["no_answers"]),
            ("cut-outs", line["cutouts"]),
            ("overruns", line["overruns"]),
        )
        rows += [(label, f"{number:,}") for label, number in rare if number]
        out.print(grid([f"line {name}", ""], [(f"  {label}", text) for label, text in rows]))
    if railway := facts["railway"]:
        rows = [
            ("  trains", _counts({state: n for state, n in railway["trains"].items() if n})),
            ("  routes cleared", f"{railway['routes_cleared']:,}"),
            ("  refusals", _counts(railway["refusals"])),
            ("  violations", f"{facts['violations']:,}"),
        ]
        out.print(grid(["railway", ""], rows))
    if facts["not_judged"]:
        out.print(_NOT_JUDGED, soft_wrap=True)
    if facts["faults"]:
        out.print(f"faults fired: {_counts(facts['faults'])}")
    if facts["hosts_lost"]:
        out.print(f"hosts lost: {_counts(facts['hosts_lost'])}")
    if (first := summary.first_trouble) and first.kind not in ("expectation", "violation"):
        out.print(f"first trouble: {first}", style="bold yellow", soft_wrap=True)
    for train, where, why in summary.stranded:
        out.print(f"STRANDED {train}, {where}: {why}", style="bold yellow", soft_wrap=True)
    if (gave_up := facts["dispatcher_gave_up"]) is not None:
        story = f"the dispatcher gave up: no lever was worked after {clock(gave_up)}"
        out.print(story, style="bold yellow", soft_wrap=True)
    if any(facts["expectations"].values()):
        tally = ", ".join(f"{n:,} {state}" for state, n in facts["expectations"].items() if n)
        out.print(f"expectations: {tally}")
    for violation in summary.violations:
        when = clock(violation.at_us / 1e6)
        out.print(f"VIOLATION at {when}: {violation.story}", style="bold red")
    for event in summary.failures:
        out.print(f"FAILED {failure(event)}", style="bold red", soft_wrap=True)


def _judgement(line: Mapping[str, Any]) -> list[tuple[str, str]]:
    return [
        ("verdicts", _counts({WORDS[verdict]: n for verdict, n in line["verdicts"].items() if n})),
        *(
            (f"failed {kind}s", _failures(counts))
            for kind, counts in line["by_kind"].items()
            if any(counts[name] for name in (*FAILURES, "moved_wrongly"))
        ),
        ("shown false", _shown_false(**line["shown_false"])),
    ]


def _failures(counts: Mapping[str, int]) -> str:
    failed = _counts({WORDS[verdict]: counts[verdict] for verdict in FAILURES if counts[verdict]})
    effects = {"moved_wrongly": "moved a relay wrongly", "spare_only": "erred only in spare steps"}
    said = [f"{counts[name]:,} {words}" for name, words in effects.items() if counts[name]]
    return "; ".join([failed, *said])


def _shown_false(lag: float, lie: float, longest: float) -> str:
    if not longest:
        return "never"
    lying = f"{lie:,.1f} s of lasting lies" if lie else "no lasting lie"
    return f"{lag:,.1f} s of lag, {lying}; one lamp for {longest:,.1f} s at most"


def _delay(quantiles: Mapping[str, Any]) -> str:
    if quantiles["worst"] is None:
        return "-"
    words = "median {median:.1f} s, 99th percentile {p99:.1f} s, worst {worst:.1f} s"
    return words.format_map(quantiles)


def _counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{name} {number:,}" for name, number in counts.items()) or "0"
