"""What the words round a table suggest: names, totals, days, times or weeks."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from string import ascii_lowercase, ascii_uppercase

from ....modeling.labels.days import DAY_WORDS, WEEK_WORDS, first_of_run, month_of


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


_ALPHABETS = f"{ascii_lowercase} {ascii_uppercase}"
_MONTH = (
    r"(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    r"|oct(ober)?|(nov|dec)(ember)?)\.?"
)
_NUMBER = r"[0-9]{1,2}(st|nd|rd|th|\.)?"

NAME = _words(
    r"#|(.*[\W_])?(names?|id|no|nr|number|index|row|nurses?|staff|employee|person|worker|who|sequence)\.?"
)
ASIDE = _words(r"(total|sum|count|hour|remark|note|comment)s?(\W.*)?")
TOTALS = _words(r"(grand )?(totals?|sum):?")
TALLY = _words(
    r"\b((sub)?totals?|count|headcount|cover(age)?|required|needed|demand|short(fall)?|on duty"
    r"|staffing|difference)\b"
)
GROUP = _words(
    r"(.*[\W_])?(skills?|roles?|groups?|teams?|grades?|bands?|qualifications?|category|contract"
    r"|position|job|title|rank|level|department|unit|ward)"
)
YES, NO = _words(r"x|y|yes|true|1|✓|✔"), _words(r"n|no|false|0|-|")
KEY = _words(r"(keys?|legend|codes|abbreviations):?")
SECTION = re.compile(
    r".* (team|staff|shifts?|ward|unit)|[A-Z -]* (TEAM|STAFF)|[A-Z]{2,4}s"
    r"|(?i:(.* )?(nurses|assistants|doctors|seniors|juniors|students|trainees|managers))"
)
_NOTE = _words(
    r"(notes?|n\.?b\.?:? \w+ \w+|printed|prepared|approved|signed|updated|last updated|revised"
    r"|version|page [0-9]+|please)\b.*|[*†].*|.*(:|=.+)|(\S+ ){3,}\S*[^\W\d]{3}[.!?]"
)
DAY = _words(DAY_WORDS)
WEEK = _words(WEEK_WORDS)
PERIOD = _words(rf"{WEEK_WORDS}(\W*[0-9].*|\W+\w.*)|{_MONTH} [0-9]{{4}}")
TIME = _words(r"[0-9]{1,2}(:[0-9]{2}|h|\s?[ap]m).*")
DATE = _words(
    r"([^\W\d]{2,10}\.?,? )?"  # a weekday
    r"([0-9]{1,4}([-./])[0-9]{1,2}\3[0-9]{1,4}([ T][0-9:]+Z?)?"
    r"|[0-9]{1,2}(/[0-9]{1,2}|\.[0-9]{1,2}\.)"
    rf"|({_NUMBER}[- ]?{_MONTH}|{_MONTH}[- ]{_NUMBER})(,?[- ][0-9]{{2,4}})?)|{DAY_WORDS}\W*[0-9]+"
)


def is_word(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def is_note(cell: str) -> bool:
    """Whether it reads as a remark. What stands in brackets may be a remark on a name."""
    text = " ".join(re.sub(r"(?<=.)\(.*\)", "", cell[:500]).split())
    return bool(_NOTE.fullmatch(text)) and text[0] != "="


def is_period(cell: str) -> bool:
    """A week or a month. Beware that April may be a person."""
    month = re.fullmatch(r"([^\W\d]+\.?)([ -][0-9]{2,4})?", cell)
    return bool(PERIOD.fullmatch(cell) or month and month_of(month[1]))


def are_consecutive(cells: Sequence[str]) -> bool:
    if not all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in cells):
        return False
    return all(b == a + 1 for a, b in pairwise(map(int, cells)))


def counts_up(cells: Sequence[str], least: int) -> bool:
    """Whether the cells number something: from 0 or 1, or for longer from anywhere."""
    return len(cells) >= least and are_consecutive(cells) and (int(cells[0]) <= 1 or len(cells) > 4)


def days_among(cells: Sequence[str]) -> set[int]:
    """Which cells are days: dates, and weekdays that follow one another."""
    days = {k for k, cell in enumerate(cells) if len(cell) < 50 and DATE.fullmatch(cell)}
    for k, pair in enumerate(pairwise(cells)):
        # Two short words may be initials, so it takes a third to make them days.
        run = pair if min(map(len, pair)) > 2 else cells[k : k + 3]
        if (run is pair or len(run) == 3) and _are_weekdays(run):
            days.update(range(k, k + len(run)))
    return days


def series_among(cells: Sequence[str]) -> set[int]:
    """Which cells are days, or letters in the order of the alphabet."""
    found = days_among(cells)
    for k in range(len(cells) - 2):
        run = cells[k : k + 3]
        if all(len(cell) == 1 for cell in run) and "".join(run) in _ALPHABETS:
            found.update(range(k, k + 3))
    return found


def positions_among(labels: Sequence[str]) -> set[int]:
    """Which headings are one of a series: a day, a time, a letter or something numbered."""
    return series_among(labels) | {k for k, one in enumerate(labels) if any(map(str.isdigit, one))}


def _are_weekdays(run: Sequence[str]) -> bool:
    return len({cell[:1].isupper() for cell in run}) == 1 and first_of_run(run) is not None
