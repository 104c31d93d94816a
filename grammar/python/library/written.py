"""The built-ins that loop, written in Python so that they are followed like any other code."""

from __future__ import annotations

import ast
import collections
from dataclasses import replace
from typing import Any

from ..values import Foreign, Function

_OWN = ast.parse("""
def sum_of(items, start=0):
    total = start
    for item in items: total = total + item
    return total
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
def max_of(items, default="none"):
    most = -float("inf")
    for item in items: most = max(most, item)
    return or_default(most, default)
def min_of(items, default="none"):
    least = float("inf")
    for item in items: least = min(least, item)
    return or_default(least, default)
def extreme_of(items, function):
    best = items[0]
    for item in items: best = function(best, item)
    return best
def first_of(items, default):
    for item in items: return item
    for value in default: return value
    raise StopIteration
def divided(a, b):
    return a // b, a % b
def set_of_all(items):
    seen = set()
    for item in items: seen.add(item)
    return seen
def counter_of(items):
    times = Counter()
    for item in items: times[item] += 1
    return times
def numbered(items, start):
    index = start
    for item in items:
        yield index, item
        index += 1
def neighbours(items):
    previous, started = 0, False
    for item in items:
        if started: yield previous, item
        previous, started = item, True
def mapped(function, items):
    return (function(item) for item in items)
def filtered(function, items):
    return (item for item in items if (item if function is None else function(item)))
def running(items, func=None, *, initial=None):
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
    current, run, started = False, 0, False
    for item in items:
        value = item if key is None else key(item)
        if started and value != current:
            yield current, group(current, run, key)
            run = 0
        current, run, started = value, run + 1, True
    if started: yield current, group(current, run, key)
""")
NAMES: dict[str, Any] = {"Counter": collections.Counter, "or_default": Foreign("or_default")}
NAMES |= {name: Foreign(name) for name in ("group", "one_if")}
NAMES |= {node.name: Function(node, "", None, NAMES) for node in _OWN.body}  # pyright: ignore
for _name, _defaults in {
    "sum_of": {"start": 0},
    "max_of": {"default": "none"},
    "min_of": {"default": "none"},
    "running": {"func": None, "initial": None},
    "groups": {"key": None},
}.items():
    NAMES[_name] = replace(NAMES[_name], defaults=_defaults)
