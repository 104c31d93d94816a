"""Checkers in the constructs of public code, rewritten in other words and with smaller limits.

They are the distinct functions that judge or score one sequence among the results of a dozen code
searches: for rosters, DNA, tags, passwords, puzzles, and sorted, mountain and binary sequences.
None was left out for what it uses. `derive` was built with these in view.
"""
# ruff: noqa: B007, B905, C419, E712, E721, RET505, RET507, SIM102, SIM103, SIM108, SIM109, SIM110, SIM114, SIM210, SIM211, UP031

import itertools
import math
import re
from typing import Annotated

import numpy as np
from found import collecting

SAMPLE = {}
found = collecting(SAMPLE)
TAGS = ["O", "B-PER", "I-PER", "I-LOC", "X"]
BITS = (0, 1)


class Ward:
    FREE, EARLY, LATE, NIGHT = range(4)
    EARLY_HOURS, LATE_HOURS, NIGHT_HOURS = 8, 8, 10
    MOST_DAYS = MOST_NIGHTS = 2


# Rosters


@found(BITS, longest=[0, 2])
def hours_in_a_row(plan, longest):
    streak = 0
    for h in range(len(plan)):
        if plan[h] == 1:
            streak += 1
            if streak > longest:
                return False
        else:
            streak = 0
    return True


@found(BITS, longest=[1, 3])
def time_on_site(plan, longest):
    first = len(plan)
    last = 0
    for h in range(len(plan)):
        if plan[h] == 1:
            first = min(first, h)
            last = max(last, h)
    span = last - first + 1
    return span <= longest


@found(BITS, least=[1], most=[3])
def hours_between(plan, least, most):
    hours = sum(plan)
    if hours < least:
        return False
    if hours > most:
        return False
    return True


@found(BITS)
def short_breaks(plan):
    began = False
    idle = 0
    for h in range(len(plan)):
        if plan[h] == 1:
            if idle > 1 and began:
                return False
            idle = 0
            began = True
        else:
            idle += 1
    return True


@found(range(4), np.array)
def paid_hours(row):
    return (
        np.count_nonzero(row == 1) * Ward.EARLY_HOURS
        + np.count_nonzero(row == 2) * Ward.LATE_HOURS
        + np.count_nonzero(row == 3) * Ward.NIGHT_HOURS
    )


@found()
def overworked(row):
    days = 0
    for shift in row:
        days += 1
        if shift == Ward.FREE:
            days = 0
        if days > Ward.MOST_DAYS:
            return 1
    return 0


@found((0, 3))
def long_nights(row):
    nights = 0
    faults = 0
    for shift in row:
        if shift == Ward.NIGHT:
            nights += 1
        else:
            nights = 0
        if nights > Ward.MOST_NIGHTS:
            faults += 1
            nights = 0
    return faults


@found((0, 1, 3))
def early_after_night(row):
    faults = 0
    before = row[0]
    for shift in row[1:]:
        if before == Ward.NIGHT and shift == Ward.EARLY:
            faults += 1
        before = shift
    return faults


@found(refused="dict")
def people_with_long_runs(people):
    names = set()
    for person in people:
        worked = 0
        for shift in person["shifts"]:
            worked = 0 if shift == Ward.FREE else worked + 1
            if worked == 5:
                names.add(person["name"])
    return names


@found(refused="dict")
def courses_get_their_hours(sessions, courses):
    for course in courses:
        hours = 0
        for session in sessions:
            if session["course"] == course["course"]:
                hours += session["hours"]
        if hours < course["needed"]:
            return False
    return True


@found(refused="table")
def each_question_twice(days):
    asked = {question: 0 for question in range(3)}  # noqa: C420
    for day in days:
        asked[day[0]] += 1
        asked[day[1]] += 1
    return all(times == 2 for times in asked.values())


@found(refused="remove")
def uses_each_task_once(plan, tasks):
    left = list(tasks)
    for task in plan:
        if task not in left:
            return False
        left.remove(task)
    return all(p != q for p, q in itertools.combinations(plan, 2))


# DNA and proteins

RESIDUES = set("ACDEFG")
STOPS = {"TAA", "TAG", "TGA"}
SHORTEST, LONGEST = 1, 3


@found("ACZ")
def is_peptide(chain: str) -> bool:
    return SHORTEST <= len(chain) <= LONGEST and all(one in RESIDUES for one in chain)


