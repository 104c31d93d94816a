"""What all the solutions together say under costs: least costs, probabilities and draws."""

from __future__ import annotations

import random
from collections.abc import Iterator
from math import inf

import numpy as np

from ..costs.cells import Costs
from ..ir.unrolled import nth_value
from .priceable import Priceable


def least_costs(priceable: Priceable, costs: Costs) -> Costs:
    """For each cell of complete costs, the least cost of a solution that has its value."""
    costs = costs.as_floats()
    if priceable.has_graph:
        return _by_cell(priceable, costs, False)
    least = np.full(len(costs.cells), inf)
    best = priceable.cheapest(costs)
    if best.values is None:
        return costs.with_cells(least)
    least[costs.cells_of(best.values)] = best.cost
    for variable, (values, start) in costs.rows.items():
        for cell, value in enumerate(values, start):
            if value in priceable.domains[variable] and least[cell] > best.cost:
                # Each solution is also a bound for its other values, which shortens their search.
                found = priceable.cheapest(costs.only(variable, cell), cutoff=least[cell])
                if found.values is not None:
                    np.minimum.at(least, costs.cells_of(found.values), found.cost)
    return costs.with_cells(least)


def probabilities(priceable: Priceable, costs: Costs) -> Costs:
    """For each cell of complete costs, the share of the weight on solutions that have its value."""
    return _by_cell(priceable, costs.as_floats(), True)


def _by_cell(priceable: Priceable, costs: Costs, soft: bool) -> Costs:
    choices = priceable.choices(costs)
    graph = priceable.one_path_each() if soft else priceable.exact_graph()
    paths = choices.paths(graph, choices.paid(costs), soft)
    by_choice = np.empty(len(choices.cells))
    paths.through(by_choice)
    figures = np.full(len(costs.cells), 0.0 if soft else inf)
    if costs.rates:  # a value then has a choice for each amount
        (np.add if soft else np.minimum).at(figures, choices.cells, by_choice)
    else:
        figures[choices.cells] = by_choice
    return costs.with_cells(figures)


def draws(
    priceable: Priceable, costs: Costs, size: int, chance: random.Random
) -> Iterator[list[int]]:
    """Independent solutions, each with a value for each variable. There are none or `size`."""
    graph, choices = priceable.one_path_each(), priceable.choices(costs)
    paths = choices.paths(graph, choices.paid(costs.as_floats()) - np.log(choices.sizes), True)
    uniforms = np.random.default_rng(chance.getrandbits(128))
    by_layer = np.empty(graph.layers, np.int64)
    for _ in range(size if paths.exist else 0):
        paths.draw(uniforms.random(graph.layers), by_layer)
        chosen, values = choices.by_variable(by_layer), choices.solution(by_layer).tolist()
        for variable in np.flatnonzero(choices.sizes[chosen] > 1).tolist():
            some = choices.values_of(chosen[variable])
            values[variable] = nth_value(some, chance.randrange(some.size))
        yield values
