"""What decode, conform and unit do with a profile: the `Family` of the codes that relays send."""

import sys
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from functools import partial
from typing import TYPE_CHECKING

from codeline.errors import Place, Problem, Unusable
from codeline.output import refuse_same
from compose.cli.family import ConformOptions, DecodeOptions, UnitOptions

if TYPE_CHECKING:
    from codeline.captures import Recording
    from compose.conformance.practice.defects import Defect, Role
    from compose.conformance.practice.mqtt import MqttBoard
    from compose.conformance.practice.rig import Rig
    from protocols.profile import Profile

OWN_OPTIONS: Sequence[str] = (
    *("capture", "limits", "loop_back", "channel", "polarity", "threshold", "plot"),
    *("clicks", "debounce", "statistics", "batch", "drift", "every", "compare", "mqtt"),
)

_MOST_BATCH_US = 100_000
_LEAST_PERIOD_US = 100_000


def decode(options: DecodeOptions) -> list[str]:
    if options.clicks:
        return _decode_clicks(options)

    from compose.cli.views.recording import doubts, print_decoded, verdict
    from compose.loading.loader import load_profile, read_duration

    code, briefest_us = load_profile(options.profile), read_duration(options.debounce, "--debounce")
    recording = _read_and_plot(options, code.figures, briefest_us)
    print_decoded(recording, options.as_json, options.statistics)
    return [*recording.notes, verdict(recording, code), *doubts(recording, code)]


def _read_and_plot(
    options: DecodeOptions, profile: "Profile", briefest_us: int | None
) -> "Recording":
    from codeline.captures import choose, read_capture

    plot = options.plot
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise _bad("--plot", f"{plot} names no kind of picture", "End it in .png, .svg or .pdf.")
    refuse_same(options.source, plot)
    briefest_us = profile.timing.relay_delay_us if briefest_us is None else briefest_us
    capture = read_capture(options.source, briefest_us, options.threshold)
    if not plot:
        return choose(capture, profile, options.channel, options.polarity)

    from compose.cli.views.signal_plot import plot_recording, plot_unread

    try:
        recording = choose(capture, profile, options.channel, options.polarity)
    except Unusable:
        if capture.analogue:  # this is when a picture helps most
            plot_unread(capture, plot, options.overwrite)
        raise
    plot_recording(recording, plot, options.overwrite)
    return recording


def _decode_clicks(options: DecodeOptions) -> list[str]:
    from codeline.captures.clicks import Listening
    from compose.cli.views.clicks import print_clicked
    from compose.loading.loader import load_profile

    for name in OWN_OPTIONS:
        given = getattr(options, name, None)
        if name != "clicks" and given is not None and given is not False:
            raise _bad(f"--{name}", "it has no use with --clicks", "Leave it out.")
    code = load_profile(options.profile)
    return print_clicked(Listening(options.source, code.figures), code, options.as_json)


def defects(role: "Role") -> Mapping[str, "Defect"]:
    from compose.conformance.practice.defects import DEFECTS, defects_of

    return {name: DEFECTS[name] for name in defects_of(role)}


def unit(options: UnitOptions) -> None:
    from compose.cli.bench import practice_port
    from compose.cli.views.practice import PracticeView
    from compose.conformance.practice.defects import why_hidden
    from compose.conformance.practice.loops import load_loop_back
    from compose.conformance.practice.rig import Rig
    from compose.conformance.practice.serve import COMMANDS, Practice
    from compose.loading.loader import load_profile, read_duration

    batch, every, drift = options.batch, options.every, options.drift
    batch_us, every_us = read_duration(batch, "--batch") or 0, read_duration(every, "--every")
    if batch_us > _MOST_BATCH_US:
        raise _bad("--batch", f"{batch} is past the limit", "Give at most 100ms.")
    if every_us is not None and every_us < _LEAST_PERIOD_US:
        raise _bad("--every", f"{every} is too often", "Give at least 100ms.")
    if not abs(drift) <= 1:
        raise _bad("--drift", f"{drift:g} is out of range", "Give a percentage from -1 to 1.")
    code, role, as_json = load_profile(options.profile), options.role, options.as_json
    wiring = load_loop_back(options.loop_back, code.figures.layout, role)
    rig = Rig(code.figures, role, options.address, options.defects, wiring, every_us)
    for name in options.defects:
        if why := why_hidden(name, code.figures.layout, role):
            print(f"No test can find '{name}' in this code: {why}.", file=sys.stderr)

    with (
        _wired(rig, options.mqtt) as board,
        practice_port(code.name, role, rig.address, COMMANDS[role], options.link, as_json) as pty,
    ):
        practice = Practice(rig, pty, batch_us, drift / 100, PracticeView(rig, as_json).tell)
        practice.serve(board.work if board else None)


