"""Checkers in the styles that people write. Each is compared with what it derives."""

import itertools
import math
from collections import Counter, defaultdict, deque
from enum import IntEnum
from itertools import accumulate, groupby, pairwise

import numpy as np

OFF, DAY, NIGHT = range(3)
HOURS = [0, 8, 10]
QUOTA = {DAY: 2, NIGHT: 1}
BANNED = {(NIGHT, DAY), (DAY, DAY)}
NEXT = [[0, 1, 0], [2, 1, 0], [2, 2, 1]]


class Shift(IntEnum):
    REST = 0
    EARLY = 1
    LATE = 2


class Grade(IntEnum):
    LOW = 1
    HIGH = 2


def is_allowed(nights, x):
    run = total = 0
    for shift in x:
        if shift == NIGHT:
            run, total = run + 1, total + 1
        elif shift == DAY and run > 0:
            return False
        else:
            run = 0
        if run > 3:
            return False
    return total == nights


def short_runs(x: list[int], most: int) -> bool:
    """No more than `most` days of "work" in a row."""
    run = 0
    for shift in x:
        run = run + 1 if shift != OFF else 0
        if run > most:
            return False
    return True


def longest_run(x):
    best = run = 0
    for v in x:
        if v:
            run += 1
            if run > best:
                best = run
        else:
            run = 0
    return best


def increasing(x):
    return all(a <= b for a, b in zip(x, x[1:], strict=False))


def no_banned_pair(x):
    return not any(pair in BANNED for pair in pairwise(x))


def by_index(x):
    for i in range(1, len(x)):  # noqa: SIM110
        if x[i - 1] == NIGHT and x[i] == DAY:
            return False
    return True


def wraps_at_zero(x):
    return all(x[i] != x[i - 1] for i in range(len(x)))


def wraps_by_two(x):
    return sum(x[i] > x[i - 2] for i in range(len(x)))


def around(x):
    n = len(x)
    return all(x[i] <= x[(i + 1) % n] + 1 for i in range(n))


def past_the_end(x):
    return all(x[i + 2] == OFF for i in range(len(x)) if x[i] == NIGHT)


def peaks(x):
    return sum(1 for i in range(1, len(x) - 1) if x[i - 1] < x[i] > x[i + 1])


def isolated(x):
    for i, v in enumerate(x):
        if v and (i == 0 or not x[i - 1]) and (i + 1 == len(x) or not x[i + 1]):
            return False
    return True


def sliding_sum(x, width, most):
    return all(sum(x[i : i + width]) <= most for i in range(len(x) - width + 1))


def rest_in_three(x):
    return all(OFF in x[i : i + 3] for i in range(len(x) - 2))


def short_last_slice(x):
    return all(x[i : i + 3].count(NIGHT) < 2 and OFF in x[i : i + 3] for i in range(len(x)))


def weeks(x):
    return all(sum(x[i : i + 3]) <= 3 for i in range(0, len(x), 3))


def blocks(x, size):
    return all(max(x[i : i + size]) > 0 for i in range(0, len(x), size))


def spread(x, width):
    for i in range(len(x) - width + 1):
        part = x[i : i + width]
        if max(part) - min(part) > 1:
            return False
    return True


def trailing(x, width):
    return all(sum(x[max(0, i - width + 1) : i + 1]) < 4 for i in range(len(x)))


def no_pattern(x):
    return not any(x[i : i + 2] == [1, 2] for i in range(len(x)))


def none_first(x):
    previous, changes = None, 0
    for v in x:
        if previous is not None and v != previous:
            changes += 1
        previous = v
    return changes


def raises_on_none(x):
    last = None
    for v in x:
        if v == 2 and last < 1:
            return False
        last = v
    return True


def named_states(x):
    state, turns = "level", 0
    for a, b in itertools.pairwise(x):
        if a < b:
            turns += state == "down"
            state = "up"
        elif a > b:
            turns += state == "up"
            state = "down"
    return turns


def tallies(x):
    counts = [0] * 3
    for v in x:
        counts[v] += 1
    return max(counts) - min(counts) <= 1


def quotas(x, most):
    counts = [0] * len(most)
    for v in x:
        counts[v] += 1
    return all(c <= m for c, m in zip(counts, most, strict=False))


def counter(x):
    times = Counter(x)
    return all(times[shift] <= most for shift, most in QUOTA.items())


