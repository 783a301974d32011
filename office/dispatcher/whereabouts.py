"""Where on the dispatcher's territory a train is, from the joints that its crew name."""

import math
from collections import defaultdict
from itertools import pairwise, takewhile
from typing import NamedTuple

from office.dispatcher.territory import Move, Place, Territory
from protocols.track.plan import Piece, Way
from protocols.track.trains import Whereabouts


class Found(NamedTuple):
    tail: Place  # the first place that it has not quite left
    moves: tuple[Move, ...]  # those that it is in the middle of
    feet: float  # from the left end of the last place to its head

    @property
    def head(self) -> Place:
        return self.moves[-1].target if self.moves else self.tail


class Finder:
    def __init__(self, territory: Territory) -> None:
        layout = self._layout = territory.layout
        self._pieces = {(piece.left, piece.right): piece for piece in layout.track.plan.pieces}
        self._place_of = {
            piece: place
            for place in territory.places
            for piece in layout.stretches[place.name].pieces
        }
        self._moves_over: defaultdict[tuple[Piece, Way], list[Move]] = defaultdict(list)
        for move in territory.moves:
            for piece in move.pieces:
                self._moves_over[piece, move.way].append(move)

    def find(self, report: Whereabouts, way: Way) -> Found | None:
        """None if it is on track that the office's levers do not reach."""
        joints = pairwise((*report.under, *report.ahead))
        pieces = [self._pieces[pair if way == "right" else (pair[1], pair[0])] for pair in joints]
        under, moves, at = len(report.under) - 1, list[Move](), 0
        while at < under:
            if pieces[at] in self._place_of:
                at += 1
                continue
            choices = self._moves_over.get((pieces[at], way))
            if not choices:
                return None
            moves.append(max(choices, key=lambda move: _run_of(move, pieces[at:])))
            at += _run_of(moves[-1], pieces[at:])
        tail = moves[0].origin if moves else self._place_of[pieces[0]]
        return Found(tail, tuple(moves), self._feet_to(pieces[under - 1], report.short_feet, way))

    def _feet_to(self, head: Piece, short_feet: float, way: Way) -> float:
        if not (place := self._place_of.get(head)):  # it has yet to get in
            return -math.inf if way == "right" else math.inf
        pieces = self._layout.stretches[place.name].pieces
        left = sum(piece.feet for piece in takewhile(lambda piece: piece is not head, pieces))
        return left + (head.feet - short_feet if way == "right" else short_feet)


def _run_of(move: Move, pieces: list[Piece]) -> int:
    """How many of these pieces, from the first, the move goes over."""
    return len(list(takewhile(move.pieces.__contains__, pieces)))
