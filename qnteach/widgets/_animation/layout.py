"""A network on a stage of a given width: its devices on a grid, and the ways between them.

Stations stand in columns by their distance from the entrance, and columns that do not fit across
go in a further block below. Ways keep to the gutters between columns and the gaps between blocks.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...plots._kit.style import GREY
from .glyphs import Glyph, dot_size, draw_glyph, draw_terminals
from .shapes import Json, Point, Shape, arrowhead, path, smoothed, text

TERMINALS, GATE, IN, OUT, LOST = -1, -2, -3, -4, -5
"""Places other than devices. At the gate, a job with no user gives way to the next."""

WIDE, NARROW = 660, 400
_WIRE = "#B5B5B5"


@dataclass(frozen=True)
class Plan:
    """All that a network's picture depends on.

    Attributes:
        links: The pairs of places between which jobs move.
        homes: For each class, where its finished jobs go: TERMINALS, GATE or OUT.
        crowd: About how long a line may grow, which sets the size of the jobs.
        most: How many jobs there can be.
    """

    glyphs: Sequence[Glyph]
    links: Sequence[tuple[int, int]]
    homes: Sequence[int]
    crowd: float
    most: float = math.inf
    users: int = 0
    think: str = ""


class _Cell(NamedTuple):
    left: float
    right: float
    y: float
    column: int
    top: float  # of the cell's block
    bottom: float


def lay_out(plan: Plan, wide: bool) -> Json:
    """The stage: its size, its shapes, its places by number, and its ways by "from>to"."""
    columns = _columns(plan)
    if not wide and (plan.crowd > 6 or len(columns) > 2):
        columns, across = [[k] for column in columns for k in column], 1
    else:
        across = len(columns) if len(columns) <= 3 else 2 + (len(columns) > 4)
    width = WIDE + 110 * (across == 3) if wide else NARROW
    shapes: list[Shape] = []
    places: dict[int, Json] = {}
    band = 0.0
    if plan.users:
        shapes, places[TERMINALS], band = draw_terminals(plan.users, plan.think, width, plan.crowd)
    last = columns[-1]
    detour = any(b == OUT and a not in last for a, b in plan.links)
    lane = band + 24 if GATE in plan.homes or detour else band
    cells = _cells(plan, columns, across, width, lane + 12)
    for k, cell in cells.items():
        drawn, places[k] = draw_glyph(plan.glyphs[k], *cell[:3], plan.crowd, plan.most)
        shapes += drawn

    ways, wires = {}, []
    for a, b in plan.links:
        corners = _corners(a, b, cells, width, band, lane, straight_out=a in last)
        ways[f"{a}>{b}"] = way = smoothed(corners)
        wires += [path(way, _WIRE), arrowhead(way, _WIRE)]
        if IN in (a, b) or OUT in (a, b):
            x, y = way[0] if a == IN else way[-1]
            word, anchor = ("in", "start") if a == IN else ("out", "end")
            wires.append(text((x, y - 13), word, GREY, anchor=anchor))
    if GATE in plan.homes:
        words = "a finished job is replaced at once"
        wires.append(text((74, lane - 11), words, GREY))
    height = max(cell.bottom for cell in cells.values()) + 14
    return {
        "size": (width, height),
        "dot": dot_size(plan.crowd)[0],
        "shapes": wires + shapes,
        "places": {str(k): place for k, place in places.items()},
        "ways": ways,
    }


def _columns(plan: Plan) -> list[list[int]]:
    columns: list[list[int]] = []
    left = set(range(len(plan.glyphs)))
    reached = {b for a, b in plan.links if a < 0}
    while left:
        column = sorted(reached & left) or [min(left)]
        columns.append(column)
        left -= set(column)
        reached = {b for a, b in plan.links if a in column}
    return columns


def _cells(
    plan: Plan, columns: list[list[int]], across: int, width: float, top: float
) -> dict[int, _Cell]:
    margin, gutter = (50, 66) if width > NARROW else (42, 44)
    span = (width - 2 * margin - gutter * (across - 1)) / across
    cells = {}
    for first in range(0, len(columns), across):
        block = columns[first : first + across]
        glyphs = [plan.glyphs[k] for column in block for k in column]
        body = max(glyph.body for glyph in glyphs)
        row = body + 40 + 16 * max(len(glyph.notes) for glyph in glyphs)
        rows = max(map(len, block))
        bottom = top + rows * row
        for i, column in enumerate(block):
            left = margin + i * (span + gutter)
            for j, k in enumerate(column):
                y = top + (j + (rows - len(column)) / 2) * row + 28 + body / 2
                cells[k] = _Cell(left, left + span, y, i, top, bottom)
        top = bottom + 14
    return cells


def _corners(
    a: int,
    b: int,
    cells: dict[int, _Cell],
    width: float,
    band: float,
    lane: float,
    straight_out: bool,
) -> list[Point]:
    """The corners of the way from one place to another."""
    gate = (64.0, lane)
    if a < 0 and b < 0:  # a job that visits no device
        return [(2, lane + 6), (width - 2, lane + 6)]
    if a < 0:
        end = cells[b]
        x, door = end.left - 30, (end.left, end.y)
        starts: dict[int, list[Point]] = {
            TERMINALS: [(x, band)],
            GATE: [gate, (x, lane)],
            IN: [(2, end.y)],
        }
        return [*starts[a], (x, end.y), door]
    start = cells[a]
    door, x = (start.right, start.y), start.right + (28 if start.right > width - 60 else 16)
    if b == OUT and straight_out:
        return [door, (width - 2, start.y)]
    if b < 0:
        ends: dict[int, list[Point]] = {TERMINALS: [(x, band)], GATE: [(x, lane), gate]}
        return [door, (x, start.y), *ends.get(b, [(x, lane), (width - 2, lane)])]
    end = cells[b]
    if end.top == start.top and end.column == start.column + 1:
        x = (start.right + end.left) / 2
        return [door, (x, start.y), (x, end.y), (end.left, end.y)]
    onward = end.top > start.top
    y = end.top - 4 if onward else start.bottom + 2
    out, back = start.right + 14, end.left - (18 if onward or end.column else 30)
    return [door, (out, start.y), (out, y), (back, y), (back, end.y), (end.left, end.y)]
