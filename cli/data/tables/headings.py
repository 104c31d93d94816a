"""What the headings of a table's columns say that they hold."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ....modeling.labels.days import DAY_WORDS, WEEK_WORDS
from ....modeling.labels.names import folded
from ..csv import Record
from ..layout.words import ASIDE, GROUP, WEEK

_PRICE = r"(price|cost|penalty|weight)"
_PEOPLE = r"(staff|people|nurses|workers|employees)"
_ROLES = {
    "day": rf"{DAY_WORDS}|{WEEK_WORDS}|day ?(of (the )?week|name|no\.?|number)|week ?days?|when",
    "shift": r"shifts?( ?(type|name|code|id))?|duty|value|wish(es)?|requests?|preferences?",
    "least": rf"(min(imum)?\.?|at least|least)( ?({_PEOPLE}|required|count))?",
    "most": rf"(max(imum)?\.?|at most|most)( ?({_PEOPLE}|count))?",
    "under": rf"({_PRICE} )?(for |of )?(under|too few)( ?cover)?( {_PRICE})?",
    "over": rf"({_PRICE} )?(for |of )?(over|too many)( ?cover)?( {_PRICE})?",
    "price": _PRICE,
    "number": rf"({_PEOPLE} ?)?(wanted|needed|need|required|requirement|demand|number|(head)?count)"
    rf"( ?(of )?({_PEOPLE}|count|total))?|total (wanted|needed|required)|people",
    "who": rf"who|(staff|nurse|employee|person|worker)?( ?(name|id))?|{GROUP.pattern}",
    "aside": rf"{ASIDE.pattern}|(.*\W)?totals?(\W.*)?|reasons?|why|description",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}


def role_of(heading: str) -> str:
    """One of the keys above, or "" for any other heading."""
    plain = folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading[:100])).rstrip(":")  # as in minStaff
    return next((role for role, words in _PATTERNS.items() if plain and words.fullmatch(plain)), "")


def day_label(header: Record, row: Record, columns: Sequence[int]) -> str:
    """What these columns say together, such as a weekday and a date. 2 under Week is week 2."""
    cells = [(header.cells[k], row.cells[k]) for k in columns if row.cells[k]]
    words = (f"week {c}" if WEEK.fullmatch(above) and c.isdigit() else c for above, c in cells)
    return " ".join(dict.fromkeys(words))
