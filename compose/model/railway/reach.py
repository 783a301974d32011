"""The track that a train may use on its way."""

from protocols.track.plan import OPPOSITE, WAYS, Piece, Track, Way


def sections_between(track: Track, start: str, goal: str) -> set[str]:
    """Of every way from one joint to another, and where a train stands short of the first."""
    used: set[Piece] = set()
    start, goal = track.joint(start), track.joint(goal)
    for way in WAYS:
        if track.leads(start, goal, way):
            back = OPPOSITE[way]
            used.update(track.onward(start, back) if start != goal else ())
            used |= _beyond(track, start, way) & _beyond(track, goal, back)
    return {piece.section for piece in used if piece.section}


def _beyond(track: Track, joint: str, way: Way) -> set[Piece]:
    found, waiting = set[Piece](), [joint]
    while waiting:
        pieces = set(track.onward(waiting.pop(), way)) - found
        found |= pieces
        waiting += (piece.end(way) for piece in pieces)
    return found
