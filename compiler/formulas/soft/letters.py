"""The slides' violation cost: how many steps must read another letter than they do."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ....automata import expressions as e
from ....automata.automaton import Argument, Automaton, Reading, Scan
from ....automata.printing import show
from ....automata.scans import cursors
from ....automata.transform.priority import label_set, without_priority
from ....automata.transform.product.alignment import with_else
from ....automata.transform.substitute import all_of, fresh, names_in
from ....base.errors import ArgumentError
from ....base.memo import memoised
from ....runtime.core.domain import EVERYTHING, Domain
from ...ir.outline import NO_VARIABLE
from ...ir.schedule import actions
from ..instance import Compiled, Instance
from .formula import Distance, solutions_within
from .mendings import Mendings


class LetterDistance(Distance):
    """Each step gets a variable of its own, which is 1 where its letter is misread, and costs that.

    Those variables come after the instance's, and their layers are hidden from the result.
    """

    def __init__(self, instance: Instance) -> None:
        self.formula = self._instance = instance
        compiled = _misreading(instance.automaton)
        arguments, size = dict(instance.arguments), instance.size
        added = compiled.automaton.arguments[len(instance.automaton.arguments) :]
        for argument, scan in zip(added, instance.automaton.scans, strict=True):
            arguments[argument.name] = flags = range(size, size + len(cursors(scan, arguments)[0]))
            size = flags.stop
        self._flagged = Instance(compiled, arguments, size)

    def mendings(
        self, domains: Sequence[Domain], most: int, order: Sequence[int] | None
    ) -> Mendings:
        size = len(domains)
        flags = [Domain([0, 1])] * (self._flagged.size - size)
        with_flags = None if order is None else self._with_flags(order)
        found = solutions_within(self._flagged, [*domains, *flags], with_flags)
        legend = found.legend
        offers = [
            tuple(((some, some.low * (variable >= size)),) * bool(some) for some in classes)
            for variable, classes in zip(legend.variables, legend.classes(), strict=True)
        ]
        variables = [variable if variable < size else NO_VARIABLE for variable in legend.variables]
        return Mendings(found.problem, variables, offers)

    def _with_flags(self, order: Sequence[int]) -> list[int]:
        """Each step's own variable follows all those that it and the steps before it read."""
        layers = {variable: layer for layer, variable in enumerate(order)}
        places, last = [float(layers[variable]) for variable in range(len(order))], -1
        for action in actions(self._flagged, self._flagged.compiled.draft(self._flagged.arguments)):
            last = max([last, *(layers.get(variable, -1) for _, variable in action.variables)])
            places += [last + 0.5] * (0 < action.move <= len(self._instance.automaton.scans))
        return sorted(range(len(places)), key=places.__getitem__)


@memoised(64)
def _misreading(automaton: Automaton) -> Compiled:
    """Each scan also reads a sequence of flags. Under a flag, any transition may be taken."""
    taken = names_in(automaton)
    flag = e.Name(fresh("misread", taken))
    arguments, scans = list(automaton.arguments), []
    for scan in automaton.scans:
        _check_letters_suffice(automaton, scan)
    for scan in map(with_else, without_priority(automaton).scans):
        arguments.append(Argument(fresh("misreadings", taken), "var[]"))
        taken.add(arguments[-1].name)
        reading = Reading((flag.name,), e.Name(arguments[-1].name))
        mistakes = dict.fromkeys(
            replace(t, on=None, guard=all_of([flag, t.guard]))
            for t in scan.transitions
            if label_set(t.on, scan) & _readable(automaton, scan)
        )
        transitions = (*scan.transitions, *mistakes)
        scans.append(replace(scan, readings=(*scan.readings, reading), transitions=transitions))
    return Compiled(
        replace(automaton, arguments=tuple(arguments), scans=tuple(scans), nondeterministic=True)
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
