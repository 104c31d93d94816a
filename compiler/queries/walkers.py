"""A formula's graph without building it: a walker for each part, and labels that all share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache, reduce
from typing import NamedTuple

from ...runtime.core.domain import Domain
from ...runtime.core.ints import Ints
from ...runtime.core.partition import partition
from ...runtime.graph.minimise import minimised
from ...runtime.graph.nearest import GraphWalker, SpecWalker, Walker
from ..formulas.conjunction import Placed, conjuncts
from ..formulas.instance import Instance
from ..graph.algebra import interleaved
from ..graph.unroll import unrolling_of
from ..interfaces import Formula

Classes = tuple[Domain, ...]


class Walk(NamedTuple):
    """Layer i reads `variables[i]`. Its label k stands for `classes[i][k]`, and `readers[i][k]`
    says what that is to each walker. Every value of a class fits, except for the `returned`
    variables, where some value does."""

    walkers: list[Walker]
    variables: Sequence[int]
    classes: list[Classes]
    readers: list[list[Ints]]
    returned: set[int]


def parts_of(formula: Formula, size: int) -> list[Placed]:
    """The parts of a conjunction, whose nodes are smaller than its own; or the formula alone."""
    parts = [Placed(part.formula, part.variables) for part in conjuncts(formula)]
    return parts or [Placed(formula, range(size))]


def walk(parts: Sequence[Placed], domains: Sequence[Domain], given: Sequence[Domain]) -> Walk:
    """The graph within `domains`. A returned value is told apart only by being in `given`."""
    users = Counter(variable for part in parts for variable in part.variables)
    order = _common_order(parts, domains) if len(parts) > 1 else None
    walkers, returned = [], set()
    reading: dict[int, list[tuple[int, int, Classes]]] = {}
    for number, (formula, variables) in enumerate(parts):
        own = {variable: v for v, variable in enumerate(variables)}
        inner = [domains[variable] for variable in variables]
        inner_order = None if order is None else [own[v] for v in order if v in own]
        if isinstance(formula, Instance):
            unrolling = unrolling_of(formula, formula.restricted(inner), inner_order, False)
            layers, read = [], []
            for v, events, classes, values, saved in unrolling.layers():
                if classes is None:
                    domain, kept = unrolling.plan.domains[v], given[variables[v]]
                    if users[variables[v]] > 1:  # the parts must agree on the value itself
                        classes = unrolling.plan.returned_values(v)
                    else:
                        classes = [some for some in (domain & kept, domain - kept) if some]
                        returned.add(variables[v])
                    values = [some.low for some in classes]
                layers.append((events, values, classes, saved))
                read.append((v, classes))
            walkers.append(SpecWalker(unrolling.unfolder(), layers, unrolling.ending()))
        else:
            unrolled = formula.unroll(inner, inner_order)
            read = list(zip(unrolled.variables, unrolled.classes, strict=True))
            walkers.append(GraphWalker(minimised(unrolled.graph)))
        for layer, (v, classes) in enumerate(read):
            reading.setdefault(variables[v], []).append((number, layer, tuple(classes)))
    order = list(reading) if order is None else order
    order += sorted(set(range(len(domains))) - set(reading))  # those that no part has
    meet = cache(_meet)
    all_classes, all_readers = [], []
    for variable in order:
        found = reading.get(variable, [])
        common, labels = meet(domains[variable], *(classes for _, _, classes in found))
        all_classes.append(common)
        all_readers.append([_readers(found, theirs) for theirs in labels])
    return Walk(walkers, order, all_classes, all_readers, returned)


def _readers(found: Sequence[tuple[int, int, Classes]], labels: Sequence[int]) -> Ints:
    pairs = zip(found, labels, strict=True)
    return Ints([word for (part, layer, _), label in pairs for word in (part, layer, label)])


def _meet(domain: Domain, *families: Classes) -> tuple[Classes, list[list[int]]]:
    """The classes that every family has, and for each its label in each family."""
    labels = [label for family in families for label in range(len(family))]
    pieces = partition([*(some for family in families for some in family), domain])
    common = sorted(owners for owners in pieces if len(owners) > len(families))
    return tuple(map(pieces.__getitem__, common)), [[labels[k] for k in ks[:-1]] for ks in common]


def _common_order(parts: Sequence[Placed], domains: Sequence[Domain]) -> list[int]:
    """The widest part's order, with the others' variables among its own, and results last."""
    orders, results = [], set()
    for formula, variables in sorted(parts, key=lambda part: -len(part.variables)):
        inner = [domains[variable] for variable in variables]
        if isinstance(formula, Instance):
            plan = unrolling_of(formula, formula.restricted(inner), None, False).plan
            orders.append([variables[v] for v in plan.order])
            results.update(variables[v] for v in plan.computed)
        else:
            orders.append(list(variables))
    return sorted(reduce(interleaved, orders), key=results.__contains__)
