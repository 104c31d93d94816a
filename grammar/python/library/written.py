"""The built-ins that loop, written in Python so that they are followed like any other code. The
text is parsed, and never run."""

from __future__ import annotations

import ast
import collections
import itertools
from typing import Any

from ..values import NOTHING, Foreign, Function

_BUILT_IN = """
def sum_of(items, start=0):
    total = start
    for item in items: total += item
    return total
def product_of(items, start=1):
    return reduced(lambda product, item: product * item, items, start)
def count_of(items, wanted):
    count = 0
    for item in items:
        if item == wanted: count += 1
    return count
def count_among(items, wanted):
    return sum(one_if(item == wanted) for item in items)
def length_of(items):
    count = 0
    for item in items: count += 1
    return count
def has_any(items):
    found = False
    for item in items: found = True
    return found
def index_of(items, wanted):
    for index, item in enumerate(items):
        if item == wanted: return index
    raise ValueError
def any_of(items):
    for item in items:
        if item: return True
    return False
def all_of(items):
    for item in items:
        if not item: return False
    return True
def holds(items, wanted):
    found = False
    for item in items:
        if item == wanted: found = True
    return found
def yields(items, wanted):
    return any(item == wanted for item in items)
def same(left, right):
    if len(left) != len(right): return False
    return all(left[k] == right[k] for k in range(len(right)))
def same_in_turn(items, other):
    matched = 0
    for item in items:
        if matched >= len(other) or item != other[matched]: return False
        matched += 1
    return matched == len(other)
def max_of(items, default=NOTHING):
    most = -float("inf")
    for item in items: most = max(most, item)
    return or_default(most, default)
def min_of(items, default=NOTHING):
    least = float("inf")
    for item in items: least = min(least, item)
    return or_default(least, default)
def extreme_of(items, function):
    if len(items) == 0: raise ValueError
    best = items[0]
    for item in items: best = function(best, item)
    return best
def best_of(items, beats, key, default=NOTHING):
    best, score = default, NOTHING
    for item in items:
        own = key(item)
        if score is NOTHING or beats(own, score): best, score = item, own
    if best is NOTHING: raise ValueError
    return best
def first_of(items, default):
    for item in items: return item
    for value in default: return value
    raise StopIteration
def reduced(function, items, initial=NOTHING):
    total = initial
    for item in items: total = item if total is NOTHING else function(total, item)
    if total is NOTHING: raise TypeError
    return total
def divided(a, b):
    return a // b, a % b
def with_sign(size, sign):
    return float(abs(size) if sign >= 0 else -abs(size))
def member_of(kind, value):
    for member in kind:
        if member.value == value: return member
    raise ValueError
def counter_of(items):
    times = Counter()
    for item in items: times[item] += 1
    return times
def in_order(pairs, relation):
    return all(relation(before, after) for before, after in pairs)
def ranked(times, rank):
    above = lambda value: sum(n for other, n in times.items() if other <= value) > rank
    return min((value for value in times if above(value)), default=0)
def ranked_apart(values, rank):
    above = lambda value: sum(other <= value for other in values) > rank
    return min((value for value in values if above(value)), default=0)
"""
_ITERATORS = """
def numbered(items, start):
    index = start
    for item in items:
        yield index, item
        index += 1
def neighbours(items):
    previous = NOTHING
    for item in items:
        if previous is not NOTHING: yield previous, item
        previous = item
def beside(items, others):
    for index, item in enumerate(items):
        if index >= len(others): return
        yield item, others[index]
def pairs_of(items, r):
    if r != 2: refuse("`combinations` is followed only for pairs", "Write nested loops.")
    return ((items[i], items[j]) for i in range(len(items)) for j in range(i + 1, len(items)))
def zipped_longest(left, right, fillvalue=None):
    at = lambda items, k: items[k] if k < len(items) else fillvalue
    return ((at(left, k), at(right, k)) for k in range(max(len(left), len(right))))
def mapped(function, items):
    return (function(item) for item in items)
def starred(function, rows):
    return (function(*row) for row in rows)
def filtered(function, items):
    return (item for item in items if (item if function is None else function(item)))
def taken_while(test, items):
    for item in items:
        if not test(item): return
        yield item
def dropped_while(test, items):
    started = False
    for item in items:
        started = started or not test(item)
        if started: yield item
def taken(items, count):
    given = 0
    for item in items:
        if given < count:
            given += 1
            yield item
def skipped(items, count):
    passed = 0
    for item in items:
        if passed < count: passed += 1
        else: yield item
def all_but_last(items):
    return (item for item, _ in neighbours(items))
def element_of(items, place):
    for index, item in enumerate(items):
        if index == place: return item
    raise IndexError
def last_of(items):
    last = NOTHING
    for item in items: last = item
    if last is NOTHING: raise IndexError
    return last
def running(items, func=None, initial=None):
    total = initial
    if total is not None: yield total
    for item in items:
        total = item if total is None else total + item if func is None else func(total, item)
        yield total
def totals(items):
    total = 0
    for item in items:
        total += item
        yield total
def groups(items, key=None):
    current, run = NOTHING, 0
    for item in items:
        value = item if key is None else key(item)
        if current is not NOTHING and value != current:
            lent = group(current, run, key)
            yield current, lent
            expire(lent)
            run = 0
        current, run = value, run + 1
    if current is not NOTHING:
        lent = group(current, run, key)
        yield current, lent
        expire(lent)
"""
_SETS = """
def set_of_all(items):
    seen = set()
    for item in items: seen.add(item)
    return seen
def set_issubset(items, others):
    return all(item in others for item in items)
def set_isdisjoint(items, others):
    return not any(item in others for item in members(items))
def set_difference(items, others):
    return set(item for item in members(items) if item not in others)
def set_intersection(items, others):
    return set(item for item in members(items) if item in others)
def set_union(items, others):
    return set(chain(members(items), members(others)))
def set_symmetric_difference(items, others):
    return (items - others) | (others - items)
"""
_STRINGS = """
def is_each(text, test):
    return all(test(character) for character in text) and bool(text)
def str_isascii(text):
    return all(character.isascii() for character in text)
def str_isprintable(text):
    return all(character.isprintable() for character in text)
def str_isupper(text):
    others = any(c.islower() or (c.istitle() and not c.isupper()) for c in text)
    return not others and any(c.isupper() for c in text)
def str_islower(text):
    return not any(c.istitle() for c in text) and any(c.islower() for c in text)
def str_index(text, part):
    place = text.find(part)
    if place < 0: raise ValueError
    return place
def str_rfind(text, part):
    last = -1
    for place in range(len(text) - len(part) + 1):
        if text[place : place + len(part)] == part: last = place
    return last
def str_partition(text, separator):
    if not separator: raise ValueError
    place = text.find(separator)
    if place < 0: return text, "", ""
    return text[:place], separator, text[place + len(text_of(separator)) :]
def split_once(text, separator):
    before, found, after = text.partition(separator)
    return [before, after] if found else [before]
def margins(text, characters):
    before, after, started = 0, 0, False
    for character in text:
        if not (character.isspace() if characters is None else character in characters):
            after, started = 0, True
        elif started: after += 1
        else: before += 1
    return before, after if started else before
def str_strip(text, characters=None):
    before, after = margins(text, characters)
    return text[before : len(text) - after]
def str_rstrip(text, characters=None):
    return text[: len(text) - margins(text, characters)[1]]
def str_lstrip(text, characters=None):
    strips = lambda c: c.isspace() if characters is None else c in characters
    return "".join(dropped_while(strips, text))
def first_place(text, wanted):
    for place, character in enumerate(text):
        if character == wanted: return place
    return -1
def has_part(text, part):
    return any(text[k : k + len(part)] == part for k in range(len(text) - len(part) + 1))
def starts_with(text, parts):
    return any(text[: len(part)] == part for part in parts)
def ends_with(text, parts):
    return any(len(part) == 0 or text[-len(part) :] == part for part in parts)
def flattened(text, change):
    return (new for character in text for new in text_of(change(character)))
def joined(separator, parts):
    started = False
    for part in parts:
        if separator and started: yield from text_of(separator)
        yield from text_of(part)
        started = True
def pieces(text, separator, piece):
    start, length = 0, 0
    for character in text:
        if character.isspace() if separator is None else character == separator:
            if length or separator is not None: yield piece(start, length)
            start, length = start + length + 1, 0
        else: length += 1
    if length or separator is not None: yield piece(start, length)
def is_read(text, step, accepts):
    state = 0
    for character in text: state = step(state, character)
    return accepts(state)
def occurrences(text, step, accepts):
    state, count = 0, 0
    for character in text:
        state = step(state, character)
        if accepts(state): state, count = 0, count + 1
    return count
def first_occurrence(text, step, accepts, width):
    state = 0
    for place, character in enumerate(text):
        state = step(state, character)
        if accepts(state): return place - width + 1
    return -1
"""
# `np_f` is NumPy's function f of an array, and `each_f` what its function f does to each element.
_NUMPY = """
def np_all(a): return all(a)
def np_any(a): return any(a)
def np_sum(a): return sum(a)
def np_max(a): return max(a)
def np_min(a): return min(a)
def np_ptp(a): return max(a) - min(a)
def np_mean(a): return sum(a) / len(a)
def np_size(a): return len(a)
def np_count_nonzero(a): return sum(1 for item in a if item)
def np_cumsum(a): return array(list(totals(a)))
def np_sort(a): return array(sorted(a))
def np_unique(a): return array(sorted(set(a)))
def np_flip(a): return a[::-1]
def np_ones(count, dtype=float): return array([dtype(1)] * count)
def np_dot(a, b):
    if len(a) != len(b): raise ValueError
    return sum(p * q for p, q in zip(a, b))
def np_array_equal(a, b): return list(a) == list(array(b))
def np_isin(a, values): return array([item in values for item in a])
def np_flatnonzero(a): return array([place for place, item in enumerate(a) if item])
def np_where(a): return (np_flatnonzero(a),)
def np_nonzero(a): return (np_flatnonzero(a),)
def np_concatenate(parts):
    whole = []
    for part in parts: whole = whole + list(part)
    return array(whole)
def np_diff(a, n=1):
    for _ in range(n): a = array([q != p if is_truth(p) else q - p for p, q in pairwise(a)])
    return a
def np_convolve(a, weights, mode):
    if mode != "valid": refuse("only mode='valid' is followed", "Sum the slices instead.")
    if len(a) == 0 or len(weights) == 0: raise ValueError
    if len(a) < len(weights): a, weights = weights, a
    width = len(weights)
    return array([
        sum(a[start + k] * weights[width - 1 - k] for k in range(width))
        for start in range(len(a) - width + 1)
    ])
def masked(a, mask):
    if len(mask) != len(a): raise IndexError
    return array([item for item, is_kept in zip(a, mask) if is_kept])
def chosen(a, places): return array([a[place] for place in places])
def each_abs(a): return abs(a)
def each_sign(a):
    if is_truth(a): raise TypeError
    return 1 if a > 0 else -1 if a < 0 else 0
def each_maximum(a, b): return max(a, b)
def each_minimum(a, b): return min(a, b)
def each_where(test, a, b): return a if test else b
def each_logical_not(a): return not a
def each_logical_and(a, b): return bool(a and b)
def each_logical_or(a, b): return bool(a or b)
"""
_NATIVE = ("or_default", "group", "expire", "one_if", "is_truth", "text_of", "members", "array")
_NATIVE += ("refuse",)
WRITTEN: dict[str, Any] = {"Counter": collections.Counter, "NOTHING": NOTHING}
WRITTEN |= {"chain": itertools.chain, "pairwise": itertools.pairwise}
WRITTEN |= {name: Foreign(name) for name in _NATIVE}


def _function(node: Any) -> Function:
    pairs = zip(reversed(node.args.args), reversed(node.args.defaults), strict=False)
    defaults = {one.arg: getattr(value, "value", NOTHING) for one, value in pairs}
    return Function(node, "", None, WRITTEN, defaults)


for _text in (_BUILT_IN, _ITERATORS, _SETS, _STRINGS, _NUMPY):
    WRITTEN |= {node.name: _function(node) for node in ast.parse(_text).body}  # pyright: ignore
