"""Huge domains, 64-bit values, overflow, and the budget."""

import pytest
import treille
from treille import Domain

BILLION = range(10**9)
METHODS = ("auto", "graph", "network")
TOP = 2**63 - 1


def spec(arguments, *lines):
    return treille.parse(f"constraint test({arguments}) {{\n" + "\n".join(lines) + "\n}")


SUM = spec(
    "total: var, x: var[]", "scan a in x", "counter s = 0", "on any { s += a }", "return total = s"
)
MAXIMUM = spec(
    "top: var, x: var[]",
    "scan a in x",
    "letter below: a < top",
    "letter equal: a == top",
    "start short",
    "accept reached",
    "short -> short on below",
    "short -> reached on equal",
    "reached -> reached on any",
)


@pytest.mark.parametrize("method", METHODS)
def test_maximum_of_the_slides(method):
    result = MAXIMUM(range(5, 10), [range(3, 5), range(1, 7)]).propagate(method)
    assert dict(result) == {"top": {5, 6}, "x": [{3, 4}, {5, 6}]}


def test_a_scalar_left_out_is_split_where_the_comparisons_change():
    result = MAXIMUM(x=[{3, 40}, {1, 10**12}]).propagate("graph")
    assert result["top"] == {3, 40, 10**12}


@pytest.mark.parametrize("method", METHODS)
def test_conditions_split_a_billion_values_into_a_few_classes(method):
    near = spec(
        "x: var[]",
        "scan a in x",
        "letter close: abs(a - 500000) <= 2 or a // 1000 == 7",
        "on close",
    )
    result = near([BILLION] * 3).propagate(method)
    assert result.exact
    assert result["x"] == [Domain(range(7000, 8000)) | range(499998, 500003)] * 3


def test_windows_carry_classes_rather_than_values():
    no_two = spec(
        "x: var[], y: var[]",
        "scan (a, b), c in zip(window(x, 2), y)",
        "on any if not (a > 9 and b > 9 and c < 0)",
    )
    result = no_two([BILLION, 50, BILLION], [-1, range(-5, 5)]).propagate("graph")
    assert result["x"] == [Domain(range(10)), {50}, Domain(BILLION)]


def test_a_bound_that_only_the_last_step_reads_may_be_unbounded():
    at_most = spec(
        "bound: var, x: var[]",
        "scan a in x",
        "counter c = 0",
        "on 1 { c += 1 }",
        "on any",
        "accept if c <= bound",
    )
    assert at_most(x=[1, [0, 1], 1]).propagate("graph")["bound"] == Domain.between(2, TOP)


@pytest.mark.parametrize("method", METHODS)
def test_the_ends_of_64_bits(method):
    ends = [-TOP - 1, TOP]
    rising = spec("x: var[]", "scan a, b in window(x, 2)", "on any if a < b")
    assert rising([ends, [0, *ends], ends]).propagate(method)["x"] == [{-TOP - 1}, {0}, {TOP}]
    assert SUM(x=[TOP, -TOP, [TOP, 0]]).propagate(method)["total"] == {0, TOP}


@pytest.mark.parametrize("method", METHODS)
def test_overflow_is_an_error_and_never_wraps(method):
    with pytest.raises(treille.LimitError, match="overflow"):
        SUM(x=[TOP, 1]).propagate(method)
    with pytest.raises(treille.LimitError, match="overflow"):
        SUM(-TOP - 1, [TOP, 1]).check()
    squares = spec(
        "x: var[]", "scan a in x", "counter c = 2", "on any { c = c * c }", "accept if c > 0"
    )
    assert squares([0] * 5).propagate(method)
    with pytest.raises(treille.LimitError, match="overflow"):
        squares([0] * 6).propagate(method)


@pytest.mark.parametrize("method", METHODS)
def test_division_by_zero_fails_a_condition_and_ends_a_run(method):
    guarded = spec("x: var[]", "scan a in x", "on any if not 6 // a == 2")
    assert guarded([range(4)]).propagate(method)["x"] == [{1, 2}]
    dividing = spec("x: var[]", "scan a in x", "counter unused = 0", "on any { unused = 6 % a }")
    assert dividing([range(3)]).propagate(method)["x"] == [{1, 2}]


def test_past_the_budget_auto_falls_back_to_the_network():
    call = SUM(200 * 10**6 - 5, [range(10**6 + 1)] * 200)
    with pytest.raises(treille.LimitError, match="graph_size") as raised:
        call.propagate("graph")
    assert raised.value.limit == "graph_size"
    result = call.propagate()
    assert (result.method, result["x"]) == ("network", [Domain.between(10**6 - 5, 10**6)] * 200)
    loose = SUM(range(100, 10**9), [range(10**6 + 1)] * 200).propagate()
    assert (loose.exact, loose.feasible) == (False, None)
    assert loose["total"] == Domain.between(100, 200 * 10**6)
    assert not SUM(200 * 10**6 + 1, [range(10**6 + 1)] * 200).propagate()


def test_the_budget_can_be_lowered_and_raised():
    call = MAXIMUM(range(9), [range(9)] * 9)
    with treille.limits(graph_size=50):
        with pytest.raises(treille.LimitError, match=r"treille\.limits\(graph_size="):
            call.propagate("graph")
        with treille.limits(graph_size=10**6):
            assert call.propagate("graph").exact
        assert MAXIMUM(3, [1] * 99 + [3]).propagate("graph").feasible
    with pytest.raises(treille.ArgumentError, match="graph_size"), treille.limits(graphsize=1):
        pass


def test_bounds_that_would_crawl_for_ever_stop_soundly():
    model = treille.Model()
    a, b = model.vars([range(10**18)] * 2)
    rising = spec("x: var[]", "scan a, b in window(x, 2)", "letter up: a < b", "on up")
    assert rising([a, b, a]).propagate().feasible is None