def _wired(rig: "Rig", broker: str | None) -> AbstractContextManager["MqttBoard | None"]:
    if broker is None:
        return nullcontext()
    from codeline.bridges.entry import Address
    from compose.conformance.practice.mqtt import wired_to_broker

    if rig.role != "field":
        raise _bad("--mqtt", "only a field unit can be wired to a broker", "Leave it out.")
    try:
        return wired_to_broker(rig, Address.read(broker))
    except ValueError:
        cure = "Write HOST:PORT, or PORT for this computer."
        raise _bad("--mqtt", "this is not an address", cure) from None


def conform(options: ConformOptions) -> int:
    from codeline.gateway.port import SerialPort
    from compose.cli.bench import may_ask, run_tests
    from compose.cli.views.conform import AtTerminal, show_outcome, show_result
    from compose.conformance.earlier import read_earlier
    from compose.conformance.folder import Folder
    from compose.conformance.journal import write_journal
    from compose.conformance.limits import load_limits
    from compose.conformance.practice.loops import load_loop_back
    from compose.conformance.practice.rig import check_address
    from compose.conformance.standard import Standard, inherited_keys
    from compose.conformance.suite import CHECKS, Suite, choose
    from compose.loading.loader import load_profile

    _check_subject(options)
    role, addresses, only, as_json = options.role, options.addresses, options.only, options.as_json
    code = load_profile(options.profile)
    layout, limits = code.figures.layout, options.limits
    given = load_limits(limits, layout, CHECKS) if limits else None
    standard = Standard(code, role, given, inherited_keys(options.profile))
    wiring = load_loop_back(options.loop_back, layout, role)
    for address in addresses:
        check_address(address, layout)
    choose(standard, only)
    earlier = read_earlier(options.compare, role) if options.compare else None
    folder = Folder(options.out, options.overwrite, earlier)

    if capture := options.capture:
        from codeline.captures import read_recording
        from compose.conformance.recorded import judge_recording

        recording = read_recording(
            capture, code.figures, options.channel, options.polarity, threshold=options.threshold
        )
        report = judge_recording(recording, str(capture), standard, addresses, only)
        for result in report.results:
            show_result(result, as_json)
        folder.make()
        folder.write(report)
        show_outcome(report, folder, as_json)
    else:
        with closing(SerialPort(options.port or "")) as serial:
            person = AtTerminal() if may_ask(options.prompt) else None
            suite = Suite(serial, standard, addresses, wiring, person, options.full, only)
            folder.make()
            if not addresses:
                print("Looking for the address. --address saves that time.", file=sys.stderr)
            run_tests(suite, partial(write_journal, suite=suite), folder, as_json)
        report = suite.report
    return 1 if report.failed else 0


def _check_subject(options: ConformOptions) -> None:
    """It is a port or a capture, and each has options of its own."""
    port, capture = options.port, options.capture
    if (port is None) == (capture is None):
        cause = "there is nothing to test" if port is None else "--capture is given too"
        raise _bad("--port", cause, "Give either --port DEVICE or --capture FILE.")
    for_port = {
        "--full": options.full,
        "--loop-back": options.loop_back,
        "--prompt": options.prompt,
    }
    for_capture = {
        "--channel": options.channel,
        "--polarity": options.polarity,
        "--threshold": options.threshold is not None,
    }
    for flag, given in (for_port if capture else for_capture).items():
        if given:
            other = "--capture" if capture else "--port"
            raise _bad(flag, f"it has no use with {other}", "Leave it out.")


def _bad(flag: str, cause: str, cure: str) -> Unusable:
    return Unusable(Problem(Place(flag), cause, cure))
