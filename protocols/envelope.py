"""The bytes between the hub and a host, which is a process that runs nodes.

    host: Hello        hub: Assign        host: Answers, empty, once its nodes are built
    hub: Round         host: Answers      ... for as long as the run lasts

A message is the msgpack array `[version, body]`. Each dataclass in the body is an extension value,
whose type is its place in `_TYPES` and whose data is the array of its fields.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from typing import Any, Final

import msgpack

from protocols import messages, parts, profile
from protocols.track import circuits, locking, plan, relays, routes, trains

VERSION: Final = 1


@dataclass(frozen=True, slots=True)
class Hello:
    host: str


@dataclass(frozen=True, slots=True)
class Assign:
    nodes: Mapping[int, parts.NodeSpec]


@dataclass(frozen=True, slots=True)
class Round:
    now_us: int
    calls: Mapping[int, Sequence[messages.Stimulus]]


@dataclass(frozen=True, slots=True)
class Answers:
    nodes: Mapping[int, messages.Answer]


Message = Hello | Assign | Round | Answers

_PARTS: Final = (profile, messages, parts, plan, relays, routes, circuits, locking, trains)
_TYPES: Final[tuple[type, ...]] = (
    *(Hello, Assign, Round, Answers),
    *dict.fromkeys(
        kind
        for module in _PARTS
        for kind in vars(module).values()
        if isinstance(kind, type) and is_dataclass(kind)
    ),
)
_TAGS: Final = {kind: tag for tag, kind in enumerate(_TYPES)}


class BadMessage(ValueError):
    """The peer sent something that is not a message of this version."""


def pack(message: Message) -> bytes:
    return _pack([VERSION, message])


def unpack(data: bytes) -> Message:
    try:
        version, body = msgpack.unpackb(data)
        if version != VERSION:
            raise BadMessage(f"message version {version!r}, where this program speaks {VERSION}")
        message = _from_extension(body.code, body.data)
    except BadMessage:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        raise BadMessage(f"a malformed message ({error})") from error
    if not isinstance(message, Message):
        raise BadMessage(f"{type(message).__name__} is only part of a message")
    return message


def _pack(value: object) -> bytes:
    data: bytes = msgpack.packb(value, default=_to_extension)
    return data


def _to_extension(value: Any) -> Any:
    fields = [getattr(value, name) for name in value.__slots__]
    return msgpack.ExtType(_TAGS[type(value)], _pack(fields))


def _from_extension(tag: int, data: bytes) -> object:
    fields = msgpack.unpackb(data, ext_hook=_from_extension, use_list=False, strict_map_key=False)
    return _TYPES[tag](*fields)
