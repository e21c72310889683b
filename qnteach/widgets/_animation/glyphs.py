"""One device on the stage: its outline, and the spots where jobs stand in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...plots._kit.style import GREY
from .shapes import Json, Shape, box, disc, path, rounded, shortened, text

_MOST_SEATS = 100
_POOL = 48


@dataclass(frozen=True)
class Glyph:
    """What is drawn of a device.

    Attributes:
        servers: Infinite where no job waits: a delay, or processor sharing.
        room: How many jobs may wait.
        ranks: Each class's place in the order of service, if that is by priority.
    """

    name: str
    ink: str
    notes: Sequence[str] = ()
    servers: float = 1
    room: float = math.inf
    last_first: bool = False
    ranks: Sequence[int] = ()
    tag: str = ""

    @property
    def body(self) -> float:
        """The height of the line and servers, without the words above and below."""
        if math.isinf(self.servers):
            return _POOL
        return 44 if self.servers == 1 else 60 if self.servers <= 9 else 84


def dot_size(crowd: float) -> tuple[float, int]:
    """A job's radius, and how many stand abreast in a line, for lines of about `crowd` jobs."""
    return (7.0, 1) if crowd <= 14 else (5.5, 2) if crowd <= 45 else (3.6, 4)


def draw_glyph(
    glyph: Glyph, left: float, right: float, y: float, crowd: float, most: float
) -> tuple[list[Shape], Json]:
    """A glyph's shapes, and its place: where jobs are served, where they wait, and its count.

    `crowd` sets the size of the jobs, and `most` is how many there can be.
    """
    dot = dot_size(crowd)[0]
    top, span = y - glyph.body / 2 - 13, right - left
    if math.isinf(glyph.servers):
        shapes, place = _pool(glyph, left, right, y, dot)
    else:
        servers, place = _servers(glyph, right, y, dot)
        shapes, line = _lane(glyph, left, right - glyph.body - 8, y, crowd, most)
        shapes, place = shapes + servers, place | line
    name = shortened(glyph.name, (span - 30) / 8.8)
    shapes.append(text((left, top), name, glyph.ink, size=15, bold=True))
    if glyph.tag and span > 9.4 * len(name) + 134:
        x = right - 122
        shapes.append(box((x, top - 9), (82, 18), glyph.ink, radius=9, fill=0.14))
        shapes.append(text((x + 41, top), glyph.tag, glyph.ink, anchor="middle"))
    for i, note in enumerate(glyph.notes):
        at = (left, y + glyph.body / 2 + 11 + 16 * i)
        shapes.append(text(at, shortened(note, (span + 20) / 6.4), GREY))
    return shapes, place | {"name": glyph.name, "ink": glyph.ink, "count": (right, top)}


