"""The signature/transition network on a circuit: a letter, a state and counters for each step.

Its size is linear in the number of steps, whatever the counters' ranges. A state is one literal
per state that a run can be in.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from ...compiler.formulas.instance import Instance
from ...compiler.ir.lower import Lowered
from ...compiler.ir.moves import NONE, Assignment, Move, Rule
from ...compiler.ir.schedule import actions, prepare
from ...runtime.core.domain import Domain
from .circuit import Circuit
from .code import Frame, Value
from .terms import FALSE, TRUE, Term, constant

# What a variable of a formula is in a circuit: a term, or some value of a domain.
Item = Term | Domain
# For each register that a transition changes: whether the term is added to it, and the term.
Changes = dict[int, tuple[bool, Term]]


def domains_of(circuit: Circuit, items: Sequence[Item]) -> list[Domain]:
    return [item if isinstance(item, Domain) else circuit.values(item) for item in items]


def run_network(circuit: Circuit, instance: Instance, given: Sequence[Item]) -> list[Term]:
    """Literals that all hold just where the instance does, for some value of each guess."""
    domains = instance.restricted(domains_of(circuit, given))
    if not all(domains):
        return [FALSE]
    terms = {v: item for v, item in enumerate(given) if isinstance(item, Term)}
    literals = [circuit.member(term, domains[v]) for v, term in terms.items()]
    lowered = prepare(instance, domains).lowered
    run = _Run(circuit, lowered)
    for action in actions(instance, lowered):
        for register, variable in action.variables:
            if variable not in terms:
                terms[variable] = circuit.guess(domains[variable])
            run.registers[register] = terms[variable]
        for register, value in action.constants:
            run.registers[register] = constant(value)
        literals.append(run.step(lowered.moves[action.move]))
        if literals[-1] == FALSE:
            return [FALSE]
    for name, register in lowered.results:
        (variable,), result = instance.variables_of(name), run.registers[register]
        if variable in terms:
            literals.append(circuit.equal(result, terms[variable]))
        else:
            literals.append(circuit.member(result, domains[variable]))
    return literals


class _Run:
    def __init__(self, circuit: Circuit, lowered: Lowered) -> None:
        self.circuit = circuit
        self.code = lowered.code
        self.registers = [FALSE] * lowered.registers
        self.states = {0: TRUE}
        # Runs that cannot differ in their counters are followed all at once, without a guess.
        self.together = all(
            len({tuple(rule.updates) for rule in move.rules}) <= 1 for move in lowered.moves
        )

    def step(self, move: Move) -> Term:
        """Make a move, and return the literal for whether the run lives on."""
        circuit = self.circuit
        frame = Frame(circuit, self.code, self.registers)
        by_updates: dict[tuple[Assignment, ...], list[tuple[Rule, Term]]] = {}
        for rule, taken in self._taken(move, frame):
            by_updates.setdefault(tuple(rule.updates), []).append((rule, taken))
        entering: dict[int, list[Term]] = {}
        options: dict[int, list[tuple[Term, bool, Term]]] = {}
        for updates, rules in by_updates.items():
            changes, defined = self._changes(updates, frame)
            for rule, taken in rules:
                entering.setdefault(rule.target, []).append(circuit.all([taken, defined]))
            for register, change in changes.items():
                either = circuit.any(taken for _, taken in rules)
                options.setdefault(register, []).append((either, *change))
        self.registers = list(self.registers)
        for register, choices in options.items():
            self.registers[register] = self._merged(self.registers[register], choices)
        states = {state: circuit.any(ways) for state, ways in entering.items()}
        self.states = {state: literal for state, literal in states.items() if literal != FALSE}
        alive = circuit.any(self.states.values())
        if len(self.states) == 1:
            # The caller requires `alive`, so the steps to come need not depend on it.
            self.states = dict.fromkeys(self.states, TRUE)
        return alive

    def _taken(self, move: Move, frame: Frame) -> list[tuple[Rule, Term]]:
        """The rules that may be taken, each with its literal. Those that hold update alike."""
        circuit, letter = self.circuit, frame.value(move.letter).term
        by_source: dict[int, list[tuple[Rule, Domain, Term]]] = {}
        for rule in (rule for rule in move.rules if rule.source in self.states):
            letters = Domain(rule.letters)
            applies = circuit.member(letter, letters)
            if applies != FALSE and rule.guard != NONE:
                applies = circuit.all([applies, frame.holds(rule.guard)])
            if applies != FALSE:
                by_source.setdefault(rule.source, []).append((rule, letters, applies))
        taken = []
        for source, rules in by_source.items():
            if move.nondeterministic and self.together:
                taken += [(rule, circuit.all([self.states[source], on])) for rule, _, on in rules]
                continue
            choice = None
            if move.nondeterministic and any(a[1] & b[1] for a, b in combinations(rules, 2)):
                choice = circuit.guess(Domain(range(len(rules))))
            for number, (rule, letters, applies) in enumerate(rules):
                if choice is None:
                    chosen = [~earlier for _, others, earlier in rules[:number] if others & letters]
                else:
                    chosen = [circuit.equal(choice, number)]
                taken.append((rule, circuit.all([self.states[source], applies, *chosen])))
        return [(rule, literal) for rule, literal in taken if literal != FALSE]

    def _changes(self, updates: Sequence[Assignment], frame: Frame) -> tuple[Changes, Term]:
        """What the updates do, in order, and whether they are all defined."""
        circuit = self.circuit
        changes: Changes = {}
        defined = TRUE
        for update in updates:
            value = frame.value(update.value)
            cell = Value(FALSE) if update.cell == NONE else frame.value(update.cell)
            defined = circuit.all([defined, value.defined, cell.defined])
            registers = list(frame.registers)
            for place in circuit.values(cell.term) & range(update.cells):
                register, here = update.register + place, circuit.equal(cell.term, place)
                if update.sign:
                    added = circuit.choose(here, value.term * update.sign, FALSE)
                    adds, earlier = changes.get(register, (True, FALSE))
                    changes[register] = (adds, earlier + added)
                    registers[register] += added
                else:
                    registers[register] = circuit.choose(here, value.term, registers[register])
                    changes[register] = (False, registers[register])
            frame = Frame(circuit, self.code, registers)
        return changes, defined

    def _merged(self, old: Term, choices: Sequence[tuple[Term, bool, Term]]) -> Term:
        """A register's next value. One that is only added to stays a sum, which prunes best."""
        circuit = self.circuit
        untouched = ~circuit.any(literal for literal, _, _ in choices)
        if all(adds for _, adds, _ in choices):
            steps = [(literal, term) for literal, _, term in choices]
            return circuit.short(old + circuit.pick([*steps, (untouched, FALSE)]))
        values = [(literal, old + term if adds else term) for literal, adds, term in choices]
        return circuit.short(circuit.pick([*values, (untouched, old)]))