def most_frequent(x):
    times = defaultdict(int)
    for v in x:
        times[v] += 1
    return max(times.values(), default=0)


def moving_stock(x):
    stock = Counter()
    for a, b in pairwise(x):
        stock[a] -= 1
        stock[b] += 2
    return len(stock) + stock[1]


def all_different(x):
    seen = set()
    for v in x:
        if v in seen:
            return False
        seen.add(v)
    return True


def values_used(x):
    return len(set(x))


def gaps(x, gap):
    last = {}
    for i, v in enumerate(x):
        if v in last and i - last[v] < gap:
            return False
        last[v] = i
    return True


def since_infinity(x):
    last = -math.inf
    for i, v in enumerate(x):
        if v == NIGHT:
            if i - last < 3:
                return False
            last = i
    return True


def runs(x):
    return all(2 <= len(list(run)) <= 3 for shift, run in groupby(x) if shift != OFF)


def runs_by_key(x):
    lengths = [sum(1 for _ in run) for busy, run in groupby(x, key=lambda v: v > 0) if busy]
    return max(lengths, default=0)


def number_of_runs(x):
    return len([value for value, _ in groupby(x)])


def several_rules(x):
    return x.count(NIGHT) <= 2 and sum(x) >= 2 and all(a != b for a, b in pairwise(x))


def either_rule(x):
    return all(v > 0 for v in x) or any(a + b == 0 for a, b in pairwise(x))


def first_night(x):
    for i, v in enumerate(x, 1):
        if v == NIGHT:
            return i
    return 0


def until_off(x):
    total = 0
    for v in x:
        if v == OFF:
            break
        if v < 0:
            continue
        total += v
    else:
        return total > 3
    return total == 2


def lex_less(x, y):
    for a, b in zip(x, y, strict=False):
        if a != b:
            return a < b
    return len(x) < len(y)


def in_turn(x, y):
    balance = 0
    for a in x:
        balance += a
    for b in y:
        balance -= b
        if balance < 0:
            return False
    return True


def above_the_mean(x):
    mean = sum(x) // len(x)
    return sum(v > mean for v in x)


def first_is_best(x):
    if not x:
        return True
    best = x[0]
    for v in x[1:]:
        best = max(best, v)
    return best == x[-1]


def width_of_values(x):
    return max(x) - min(x)


def hours(x, most):
    return sum(HOURS[v] for v in x) <= 8 * most


def weighted(x, weights):
    return sum(v * w for v, w in zip(x, weights, strict=False))


def by_table(x):
    state = 0
    for v in x:
        state = NEXT[state][v]
    return state != 2


def table_given(x, allowed):
    return all(allowed[a][b] for a, b in pairwise(x))


def among(x, values):
    return sum(v in values for v in x)


def swapping(x):
    a, b = 0, 1
    for v in x:
        if v:
            a, b = b, a + v
    return a


def with_enum(x: list[Shift]) -> bool:
    return not any(a is Shift.LATE and b == Shift.EARLY for a, b in pairwise(x))


def with_enum_from_one(x: list[Grade]):
    return x.count(Grade.HIGH) < 2


def with_helper(x):
    def is_work(shift):
        return shift in (DAY, NIGHT)

    return sum(map(is_work, x[::2])) <= 1


def with_sentinel(x):
    run = 0
    for v in x + [OFF]:
        if v == OFF and run == 1:
            return False
        run = 0 if v == OFF else run + 1
    return True


def never_overdrawn(x):
    return min(accumulate(v - 1 for v in x), default=0) >= 0


def differences(x):
    steps = [b - a for a, b in pairwise(x)]
    return all(p * q <= 0 for p, q in pairwise(steps))


def nested(x):
    for i in range(len(x)):
        for j in range(i + 1, min(i + 3, len(x))):
            if x[i] == x[j]:
                return False
    return True


def palindrome(x):
    return x == x[::-1]


def first_days(x, days):
    return sum(x[i] for i in range(days)) >= sum(x[days:])


def recent(x):
    last = []
    for v in x:
        last.append(v)
        if len(last) > 2:
            last.pop(0)
        if sum(last) > 3:
            return False
    return True


def matching(x):
    level = 0
    for v in x:
        match v:
            case 0:
                level = 0
            case 1 | 2:
                level += v
            case _:
                raise ValueError(v)
        assert level < 4
    return True