def _servers(glyph: Glyph, right: float, y: float, dot: float) -> tuple[list[Shape], Json]:
    drawn = int(min(glyph.servers, _MOST_SEATS))
    rows = math.ceil(math.sqrt(drawn))
    columns, pitch = math.ceil(drawn / rows), (glyph.body - 6 * (drawn > 1)) / rows
    middle = right - glyph.body / 2
    seats = [
        (middle + pitch * (i // rows - (columns - 1) / 2), y + pitch * (i % rows - (rows - 1) / 2))
        for i in range(drawn)
    ]
    ring = pitch * 0.42 if drawn > 1 else pitch / 2 - 1
    shapes = [disc(seat, ring, glyph.ink, stroke=0.45, width=1.2) for seat in seats]
    if drawn > 1:
        corner = (right - glyph.body, y - glyph.body / 2)
        size = (glyph.body, glyph.body)
        shapes.insert(0, box(corner, size, glyph.ink, radius=10, fill=0.07))
    seated = min(ring * 0.6, max(dot, ring * 0.36))
    return shapes, {"seats": rounded(seats), "ring": ring, "seated": seated}


def _lane(
    glyph: Glyph, left: float, right: float, y: float, crowd: float, most: float
) -> tuple[list[Shape], Json]:
    """The waiting line. Jobs abreast are staggered, so that each can keep to its own file."""
    dot, abreast = dot_size(crowd)
    pitch = 2 * dot + (3 if abreast == 1 else 1.8)
    half = max(abreast * pitch / 2 + 3, 14)
    fits = abreast * int((right - left - 6) / pitch) - abreast + 1
    if min(most - glyph.servers, glyph.room) > fits:
        fits -= abreast * math.ceil(28 / pitch)  # room for the count of the rest
    files = [
        (file - (abreast - 1) / 2) * pitch
        for file in (*range(0, abreast, 2), *range(1, abreast, 2))
    ]
    spots = [
        (right - 4 - pitch * (i / abreast + 0.5), y + files[i % abreast])
        for i in range(int(min(max(fits, abreast), glyph.room)))
    ]
    shapes = [path([(right, y), (right + 9, y)], glyph.ink, stroke=0.45)]
    tail = left
    if glyph.room <= fits:
        tail = spots[-1][0] - dot - 5 if spots else right
        shapes.append(path([(left, y), (tail, y)], stroke=0.5))
        shapes += [disc(spot, dot, glyph.ink, stroke=0.25, width=1) for spot in spots]
    if tail < right:
        rim = [(tail, y - half), (right, y - half), (right, y + half), (tail, y + half)]
        shapes.append(path(rim, glyph.ink, fill=0.07, stroke=0.45))
    return shapes, {"line": rounded(spots), "abreast": abreast, "dot": dot, "more": (left + 17, y)}


def _pool(
    glyph: Glyph, left: float, right: float, y: float, dot: float
) -> tuple[list[Shape], Json]:
    rows = 1 if dot > 6 and right - left > 200 else 2 if dot > 4 else 4
    pitch = min((_POOL - 6) / rows, 26)
    seats = [
        (right - 6 - pitch * (column + 0.5), y + pitch * (row - (rows - 1) / 2))
        for column in range(int((right - left - 38) / pitch))
        for row in range(rows)
    ]
    corner, size = (left, y - _POOL / 2), (right - left, _POOL)
    shape = box(corner, size, glyph.ink, radius=16, fill=0.07, stroke=0.45)
    place = {"seats": rounded(seats), "ring": pitch * 0.42, "seated": pitch * 0.23, "dot": dot}
    return [shape], place | {"line": [], "more": (left + 19, y)}


def draw_terminals(
    users: int, note: str, width: float, crowd: float
) -> tuple[list[Shape], Json, float]:
    """A band with a seat for each user: its shapes, its place, and how far down it reaches."""
    dot = dot_size(crowd)[0]
    height, span = (34 if dot > 6 else 48 if dot > 4 else 64), width - 24
    pitch = 2 * dot + 9
    while int(span / pitch) * int((height - 6) / pitch) < users:
        pitch *= 0.97
    rows = math.ceil(users / int(span / pitch))
    columns = math.ceil(users / rows)
    step, middle = min(span / columns, 1.6 * pitch), 24 + height / 2
    seats = [
        (
            width / 2 + step * (i // rows - (columns - 1) / 2),
            middle + pitch * (i % rows - (rows - 1) / 2),
        )
        for i in range(users)
    ]
    seated = min(dot, pitch * 0.36)
    shapes = [
        box((2, 24), (width - 4, height), GREY, radius=14, fill=0.08),
        text((8, 11), "terminals", GREY, size=15, bold=True),
        text((98, 12), shortened(note, (width - 140) / 6.4), GREY),
        *(disc(seat, seated, GREY, stroke=0.35, width=1) for seat in seats if users <= 120),
    ]
    place = {"name": "terminals", "ink": GREY, "seats": rounded(seats), "seated": seated}
    return shapes, place | {"dot": dot, "line": [], "count": (width - 8, 11)}, 24 + height
