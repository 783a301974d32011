"""What the server makes on request: speech, and a journal's train graph and pen recorder."""

from collections.abc import Iterable, Iterator, Mapping

import trio

from codeline.records import Outside, Record
from codeline.telephone.entries import Speech
from compose.analysis.history import History
from compose.export.graph import train_graph
from compose.export.pens import choose_plant, pen_chart
from compose.loading.loader import read_duration
from compose.model.network import Network
from compose.model.orders.telephone import Say
from office.panel.app import Document
from office.panel.source import Source, refuse

_SVG = "image/svg+xml"


class SpeechLog:
    """What has been said into each telephone, by the script or by an order."""

    def __init__(self, network: Network, only_latest: bool = False) -> None:
        """A run that is up never goes back, so it needs only each telephone's latest."""
        self._only_latest = only_latest
        self._said = [(at_us, order.phone, order.say) for at_us, order in network.scripted(Say)]

    def take(self, records: Iterable[Record]) -> None:
        for record in records:
            if type(record) is Outside and (said := record.order.get("say")):
                at_us, phone = record.at_us, record.order["phone"]
                if self._only_latest:
                    self._said = [old for old in self._said if old[1] != phone or old[0] > at_us]
                self._said.append((at_us, phone, Speech(**said)))

    def overhear(self, records: Iterable[Record]) -> Iterator[Record]:
        for record in records:
            if type(record) is Outside:
                self.take((record,))
            yield record

    def last(self, phone: str, now_us: int) -> bytes:
        from codeline.telephone.wav import header  # it brings in numpy

        said = {at_us: it for at_us, name, it in self._said if name == phone and at_us <= now_us}
        if not said:
            refuse(f"nothing has been said at a telephone '{phone}'", "See its row's 'speech'.")
        pcm = said[max(said)].samples
        return header(len(pcm) // 2) + pcm


def of_a_run(source: Source, speeches: SpeechLog) -> dict[str, Document]:
    def speech(query: Mapping[str, str]) -> bytes:
        now_us = round(trio.from_thread.run_sync(source.clock).t * 1e6)
        return speeches.last(query.get("phone", ""), now_us)

    def not_yet(_: Mapping[str, str]) -> bytes:
        refuse("that is drawn from a journal", "Keep one with --journal, and use `codeline view`.")

    unmade = Document(_SVG, not_yet)
    return {"speech": Document("audio/wav", speech), "graph.svg": unmade, "pens.svg": unmade}


def of_a_journal(history: History) -> dict[str, Document]:
    network = history.network

    def pens(query: Mapping[str, str]) -> bytes:
        _, plant = choose_plant(network, query.get("plant"))
        return pen_chart(network, history, plant, *_span(query)).encode()

    def graph(query: Mapping[str, str]) -> bytes:
        return train_graph(network, history, *_span(query)).encode()

    return {"graph.svg": Document(_SVG, graph), "pens.svg": Document(_SVG, pens)}


def _span(query: Mapping[str, str]) -> tuple[int, int | None]:
    from_us, to_us = (
        read_duration(f"{query[key]} s" if key in query else None, key) for key in ("from", "to")
    )
    return from_us or 0, to_us