@found("ATG")
def is_coding(strand):
    return strand.startswith("AT") and strand[-3:] in STOPS


class Strand:
    @staticmethod
    @found("ACn")
    def has_only_bases(letters):
        for letter in letters:
            if letter != "A" and letter != "C" and letter != "G" and letter != "T":
                return False
        return True


@found("aCn")
def counts_add_up(strand):
    big = strand.upper()
    known = big.count("A") + big.count("T") + big.count("C") + big.count("G")
    if len(big) == known:
        return True
    else:
        return False


@found("GAn", refused="returns a float")
def share_of_gc(strand):
    strong = 0
    for base in strand:
        if base in "GCgc":
            strong += 1
    return strong / len(strand)


@found("AC", refused="not a constant")
def no_repeat_by_pattern(strand, longest):
    runs = "A{%d,}|C{%d,}|G{%d,}|T{%d,}" % tuple([1 + longest] * 4)
    return False if re.search(runs, strand) else True


@found("AC", longest=[1, 2])
def no_repeat_by_parts(strand, longest):
    banned = ["A" * (1 + longest), "C" * (1 + longest), "G" * (1 + longest), "T" * (1 + longest)]
    for part in banned:
        if part in "".join(strand):
            return False
    return True


def is_balanced(strand, share):
    return (1 - share) <= float(strand.count("C") + strand.count("G")) / float(len(strand)) <= share


@found("AC", longest=[2])
def can_be_made(strand, longest=4, share=0.6):
    if not no_repeat_by_parts(strand, longest):
        return False
    if not is_balanced(strand, share):
        return False
    return True


@found("AG", refused="is a float")
def gc_between(strand, low: float, high: float):
    """The original has no annotations, and says in its text that the bounds are fractions."""
    strong = strand.count("G") + strand.count("C")
    return low <= strong / len(strand) <= high


@found("AGC", longest=[1, 2])
def short_gc_runs(strand, longest):
    run = 0
    for base in strand:
        if base in "GC":
            run += 1
            if run > longest:
                return False
        else:
            run = 0
    return True


class Syllables:
    def __init__(self):
        self.banned = ["kk", "ak"]

    def allows(self, word):
        if not self.banned:
            return True
        for part in self.banned:
            if part in word:
                return False
        return True


found("akt")(Syllables().allows)

# Tags


@found(TAGS, values=TAGS, refused="cannot be set")
def mends_its_tags(tags):
    for k, tag in enumerate(tags):
        if tag == "O":
            continue
        parts = tag.split("-")
        if len(parts) != 2 or parts[0] not in ["I", "B"]:
            return False
        if parts[0] == "B":
            continue
        elif k == 0 or tags[k - 1] == "O":
            tags[k] = "B" + tag[1:]
    return True


@found(TAGS, values=TAGS)
def uses_the_scheme(tags):
    for tag in tags:
        if tag == "O":
            continue
        elif len(tag) > 2 and tag[:2] in ("B-", "I-"):
            continue
        else:
            return False
    return True


@found(TAGS, values=TAGS)
def is_well_tagged(tags, scheme="IOB2"):
    for k, tag in enumerate(tags):
        if tag == "O":
            continue
        parts = tag.split("-")
        if len(parts) != 2 or parts[0] not in ["B", "I"]:
            return False
        place, kind = parts
        if scheme == "IOB2" and place == "I" and (k == 0 or tags[k - 1][2:] != kind):
            return False
    return True


# Mountains


@found()
def is_mountain(heights):
    size = len(heights)
    at = 0
    while at + 1 < size and heights[at] < heights[at + 1]:
        at += 1
    if at == 0 or at == size - 1:
        return False
    while at + 1 < size and heights[at] > heights[at + 1]:
        at += 1
    return at == (size - 1)


@found()
def is_mountain_nested(heights):
    if len(heights) >= 3:
        at = 1
        while at < len(heights) - 1 and heights[at] > heights[at - 1]:
            at += 1
        if at == 1:
            return False
        while at < len(heights) and heights[at] < heights[at - 1]:
            at += 1
        if at == len(heights):
            return True
    return False


@found()
def is_mountain_to_the_end(heights):
    at, end = 0, len(heights) - 1
    while at < end and heights[at] < heights[at + 1]:
        at += 1
    if at in [0, end]:
        return False
    while at < end and heights[at] > heights[at + 1]:
        at += 1
    return at == end


