"""Every back end has every built-in function and kind of scan, and their records tell the truth."""

from importlib import import_module
from itertools import product
from typing import get_args

import pytest
from treille.automata import expressions as e
from treille.automata.automaton import Reading, Shape
from treille.automata.builtins import FUNCTIONS
from treille.automata.evaluation import Undefined, evaluate
from treille.automata.scans import SCANS, Cursor

COMPUTED = {name for name, it in FUNCTIONS.items() if not (it.verdict or it.picks)}
TABLES = {
    "automata.evaluation._FUNCTIONS": set(FUNCTIONS),
    "compiler.ir.expressions._FUNCTIONS": set(FUNCTIONS),
    "compiler.generation.any_length.expressions._FUNCTIONS": set(FUNCTIONS),
    "bridges.minizinc.writer.expressions._FUNCTIONS": set(FUNCTIONS),
    "bridges.minizinc.writer.extents._FUNCTIONS": COMPUTED,
    "automata.scans.SCANS": set(get_args(Shape)),
    "automata.printing._SCANS": set(SCANS),
    "grammar.checks.scans._SCANS": set(SCANS) - {"items"},
    "compiler.generation.any_length.drivers._SCANS": set(SCANS),
    "bridges.minizinc.writer.scans._SCANS": set(SCANS),
}


@pytest.mark.parametrize("table", TABLES)
def test_a_back_end_has_all_that_is_declared(table):
    module, _, name = table.rpartition(".")
    assert set(getattr(import_module(f"treille.{module}"), name)) == TABLES[table]


def value(function, operand, given):
    try:
        return evaluate(e.Apply(function, (operand,)), {"given": given})
    except Undefined:
        return None


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_does_what_its_record_says(name):
    record, numbers = FUNCTIONS[name], (-3, 0, 2)
    lists = [items for length in range(4) for items in product(numbers, repeat=length)]
    scalar = record.takes == "integer"
    values = {
        given: value(name, e.Name("given"), given) for given in (numbers if scalar else lists)
    }
    assert record.verdict == (set(values.values()) <= {0, 1})
    assert [given for given in values if values[given] is None] == [()] * record.picks
    assert record.picks == (not scalar and all(values[given] in given for given in lists[1:]))
    stops = []
    if record.takes == "members":
        # The second member divides by zero, and the first is 0 or 1.
        loop = e.Each(e.Binary("//", e.Number(1), e.Name("v")), "v", e.Name("given"))
        stops = [first == 1 for first in (2, 1) if value(name, loop, (first, 0)) is not None]
    assert stops == ([] if record.stops_at is None else [record.stops_at])


@pytest.mark.parametrize("shape", SCANS)
def test_a_kind_of_scan_does_what_its_record_says(shape):
    kind, in_order, strides = SCANS[shape], True, True
    sizes = product(range(1, 4), repeat=2) if kind.windowed else [(kind.width, 1)]
    for (width, step), length in product(sizes, range(6)):
        cursor = Cursor(Reading((), e.Name("x"), shape), range(length), width, step)
        steps = [list(indices) for indices in cursor.indices()]
        assert len(steps) == len(cursor)
        for t, indices in enumerate(steps):
            assert len(indices) == width and set(indices) <= set(range(length))
            in_order &= indices == sorted(indices) and indices[-1] - indices[0] < width
            in_order &= indices[-1] >= steps[max(0, t - 1)][-1]
            strides &= cursor.position(indices) == (t * step,)
        if kind.strides and step == 1:
            assert len(steps) == (max(0, length - width + 1) if kind.waits else length)
    assert (kind.in_order, kind.strides) == (in_order, strides)
