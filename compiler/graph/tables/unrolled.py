"""The graph of one call from its table, for whatever needs more than filtering."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ....base.errors import LimitError
from ....runtime.core.domain import Domain, single
from ....runtime.core.ints import Ints
from ....runtime.core.sequence import Domains
from ....runtime.graph.layered import LayeredGraph
from ....runtime.totals.fold import estimate, folded
from ....runtime.totals.graph import TotalsGraph
from ...ir.binding import Binding
from ...ir.outline import NO_VARIABLE, Legend, Outline
from ...ir.unrolled import Unrolled
from ..algebra import within
from ..size import too_large
from .build import Tabled
from .passes import Passes
from .totals import Copy


@dataclass(frozen=True)
class UnrolledTotals:
    """As `Unrolled`, but a path is a solution only if its totals end within their bounds.

    A layer may read `NO_VARIABLE`, and a variable that no step reads has no layer: it may take
    any value of its domain. Label k of layer i stands for those of `letters[i][k]` that are in
    the variable's domain. `totals` names the counter behind each total.
    """

    problem: TotalsGraph
    variables: Sequence[int]
    letters: Sequence[Sequence[Domain]]
    domains: Sequence[Domain]
    totals: Sequence[str]
    deterministic: bool

    @property
    def is_plain(self) -> bool:
        """Whether the layers and the variables match one to one."""
        return len(self.variables) == len(self.domains) and NO_VARIABLE not in self.variables

    @cached_property
    def classes(self) -> list[Sequence[Domain]]:
        """The letters within each layer's domain. One with no value there is on no arc."""
        known: dict[tuple[int, Domain], list[Domain]] = {}
        found: list[Sequence[Domain]] = []
        for variable, letters in zip(self.variables, self.letters, strict=True):
            if variable != NO_VARIABLE:
                domain = self.domains[variable]
                if (id(letters), domain) not in known:
                    known[id(letters), domain] = [one & domain or one for one in letters]
                letters = known[id(letters), domain]
            found.append(letters)
        return found

    def outline(self) -> Outline:
        legend = Legend(self.variables, self.letters, self.domains)
        return Outline(self.problem, legend, self.deterministic)

    def exact_graph(self) -> LayeredGraph:
        """The graph with the totals in its nodes, or a LimitError."""
        try:
            return folded(self.problem) if self.totals else self.problem.graph
        except LimitError:
            arcs, factors = estimate(self.problem)
            raise too_large(arcs, dict(zip(self.totals, factors, strict=True))) from None

    def plain(self) -> Unrolled:
        assert self.is_plain
        whole = Unrolled(self.exact_graph(), self.variables, self.classes, self.deterministic)
        layers = zip(self.classes, self.variables, strict=True)
        distinct = {id(classes): (classes, self.domains[v]) for classes, v in layers}
        # A complement would put a letter on arcs even though the domain has none of its values.
        strays = any(not one & domain for classes, domain in distinct.values() for one in classes)
        return within(whole, self.domains) if strays else whole


def letters_within(tabled: Tabled, binding: Binding, domains: Sequence[Domain]) -> Ints:
    """The letters of each of the table's layers that the domains have."""
    encoded = [
        alphabet.encode(Domains([domains[v] for v in binding.variables_of(name)]))
        for alphabet, name in zip(tabled.alphabets, tabled.layout.sources, strict=True)
    ]
    return tabled.wiring.letters(encoded)


def layers_read(
    tabled: Tabled, binding: Binding, layers: int
) -> tuple[list[int], list[Sequence[Domain]]]:
    """The variable and the letters of so many layers, which begin with the table's."""
    layout = tabled.layout
    numbers = [binding.variables_of(name) for name in layout.sources]
    variables: list[int] = [NO_VARIABLE] * layers
    letters: list[Sequence[Domain]] = [()] * layers
    classes = list(layout.sources.values())
    for source, element, stride, layer, period, count in layout.routes:
        places = slice(layer, layer + period * count, period)
        variables[places] = numbers[source][element :: stride or 1][:count]
        letters[places] = [classes[source]] * count
    return variables, letters


def unrolled_totals(passes: Passes, binding: Binding, domains: Sequence[Domain]) -> UnrolledTotals:
    tabled = passes.tabled
    results = [binding.variables_of(name)[0] for name in tabled.outputs]
    present = letters_within(tabled, binding, domains)
    copy = Copy(passes.native, present, [domains[v] for v in results])
    variables, letters = layers_read(tabled, binding, copy.problem.graph.layers)
    for variable, (layer, intervals) in zip(results, copy.outputs, strict=True):
        variables[layer], letters[layer] = variable, [single(low) for low, _ in intervals]
    names = [tabled.layout.lowered.memory[register] for register in tabled.registers]
    deterministic = not binding.automaton.nondeterministic and not copy.overlaps
    return UnrolledTotals(copy.problem, variables, letters, domains, names, deterministic)
