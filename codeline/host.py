"""The host's end of the link to the hub: it builds the nodes it is given, and steps them."""

from collections.abc import Callable
from typing import NoReturn

import zmq

from codeline.sockets import open_socket
from protocols.envelope import Answers, Assign, BadMessage, Hello, Round, pack, unpack
from protocols.messages import Node
from protocols.parts import NodeSpec


async def serve(url: str, name: str, build: Callable[[NodeSpec], Node]) -> NoReturn:
    nodes: dict[int, Node] = {}
    with open_socket(zmq.DEALER) as socket:
        socket.zmq.connect(url)
        socket.send([pack(Hello(name))])
        while True:
            match unpack((await socket.receive())[-1]):
                case Round(now_us, calls):
                    answers = {node: nodes[node].step(now_us, calls[node]) for node in calls}
                case Assign(specs):
                    nodes, answers = {node: build(spec) for node, spec in specs.items()}, {}
                case other:
                    raise BadMessage(f"a host has no use for {type(other).__name__}")
            socket.send([pack(Answers(answers))])
