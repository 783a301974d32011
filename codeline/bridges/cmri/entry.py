"""A C/MRI bridge, as a compose file gives it."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, WithJsonSchema, model_validator

from codeline.bridges.entry import Binding, StreamEntry
from codeline.entry import Entry, PositiveDuration
from codeline.quantities import Duration
from protocols.cmri import MOST_CARDS, Kind, Make

NodeAddress = Annotated[int, Field(ge=0, le=127)]


class CmriBinding(Binding):
    node: NodeAddress = 0
    """The node's address, from 0 to 127."""
    bit: int = Field(ge=1, le=2048)
    """Its input or output, counted from 1 as in JMRI."""

    @property
    def unit(self) -> int:
        return self.node


class CmriNode(Entry):
    address: NodeAddress
    """From 0 to 127."""
    type: Kind = "smini"
    """An smini; a usic, with cards of 24 bits; a susic, with cards of 32; or a cpnode, with 8."""
    cards: Annotated[str, WithJsonSchema({"type": "string", "pattern": "^[IO]+$"})] | None = None
    """I or O for each card in order, such as IOO. An smini has none."""
    delay: int = Field(0, ge=0, le=65535)
    """What it is to wait between the bytes that it sends, in tens of microseconds."""

    @model_validator(mode="after")
    def _check_cards(self) -> Self:
        if self.type == "smini":
            if self.cards is not None:
                raise ValueError("an smini has no cards to list. Take them out, or give 'type'.")
        elif not self.cards or set(self.cards) - set("IO") or len(self.cards) > MOST_CARDS:
            cure = f"Give 'cards' an I or an O for each, such as IOO, up to {MOST_CARDS}."
            raise ValueError(f"a {self.type} needs its cards listed. {cure}")
        return self


class CmriEntry(StreamEntry):
    """C/MRI nodes, or a program that polls them."""

    kind: Literal["cmri"]
    role: Literal["host", "node"] = "host"
    """As host we poll real nodes. As node we are polled, by JMRI or the like."""
    bindings: tuple[CmriBinding, ...]
    """What is on each bit."""
    nodes: tuple[CmriNode, ...] = ()
    """Those that are not a plain smini."""
    baud: int = Field(19200, ge=50, le=4_000_000)
    stop_bits: int = Field(2, ge=1, le=2)
    poll_every: PositiveDuration = 50_000
    """As host: the time from one round of polls to the next."""
    timeout: PositiveDuration = 250_000
    """As host: how long a node has to answer."""
    reply_after: Duration = 20_000
    """As node: the wait before an answer, since some hosts miss one that comes at once."""
    silence: PositiveDuration = 5_000_000
    """As node: the link is dead when the host has said nothing for this long."""

    @model_validator(mode="after")
    def _check_nodes(self) -> Self:
        addresses = [node.address for node in self.nodes]
        for address in addresses:
            if addresses.count(address) > 1:
                raise ValueError(f"node {address} is listed twice. Take one out.")
            if all(binding.node != address for binding in self.bindings):
                raise ValueError(f"nothing is bound to node {address}. Give a binding that 'node'.")
        return self

    def point(self, binding: CmriBinding) -> str:
        return f"node {binding.node} bit {binding.bit}"

    def make(self, address: int) -> Make:
        listed = (node for node in self.nodes if node.address == address)
        return next((Make(node.type, node.cards or "", node.delay) for node in listed), Make())

    def flaws(self) -> Iterator[tuple[int, str, str]]:
        for index, binding in enumerate(self.bindings):
            make = self.make(binding.node)
            output = binding.outward == (self.role == "host")
            size, noun = (make.output_bytes, "outputs") if output else (make.input_bytes, "inputs")
            if (bit := binding.bit) > 8 * size:
                cause = f"node {binding.node} has {8 * size} {noun}, and this is number {bit}"
                yield index, cause, "Choose a lower bit, or list a larger node under 'nodes'."