def dividing(x):
    return any(6 // v == 3 for v in x)


def weekends(x, start):
    return sum(v != OFF for day, v in enumerate(x, start) if day % 3 == 2)


def remaining(x, quota):
    left = list(quota)
    for v in x:
        left[v] -= 1
        if left[v] < 0:
            return False
    return sum(left) < 6


def above_the_first(x):
    if x == []:
        return False
    first, *rest = x
    return all(v >= first for v in rest)


def first_odd(x):
    return next((i for i, v in enumerate(x) if divmod(v, 2)[1]), -1)


def listed_runs(x):
    found = [(shift, len(list(run))) for shift, run in groupby(x)]
    return all(length <= 2 for shift, length in found if shift)


def keywords_as_names(x, start):
    counter = match = 0
    for on, at in enumerate(x):
        counter, match = counter + at, max(match, on * at)
    return counter - match >= start


def nonogram(x, clues):
    return [len(list(run)) for filled, run in groupby(x) if filled] == clues


def spending(x, y):
    credit = 0
    for a in x:
        credit += a == 1
    for b in y:
        credit -= b
    return credit >= 0


def count_of_each(x, most, k):
    return all(x.count(v) <= most[v] for v in range(k))


def between_quotas(x, least, most):
    for v, top in enumerate(most):
        if not least[v] - 1 <= sum(1 for shift in x if shift == v) <= top:
            return False
    return True


def quotas_by_items(x, most):
    return all(times <= most[shift] for shift, times in Counter(x).items())


def first_quota_met(x, most, k):
    """Here it does matter whether the loop returns before it raises."""
    return any(x.count(v) == most[v] for v in range(k))


def values_missing(x, k):
    return sum(v not in x for v in range(k))


def counted_in_a_part(x, k):
    return all(x[1:].count(v) <= 1 for v in range(k))


def by_week_number(x, most):
    worked = 0
    for week in range(len(x) // 3):
        if x[3 * week + 1] != OFF or x[3 * week + 2] != OFF:
            worked += week
    return worked <= most


def by_pair_number(x, k):
    return sum(x[2 * i] < x[2 * i + 1] for i in range(1, k))


def nights_of_each_week(x):
    return all(x[3 * w : 3 * w + 3].count(NIGHT) <= 1 for w in range(len(x) // 3))


def contract(x, most, longest):
    for before, after in zip(x, x[1:], strict=False):
        if (before, after) == (NIGHT, DAY):
            return False
    for shift in range(1, len(most)):
        if x.count(shift) > most[shift]:
            return False
    run = 0
    for shift in x:
        run = run + 1 if shift != OFF else 0
        if run > longest:
            return False
    return sum(x[3 * w + 1] != OFF or x[3 * w + 2] != OFF for w in range(len(x) // 3)) <= 1


def keys_with_no_count(x):
    balance = Counter()
    for shift in x:
        balance[shift % 2] += 1 if shift else -1
    return len(balance)


def inflexion(ninf, x):
    """Slide 11 of Beldiceanu, Carlsson and Petit's talk, in Python."""
    n, i, c = len(x), 0, 0
    while i < n - 1 and x[i] == x[i + 1]:
        i += 1
    if i < n - 1:
        less = x[i] < x[i + 1]
    while i < n - 1:
        if less:
            if x[i] > x[i + 1]:
                c, less = c + 1, False
        elif x[i] < x[i + 1]:
            c, less = c + 1, True
        i += 1
    return ninf == c


def run_by_run(x, most):
    i = 0
    while i < len(x):
        j = i
        while j < len(x) and x[j] == x[i]:
            j += 1
        if x[i] != OFF and not 2 <= j - i <= most:
            return False
        i = j
    return True


def run_by_length(x):
    i = longest = 0
    while i < len(x):
        length = 1
        while i + length < len(x) and x[i + length] == x[i]:
            length += 1
        longest = max(longest, length)
        i += length
    return longest


def rest_after_nights(x):
    i = 0
    while i < len(x):
        if x[i] != NIGHT:
            i += 1
            continue
        while i < len(x) and x[i] == NIGHT:
            i += 1
        if i + 1 < len(x) and (x[i] != OFF or x[i + 1] != OFF):
            return False
        i += 2
    return True


def jumping(x):
    i = 0
    while i < len(x) - 1:
        i += 2 if x[i] == 1 else 1
    return i == len(x) - 1


def until_the_end_raises(x):
    i = 0
    while True:
        if x[i] == NIGHT:
            return i
        i += 1


def while_in_a_for(x):
    for i in range(len(x)):
        j = i
        while j < len(x) and x[j] == DAY:
            j += 1
        if j - i > 2:
            return False
    return True


def trailing_work(x):
    worked = 0
    for shift in reversed(x):
        if shift == OFF:
            return worked
        worked += 1
    return -worked


def trailing_by_while(x):
    i = len(x) - 1
    while i >= 0 and x[i] == OFF:
        i -= 1
    return len(x) - 1 - i <= 2


def check_digit(x):
    return sum(v * (1 + k % 2) for k, v in enumerate(reversed(x))) % 3 == 0


def both_ways(x, most):
    return short_runs(x, most) and trailing_work(x) < 2 and increasing(x[::-1][:2])


def runs_backwards(x, most):
    return short_runs(x[::-1], most)


def running_window(x, width, most):
    total = sum(x[:width])
    if total > most:
        return False
    for i in range(width, len(x)):
        total += x[i] - x[i - width]
        if total > most:
            return False
    return True


def best_window(x, width):
    total = 0
    for i in range(width):
        total += x[i]
    best = total
    for i in range(len(x) - width):
        total += x[i + width] - x[i]
        best = max(best, total)
    return best


def running_in_one_loop(x, width, most):
    total = 0
    for i, v in enumerate(x):
        total += v
        if i >= width:
            total -= x[i - width]
        if total > most:
            return False
    return True


def window_in_a_deque(x):
    last = deque(maxlen=3)
    for v in x:
        last.append(v)
        if sum(last) > 4:
            return False
    return True


def is_sorted(x):
    return x == sorted(x) or x == sorted(set(x), reverse=True)


def median(x):
    return sorted(x)[len(x) // 2]


def appended_runs(x):
    runs, run = [], 0
    for shift in x:
        if shift != OFF:
            run += 1
        elif run:
            runs.append(run)
            run = 0
    if run:
        runs.append(run)
    return not runs or (max(runs) <= 3 and runs[0] <= runs[-1] and len(runs) < 3)


def gaps_between_nights(x):
    nights = [i for i, shift in enumerate(x) if shift == NIGHT]
    return all(b - a > 1 for a, b in zip(nights, nights[1:], strict=False))


def measured_run(x):
    run = []
    for shift in x:
        run.append(shift)
        if shift == OFF:
            if len(run) == 2:
                return False
            run = []
    return True


def with_reasons(x):
    faults = []
    for i, shift in enumerate(x):
        if shift == NIGHT and i % 3 == 0:
            faults.append(f"a night on day {i}")
    return len(faults) == 0, faults


def ratios(x):
    return 0.2 < x.count(NIGHT) / len(x) <= 0.6 and sum(x) >= 0.4 * len(x)


def by_sets(x, allowed):
    return set(x) <= {0, 1} or (set(x) - allowed == {2} and set(x).isdisjoint([0]))


def in_numpy(x):
    row = np.asarray(x)
    return bool(np.all(np.abs(np.diff(row)) <= 1) and (row[row > 0] == 2).sum() < 3)


def caught(x):
    try:
        return x[x.index(NIGHT) + 1 > 1] == DAY
    except ValueError:
        return True


def soft_rules(x, last_shift, last_run, work_run, off_run, weekends_so_far):  # noqa: C901
    """A nurse's penalties, as the second nurse rostering competition has them."""
    penalty, weekends, saturday = 0, weekends_so_far, False
    for i, shift in enumerate(x):
        if shift == last_shift:
            last_run += 1
        else:
            if last_shift != OFF:
                penalty += 15 * max(0, 2 - last_run)
            last_shift, last_run = shift, 1
        if shift != OFF and last_run > 3:
            penalty += 15
        if shift != OFF:
            if 0 < off_run < 2:
                penalty += 30 * (2 - off_run)
            work_run, off_run = work_run + 1, 0
            if work_run > 5:
                penalty += 30
        else:
            if 0 < work_run < 3:
                penalty += 30 * (3 - work_run)
            work_run, off_run = 0, off_run + 1
            if off_run > 3:
                penalty += 30
        if i % 7 == 5:
            saturday = shift != OFF
        elif i % 7 == 6:
            if saturday or shift != OFF:
                weekends += 1
            if saturday != (shift != OFF):
                penalty += 30
    return penalty + 30 * max(0, weekends - 2)
