"""The files that are generated for one call, in Python and in C, against brute force."""

import random
import re
from collections import Counter
from functools import cache
from itertools import product
from types import SimpleNamespace

import pytest
import treille
from catalog_oracles import NAMES, random_catalog_case
from combining import Variables, lively_case
from harness import Case
from portable_cases import CLASHES, ROUNDS, clash_case, feature_cases, made_cases
from standalone import assert_c_is_exact, assert_python_is_exact, imported
from total_cases import total_case
from treille.base import shares

SUMS = """
constraint sums(x: var[], weights: int[][], low: int[], high: int[]) {
  scan a in x at i
  counter p = 0; counter q = 0; counter r = 0
  start even; accept even, odd if p in low[0]..high[0] and q in low[1]..high[1] and r <= high[2]
  even -> odd on any { p += weights[0][a]; q += weights[1][a] * (i % 3); r += weights[2][a] }
  odd -> even on 0, 1 { p += weights[1][a]; r += 1 }
  odd -> odd on 2 { q += 1 }
}
"""


class CallCase(Case):
    """Any call as a case. A free result is tried with the values that are left, and two more."""

    def __init__(self, call):
        scope, self._call = call.scope, call
        domains = scope.domains()
        left = call.propagate()
        for name, position, variable in scope.occurrences():
            if position is None and domains[variable].size > 1000:
                domains[variable] = left[name] | treille.Domain([-1, 0])
        kinds = {n: "var" if isinstance(v, int) else "var[]" for n, v in scope.names.items()}
        about = SimpleNamespace(arguments=kinds, definition=SimpleNamespace(source=scope.formula))
        super().__init__(about, scope.by_name(list(map(list, domains))))
        self._solutions = list(map(scope.by_name, filter(scope.formula.holds, product(*domains))))

    def call(self):
        return self._call


def combined_cases(rng):
    def one():
        return lively_case(rng).call()

    among, inflexion = treille.catalog["among"], treille.catalog["inflexion"]
    x = [range(3)] * 4
    model = treille.Model()
    a, b, c = (model.var(range(3)) for _ in range(3))
    variables = Variables(rng, most=3)
    calls = [
        ~one(),
        one().reified(),
        inflexion(1, x).soft(range(3), values=range(3)),
        inflexion(1, [1, 1, [0, 1]]).soft([0, 1], distance="edit", values=range(3)),
        inflexion(None, x).priced({"x": [[3, -1, 40]] * 4}, range(0, 90, 2)),
        inflexion(a, [a, b, c, b]) & among([1, 2], [c, b, a], {1}),
        among(a, [a, b, a, c], {0, 2}),
        variables.call(lively_case(rng))[0],
        treille.catalog["alldifferent"]([[-(2**63), 5], [5, 2**63 - 1], [5, 7]]),
        treille.regex("1*")([]),
        treille.regex("1+")([]),
        among(1, [[0, 1], []], {1}),
    ]
    return list(map(CallCase, calls))


def searched_case(rng):
    """Three totals with narrow bounds, so that many values have no solution."""
    while True:
        weights = [[rng.randint(-2, 9) for _ in range(3)] for _ in range(3)]
        low = [rng.randint(5, 30), rng.randint(0, 20), 0]
        high = [low[0] + rng.randint(0, 4), low[1] + rng.randint(0, 9), rng.randint(5, 30)]
        arguments = {"x": [[0, 1, 2] for _ in range(6)], "weights": weights}
        case = Case(parsed(SUMS), arguments | {"low": low, "high": high})
        if 6 <= case.call().count() <= 40:
            return case


def neighbours_cases():
    """SEQ_BIN over enough values for its kernel, with prefixes, suffixes and bands."""
    x = [range(0, 14), range(3, 20, 2), [1, 8, 9, 30]]
    wavy = treille.seq_bin(lambda a, b: (a * b) % 3 == 0, lambda a, b: a != b + 1)
    return [
        CallCase(treille.catalog["change"](count=[0, 2], x=x, rel="<")),
        CallCase(treille.catalog["change"](count=None, x=x, rel="!=")),
        CallCase(treille.catalog["smooth"](count=[0], tolerance=3, x=x)),
        CallCase(treille.catalog["increasing_nvalue"]([1, 2], x)),
        CallCase(wavy([1, 3], x)),
    ]


