"""What a generated module refuses, and how it treats overflow and missing values."""

from functools import cache
from itertools import count

import numpy as np
import pytest
import treille
from standalone import imported

TOP = 2**63 - 1
KINDS = """
enum shift { off, day }
constraint f(r: var, x: var[], y: shift[], k: int, t: int[], m: int[][], s: set, rel: op) {
  require k > 0
  scan a, b in zip(x, y)
  on any if rel(a, k) or a in s or a in t or a in m[0]
  return r = k
}
"""
GOOD = {"r": 1, "x": [1], "y": ["day"], "k": 1, "t": [], "m": [[1]], "s": {2}, "rel": "=="}


@cache
def module_of(text):
    return imported(treille.parse(text).generate())


def summing(update, first=0):
    return treille.parse(
        f"constraint f(r: var, x: var[]) {{ scan a in x; counter c = {first}; {update}; "
        "return r = c }"
    )


def test_each_form_of_an_argument():
    module = module_of(KINDS)
    assert module.check(**GOOD) is True
    assert module.check(**GOOD | {"y": [2]}) is False
    assert (module.OFF, module.DAY) == (0, 1)
    search = module.Propagator(**GOOD | {"y": [["off", "day"]]})
    assert search.remove("y", 0, "off") and search.domain("y", 0) == [1]
    x = [np.array([3, 1]), treille.Domain(range(3)), iter([1, 1]), range(4, -1, -2), np.int8(2)]
    y = ["off", ["day", 0], range(10**12), 1, {1, 7}]
    left = module.propagate(**GOOD | {"r": None, "x": x, "y": y, "s": range(2, 10**18)})
    assert repr(left) == repr(
        {"r": [1], "x": [[1, 3], [1, 2], [1], [2, 4], [2]], "y": [[0], [0, 1], [0, 1], [1], [1]]}
    )


@pytest.mark.parametrize("function", ["check", "propagate", "Propagator"])
@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"r": 1.0}, "r: expected an integer, not 1.0"),
        ({"x": 3}, "x: expected a sequence, not 3"),
        ({"x": "1"}, "x: expected a sequence"),
        ({"x": {1}}, "x: expected a sequence"),
        ({"x": [None]}, r"x\[0\]: expected an integer, not None"),
        ({"x": [2**63]}, r"x\[0\]: .* does not fit in 64 bits"),
        ({"x": [1, 1]}, "needs equal lengths"),
        ({"y": ["night"]}, r"y\[0\]: expected an integer or off or day, not 'night'"),
        ({"k": 0}, "f requires k > 0"),
        ({"k": [1]}, "k: expected an integer"),
        ({"t": [1, "2"]}, r"t\[1\]: expected an integer"),
        ({"m": [[1], 2]}, r"m\[1\]: expected a sequence"),
        ({"s": [0.5]}, "s: expected an integer"),
        ({"rel": "="}, "rel: expected one of == != < <= > >="),
    ],
)
def test_a_wrong_argument_is_named(function, wrong, message):
    module = module_of(KINDS)
    with pytest.raises(module.ArgumentError, match=message):
        getattr(module, function)(**GOOD | wrong)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([[True, False]], "values rather than a mask"),
        (np.ones((1, 2), dtype=bool), "a matrix is ambiguous"),
        ([[1, 1.0]], "expected an integer, not 1.0"),
        ([[0, -(2**63) - 1]], "does not fit in 64 bits"),
    ],
)
def test_a_wrong_domain(x, message):
    module = module_of(KINDS)
    with pytest.raises(module.ArgumentError, match=message):
        module.propagate(**GOOD | {"x": x})


@pytest.mark.parametrize(
    ("operands", "message"),
    [
        (("k", 1), "expected r or x or y, not 'k'"),
        (("x", 1), "a position below 1"),
        (("x", -1, 1), "a position below 1, not -1"),
        (("r", 0, 1), "has no positions"),
        (("x", 0, "1"), "expected an integer"),
        (("x",), "a value, or a position and a value"),
    ],
)
def test_a_wrong_removal_changes_nothing(operands, message):
    module = module_of(KINDS)
    search = module.Propagator(**GOOD)
    with pytest.raises(module.ArgumentError, match=message):
        search.remove(*operands)
    with pytest.raises(module.ArgumentError, match="nothing to undo"):
        search.undo()
    assert search.domains() == module.propagate(**GOOD)


