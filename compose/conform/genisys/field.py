"""The tests of a station that send it no controls."""

from compose.conform.checks import Finding
from compose.conform.genisys.rules import DECLARED, INFERRED, SOURCED, told
from compose.conform.genisys.subject import Subject
from compose.conform.pair import Unobserved
from compose.conform.results import Basis, Measurement
from protocols.genisys.frames import CONFIGURATION, Frame, Header, Heard, Option, build

NEWS = (Header.NOTHING, Header.INDICATION)


def answered(
    name: str, heard: Heard | None, *headers: Header, basis: Basis = SOURCED
) -> Measurement:
    """With no headers, silence is expected."""
    if headers and heard and heard.flaw:
        raise Unobserved("Its answer was damaged: see the test crc.")
    expected = " or ".join(f"{it:02X} {it.word}" for it in headers) or "silence"
    met = heard.raw[0] in headers if heard else not headers
    return Measurement(name, told(heard), expected, basis, met)


def recall(unit: Subject) -> Finding:
    heard = unit.ask(unit.frame(Header.RECALL))
    measurements = [answered("Answer to a recall", heard, Header.INDICATION)]
    if heard and heard.frame:
        station, own = heard.frame.station, unit.address
        measurements.append(
            Measurement("Its address", str(station), str(own), SOURCED, station == own)
        )
    if heard and heard.frame and heard.frame.data:
        # Its first data may have been news. Once that is acknowledged, only a recall brings it.
        unit.ask(unit.frame(Header.ACKNOWLEDGE))
        first, again = set(dict(heard.frame.data)), set(dict(unit.answer(Header.RECALL).data))
        found, met = f"{len(first & again)} of {len(first)}", again >= first - {CONFIGURATION}
        measurements.append(Measurement("Bytes at a second recall", found, "all", SOURCED, met))
    if heard is None:
        return Finding(
            measurements, "It answers only a poll without a CRC, so its CRC is not ours."
        )
    return Finding(
        measurements, "It sends only changes, has no indications, or has the wrong address."
    )


def poll(unit: Subject) -> Finding:
    heard = unit.ask(unit.frame(Header.POLL))
    return Finding([answered("Answer to a poll", heard, *NEWS)], "It refuses a poll with a CRC.")


def short_poll(unit: Subject) -> Finding:
    if (unit.options or 0) & Option.CRC_POLLS:
        raise Unobserved("It reports that it takes only polls with a CRC.")
    heard = unit.ask(Frame(Header.POLL, unit.address, short=True))
    basis = Basis("the manuals, unless it is set up otherwise") if unit.options is None else SOURCED
    return Finding(
        [answered("Answer to a poll without a CRC", heard, *NEWS, basis=basis)],
        "It is set to take only polls with a CRC, and does not say so.",
    )


def repeats(unit: Subject) -> Finding:
    sent = set(dict(unit.answer(Header.RECALL).data))
    if not sent:
        raise Unobserved("It gave no data to repeat.")
    basis = DECLARED if unit.declared.no_ack else SOURCED
    measurements = []
    for which in "first", "second":
        again = sent & set(dict(unit.answer(Header.POLL).data))
        name = f"Unacknowledged bytes sent again at the {which} poll"
        # A byte that changes of itself is no repeat; but a unit may hold back its configuration.
        met = again >= sent - {CONFIGURATION} and bool(again)
        measurements.append(Measurement(name, f"{len(again)} of {len(sent)}", "all", basis, met))
    cause = "It forgets data once sent, so one lost frame loses an indication (dialect no-ack)."
    return Finding(measurements, cause)


def acknowledge(unit: Subject) -> Finding:
    last, stale = unit.answer(Header.RECALL).data, 0
    measurements = []
    for _ in range(3):
        heard = unit.ask(unit.frame(Header.ACKNOWLEDGE))
        basis = DECLARED if unit.declared.no_ack else SOURCED
        measurements = [answered("Answer to an acknowledgement", heard, *NEWS, basis=basis)]
        if heard is None or heard.frame is None:
            return Finding(measurements, "It does not know the header FA.")
        stale += bool(last) and heard.frame.data == last
        last = heard.frame.data
    found = "the same data, three times" if stale == 3 else "not sent again"
    measurements.append(
        Measurement("Acknowledged data", found, "not sent again", SOURCED, stale < 3)
    )
    return Finding(measurements, "It takes an acknowledgement for a plain poll.")


def bad_crc(unit: Subject) -> Finding:
    cases = (Header.POLL, 0x0001), (Header.RECALL, 0x0100), (Header.ACKNOWLEDGE, 0x0810)
    unit.answer(Header.RECALL)  # or silence would show nothing
    measurements = [
        answered(f"Answer to {it:02X} with a wrong CRC", unit.provoke(unit.frame(it), spoil))
        for it, spoil in cases
    ]
    return Finding(measurements, "It does not check the CRC, so noise could work its outputs.")


def other_stations(unit: Subject) -> Finding:
    unit.answer(Header.RECALL)
    measurements = []
    for other in filter(None, (unit.address ^ 0x01, unit.address ^ 0x80)):
        heard = unit.provoke(Frame(Header.RECALL, other))
        shared = heard and heard.sound and heard.sound.station == other
        basis = Basis("the manuals, unless that station is on the line too") if shared else SOURCED
        measurements.append(answered(f"Answer to a recall of station {other}", heard, basis=basis))
    return Finding(measurements, "It does not check the whole address, or is not alone.")


def cut_off(unit: Subject) -> Finding:
    unit.answer(Header.RECALL)
    frame = unit.frame(Header.RECALL)
    heard = unit.ask(frame, before=build(Frame(Header.POLL, unit.address, short=True))[:-1] + b"\0")
    return Finding(
        [answered("Answer to a recall after half a frame", heard, *NEWS, basis=INFERRED)],
        "It waits for a terminator, and does not start afresh at a header.",
    )
