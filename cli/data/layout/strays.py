"""Rows among the sequences that are none: notes, footers, headings of sections, and tallies."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ....base.errors import ArgumentError
from ....base.wording import quoted
from ..csv import Record
from .survey import Survey
from .words import KEY, SECTION, TALLY, TOTALS, is_note

_COUNT = re.compile(r"[-+]?[0-9]+([.,][0-9]+)?|=.+")


def without_strays(survey: Survey, rows: Sequence[Record]) -> list[Record]:
    """What is surely no sequence is left out. What only may be none goes into `survey.doubts`."""
    kept: list[Record] = []
    in_key = False
    gap: int | None = None  # how many rows were kept above the last empty one
    for before, row in zip([*rows[:1], *rows], rows, strict=False):
        if row.number > before.number + 1 and kept:
            gap = len(kept)
        in_key = in_key or bool(kept and KEY.fullmatch(_label(row)))
        if what := "is a note" if in_key else _stray(survey, row, kept, gap == len(kept)):
            survey.note(row, what)
        else:
            kept.append(row)
    for k, row in enumerate(kept):
        if doubt := _doubt(survey, row, kept[:gap] if gap and k >= gap else []):
            key = survey.grid.row_key(row)
            survey.doubts.append(
                ArgumentError(
                    f"{survey.grid.place(row)}: {quoted(_label(row))} may be no person. If it is "
                    f"none, pass --ignore {key}:{key}. If it is one, {doubt}"
                )
            )
    return kept


def _label(row: Record) -> str:
    return next(filter(None, row.cells), "")


def _stray(survey: Survey, row: Record, above: Sequence[Record], after_gap: bool) -> str:
    label, *rest = [cell for cell in row.cells if cell] or [""]
    if survey.is_text(label) and 2 * row.banner > len(row.cells):
        return "heads a section"
    # Names that all look like notes, as "RN: Ann" does, are names.
    if is_note(label) and all(map(survey.is_text, [label, *rest])):
        return "is a note" if above and not is_note(_label(above[0])) else ""
    if not above:
        return ""
    if (
        TOTALS.fullmatch(label)
        and survey.is_text(label)
        and not any(map(survey.legend.is_name, rest))
    ):
        return "holds totals"
    if not rest or not all(map(_COUNT.fullmatch, rest)):
        return ""
    # Where numbers stand for the shifts, a person may be called N.
    apart = after_gap or not any(survey.legend.is_rank(cell) for cell in above[-1].cells)
    named = survey.is_text(_label(above[0]))
    words = re.findall(r"\w+", label) if len(label) > 1 or after_gap else []
    shift = any(map(survey.legend.is_name, [w for w in words if len(w) > 1] or words))
    return "is a tally" if TALLY.search(label) or named and apart and shift else ""


def _doubt(survey: Survey, row: Record, above_gap: Sequence[Record]) -> str:
    """How to make it plain that the row is a person's, or "" if that is plain already."""
    label, *rest = [cell for cell in row.cells if cell] or [""]
    words = re.sub(r"\(.*\)", "", label).split()
    lower = sum(word.islower() and len(word) > 3 for word in words[1:])
    if not rest and survey.is_text(label) and (lower > 1 or SECTION.fullmatch(label)):
        return "give it a plainer name"
    if not above_gap or not survey.is_text(_label(above_gap[0])):
        return ""
    longest = max(len(_label(other).split()) for other in above_gap)
    ranks = any(survey.legend.is_rank(cell) for other in above_gap for cell in other.cells)
    counts = rest and not ranks and all(map(survey.legend.is_rank, rest))
    odd = counts or survey.legend.is_name(label) or not rest and (lower or len(words) > longest + 1)
    return "remove the empty row above it" if odd else ""