def test_a_function_is_tabulated_over_named_values():
    rising = treille.slide(lambda a, b: a < b, 2)
    with pytest.raises(treille.ArgumentError, match="values=range"):
        rising.generate()
    module = imported(rising.generate(values=range(3)))
    assert module.propagate(x=[range(3)] * 2) == {"x": [[0, 1], [1, 2]]}
    for function, x in ((module.check, [0, 3]), (module.propagate, [0, [1, 3]])):
        with pytest.raises(module.ArgumentError, match="x: the relation is not tabulated for 3"):
            function(x=x)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("alldifferent", {"x": [range(9)] * 9}),
        ("inflexion", {"x": [range(10)] * 300}),
        ("global_contiguity", {"x": [range(2)] * 11_000}),
    ],
)
def test_the_size_guard_can_be_raised(name, arguments):
    with treille.limits(graph_size=20_000):
        module = imported(treille.catalog[name].generate())
    with pytest.raises(module.LimitError, match=r'graph_size = 20,000.*LIMITS\["graph_size"\]'):
        module.propagate(**arguments)
    module.LIMITS["graph_size"] = 10**7
    assert module.propagate(**arguments)["x"] == list(map(list, arguments["x"]))


@pytest.mark.parametrize("x", [[range(2**62)], [count()], count()])
def test_endless_input_meets_a_limit(x):
    module = imported(treille.catalog["inflexion"].generate())
    module.LIMITS["values"] = 1000
    with pytest.raises(module.LimitError, match="values = 1,000"):
        module.propagate(x=x)


def test_too_many_runs_in_a_check():
    module = imported(summing("nondeterministic; on any { c += a }; on any").generate())
    module.LIMITS["states"] = 100
    with pytest.raises(module.LimitError, match="states = 100"):
        module.check(r=0, x=[2**k for k in range(10)])


@pytest.mark.parametrize(
    ("update", "first", "x"),
    [
        ("on any { c += a }", 0, [TOP, 1, -5]),
        ("on any { c += 1 }", TOP - 1, [0, 0]),
        ("on any { c -= a }", 0, [-TOP - 1]),
        ("on any { c = c * c }", 2, [0] * 6),
        ("on any { c = -a }", 0, [-TOP - 1]),
        ("on any { c = abs(a) }", 0, [-TOP - 1]),
        ("on any { c = a // -1 }", 0, [-TOP - 1]),
        ("on any { c = sum([a, a, -a]) }", 0, [TOP]),
        ("on any if a + 1 > 0", 0, [TOP]),
        ("letter big: 2 * a > 0; on big", 0, [TOP]),
    ],
)
def test_overflow_raises_and_never_wraps(update, first, x):
    constraint = summing(update, first)
    with pytest.raises(treille.LimitError):
        constraint(0, x).check()
    module = imported(constraint.generate())
    for function in (module.check, module.propagate):
        with pytest.raises(module.LimitError, match="overflow"):
            function(r=0, x=x)


def test_an_overflow_that_no_run_computes_is_harmless():
    guarded = "start p; accept p, q; p -> q on any; q -> q on any if a + 1 > 0"
    for counter in ("", "counter c = 0; accept q if c == 0;"):
        module = module_of(f"constraint f(x: var[]) {{ scan a in x; {counter} {guarded} }}")
        assert module.propagate(x=[TOP, [-1, 0]]) == {"x": [[TOP], [0]]}
    module = imported(summing("on any { c += a }").generate())
    assert module.propagate(x=[TOP, -TOP, TOP])["r"] == [TOP]


@pytest.mark.parametrize("missing", ["6 // a", "6 % a + 6", "[6][a - 1]", "min(6..5 + a)"])
def test_a_missing_value_falsifies_a_condition_and_ends_a_run(missing):
    tested = imported(summing(f"on any if not {missing} < 0 {{ c = 1 }}; on any").generate())
    assert tested.propagate(r=0, x=[[0, 1]]) == {"r": [0], "x": [[0]]}
    stored = imported(summing(f"on any {{ c = {missing} }}").generate())
    assert stored.propagate(x=[[0, 1]]) == {"r": [6], "x": [[1]]}
    assert not stored.check(r=0, x=[0])
