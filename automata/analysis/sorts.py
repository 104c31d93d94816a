"""What each name and expression stands for: an integer, or some sort of collection."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

from .. import expressions as e
from ..automaton import Automaton, Scan

Sort = Literal["int", "array", "table", "set", "cells", "op"]
Sorts = Mapping[str, Sort]

_SORTS: dict[str, Sort] = {
    "var": "int",
    "int": "int",
    "var[]": "array",
    "int[]": "array",
    "int[][]": "table",
    "set": "set",
    "op": "op",
}


def sorts_of(automaton: Automaton, scan: Scan | None = None) -> dict[str, Sort]:
    """The sort of each name that is in reach during `scan`, or outside all scans."""
    sorts: dict[str, Sort] = {item.name: _SORTS[item.kind] for item in automaton.arguments}
    for counter in automaton.counters:
        sorts[counter.name] = "cells" if counter.array else "int"
    if scan is not None:
        for reading in scan.readings:
            rows = element_sort(reading.of, sorts) == "array"
            whole: Sort = "table" if rows else "array"
            for name in reading.names:
                sorts[name] = whole if reading.whole else "array" if rows else "int"
        for name in scan.position:
            sorts[name] = "int"
    return sorts


def sort_of(node: e.Expression, sorts: Sorts) -> Sort:
    match node:
        case e.Name(name):
            return sorts.get(name, "int")
        case e.Span() | e.SetOf():
            return "set"
        case e.ListOf(items):
            return "table" if items and sort_of(items[0], sorts) == "array" else "array"
        case e.Index(base):
            return element_sort(base, sorts)
    return "int"


def element_sort(collection: e.Expression, sorts: Sorts) -> Sort:
    return "array" if sort_of(collection, sorts) == "table" else "int"


def inside(loop: e.Each, sorts: Sorts) -> Sorts:
    return {**sorts, loop.name: element_sort(loop.collection, sorts)}
