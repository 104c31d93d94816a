"""The rows at the top of a table: titles, then headers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ..csv import Record
from .survey import Survey
from .words import (
    ASIDE,
    DAY,
    GROUP,
    NAME,
    are_consecutive,
    counts_up,
    days_among,
    is_period,
    is_word,
)

_HEADER = ("--header 1", "--header 0")
_MOST = 20  # titles, or headers


def below_titles(survey: Survey) -> list[Record]:
    """The rows that are not empty, from the first header on."""
    rows = [row for row in survey.grid.rows if row.line > (survey.hints.skip or 0)]
    rows = [_unmerged(survey, row) for row in rows if any(row.cells)] or rows[:1]
    if survey.hints.skip is None:
        titles = _take(survey, rows, _is_title, "a title")
        survey.titles = [next(filter(None, row.cells)) for row in titles]
    return rows


def take_headers(survey: Survey, rows: list[Record]) -> list[Record]:
    """Remove the headers from the top of `rows`, and return them."""
    if survey.hints.header is not None:
        return _take(survey, rows, lambda *_: True, "a header", survey.hints.header)
    headers = _take(survey, rows, _is_header, "a header", most=1)
    if headers:
        corner = headers[0].cells[0]
        headers += _take(survey, rows, partial(_is_subheader, above=corner), "a header")
    return headers


def labels_of(headers: Sequence[Record], width: int) -> list[str]:
    """Each column's headings in one. A heading that is merged over two rows stands once."""
    columns = ([row.cells[k] for row in headers if k < len(row.cells)] for k in range(width))
    return [" ".join(" ".join(dict.fromkeys(cells)).split()) for cells in columns]


def _unmerged(survey: Survey, row: Record) -> Record:
    """Text that is merged across a row is one cell, as in a CSV file. A value is in every cell."""
    if not row.banner:
        return row
    first, text = next((k, cell) for k, cell in enumerate(row.cells) if cell)
    cells = [text if k == first else "" for k in range(len(row.cells))]
    return row._replace(cells=cells) if survey.is_text(text) else row


def _take(
    survey: Survey,
    rows: list[Record],
    test: Callable[[Survey, list[Record]], bool],
    what: str,
    most: int = _MOST,
) -> list[Record]:
    taken = []
    while rows and len(taken) < most and test(survey, rows):
        taken.append(rows.pop(0))
        survey.note(taken[-1], f"is {what}")
    return taken


def _is_title(survey: Survey, rows: list[Record]) -> bool:
    """One cell of text above a wider table, or a line of text narrower than the table."""
    filled = [cell for cell in rows[0].cells if cell]
    if len(rows) < 2 or not all(map(survey.is_text, filled)) or not is_word(filled[0]):
        return False
    if len(filled) == 1:
        if survey.hints.transpose and rows[0].cells == ["", *filled] and len(rows[-1].cells) == 2:
            return False  # the name of the only sequence
        return any(len(row.cells) > 1 for row in rows[1:]) and not survey.legend.is_near_miss(
            filled[0]
        )
    width = len(rows[-1].cells)
    used = max(k for k, cell in enumerate(rows[0].cells) if cell) + 1
    return filled[0].startswith("#") or used < width - 1 and _is_header(survey, rows[1:], False)


def _is_header(survey: Survey, rows: list[Record], ask: bool = True) -> bool:
    first, *others = rows
    corner, *rest = first.cells
    labels = [cell for cell in rest if cell]
    if any(survey.scalar(cell) and survey.is_text(cell) for cell in first.cells):
        return True
    days = [label for label in labels if not ASIDE.fullmatch(label)]
    if _are_days(survey, days) or DAY.fullmatch(corner) and counts_up(days, 2):
        return True
    if _numbers_beside_words(survey, first):
        return True
    if NAME.fullmatch(corner) and survey.is_text(corner):
        # "Name" heads a column, but "Head nurse" may be a person.
        if 2 * sum(map(survey.is_text, labels)) >= len(labels) or counts_up(labels, 1):
            return True
        if ask and not any(map(is_word, labels)):
            raise survey.ambiguous(first, "this row may be a header", *_HEADER)
        return False
    if not rest:
        return bool(others) and survey.is_text(corner) and not survey.legend.is_near_miss(corner)
    if labels and all(map(survey.is_text, labels)):
        # A row of one unknown shift throughout is a mistake in the data.
        return len(set(labels)) > 1 or survey.is_text(corner) and len(labels) == 1
    return _numbers_the_columns(survey, rows, ask)


def _numbers_beside_words(survey: Survey, row: Record) -> bool:
    """As in Name, Skills, 1, 2, 3."""
    numbers = [cell for cell in row.cells if cell.isdigit()]
    words = [cell for cell in row.cells if cell and not cell.isdigit()]
    known = any(NAME.fullmatch(word) or GROUP.fullmatch(word) for word in words[1:])
    runs = counts_up(numbers, 2 if known else 7)
    return len(words) > 1 and all(map(survey.is_text, words)) and runs


def _numbers_the_columns(survey: Survey, rows: list[Record], ask: bool) -> bool:
    first, *others = rows
    corner, *rest = first.cells
    labels = [cell for cell in rest if cell]
    numbers = labels if survey.is_text(corner) or not corner else [corner, *labels]
    if not others or not counts_up(numbers, 2):
        return False
    named = all(survey.is_text(row.cells[0]) for row in others)
    spelt = all(is_word(cell) for row in others for cell in row.cells if cell)
    if spelt or any(map(survey.is_text, numbers)) or not corner and named:
        return True
    if ask and len(numbers) > 2:
        raise survey.ambiguous(first, "this row may number the columns", *_HEADER)
    return False


def _is_subheader(survey: Survey, rows: list[Record], above: str) -> bool:
    """Dates under weekdays, say. Unlike a person's row, it has no name of its own."""
    corner, *rest = rows[0].cells
    labels = [cell for cell in rest if cell]
    if len(rows) < 2 or len(set(labels)) < 2:
        return False
    if _are_days(survey, labels):
        return True
    if corner not in ("", above) and not NAME.fullmatch(corner) and not DAY.fullmatch(corner):
        return False
    return all(map(survey.is_text, labels)) or counts_up(labels, 3)


def repeats_header(survey: Survey, row: Record, headers: Sequence[Record]) -> bool:
    """Whether a row further down heads a block of its own, or a new page."""
    corner, *rest = row.cells
    labels = [cell for cell in rest if cell]
    if not labels or not any(map(survey.is_text, row.cells)):
        return False
    if _are_days(survey, labels) or any(row.cells == header.cells for header in headers):
        return True
    like_header = any(corner == header.cells[0] for header in headers)
    if like_header and NAME.fullmatch(corner) and all(map(survey.is_text, labels)):
        return True
    starts_week = is_period(corner) and any(map(survey.is_text, labels))
    return are_consecutive(labels) and (like_header or starts_week)


def _are_days(survey: Survey, labels: Sequence[str]) -> bool:
    """Whether most are days. Some must be no value, as shifts too may be named M, T and W."""
    if len(labels) < 2 or not any(map(survey.is_text, labels)):
        return False
    days = [labels[k] for k in days_among(labels)]
    return 2 * len(days) > len(labels) and any(map(survey.is_text, days))
