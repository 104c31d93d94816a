"""The roster that was given out, when it is planned again."""

from __future__ import annotations

from typing import NamedTuple

from ....base.errors import ArgumentError
from ....base.wording import plural
from ..layout import Survey, find_layout
from ..layout.advice import refuse_ranks
from ..sheets import Sheet
from .axes import Axes
from .people import cells_by_day, match_days
from .reading import tell


class Earlier(NamedTuple):
    value: int
    text: str


def read_previous(path: str, sheet: Sheet, axes: Axes) -> dict[tuple[int, int], Earlier]:
    """By row and position, what its cells had. It is read with the options of `sheet`."""
    own = sheet.survey
    grid = axes.open(path, like=sheet.grid)
    survey = Survey(grid, own.legend, own.hints, own.scalars, own.given, ignored=set(own.ignored))
    layout = find_layout(survey)
    refuse_ranks(layout, own.legend)
    survey.notes.clear()  # they repeat those of the sheet
    days = match_days(survey, layout, axes)
    in_order = [track.name or "" for track in layout.tracks] == axes.staff.names
    cells: dict[tuple[int, int], Earlier] = {}
    met: set[int] = set()
    for number, track in enumerate(layout.tracks):
        row = number if in_order else axes.staff.person(track.name or "")
        if row is None:
            survey.notes.append(f"{track.name or 'a row'} is no longer there, and is left out")
            continue
        if row in met:
            raise ArgumentError(f"{layout.grid.place(track.row)}: {track.name} has a second row")
        met.add(row)
        for field, positions in cells_by_day(layout, track, days):
            with field.blamed():
                values = own.legend.read(field.text)
            if values.size == 1:
                cells |= {(row, k): Earlier(values.min, field.text) for k in positions}
    if not cells:
        raise ArgumentError(f"{grid.path} has no filled cell for these people and days")
    survey.notes += [f"{name} is new" for k, name in enumerate(axes.staff.names) if k not in met]
    survey.notes.insert(0, f"{plural(len(cells), 'filled cell')} of {plural(len(met), 'row')}")
    tell(survey)
    return cells
