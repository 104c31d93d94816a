"""Rows among the sequences that are none: notes, footers, headings of sections, and tallies."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ....base.errors import ArgumentError
from ....base.wording import quoted
from ..csv import Record
from .survey import Survey
from .top import labels_of
from .words import KEY, SECTION, TALLY, TOTALS, is_note, positions_among

_COUNT = re.compile(r"[-+]?[0-9]+([.,][0-9]+)?|=.+")


class _Row(NamedTuple):
    """`label` is its first filled cell and `rest` the others. `days` are those under the days."""

    record: Record
    label: str
    rest: list[str]
    days: list[str]

    @property
    def counts(self) -> bool:
        """Whether every day has a number or a formula."""
        return bool(self.days) and all(map(_COUNT.fullmatch, self.days))

    @property
    def has_numbers(self) -> bool:
        return any(map(_COUNT.fullmatch, self.days))


class _Look(NamedTuple):
    """What some people's rows are like. `words` is the length of the longest name."""

    words: int
    has_numbers: bool

    @staticmethod
    def of(survey: Survey, rows: Sequence[_Row]) -> _Look | None:
        if not rows or not survey.is_text(rows[0].label):
            return None
        words = max(len(row.label.split()) for row in rows)
        return _Look(words, any(row.has_numbers for row in rows))


def without_strays(
    survey: Survey, headers: Sequence[Record], rows: Sequence[Record]
) -> list[Record]:
    """What is surely no sequence is left out. What only may be none goes into `survey.doubts`."""
    width = max((len(row.cells) for row in (*headers, *rows)), default=0)
    days = (positions_among(labels_of(headers, width)) - {0}) or range(1, width)
    kept: list[_Row] = []
    in_key = False
    gap = 0  # how many rows were kept above the last empty one
    for before, record in zip([*rows[:1], *rows], rows, strict=False):
        label, *rest = [cell for cell in record.cells if cell] or [""]
        row = _Row(record, label, rest, [record.cells[k] for k in days if k < len(record.cells)])
        gap = len(kept) if record.number > before.number + 1 else gap
        after_gap = 0 < gap == len(kept)
        in_key = in_key or bool(KEY.fullmatch(label) and (after_gap or label.endswith(":")))
        if what := "is a note" if in_key else _stray(survey, row, kept, after_gap):
            survey.note(record, what)
        else:
            kept.append(row)
    above_gap = _Look.of(survey, kept[:gap])
    for k, row in enumerate(kept):
        if fix := _doubt(survey, row, kept[0], above_gap if k >= gap else None):
            survey.doubts.append(_asked(survey, row, fix))
    return [row.record for row in kept]


def _stray(survey: Survey, row: _Row, above: Sequence[_Row], after_gap: bool) -> str:
    """What the row is, or "" where it may be a sequence."""
    legend = survey.legend
    if survey.is_text(row.label):
        if 2 * row.record.banner > len(row.record.cells):
            return "heads a section"
        if is_note(row.label) and all(map(survey.is_text, row.rest)):
            return "is a note"
        if above and TOTALS.fullmatch(row.label) and not any(map(legend.is_name, row.rest)):
            return "holds totals"
    # Among rows whose shifts are numbers, a person may be called N or Bank cover.
    if not (above and row.counts and survey.is_text(above[0].label)):
        return ""
    words = re.findall(r"\w+", row.label)
    is_shift = any(map(legend.is_name, [word for word in words if len(word) > 1] or words))
    apart = after_gap or not above[-1].has_numbers
    return "is a tally" if apart and (is_shift or TALLY.search(row.label)) else ""


def _doubt(survey: Survey, row: _Row, first: _Row, above_gap: _Look | None) -> str:
    """How to make it plain that the row is a person's, or "" if that is plain already."""
    name = re.sub(r"\(.*\)", "", row.label)
    lower = sum(word.islower() and len(word) > 3 for word in name.split()[1:])
    remarks = lower > 1 or SECTION.fullmatch(name) or ":" in name and ":" not in first.label
    if survey.is_text(row.label) and (
        remarks and not row.rest or row.counts and TALLY.search(name)
    ):
        return "give it a plainer name"
    if above_gap is None:
        return ""
    wordy = not row.rest and (lower or len(name.split()) > above_gap.words + 1)
    tallies = row.counts and survey.legend.enum and not above_gap.has_numbers
    odd = wordy or tallies or survey.legend.is_name(row.label) and len(row.label) > 1
    return "remove the empty row above it" if odd else ""


def _asked(survey: Survey, row: _Row, fix: str) -> ArgumentError:
    key = survey.grid.row_key(row.record)
    return ArgumentError(
        f"{survey.grid.place(row.record)}: {quoted(row.label)} may be no person. If it is none, "
        f"pass --ignore {key}:{key}. If it is one, {fix}"
    )
