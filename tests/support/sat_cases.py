"""Calls on SAT literals, and what their clauses allow."""

from collections import defaultdict

from pysat.formula import IDPool
from pysat.solvers import Minisat22
from treille.bridges import sat


class Literals:
    """Makes a `one_hot` for each domain, some of whose literals are negative."""

    def __init__(self):
        self.pool, self.spellings = IDPool(), []

    def __call__(self, values):
        self.spellings.append({v: self.pool.id() * (-1 if v % 3 == 2 else 1) for v in values})
        return sat.one_hot(self.spellings[-1])

    def solutions(self, clauses):
        """The models, projected on the variables in the order in which they were made."""
        found = []
        with Minisat22(bootstrap_with=clauses) as solver:
            while solver.solve():
                model = set(solver.get_model())
                true = [[v for v in own if own[v] in model] for own in self.spellings]
                found.append(tuple(value for (value,) in true))
                if not true:
                    break
                solver.add_clause([-own[v] for own, (v,) in zip(self.spellings, true, strict=True)])
        return sorted(found)

    def propagated(self, clauses, domains):
        """What unit propagation leaves of these narrower domains, or None at a conflict."""
        pairs = zip(self.spellings, domains, strict=True)
        removed = [[-own[v]] for own, kept in pairs for v in own if v not in kept]
        true = unit_propagation(clauses + removed)
        if true is None:
            return None
        return [sorted(v for v in own if -own[v] not in true) for own in self.spellings]


def unit_propagation(clauses):
    """The literals that it makes true. A solver's own would not list those of the root."""
    having, true, waiting = defaultdict(list), set(), list(clauses)
    for clause in clauses:
        for literal in clause:
            having[literal].append(clause)
    while waiting:
        left = {literal for literal in waiting.pop() if -literal not in true}
        if not left:
            return None
        if len(left) == 1 and not left <= true:
            true |= left
            waiting += having[-left.pop()]
    return true
