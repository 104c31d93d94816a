"""The slides' violation cost: how many steps must read another letter than they do."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from ..automata import expressions as e
from ..automata.automaton import Argument, Automaton, Counter, Return, Scan, Update
from ..automata.printing import show
from ..automata.priority import label_set, labels_of, without_priority
from ..automata.product_alignment import with_else
from ..automata.scanning import cursors
from ..automata.substitution import fresh, names_in
from ..runtime.domain import EVERYTHING, Domain
from ..runtime.errors import ArgumentError
from ..runtime.graph_product import without_last_layer
from ..runtime.weighing import NEVER
from .compiled import Compiled
from .instance import Instance
from .priced import Priced
from .soft import Distance


class LetterDistance(Distance):
    """A spec of its own counts the misread letters, as one more result."""

    def __init__(self, instance: Instance) -> None:
        self.formula = instance
        compiled = _misreading(instance.automaton)
        arguments = {**instance.arguments, compiled.automaton.arguments[-1].name: instance.size}
        self._counting = Instance(compiled, arguments, instance.size + 1)
        self._steps = sum(len(cursors(scan, arguments)[0]) for scan in instance.automaton.scans)

    def priced(self, domains: Sequence[Domain], most: int, order: Sequence[int] | None) -> Priced:
        counts = Domain.between(0, min(most, self._steps))
        found = self._counting.unroll(
            [*domains, counts], None if order is None else [*order, len(domains)]
        )
        graph = found.graph.trimmed()
        endings = [NEVER] * graph.width(len(domains))
        for node, label, _ in graph.layer(len(domains)):
            endings[node] = min(endings[node], found.classes[-1][label].low)
        offers = [tuple(((some, 0),) for some in classes) for classes in found.classes[:-1]]
        return Priced(without_last_layer(graph), found.variables[:-1], offers, endings)

    def is_complete(self, domains: Sequence[Domain], most: int) -> bool:
        return most >= self._steps


@lru_cache(maxsize=64)
def _misreading(automaton: Automaton) -> Compiled:
    """Each transition may also be taken on a wrong letter, and the last result counts those."""
    for scan in automaton.scans:
        _check_letters_suffice(automaton, scan)
    taken = names_in(automaton)
    counter, result = fresh("misread", taken), fresh("misread_letters", taken)
    charge = Update(counter, "+=", e.Number(1))
    automaton = without_priority(automaton)
    scans = []
    for scan in map(with_else, automaton.scans):
        mistakes = [
            replace(t, on=labels_of(wrong, scan), updates=(*t.updates, charge))
            for t in scan.transitions
            if (right := label_set(t.on, scan) & _readable(automaton, scan))
            and (wrong := label_set(None, scan) - right)
        ]
        scans.append(replace(scan, transitions=(*scan.transitions, *mistakes)))
    return Compiled(
        replace(
            automaton,
            arguments=(*automaton.arguments, Argument(result, "var")),
            scans=tuple(scans),
            counters=(*automaton.counters, Counter(counter, e.Number(0))),
            returns=(*automaton.returns, Return(result, e.Name(counter))),
        )
    )


def _readable(automaton: Automaton, scan: Scan) -> Domain:
    """Where values are the letters, those of the sequence's enum."""
    for argument in automaton.arguments:
        if argument.enum and not scan.letters and scan.readings[0].of == e.Name(argument.name):
            return Domain(range(len(argument.enum.members)))
    return EVERYTHING


def _check_letters_suffice(automaton: Automaton, scan: Scan) -> None:
    for transition in scan.transitions:
        updates = [part for update in transition.updates for part in (update.index, update.value)]
        for expression in (transition.guard, *updates):
            if expression is not None and e.free_names(expression) & set(scan.names):
                raise ArgumentError(
                    f'distance="letters" has no meaning for {automaton.name}: `{show(expression)}` '
                    "reads a value itself, so the letters alone do not decide a run. "
                    'Use distance="hamming", with values='
                )
