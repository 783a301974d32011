"""Where things are along a railway, in feet from the left of its plan.

A plan gives only the lengths of its pieces, and two ways between the same switches need not be
equally long. So the longest track is laid to scale, and then each track that joins what has been
laid. One that joins at two places is stretched to fit between them. An oval is laid out
straight, with its two joined ends apart.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Mapping
from heapq import heappop, heappush
from itertools import pairwise

from protocols.events import Motion
from protocols.track.plan import Piece, Track

# A track from end to end, by the normal legs of switches: its joints, in feet from its left end.
_Through = dict[str, float]


def pieces_under(track: Track, motion: Motion) -> list[Piece]:
    """The pieces that the train of a `motion` event is on, from tail to head."""
    return [
        piece
        for behind, ahead in pairwise(motion.joints)
        for piece in track.onward(behind, motion.way)
        if piece.end(motion.way) == ahead
    ]


def head_of(track: Track, motion: Motion) -> tuple[Piece, float]:
    """The piece that the train's head is on, and how many feet of it the head has run over."""
    *behind, piece = pieces_under(track, motion)
    return piece, motion.head - sum(passed.feet for passed in behind)


def feet_from_left(track: Track) -> dict[str, float]:
    """Of every joint. Parts of a plan that neither join nor cross each begin at zero."""
    tracks = sorted(_through_tracks(track), key=lambda through: -max(through.values()))
    tracks_at = defaultdict(list)
    for number, through in enumerate(tracks):
        for joint in through:
            tracks_at[joint].append(number)
    feet: dict[str, float] = {}
    laid: set[int] = set()
    for first in range(len(tracks)):
        part: dict[str, float] = {}
        # Tracks that join come before those that only cross, and of each the longest comes first.
        waiting = [(False, first, next(iter(tracks[first])), 0.0)]
        while waiting:
            _, number, joint, at_feet = heappop(waiting)
            if number in laid:
                continue
            laid.add(number)
            part.setdefault(joint, at_feet)
            for joint, at_feet in _fit(tracks[number], part).items():
                part[joint] = at_feet
                spot = track.crossing_at[joint].at if joint in track.crossing_at else (joint,)
                for other in spot:
                    for meeting in tracks_at[other]:
                        heappush(waiting, (other != joint, meeting, other, at_feet))
        least = min(part.values(), default=0)
        feet |= {joint: at_feet - least for joint, at_feet in part.items()}
    return feet


def _through_tracks(track: Track) -> list[_Through]:
    following = {
        piece: onward
        for piece in track.plan.pieces
        for onward in track.onward(piece.right, "right")
        if piece.right not in track.joins
        and "reverse" not in (track.leg(piece, piece.right), track.leg(onward, piece.right))
    }
    followers, tracks = set(following.values()), []
    for first in (piece for piece in track.plan.pieces if piece not in followers):
        through = {first.left: 0.0}
        piece: Piece | None = first
        while piece:
            through[track.name_of(piece.right, "right")] = through[piece.left] + piece.feet
            piece = following.get(piece)
        tracks.append(through)
    return tracks


def _fit(through: _Through, placed: Mapping[str, float]) -> dict[str, float]:
    """Places a track's joints by those of them that are placed already."""
    fixed = [joint for joint in through if joint in placed]
    found = {}
    for joint, along in through.items():
        passed = bisect(fixed, along, key=through.__getitem__)
        left, right = fixed[max(passed - 1, 0)], fixed[min(passed, len(fixed) - 1)]
        span = through[right] - through[left]
        scale = (placed[right] - placed[left]) / span if span else 1
        found[joint] = placed[left] + scale * (along - through[left])
    return found
