"""The outline of a spec in which a result is a total, so that its values are never listed."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from copy import copy
from functools import cache
from typing import NamedTuple

from ....automata.analysis.results import with_results_returned
from ....automata.automaton import Automaton
from ....automata.transform.summands import in_summands, unread_results
from ....base.memo import memoised
from ....runtime.core.domain import EVERYTHING, Domain, single
from ....runtime.core.sequence import Domains
from ...ir.binding import Binding
from ...ir.cache import Lowerings
from ...ir.outline import NO_VARIABLE, Gains, Item, Legend, Outline, items_of, with_items
from .shortcut import Tables
from .totals import TotalsPasses
from .unrolled import UnrolledTotals, unrolled_totals

_LARGEST_SUM = 2**52  # past this, adding the summands in another order might move an overflow


class Summed(NamedTuple):
    """Variable v of a solution is the last value of the total number `totals[v]`. No arc of the
    outline tells it: there its domain is 0 alone. A `vague` variable has some value in a solution,
    which may not be the one that a path says."""

    outline: Outline
    totals: dict[int, int]
    vague: tuple[int, ...] = ()


class _Summand(NamedTuple):
    """It belongs to the new total number `whole`. It is the value that its variable's layer
    reads, plus `factor` times what the table's layers add to their total number `total`."""

    whole: int
    total: int = 0
    factor: int = 0


def summed_table(
    binding: Binding, domains: Sequence[Domain], wanted: Collection[int]
) -> Summed | None:
    """With those of the wanted variables summed that are results, which the spec does not read,
    and whose domains have no gap. None if there is no such, or no table."""
    domains, where = binding.restricted(domains), binding.arguments
    names = [name for name in unread_results(_returning(binding.compiled)) if where[name] in wanted]
    names = [name for name in names if len(domains[where[name]].intervals) == 1]
    if not names or binding.has_repeats or not all(domains):
        return None
    tables, wholes = _split(binding.compiled, tuple(names))
    results = [where[name] for name in names]
    own = [single(0) if v in results else domain for v, domain in enumerate(domains)]
    more = {name: binding.size + k for k, name in enumerate(wholes)}
    split = Binding(tables.spec, {**where, **more}, binding.size + len(more))
    within = [*own, *[EVERYTHING] * len(more)]
    arguments = split.with_items(within)
    arguments |= {n: Domains(value) for n, value in arguments.items() if type(value) is list}
    shape = tables.shape_of(arguments) if tables.applies else None
    if not (passes := shape and shape.with_layers):
        return None
    native, summands = copy(passes.native), {}
    for name, whole in wholes.items():
        linear = _take_multiple(native, passes.tabled.outputs.index(name))
        summands[more[name]] = _Summand(names.index(whole), *linear)
    unrolled = unrolled_totals(passes._replace(native=native), split, within)
    bounds = [(domains[v].low, domains[v].high) for v in results]
    outline = _with_sums(unrolled, native.table.layers, summands, bounds, own)
    return outline and Summed(outline, {v: k for k, v in enumerate(results)})


def _returning(spec: Lowerings) -> Automaton:
    return with_results_returned(spec.automaton) or spec.automaton


@memoised(64)
def _split(spec: Lowerings, results: tuple[str, ...]) -> tuple[Tables, dict[str, str]]:
    automaton, wholes = in_summands(_returning(spec), results)
    return Tables(Lowerings(automaton)), wholes


def _take_multiple(passes: TotalsPasses, output: int) -> tuple[int, int]:
    """Where an output has one multiple of one total in every ending, take that out of the endings,
    and return the total and the factor. Otherwise the factor is 0."""
    multiples = {ending.outputs[output][:2] for ending in passes.endings}
    counter, factor = multiples.pop() if len(multiples) == 1 else (-1, 0)
    if counter < 0:
        return 0, 0
    passes.endings = [ending._replace(outputs=list(ending.outputs)) for ending in passes.endings]
    for _, _, outputs in passes.endings:
        outputs[output] = outputs[output]._replace(counter=-1, factor=0, high=outputs[output].low)
    return passes.counters.index(counter), factor


def _with_sums(
    unrolled: UnrolledTotals,
    steps: int,
    summands: dict[int, _Summand],
    bounds: Sequence[tuple[int, int]],
    domains: Sequence[Domain],
) -> Outline | None:
    """The new totals come first. `steps` is the number of the table's own layers."""
    multiples = [one for one in summands.values() if one.factor]

    @cache
    def of_step(items: tuple[Item, ...]) -> tuple[tuple[Item, ...], ...]:
        def amounts(gains: Gains) -> Gains:
            found = [0] * len(bounds)
            for whole, total, factor in multiples:
                found[whole] += factor * gains[total]
            return (*found, *gains)

        return tuple(((label, amounts(gains)),) for label, gains in items)

    graph, layers = items_of(unrolled.problem)
    variables, letters = list(unrolled.variables), list(unrolled.letters)
    changed = list(map(of_step, layers[:steps]))
    for layer in range(steps, len(layers)):
        summand, items = summands.get(variables[layer]), []
        for label, gains in layers[layer]:
            found = [0] * len(bounds)
            if summand:
                found[summand.whole], label = letters[layer][label].low, 0
            items.append(((label, (*found, *gains)),))
        changed.append(tuple(items))
        if summand:
            variables[layer], letters[layer] = NO_VARIABLE, ()

    @cache
    def size(items: tuple[tuple[Item, ...], ...]) -> int:
        return max((abs(one) for ((_, gains),) in items for one in gains[: len(bounds)]), default=0)

    if sum(map(size, changed)) > _LARGEST_SUM:
        return None
    problem = with_items(graph, changed, [*bounds, *unrolled.problem.bounds])
    return Outline(problem, Legend(variables, letters, domains), unrolled.deterministic)