@found()
def is_mountain_from_both_sides(heights):
    left = 0
    while left + 1 < len(heights) and heights[left] < heights[left + 1]:
        left += 1
    right = len(heights) - 1
    while right - 1 >= 0 and heights[right - 1] > heights[right]:
        right -= 1
    return 0 < left == right < len(heights) - 1


@found()
def widest_mountain(heights: list[int]) -> int:
    if len(heights) < 3:
        return 0
    widest = up = down = 0
    for k in range(1, len(heights)):
        before, here = heights[k - 1], heights[k]
        if here > before:
            if down > 0:
                widest = max(widest, up + down + 1)
                up = down = 0
            up += 1
        elif here < before and up > 0:
            down += 1
        else:
            if up > 0 and down > 0:
                widest = max(widest, up + down + 1)
            up = down = 0
    return widest


# Passwords

KEYS = "aZ7 "


@found(KEYS)
def is_varied(secret):
    if (
        type(secret) == str
        and len(secret) > 2
        and sum(key.isdigit() for key in secret) >= 1
        and sum(key.isupper() for key in secret) >= 1
        and secret.isalnum()
        and len(set(secret)) == len(secret)
    ):
        return True
    else:
        return False


@found(KEYS)
def has_each_class(secret):
    is_long = big = small = digit = False
    if len(secret) >= 3:
        is_long = True
        for key in secret:
            if key.isupper():
                big = True
            if key.islower():
                small = True
            if key.isdigit():
                digit = True
    if is_long and big and small and digit:
        fine = True
    else:
        fine = False
    return fine


def has_a_capital(secret):
    return secret != secret.lower()


def has_a_sign(secret):
    for key in secret:
        if not key.isalnum():
            return True
    return False


def has_no_repeat(secret):
    for p in range(len(secret)):
        for q in range(p + 1, len(secret)):
            if secret[p] == secret[q]:
                return False
    return True


@found("aZ! ")
def says_what_it_lacks(secret):
    fine = True
    if not has_a_capital(secret):
        fine = False
        print("no capital")
    if not has_a_sign(secret):
        fine = False
        print("no sign")
    if not has_no_repeat(secret):
        fine = False
        print("a repeat")
    return fine


@found(KEYS)
def is_guarded(secret: str) -> bool:
    if not isinstance(secret, str) or not secret.strip():
        return False
    if len(secret) < 2:
        return False
    if not any(key.isupper() for key in secret):
        return False
    return True


@found(KEYS)
def lacks_nothing(secret: str) -> bool:
    if (
        (len(secret) < 3)
        or (not any(key.isdigit() for key in secret))
        or (not any(key.islower() for key in secret))
    ):
        return False
    else:
        return True


@found(KEYS)
def has_no_blank(secret):
    if len(secret) < 2 or any(key.isspace() for key in secret):
        print("Too short, or with a blank.")
        return False
    return True


@found(KEYS)
def is_a_user_name(name):
    if not re.fullmatch(r"\S{2,4}", name):
        print("Use 2 to 4 characters.")
        return False
    return True


class Policy:
    def __init__(self, digits=1):
        self.digits = digits

    def needs_two_classes(self, secret, user=None):
        digit = bool(re.search(r"\d", secret))
        big = bool(re.search(r"[A-Z]", secret))
        if digit and big:
            return
        raise ValueError(self.message())

    def needs_digits(self, secret, user=None):
        if sum(key.isdigit() for key in secret) < self.digits:
            raise ValueError("too few digits", {"digits": self.digits})

    def message(self):
        return "a digit and a capital"


found(KEYS, user=[0])(Policy().needs_two_classes)
found(KEYS, user=[0])(Policy(2).needs_digits)


@found(KEYS)
def meets_each_rule(secret: str) -> bool:
    rules = [
        lambda secret: any(key.isupper() for key in secret),
        lambda secret: any(key.isdigit() for key in secret),
        lambda secret: len(secret) >= 3,
    ]
    return all(rule(secret) for rule in rules)


@found("a(]_")
def passes_it_on(secret: str):
    if not re.search(r"[()[\]{}|\\`~!@#$%^&*\-+=;:'\",<>./?]+", secret):
        raise ValueError("no symbol")
    return secret


# Order


