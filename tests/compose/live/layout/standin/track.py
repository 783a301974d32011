"""The rails of Cedar Valley, as its builder laid them. Lengths are in scale feet."""

from collections import defaultdict
from typing import NamedTuple

LEFT, RIGHT = -1, 1
MILE = 5280


class Piece(NamedTuple):
    left: str
    right: str
    feet: float
    block: str | None  # its detector, if it has one

    def end(self, way):
        return self.right if way == RIGHT else self.left


class Points(NamedTuple):
    joint: str
    normal: Piece
    reverse: Piece


class Post(NamedTuple):
    joint: str
    way: int
    heads: int


PIECES: list[Piece] = []
POINTS: dict[str, Points] = {}
POSTS: dict[str, Post] = {}


def _lay_turnout(number, lever, legs_way, leg_feet, diverging_heads):
    """Its three pieces end at the joints NUMBER.toe, .main and .side, and each has a signal."""

    def piece(start, end, feet):
        return Piece(*[f"{number}.{start}", f"{number}.{end}"][::legs_way], feet, f"{number}T")

    main, side = piece("points", "main", leg_feet), piece("points", "side", leg_feet)
    PIECES.extend([piece("toe", "points", 100), main, side])
    POINTS[str(number)] = Points(f"{number}.points", main, side)
    facing, trailing = "RL"[::legs_way]
    POSTS[f"{lever}{facing}"] = Post(f"{number}.toe", legs_way, diverging_heads)
    POSTS[f"{lever}{trailing}A"] = Post(f"{number}.main", -legs_way, 1)
    POSTS[f"{lever}{trailing}B"] = Post(f"{number}.side", -legs_way, diverging_heads)


def _lay_siding(left, right):
    _lay_turnout(left, left, RIGHT, 250, 2)
    _lay_turnout(right, right, LEFT, 250, 2)
    PIECES.append(Piece(f"{left}.main", f"{right}.main", 5000, f"{left}MT"))
    PIECES.append(Piece(f"{left}.side", f"{right}.side", 5000, None))


_lay_turnout(1, 2, RIGHT, 200, 1)
_lay_siding(3, 5)
_lay_siding(7, 9)
_lay_turnout(11, 12, RIGHT, 200, 1)
_lay_siding(13, 15)
PIECES += [
    Piece("west", "1.toe", MILE, "WT"),
    Piece("1.side", "yard", 3000, None),
    Piece("1.main", "3.toe", 2 * MILE, "B1"),
    Piece("5.toe", "7.toe", 3 * MILE, "B2"),
    Piece("9.toe", "11.toe", 2 * MILE, "B3"),
    Piece("11.side", "quarry", 2 * MILE, "BR"),
    Piece("11.main", "13.toe", 2 * MILE, "B4"),
    Piece("15.toe", "east", MILE, "ET"),
]

BLOCKS = sorted({piece.block for piece in PIECES if piece.block})
LEAVING: dict[tuple[str, int], list[Piece]] = defaultdict(list)
for _piece in PIECES:
    LEAVING[_piece.left, RIGHT].append(_piece)
    LEAVING[_piece.right, LEFT].append(_piece)
