import msgpack
import pytest
from hypothesis import given
from hypothesis import strategies as st

import compose
from protocols.envelope import Answers, Assign, BadMessage, Round, pack, unpack
from protocols.messages import NEVER, Cancel, Contact, Edge, Report, Send


def test_messages_come_back_as_they_went():
    for message in (
        Assign(dict(enumerate(compose.load("wilders").units))),
        Round(5, {0: (Edge(on=True), Send("é", {"25R": True}), Cancel())}),
        Answers({3: ((Contact(holding=True), Report("code", {"station": None})), NEVER)}),
    ):
        assert unpack(pack(message)) == message


def test_another_version_is_named():
    with pytest.raises(BadMessage, match="version 2"):
        unpack(msgpack.packb([2, "anything"]))


@given(st.binary(max_size=30), st.integers(0, 40))
def test_a_malformed_body_is_a_bad_message(data, tag):
    with pytest.raises(BadMessage):
        unpack(msgpack.packb([1, msgpack.ExtType(tag, b"\xc1" + data)]))
