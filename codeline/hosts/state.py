"""What the hub knows of each host, and who may join as that host."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from codeline.errors import suggest
from codeline.hub import Calls
from protocols.envelope import Answers, Hello, Message, Refusal, Round, check_answers
from protocols.forecast import Forecast
from protocols.messages import Answer
from protocols.parts import NodeSpec


@dataclass(eq=False)
class HostState:
    name: str
    specs: Mapping[int, NodeSpec]
    external: bool
    ticket: str | None  # what its Hello must bring; None if nobody may join as this host
    key: str | None = None  # the public key that it must have, if there are keys

    peer: bytes | None = None  # the ZeroMQ identity of its connection
    pid: int = 0
    assigned: bool = False  # it has been sent its nodes
    expected: bool = False  # its process is starting, and what it is sent waits in `unsent`
    stopped: bool = False  # its process is suspended
    unsent: list[Message] = field(default_factory=list)
    asked: Round | None = None
    asked_ticks: int = 0  # since it was last asked
    quiet_ticks: int = 0  # since it was last heard, while it is pinged
    trouble: str = "it has not joined"
    forecasts: dict[int, Forecast] = field(default_factory=dict)  # by node

    def foreseen(self, now_us: int, calls: Calls) -> dict[int, Answer]:
        """Its answers, if its forecasts have them all. A host answers a whole round, or none."""
        answers = {}
        for node, stimuli in calls.items():
            forecast = self.forecasts.get(node)
            if not (answer := forecast and forecast.answer(now_us, stimuli)):
                return {}
            answers[node] = answer
        for node in calls:
            self.forecasts[node].times_us.append(now_us)
        return answers

    def ask(self, now_us: int, calls: Calls) -> Round:
        """The message for a round. It ends the forecasts of the nodes that are called."""
        ended = {node: self.forecasts.pop(node) for node in calls if node in self.forecasts}
        times_us = {node: forecast.times_us for node, forecast in ended.items()}
        self.asked, self.asked_ticks = Round(now_us, calls, times_us), 0
        return self.asked

    def take(self, answers: Answers) -> None:
        """Check what it has answered to the round that it was asked, and keep its forecasts."""
        assert self.asked
        check_answers(answers, self.asked, self.specs)
        for node, steps in answers.forecasts.items():
            self.forecasts[node] = Forecast(self.asked.now_us, steps)
        self.asked = None


def refusal(
    hello: Hello, key: str | None, ours: Hello, hosts: Mapping[str, HostState]
) -> Refusal | None:
    """Why a host may not join, if it may not. `ours` is the greeting that the hub expects."""
    host = hosts.get(hello.host)
    if host and not host.external and hello.ticket == host.ticket:
        return None
    if hello.program != ours.program:
        cause = f"the hub is {ours.program}, and the host is {hello.program}"
        return Refusal(cause, "Install the same codeline on both.")
    if hello.ticket != ours.ticket:
        cause = f"the hub runs '{ours.network}', and the host has '{hello.network}'"
        if hello.network == ours.network:
            cause = f"the hub and the host have different versions of '{ours.network}'"
        return Refusal(cause, "Copy the hub's compose file to the host, with all that it includes.")
    if not (host and host.external):
        cure = suggest(hello.host, [host.name for host in hosts.values() if host.external])
        return Refusal(f"the network has no external host '{hello.host}'", cure)
    if key != host.key:
        return Refusal(f"that key is not the one of host '{host.name}'", "Give each its own keys.")
    if host.ticket is None:
        cause = f"host '{host.name}' has been lost, and has 'restart: never'"
        return Refusal(cause, "Bring the network up again.")
    if host.peer:
        return Refusal(f"host '{host.name}' has joined already", "Stop the other one.", True)
    return None
