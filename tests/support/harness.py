"""The one oracle: brute force over the ground checker, on small random cases."""

import random
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod
from typing import Any

import treille
from hypothesis import strategies as st
from random_specs import FEATURES, random_spec
from treille.automata.checker import Checker

__all__ = ["FEATURES", "Case", "assert_exact", "assert_sound", "cases", "random_case"]

MOST_ASSIGNMENTS = 1500


@dataclass
class Case:
    """A `var` is a list of ints, and a `var[]` a list of those. A free result is None."""

    constraint: Any
    arguments: dict
    oracle: Any = None

    @property
    def text(self):
        return self.constraint.definition.source

    def call(self):
        return self.constraint(**self.arguments)

    def holds(self, ground):
        """The verdict of the Python checker, whatever `check` would use."""
        return self._checker.holds(self._constants | ground)

    @cached_property
    def _checker(self):
        return Checker(self.constraint.definition)

    @cached_property
    def _constants(self):
        sets = [name for name, kind in self.constraint.arguments.items() if kind == "set"]
        return self.arguments | {name: treille.Domain(self.arguments[name]) for name in sets}

    def assignments(self):
        """Every way to give the variables values, as dicts by name."""
        return self._assignments(self.constraint.arguments)

    def _assignments(self, kinds):
        options = {}
        for name, kind in kinds.items():
            if kind == "var":
                options[name] = sorted(self.arguments[name])
            elif kind == "var[]":
                options[name] = [list(word) for word in product(*map(sorted, self.arguments[name]))]
        return [dict(zip(options, values, strict=True)) for values in product(*options.values())]

    @cached_property
    def _solutions(self):
        if self.oracle:
            return [one for one in self.assignments() if self.oracle(**self.arguments | one)]
        constants, checker = self._constants, self._checker
        free = [name for name, value in self.arguments.items() if value is None]
        if not free:
            return [one for one in self.assignments() if checker.holds(constants | one)]
        # A free result cannot be listed, so the runs propose its values.
        kinds, found = self.constraint.arguments, []
        for one in self._assignments({name: kinds[name] for name in kinds if name not in free}):
            for results in dict.fromkeys(map(tuple, checker.outcomes(constants | one))):
                whole = dict(results) | one
                if all(whole[name] == value for name, value in results):
                    found.append({name: whole[name] for name in kinds if name in whole})
        return [one for one in found if checker.holds(constants | one)]

    def solutions(self):
        return list(self._solutions)

    def supported(self):
        found = self._solutions
        if not found:
            return None
        return {
            name: [sorted({one[name][k] for one in found}) for k in range(len(value))]
            if isinstance(value, list)
            else sorted({one[name] for one in found})
            for name, value in found[0].items()
        }

    def __repr__(self):
        return f"{self.text or self.constraint}\n{self.arguments}"


def _as_lists(case, filtered):
    if filtered is None or (isinstance(filtered, treille.Result) and not filtered):
        return None
    return {
        name: [sorted(domain) for domain in filtered[name]]
        if kind == "var[]"
        else sorted(filtered[name])
        for name, kind in case.constraint.arguments.items()
        if kind.startswith("var")
    }


def assert_exact(case, filtered):
    found, expected = _as_lists(case, filtered), case.supported()
    assert found == expected, f"{case}\nleft     {found}\nexpected {expected}"


def assert_sound(case, filtered):
    """Nothing supported is lost, nothing is invented, and a claim of exactness is true."""
    if getattr(filtered, "exact", False):
        assert_exact(case, filtered)
        return
    found, expected = _as_lists(case, filtered), case.supported()
    assert found is not None or expected is None, f"{case}\nfailed, but {expected} is supported"
    for name, left in (found or {}).items():
        nested = case.constraint.arguments[name] == "var[]"
        given = case.arguments[name] if nested else [case.arguments[name]]
        for k, values in enumerate(left if nested else [left]):
            needed = [] if expected is None else expected[name][k] if nested else expected[name]
            assert set(needed) <= set(values), f"{case}\n{name}: {left}"
            assert given[k] is None or set(values) <= set(given[k]), f"{case}\n{name}: {left}"


def random_case(rng, *features):
    """A spec with the given FEATURES, or a random few, and domains that mostly have a solution."""
    for _ in range(4):
        text, draw = random_spec(rng, *features)
        constraint = treille.parse(text)
        case = Case(constraint, thinned(rng, constraint, draw()))
        if case.solutions() or rng.random() < 0.15:
            break
    return case


def thinned(rng, constraint, arguments, most=MOST_ASSIGNMENTS):
    domains = []
    for name, kind in constraint.arguments.items():
        domains += arguments[name] if kind == "var[]" else [arguments[name]] * (kind == "var")
    while prod(len(domain) for domain in domains if domain) > most:
        largest = max(filter(None, domains), key=len)
        largest.remove(rng.choice(largest))
    return arguments


def cases(*features):
    return st.integers(0, 2**32).map(lambda seed: random_case(random.Random(seed), *features))
