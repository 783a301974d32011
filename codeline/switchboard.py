"""The hub's end of the link to the hosts."""

from collections.abc import Mapping

from codeline.hub import Calls
from codeline.sockets import Socket
from protocols.envelope import Answers, Assign, BadMessage, Hello, Round, pack, unpack
from protocols.messages import Answer
from protocols.parts import NodeSpec


class Switchboard:
    def __init__(self, router: Socket) -> None:
        self._router = router
        self._peers: dict[int, bytes] = {}  # node -> the ZeroMQ identity of its host

    async def admit(self, hosts: Mapping[str, Mapping[int, NodeSpec]]) -> None:
        """Give each host its nodes, and return when all have built them."""
        expected, unready = dict(hosts), len(hosts)
        while unready:
            peer, *_, data = await self._router.receive()
            match unpack(data):
                case Hello(host) if host in expected:
                    nodes = expected.pop(host)
                    self._peers.update(dict.fromkeys(nodes, peer))
                    self._router.send([peer, pack(Assign(nodes))])
                case Answers():
                    unready -= 1
                case other:
                    raise BadMessage(f"the hub did not expect {other}")

    async def exchange(self, now_us: int, calls: Calls) -> dict[int, Answer]:
        """One round: every host that has a node called works at once."""
        rounds: dict[bytes, Calls] = {}
        for node, stimuli in calls.items():
            rounds.setdefault(self._peers[node], {})[node] = stimuli
        for peer, its_calls in rounds.items():
            self._router.send([peer, pack(Round(now_us, its_calls))])
        answers: dict[int, Answer] = {}
        for _ in rounds:
            message = unpack((await self._router.receive())[-1])
            if not isinstance(message, Answers):
                raise BadMessage(f"the hub did not expect {message}")
            answers.update(message.nodes)
        return answers