parsed = cache(treille.parse)


@cache
def families():
    rng = random.Random(0)
    names = NAMES * ROUNDS if ROUNDS > 1 else NAMES[::3]
    totals = [total_case(rng, "totals") for _ in range(12 * ROUNDS)]
    return {
        "features": feature_cases()[:: 1 if ROUNDS > 1 else 5],
        "catalogue": [random_catalog_case(name, rng) for name in names],
        "makers": [*made_cases(), clash_case(CLASHES[0])],
        "totals": [CallCase(c.call()) if None in c.arguments.values() else c for c in totals],
        "combinations": [case for _ in range(ROUNDS) for case in combined_cases(rng)],
        "neighbours": neighbours_cases(),
        "searched": [searched_case(rng) for _ in range(6 * ROUNDS)],
    }


@pytest.fixture
def never_folded(monkeypatch):
    """Small cases then take the search, as large ones do."""
    monkeypatch.setattr(shares, "QUICKLY_FOLDED", shares.QUICKLY_FOLDED._replace(most=0))


def form_of(text):
    return re.search(r"_CALL = _Call\(\s*(\w+)", text)[1]


@pytest.mark.parametrize(
    "family", ["features", "catalogue", "makers", "totals", "combinations", "neighbours"]
)
def test_python(family):
    cases = families()[family]
    texts = [case.call().generate() for case in cases]
    assert family != "neighbours" or all("links=" in text.partition("_KINDS")[2] for text in texts)
    assert_python_is_exact(cases, texts)


@pytest.mark.usefixtures("never_folded")
def test_the_search_in_python():
    cases = families()["searched"] + families()["totals"]
    texts = [case.call().generate() for case in cases]
    assert Counter(map(form_of, texts))["_Witnesses"] >= 5
    assert_python_is_exact(cases, texts)


@pytest.mark.usefixtures("never_folded")
def test_c_under_the_sanitizers(tmp_path):
    steps = {"combinations": 2, "neighbours": 2, "searched": 2}
    cases = [case for name, own in families().items() for case in own[:: steps.get(name, 20)]]
    if ROUNDS > 1:
        cases = [case for own in families().values() for case in own[:: max(1, ROUNDS // 3)]]
    texts = [case.call().generate("c", name=f"case{k}") for k, case in enumerate(cases)]
    for function in ("look_up", "raised", "find_witness"):
        assert any(f" {function}(" in text for text in texts)
    assert_c_is_exact(cases, tmp_path, texts)


def test_a_fix_revisits_only_what_it_can_change(monkeypatch):
    module = imported(treille.regex("(0 | 1 0)*")([range(2)] * 500).generate())
    search, visited = module.Propagator(), []
    for name in ("forward", "backward"):
        step = getattr(module._NodeSets, name)
        monkeypatch.setattr(
            module._NodeSets, name, lambda s, k, step=step: visited.append(k) or step(s, k)
        )
    assert search.fix("x", 250, 1)
    assert search.changed() == [("x", 249), ("x", 250), ("x", 251)]
    assert search.changed() == []
    assert set(visited) <= set(range(247, 254))


def test_changed_gathers_several_moves_and_forgets_what_is_undone():
    search = imported(treille.regex("(0 | 1 0)*")([range(2)] * 9).generate()).Propagator()
    assert search.fix("x", 0, 0) and search.fix("x", 3, 0)
    with search.branch():
        assert search.fix("x", 6, 1)
    assert search.changed() == [("x", 0), ("x", 3)]
    search.undo()
    assert search.remove("x", 3, 1) and search.changed() == [("x", 3)]