@found()
def rises(levels: list) -> bool:
    return all(p < q for p, q in zip(levels, levels[1:]))


@found(make=np.array)
def rises_in_numpy(levels: np.ndarray) -> np.bool_:
    return np.all(np.diff(levels) > 0)


@found()
def goes_one_way(levels):
    steps = np.diff(levels)
    return np.all(steps <= 0) or np.all(steps >= 0)


@found()
def goes_one_way_by_index(levels):
    return all(levels[k] <= levels[k + 1] for k in range(len(levels) - 1)) or all(
        levels[k] >= levels[k + 1] for k in range(len(levels) - 1)
    )


@found()
def keeps_its_first_way(levels: list):
    if len(levels) < 2:
        return True
    is_rising = levels[1] > levels[0]
    for k in range(2, len(levels)):
        if (levels[k] > levels[k - 1]) != is_rising:
            return False
    return True


@found((0, 1, 4, 5))
def has_small_steps(levels):
    if len(levels) < 2:
        return True
    steps = [levels[k + 1] - levels[k] for k in range(len(levels) - 1)]
    if not all(step > 0 for step in steps) and not all(step < 0 for step in steps):
        return False
    return all(1 <= abs(step) <= 3 for step in steps)


@found((0, 1, 4, 5))
def climbs_gently(levels):
    k = 1
    while k < len(levels):
        before = levels[k - 1]
        here = levels[k]
        print("from " + str(before) + " to " + str(here))
        if here <= before:
            print("wrong way")
            return False
        elif abs(before - here) > 3:
            return False
        else:
            k += 1
    return True


@found((0, 1, 4, 5))
def keeps_its_sign(levels: list[int]) -> bool:
    def sign(number: int):
        return math.copysign(1, number)

    first = sign(levels[1] - levels[0])
    return all(sign(q - p) == first and 1 <= abs(q - p) <= 3 for p, q in itertools.pairwise(levels))


@found((0, 1, 5), refused="inner loop")
def is_safe_but_for_one(levels: list[int]) -> bool:
    return any(
        rises([level for k, level in enumerate(levels) if k != dropped])
        for dropped in range(len(levels))
    )


@found(after=[[[1], [2], []]])
def follows_the_order(after, pages):
    for k in range(len(pages) - 1):
        if pages[k] in after[pages[k + 1]]:
            return False
    return True


# Puzzles and bits


def runs_of_ones(line: list[int]) -> list[int]:
    runs = []
    run = 0
    for cell in line:
        if cell == 1:
            run += 1
        else:
            if run:
                runs.append(run)
                run = 0
    if run:
        runs.append(run)
    return runs


@found((-1, 0, 1))
def is_known(line: list[int]) -> bool:
    return all(cell in (0, 1) for cell in line)


@found(BITS, clues=[[], [2, 1]])
def fits_its_clues(line: list[int], clues: list[int]) -> bool:
    return is_known(line) and runs_of_ones(line) == clues


@found("01")
def has_one_block(bits):
    size = len(bits)
    for k in range(1, size):
        if bits[k] == "1" and bits[k - 1] == "0":
            return False
    return True


@found("01")
def never_rises(bits: str) -> bool:
    return "01" not in bits


@found("01", refused="single character")
def cancels_out(bits):
    while "01" in bits:
        bits = bits.replace("01", "")
    return len(bits) == 0


@found("ALP")
def earns_the_award(record: str) -> bool:
    absent = late = 0
    was_late = False
    for day in record:
        if day == "L":
            if was_late:
                if late == 2:
                    return False
                else:
                    late += 1
            else:
                was_late = True
                late = 1
        else:
            was_late = False
            late = 0
            if day == "A":
                if absent == 1:
                    return False
                else:
                    absent += 1
    return True


@found("012x")
def is_binary(word: str) -> bool:
    for bit in word:
        try:
            if int(bit) not in [0, 1]:
                return False
        except ValueError:
            return False
    return True


@found("01x")
def checked_bits(word: Annotated[str, "bits"]) -> str:
    if not re.match(r"^[01]*$", word):
        raise ValueError("not binary")
    return word


@found()
def has_two_in_a_row(column: list) -> int:
    run = 0
    for cell in column:
        if cell == 1 or cell is True:
            run += 1
            if run >= 2:
                return 1
        elif cell == 0:
            run = 0
    return run
