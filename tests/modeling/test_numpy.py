"""NumPy's integers, Booleans and strings work wherever Python's do, on every version allowed."""

import itertools

import numpy as np
import pytest
import treille
from standalone import imported
from treille import Domain, catalog
from treille.bridges import minizinc

DAYS = treille.parse('enum s { off, day }\nconstraint p(x: s[]) { scan a in x\n match "day*" }')
PAIRS = treille.regex("(0 | 1 | 2)* 1")
X = [range(3)] * 3


def scaled(by):
    def rule(x: list[int]) -> bool:
        return x[0] == by

    return treille.derive(rule)


def rising(x: list[int], most: int) -> bool:
    return sum(x) <= most


def searched(n):
    model = treille.Model()
    x = model.vars([range(n(3))] * 2)
    model.add(treille.linear([n(1), n(True)], x, n("<="), n(2)), method=n("auto"))
    return len(list(model.solutions()))


def limited(n):
    with treille.limits(graph_size=n(10**6)) as limits:
        return limits["graph_size"]


# Each takes a function that wraps every scalar.
USES = {
    "values": lambda n: PAIRS([n(2), n(True), [n(0), n(1)]]).propagate(n("graph"))[n("x")],
    "constant": lambda n: catalog[n("atmost")](n(True), X, n(2)).count(),
    "variable": lambda n: catalog["inflexion"](n(False), X).count(),
    "operator": lambda n: catalog["change"](n(1), X, n("<")).propagate()["x"],
    "names": lambda n: DAYS([n("day"), [n("off"), n("day")]]).propagate()["x"],
    "member": lambda n: (n(True) in Domain([1]), Domain.between(n(False), n(3))),
    "sample": lambda n: PAIRS(X).sample(n(2), seed=n(5)),
    "explain": lambda n: str(PAIRS(X).explain(n("x"), n(2), n(False))),
    "regex": lambda n: treille.regex(n("1 2*"))(X).count(),
    "table": lambda n: str(treille.regular([(n("a"), n(True), n("b"))], n("a"), [n("b")])),
    "numbered": lambda n: str(treille.regular([(n(0), n(1), n(1))], n(0), [n(1)])),
    "minizinc": lambda n: str(minizinc.regular(n(1), [n("d"), n("o")], [[n(1), n(0)]], n(1), [1])),
    "slide": lambda n: treille.slide(lambda a, b: n(a < b), n(2), circular=n(False))(X).count(),
    "closure": lambda n: (scaled(n(True))(X).count(), scaled(n(2))(X).count()),
    "derive": lambda n: treille.derive(rising, variables=[n("x"), n("most")])(X, range(2)).count(),
    "compare": lambda n: treille.compare(PAIRS, PAIRS, length=n(2)).same,
    "cheapest": lambda n: PAIRS(X).cheapest({n("x"): [[n(3), n(True), n(2)]] * 3}).cost,
    "generated": lambda n: imported(DAYS.generate()).propagate(x=[n(True), [n("day"), n(0)]]),
    "search": searched,
    "limits": limited,
}


@pytest.mark.parametrize("use", USES)
def test_a_scalar_of_numpy_is_as_good_as_pythons(use):
    assert repr(USES[use](lambda value: np.array(value)[()])) == repr(USES[use](lambda v: v))


def test_a_list_of_a_masks_rows_is_refused():
    rows = list(np.array([[True, False], [False, True]]))
    module = imported(PAIRS.generate())
    refusals = (treille.ArgumentError, module.ArgumentError)
    for read in (PAIRS, DAYS, module.propagate):
        for given in (rows, [list(row) for row in rows]):
            with pytest.raises(refusals, match="mask"):
                read(x=given)


@pytest.mark.parametrize("collection", [np.array, iter, lambda names: dict.fromkeys(names).keys()])
def test_names_come_in_any_iterable(collection):
    assert DAYS([collection(["off", "day"])]).propagate()["x"] == [{1}]
    with pytest.raises(treille.ArgumentError, match=r"x\[0\]: 'dya' is not a s"):
        DAYS([collection(["dya"])])


def test_endless_names_meet_a_limit():
    with treille.limits(values=50), pytest.raises(treille.LimitError):
        DAYS([itertools.repeat("day")])


def test_the_rows_of_a_table_may_be_arrays():
    rule = minizinc.regular(
        2, np.array(["a", "b"]), [np.array([1, 2]), np.array([1, 0])], 1, {1, 2}
    )
    assert rule([range(2)] * 3).count() == 5
