"""Brute force for combined calls, whose parts share model variables."""

from itertools import product
from math import prod

import treille
from harness import Case
from hypothesis import settings
from hypothesis import strategies as st
from random_specs import random_spec

MOST_ASSIGNMENTS = 100

seeds = st.integers(0, 2**32)
fewer = settings(max_examples=settings.default.max_examples // 2)


def thin(rng, case, most):
    """Drop values from the case's domains until it has at most `most` assignments."""
    domains = []
    for name, kind in case.constraint.arguments.items():
        value = case.arguments[name]
        domains += value if kind == "var[]" else [value] * (kind == "var")
    while prod(map(len, domains)) > most:
        largest = max(domains, key=len)
        largest.remove(rng.choice(largest))
    return case


def lively_case(rng, *features):
    """A small random case, mostly with solutions: combinations of the others would have none."""
    for _ in range(5):
        text, draw = random_spec(rng, *features)
        case = Case(treille.parse(text), draw())
        if left := case.call().propagate():
            for name, kind in case.constraint.arguments.items():
                if kind == "var":
                    case.arguments[name] = sorted({*left[name], rng.choice(case.arguments[name])})
            break
    return thin(rng, case, MOST_ASSIGNMENTS)


class Variables:
    """Model variables, few enough to enumerate. Past `most` of them, `rng` picks an old one."""

    def __init__(self, rng=None, most=None):
        self.model = treille.Model()
        self.all = []
        self.rng, self.most = rng, most

    def new(self, values):
        if self.most and len(self.all) >= self.most:
            return self.rng.choice(self.all)
        room = max(
            MOST_ASSIGNMENTS // prod(len(v.domain) for v in self.all), 1 + (len(self.all) < 9)
        )
        self.all.append(self.model.var(list(values)[:room]))
        return self.all[-1]

    def call(self, case, x=None):
        """The case's call on model variables, and its checker on a dict by variable."""
        kinds, arguments = case.constraint.arguments, dict(case.arguments)
        if x is not None:
            zipped = {"y": [0, 1], "weights": 2}
            for name in zipped.keys() & arguments.keys():
                arguments[name] = [*arguments[name], *[zipped[name]] * len(x)][: len(x)]
        for name, kind in kinds.items():
            if kind == "var":
                arguments[name] = self.new(arguments[name])
            elif kind == "var[]":
                shared = name == "x" and x is not None
                arguments[name] = x if shared else list(map(self.new, arguments[name]))

        oracle = Case(case.constraint, arguments)

        def holds(values):
            ground = {n: values[arguments[n]] for n, kind in kinds.items() if kind == "var"}
            ground |= {n: [values[v] for v in arguments[n]] for n in kinds if kinds[n] == "var[]"}
            return oracle.holds(ground)

        return case.constraint(**arguments), holds


def assert_means(call, variables, holds):
    """The call has just the solutions that `holds` accepts, by every method and in a model."""
    used = [v for v in variables.all if any(v is source for source in call.scope.sources)]
    rows = product(*(v.domain for v in used))
    expected = [row for row in rows if holds(dict(zip(used, row, strict=True)))]
    supported = [set(column) for column in zip(*expected, strict=True)]
    assert call.count() == len(expected)
    for method, budget in (("graph", 10**7), ("auto", 10**7), ("network", 10**7), ("auto", 60)):
        try:
            with treille.limits(graph_size=budget):
                result = call.propagate(method)
        except treille.LimitError:
            assert budget == 60  # a soft constraint needs a graph even to decide
            continue
        assert result or not expected
        assert result.exact or method == "network" or budget == 60
        if result.exact:
            assert (result[used] if result else None) == (supported if expected else None)
        elif expected:
            assert all(kept >= needed for kept, needed in zip(result[used], supported, strict=True))
    unused = prod(len(v.domain) for v in variables.all) // prod(len(v.domain) for v in used)
    for method in ("auto", "network"):
        with variables.model.branch():
            variables.model.add(call, method=method)
            found = [tuple(one[v] for v in used) for one in variables.model.solutions()]
        assert sorted(found) == sorted(expected * unused)
