"""A positions × values map of what propagation kept. It has a bounded size at any length."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil

from ..automata.automaton import Enum
from ..automata.printing import show_literal
from ..runtime.core.domain import Domain, union
from . import style
from .style import BLUE, FAINT, INK, MUTED, ORANGE, Text

_MOST_COLUMNS = 120
_MOST_ROWS = 32
_PARTLY = "#8fb6e0"
_BLANK = style.PALE_GREY


@dataclass(frozen=True)
class Strip:
    """One argument. `positions` is None for a scalar; `given` and `kept` follow the positions.

    `marks` has the values to highlight, by position.
    """

    name: str
    enum: Enum | None
    positions: range | None
    given: Sequence[Domain]
    kept: Sequence[Domain]
    marks: Mapping[int, Domain] = field(default_factory=dict)


def map_dot(strips: Sequence[Strip], title: Sequence[Text], headings: Sequence[str]) -> str:
    """`headings` name the positions, and repeat. Without any, the positions are numbered."""
    picture = style.sheet("dot", title, ranksep="0.1")
    blocks, colours = [], set()
    for strip in strips:
        rows = list(_scalar(strip) if strip.positions is None else _grid(strip, headings))
        colours.update(colour for _, shades in rows for colour in shades)
        blocks.append(style.table(cells for cells, _ in rows))
    blocks.append(_key(colours))
    for number, block in enumerate(blocks):
        picture.node(f"block{number}", f"<{block}>", shape="plain")
        if number:
            picture.edge(f"block{number - 1}", f"block{number}", style="invis")
    return picture.source


Row = tuple[list[str], Collection[str]]  # cells, and the colours of the squares among them


def _scalar(strip: Strip) -> Iterator[Row]:
    (given,), (kept,) = strip.given, strip.kept
    texts = [Text(strip.name, ORANGE if strip.marks else INK, 14, "b")]
    texts += [Text(style.listed(kept, strip.enum), BLUE, 12, "b")] if kept else []
    if removed := given - kept:
        texts.append(Text(style.listed(removed, strip.enum), style.GREY, 12, "s"))
    yield [style.cell(text, cellpadding=4) for text in texts], ()


def _grid(strip: Strip, headings: Sequence[str]) -> Iterator[Row]:
    positions = strip.positions or range(0)
    share = _round_up(-(-len(positions) // _MOST_COLUMNS))
    starts = range(0, len(positions), share)
    names = [headings[p % len(headings)] if headings else str(p) for p in positions[::share]]
    ticks = [Text(name, MUTED, 10) for name in names]
    widest = ceil(max((tick.width for tick in ticks), default=0)) + 4
    side = 11 if len(starts) > 40 else max(22, widest) if headings and widest <= 44 else 22
    columns = [
        set(zip(strip.given[k : k + share], strip.kept[k : k + share], strict=True)) for k in starts
    ]
    marks = [
        union([strip.marks[p] for p in positions[k : k + share] if p in strip.marks])
        for k in starts
    ]
    header = [style.cell(Text(strip.name, INK, 14, "b"), align="right", cellpadding=4)]
    every = _round_up(-(-widest // side))
    for k in range(0, len(starts), every):
        wide = min(every, len(starts) - k)
        place = {"align": "left" if every > 1 else "center", "colspan": wide, "valign": "bottom"}
        header.append(style.cell(ticks[k] if wide == every else "", **place))
    yield header, ()
    for values, name in _bands(strip, {pair for column in columns for pair in column}):
        shades = [
            ORANGE if marked & values else _shade(column, values)
            for column, marked in zip(columns, marks, strict=True)
        ]
        square = {"width": side, "height": 22, "border": 1, "color": "white"}
        cells = [style.cell("", bgcolor=shade, **square) for shade in shades]
        yield [style.cell(Text(name, INK, 11), align="right", cellpadding=4), *cells], shades
    if share > 1:
        note = Text(f"each column is {share:,} positions", MUTED, 10)
        yield [style.cell(""), style.cell(note, colspan=len(starts), align="left")], ()


def _round_up(number: int) -> int:
    """The least of 1, 2, 5, 10, 20 and so on that reaches `number`."""
    return next(n for power in range(20) for k in (1, 2, 5) if (n := k * 10**power) >= number)


def _bands(strip: Strip, pairs: Collection[tuple[Domain, Domain]]) -> list[tuple[Domain, str]]:
    """The rows: single values where few, or else runs of values that fared alike."""
    values = union([given for given, _ in pairs])
    if values.size <= _MOST_ROWS:
        return [(Domain(value), show_literal(value, strip.enum)) for value in values]
    runs = {run for pair in pairs for domain in pair for run in domain.intervals}
    cuts = sorted({cut for low, high in runs for cut in (low, high + 1)})
    spans = [(low, end - 1) for low, end in pairwise(cuts) if low in values]
    share = -(-len(spans) // _MOST_ROWS)
    groups = [spans[k : k + share] for k in range(0, len(spans), share)]
    bands = [Domain.between(group[0][0], group[-1][1]) for group in groups]
    return [(band, style.listed(band, strip.enum, most=3)) for band in bands]


def _shade(column: Collection[tuple[Domain, Domain]], values: Domain) -> str:
    some_kept = some_removed = False
    for given, kept in column:
        left = kept & values
        some_kept |= bool(left)
        some_removed |= left != given & values
        if some_kept and some_removed:
            return _PARTLY
    return BLUE if some_kept else FAINT if some_removed else _BLANK


def _key(used: Collection[str]) -> str:
    meanings = {
        BLUE: "kept",
        _PARTLY: "partly kept",
        FAINT: "removed",
        _BLANK: "not given",
        ORANGE: "highlighted",
    }
    cells = [style.cell("")]
    for colour, meaning in meanings.items():
        if colour in used:
            cells.append(style.cell("", bgcolor=colour, width=14, height=14, border=1, color=FAINT))
            cells.append(style.cell(Text(f"  {meaning}    ", MUTED, 10)))
    return style.table([cells])
