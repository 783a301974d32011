"""A host: it builds the nodes that it is given, and steps them.

It does one thing at a time, so it simply blocks on its socket.
"""

from collections.abc import Callable, Sequence
from typing import Any

import zmq

from codeline.sockets import open_socket
from protocols.envelope import (
    Answers,
    Assign,
    BadMessage,
    Hello,
    Message,
    Ping,
    Round,
    pack,
    unpack,
)
from protocols.forecast import Foreseen, foresee
from protocols.messages import Node
from protocols.parts import NodeSpec


class Host:
    def __init__(self, build: Callable[[NodeSpec], Node]) -> None:
        self._build = build
        self._nodes: dict[int, Node] = {}
        self._forecasts: dict[int, Sequence[Foreseen]] = {}

    def answer(self, message: Message) -> Message | None:
        match message:
            case Round() if message.calls.keys() <= self._nodes.keys():
                return self._work(message)
            case Assign(specs):
                self._nodes = {node: self._build(spec) for node, spec in specs.items()}
                self._forecasts = {}
                return None
            case Ping():
                return message
        raise BadMessage(f"an unexpected {type(message).__name__}")

    def _work(self, asked: Round) -> Answers:
        answers, forecasts = {}, {}
        for number, stimuli in asked.calls.items():
            node = self._nodes[number]
            _catch_up(node, self._forecasts.pop(number, ()), asked.foreseen_us.get(number, ()))
            answers[number] = node.step(asked.now_us, stimuli)
            if steps := foresee(node, asked.now_us):
                forecasts[number] = self._forecasts[number] = steps
        return Answers(answers, forecasts)


def _catch_up(node: Node, forecast: Sequence[Foreseen], times_us: Sequence[int]) -> None:
    """Work the steps that the hub has taken from the forecast."""
    for foreseen, at_us in zip(forecast, times_us, strict=False):
        actions, alarm_us = node.step(at_us, foreseen.stimuli)
        if (tuple(actions), alarm_us) != (foreseen.actions, at_us + foreseen.wait_us):
            raise RuntimeError(f"a unit has not kept to its forecast, at {at_us} µs")


def serve_locally(url: str, hello: Hello, host: Host, lifeline: int) -> None:
    """Work for the hub at `url` until `lifeline`, which is a pipe, is closed."""
    with open_socket(zmq.DEALER) as opened:
        socket = opened.zmq
        socket.connect(url)
        socket.send(pack(hello))
        waiting: list[Any] = [(socket, int(zmq.POLLIN)), (lifeline, int(zmq.POLLIN))]
        while all(ready is socket for ready, _ in zmq.zmq_poll(waiting)):
            if reply := host.answer(unpack(socket.recv())):
                socket.send(pack(reply))
