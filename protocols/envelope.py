"""The bytes between the hub and a host, which is a process that runs nodes.

    host: Hello        hub: Refusal; or anything else, once it is admitted
    hub: Assign        the host builds these nodes, in place of any that it had
    hub: Round         host: Answers, with forecasts that may save the next rounds
    hub: Ping          host: Ping
    hub: Dismissal     host: Hello, for it has been given up as lost
    hub: Goodbye       the run is over
    either: Serial     bytes to or from an adapter that is plugged into the host

A message is the msgpack array `[version, body]`. Each dataclass in the body is an extension value,
whose type is its place in `_TYPES` and whose data is the array of its fields. An event
travels as a journal keeps it, and is held against its declaration as it arrives.
"""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from itertools import product
from typing import Any, Final, get_args

import msgpack

from protocols import messages, parts, profile, wires
from protocols.events import EVENTS, Event, Logged
from protocols.events.checks import Check, as_declared, check_for
from protocols.forecast import Foreseen
from protocols.messages import NEVER, Contact, Doze, Edge, Listen, UnitSpec, WireValue
from protocols.track import circuits, locking, plan, relays, routes, trains

VERSION: Final = 1
LARGEST_MESSAGE_BYTES: Final = 16 * 2**20

_DEEPEST: Final = 12  # msgpack's own limit starts afresh in each extension value
_FIRST_BUFFER_BYTES: Final = 256  # msgpack's own is so large that getting it is most of the work


@dataclass(frozen=True, slots=True)
class Hello:
    host: str
    program: str
    network: str
    ticket: str  # a digest of the network; or, for a process of the hub's own, a secret
    pid: int


@dataclass(frozen=True, slots=True)
class Refusal:
    cause: str
    cure: str
    passing: bool = False  # it is worth asking again


@dataclass(frozen=True, slots=True)
class Assign:
    nodes: Mapping[int, parts.NodeSpec]


