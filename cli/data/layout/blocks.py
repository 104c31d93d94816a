"""A table that comes in blocks, such as weeks under labels, and the rows that make one sequence."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ....base.errors import ArgumentError
from ..csv import Record
from .survey import Survey
from .top import repeats_header
from .words import PERIOD, TALLY, is_period


class Block(NamedTuple):
    """Rows, with the label and the headers that stand directly above them."""

    label: str
    headers: list[Record]
    rows: list[Record]


def split_blocks(survey: Survey, headers: list[Record], rows: Sequence[Record]) -> list[Block]:
    """A new block begins at each label or repeated header."""
    firsts = [next(filter(None, row.cells), "") for row in rows]
    times = Counter(firsts)
    lone = {row.line for row in rows if sum(map(bool, row.cells)) == 1}
    heads = [repeats_header(survey, row, headers) for row in rows]
    people = [k for k, row in enumerate(rows) if row.line not in lone and not heads[k]]
    all_repeat = all(times[firsts[k]] > 1 for k in people if not TALLY.search(firsts[k]))
    seen: set[str] = set()
    blocks = [Block(next(filter(is_period, reversed(survey.titles)), ""), headers, [])]
    for k, (row, first) in enumerate(zip(rows, firsts, strict=True)):
        following = next((firsts[j] for j in range(k + 1, len(rows)) if not heads[j]), "")
        # A lone name is a person whose cells are open, unless the same people follow it again.
        again = all_repeat and times[first] == 1 and following in seen and survey.is_text(following)
        week = PERIOD.fullmatch(first) and following and not PERIOD.fullmatch(following)
        is_label = row.line in lone and survey.is_text(first) and (week or again)
        if not is_label and not heads[k]:
            blocks[-1].rows.append(row)
            seen.add(first)
            continue
        survey.note(row, "is a label" if is_label else "is a header")
        if blocks[-1].rows:
            blocks.append(Block("", [], []))
        if is_label:
            blocks[-1] = blocks[-1]._replace(label=first)
        else:
            blocks[-1] = blocks[-1]._replace(headers=[*blocks[-1].headers, row])
    return [_with_corner(block) for block in blocks if block.rows]


def _with_corner(block: Block) -> Block:
    """The month may stand in the corner of the header, in place of a label."""
    corners = (header.cells[0] for header in block.headers)
    return block._replace(label=block.label or next(filter(is_period, corners), ""))


def name_of(row: Record, names: Sequence[int]) -> str:
    """A name that is merged over two columns stands once."""
    return " ".join(" ".join(dict.fromkeys(row.cells[k] for k in names)).split())


def refuse_stacked(survey: Survey, blocks: Sequence[Block], names: Sequence[int]) -> None:
    """Rows that may go on in a later block are neither joined nor kept apart unasked."""
    rows = [row for block in blocks for row in block.rows]
    times = Counter(filter(None, (name_of(row, names).casefold() for row in rows)))
    repeated = sum(count > 1 for count in times.values())
    if 2 * repeated > len(times) or repeated and len(blocks) > 1:
        row = next(row for row in rows if times[name_of(row, names).casefold()] > 1)
        cause = f"{name_of(row, names)!r} has several rows"
    elif not times and len(blocks) > 1:
        row, cause = blocks[1].rows[0], "a new block of rows begins here"
    else:
        return
    raise ArgumentError(
        f"{survey.grid.place(row)}: {cause}, as when weeks are stacked. Pass --join if each "
        "sequence goes on in the block below, or --no-join if every row stands alone"
    )


def aligned(survey: Survey, blocks: Sequence[Block], names: Sequence[int]) -> list[Block]:
    """Blocks whose k-th rows belong together: by name, or without names by their order."""
    if len(blocks) == 1 and names:
        blocks = _rounds(blocks[0], names)
    keyed = [_by_key(survey, block, names) for block in blocks]
    everyone = {key: row for rows in reversed(keyed) for key, row in rows.items()}
    for block, rows in zip(blocks, keyed, strict=True):
        for key in everyone.keys() - rows.keys():
            who = name_of(everyone[key], names) or survey.grid.row_name(everyone[key])
            raise ArgumentError(
                f"{survey.grid.place(block.rows[0])}: the block that begins here has no row for "
                f"{who!r}. To be joined, every block needs the same rows, empty or not"
            )
    pairs = zip(blocks, keyed, strict=True)
    return [block._replace(rows=[rows[key] for key in keyed[0]]) for block, rows in pairs]


def _rounds(block: Block, names: Sequence[int]) -> list[Block]:
    """Without labels, a name's first row is in the first block, its second in the next."""
    rounds: dict[int, list[Record]] = {}
    times: Counter[str] = Counter()
    for row in block.rows:
        key = name_of(row, names).casefold()
        times[key] += 1
        rounds.setdefault(times[key], []).append(row)
    return [block._replace(rows=rows) for rows in rounds.values()]


def _by_key(survey: Survey, block: Block, names: Sequence[int]) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for order, row in enumerate(block.rows):
        key = name_of(row, names).casefold() if names else str(order)
        if not key or found.setdefault(key, row) is not row:
            raise ArgumentError(
                f"{survey.grid.place(row)}: to be joined, each row of a block needs a name of "
                "its own"
            )
    return found