@dataclass(frozen=True, slots=True)
class Round:
    now_us: int
    calls: Mapping[int, Sequence[messages.Stimulus]]
    # When each of these nodes made the steps of its last forecast that came true.
    foreseen_us: Mapping[int, Sequence[int]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Answers:
    nodes: Mapping[int, messages.Answer]
    forecasts: Mapping[int, Sequence[Foreseen]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Serial:
    line: str
    data: bytes


@dataclass(frozen=True, slots=True)
class Ping: ...


@dataclass(frozen=True, slots=True)
class Dismissal: ...


@dataclass(frozen=True, slots=True)
class Goodbye: ...


Message = Hello | Refusal | Assign | Round | Answers | Serial | Ping | Dismissal | Goodbye

_PARTS: Final = (profile, messages, parts, plan, relays, routes, circuits, locking, trains)
_TYPES: Final[tuple[Any, ...]] = (
    *get_args(Message),
    Logged,
    *dict.fromkeys(
        kind
        for module in _PARTS
        for kind in vars(module).values()
        if isinstance(kind, type) and is_dataclass(kind) and kind is not Event
    ),
)
_TAGS: Final = {kind: tag for tag, kind in enumerate(_TYPES)}
# An event's time is its one keyword, and is not sent: the hub stamps it.
_FIELDS: Final = {
    kind: [part.name for part in fields(kind) if not part.kw_only]
    for kind in (*_TYPES, *EVENTS.values())
}
# Two builds with one version number may still differ in what they send.
_SHAPES: Final = [(kind.__name__, names) for kind, names in _FIELDS.items()]
_WIRE_TYPES: Final = {kind: get_args(wire.__orig_class__) for kind, wire in wires.DECLARED.items()}
DIALECT: Final = f"{zlib.crc32(repr([*_SHAPES, *_WIRE_TYPES]).encode()):08x}"


class BadMessage(ValueError):
    """The peer sent something that is not a message of this version."""


def pack(message: Message) -> bytes:
    return _pack([VERSION, message])


def unpack(data: bytes) -> Message:
    if len(data) > LARGEST_MESSAGE_BYTES:
        limit = LARGEST_MESSAGE_BYTES
        raise BadMessage(f"a message of {len(data):,} bytes, where the limit is {limit:,}")
    try:
        version, body = msgpack.unpackb(data)
        if type(version) is int and version != VERSION:
            raise BadMessage(f"message version {version}, where this program speaks {VERSION}")
        message = _READERS[0](body.code, body.data) if version == VERSION else None
    except BadMessage:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, msgpack.UnpackException) as error:
        raise BadMessage(f"a malformed message ({str(error)[:80] or 'not msgpack'})") from error
    match message:
        case Round(now_us, dict(nodes), dict(times)) if _are_integers(now_us, *nodes, *times):
            if all(type(each) is tuple and _are_integers(*each) for each in times.values()):
                return message
        case Answers(dict(nodes), dict(forecasts)) if _are_integers(*nodes, *forecasts):
            return message
        case Assign(dict(nodes)) if _are_integers(*nodes):
            if all(isinstance(spec, parts.NodeSpec) for spec in nodes.values()):
                return message
        case Hello(str(), str(), str(), str(), pid) if _are_integers(pid):
            return message
        case Serial(str(), bytes()) | Refusal(str(), str(), bool()):
            return message
        case Ping() | Dismissal() | Goodbye():
            return message
    raise BadMessage(f"a malformed message (an unsound {type(message).__name__})")


def check_answers(answers: Answers, asked: Round, specs: Mapping[int, parts.NodeSpec]) -> None:
    """Refuse what the hub could not take from these nodes."""
    if answers.nodes.keys() != asked.calls.keys():
        raise BadMessage("answers for other nodes than were called")
    for node, answer in answers.nodes.items():
        match answer:
            case (tuple(actions), int(alarm_us)) if asked.now_us <= alarm_us <= 2 * NEVER:
                if all(_is_action(action, type(specs[node]) is UnitSpec) for action in actions):
                    continue
        raise BadMessage("a malformed answer")
    for node, steps in answers.forecasts.items():
        of_a_unit = node in asked.calls and type(specs[node]) is UnitSpec
        if not (of_a_unit and type(steps) is tuple and all(map(_is_foreseen, steps))):
            raise BadMessage("a malformed forecast")


def _is_foreseen(step: object) -> bool:
    """Its stimuli are only ever compared, so they may be anything."""
    if type(step) is not tuple or len(step) != len(Foreseen._fields):
        return False
    soonest_us, latest_us, _, actions, wait_us = step
    timed = type(soonest_us) is type(latest_us) is type(wait_us) is int and 0 <= wait_us <= NEVER
    return timed and type(actions) is tuple and all(map(_is_contact, actions))


def _is_contact(action: object) -> bool:
    return type(action) is Contact and type(action.holding) is type(action.reversing) is bool


def _are_integers(*values: object) -> bool:
    """True and 1.0 are not, though either would be taken for node 1."""
    return {int}.issuperset(map(type, values))


def _is_action(action: object, on_a_line: bool) -> bool:
    match action:
        case Contact(bool(), bool()) | Doze():
            return on_a_line
        case Event():
            return True
        case WireValue(str(kind), name, value) if kind in _WIRE_TYPES:
            is_name, is_value = _wire_checks(kind)
            return is_name(name, {}) and is_value(value, {})
        case Listen(str(kind), tuple(names)) if kind in _WIRE_TYPES:
            return all(_wire_checks(kind)[0](name, {}) for name in names)
    return False


@cache
def _wire_checks(kind: str) -> list[Check]:
    return [check_for(hint) for hint in _WIRE_TYPES[kind]]


def _pack(value: object) -> bytes:
    data: bytes = msgpack.packb(value, default=_to_extension, buf_size=_FIRST_BUFFER_BYTES)
    return data


def _to_extension(value: Any) -> Any:
    return _PACKED[value] if type(value) in (Edge, Contact) else _make_extension(value)


def _make_extension(value: Any) -> Any:
    if isinstance(value, Event):
        value = Logged(value.event, value.fields())
    values = [getattr(value, name) for name in _FIELDS[type(value)]]
    return msgpack.ExtType(_TAGS[type(value)], _pack(values))


def _reader(depth: int) -> Any:
    def read(tag: int, data: bytes) -> object:
        if known := _UNPACKED.get((tag, data)):
            return known
        if depth == _DEEPEST:
            raise ValueError("it is nested too deep")
        inner = _READERS[depth + 1]
        values = msgpack.unpackb(data, ext_hook=inner, use_list=False, strict_map_key=False)
        if type(values) is not tuple or tag < 0:
            raise ValueError("an extension value that is not ours")
        value = _TYPES[tag](*values)
        return as_declared(value, {}) if type(value) is Logged else value

    return read


# Edges and contacts are most of what is sent, and there are only four of each.
_PACKED: Final = {
    kind(*pair): _make_extension(kind(*pair))
    for kind in (Edge, Contact)
    for pair in product((False, True), repeat=2)
}
_UNPACKED: Final = {tuple(extension): value for value, extension in _PACKED.items()}
_READERS: Final = [_reader(depth) for depth in range(_DEEPEST + 1)]
