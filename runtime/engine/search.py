"""Depth-first search with binary choices, on a stack of its own."""

from __future__ import annotations

from collections.abc import Sequence

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import HIGHEST, LOWEST, ONE, distance, flag, i32, i64, trailing_zeros, u64
    from .engine import Engine, Propagator
    from .records import (
        ABOVE,
        ANY_OUTCOME,
        BELOW,
        DECISION_WORDS,
        EQUAL,
        GREATEST,
        INPUT_ORDER,
        LEAST,
        LOWER_HALF,
        RANDOM_VALUE,
        RANDOM_VARIABLE,
        SMALLEST_DOMAIN,
        UPPER_HALF,
        WEIGHTED_DEGREE,
        Decisions,
        Records,
        Subscriptions,
        as_decisions,
        as_subscriptions,
        next_random,
    )

VARIABLE_ORDERS = {
    "input": INPUT_ORDER,
    "smallest_domain": SMALLEST_DOMAIN,
    "dom/wdeg": WEIGHTED_DEGREE,
    "random": RANDOM_VARIABLE,
}
VALUE_ORDERS = {
    "min": LEAST,
    "max": GREATEST,
    "lower_half": LOWER_HALF,
    "upper_half": UPPER_HALF,
    "random": RANDOM_VALUE,
}


class TreeSearch:
    """Branches on the `preferred` variables, then on the other visible ones, then the auxiliary.

    `path` has the choices from the root, refuted ones too, so the search can leave the engine as
    it found it (`suspend`) and later come back. The engine has one level for each open choice.
    With a `seed`, ties between variables are broken at random. With a `restart_scale`, the search
    starts again after that many failures times the next term of Luby's sequence. With
    `objective_first` it halves the objective before anything else.
    """

    nodes: i64
    failures: i64
    solutions: i64
    restarts: i64
    deepest: i64
    exhausted: flag
    node_limit: i64
    objective_first: flag
    engine: Engine
    variables: Ints
    path: Ints
    preferred: i64
    visible: i64
    base: i64
    objective: i64
    best: i64
    restart_scale: i64
    restart_at: i64
    variable_order: i32
    value_order: i32
    maximise: flag
    bounded: flag
    shuffled: flag
    at_leaf: flag
    entered: flag
    random_state: u64

    def __init__(
        self,
        engine: Engine,
        preferred: Sequence[int] = (),
        variable_order: str = "input",
        value_order: str = "min",
        seed: int | None = None,
        restart_scale: i64 = 0,
        objective: i64 = -1,
        maximise: flag = False,
    ) -> None:
        self.engine = engine
        self.variable_order = VARIABLE_ORDERS[variable_order]
        self.value_order = VALUE_ORDERS[value_order]
        self.shuffled = seed is not None
        self.random_state = (seed or 0) & 0xFFFFFFFFFFFFFFFF
        self.restart_scale = restart_scale
        self.restart_at = restart_scale if restart_scale else HIGHEST
        self.objective = objective
        self.maximise = maximise
        self.node_limit = HIGHEST
        self.path = zeros(0)
        self.variables = Ints(preferred)
        self.preferred = self.variables.size
        # Weights start afresh, so that a seed always gives the same search.
        propagator: Propagator
        for propagator in engine.propagators:
            propagator.failures = 0
        for k in range(self.preferred):
            engine.check(self.variables.data[k])
        for variable in range(engine.variable_count):
            if not engine.auxiliary.data[variable] or variable == objective:
                self.variables.push(variable)
        self.visible = self.variables.size
        for variable in range(engine.variable_count):
            if engine.auxiliary.data[variable]:
                self.variables.push(variable)

    def next_solution(self) -> bool:
        """Leave the engine at the next solution, which beats the last if there is an objective.

        False when the tree is `exhausted`, or at the `node_limit`.
        """
        engine: Engine = self.engine
        if not self.entered:
            self.resume()
        while not self.exhausted:
            if self.at_leaf and not self.backtrack():
                self.exhausted = True
                break
            if self.nodes >= self.node_limit:
                break
            engine.spend(20)
            if self.bounded:
                low: i64 = self.best + 1 if self.maximise else LOWEST
                engine.set_bounds(self.objective, low, HIGHEST if self.maximise else self.best - 1)
            feasible: flag = engine.propagate()
            self.nodes += 1
            if not feasible:
                self.failures += 1
                self.at_leaf = True
            elif not self.branch():
                self.solutions += 1
                self.at_leaf = True
                # Other completions of the auxiliary variables would be the same solution.
                for k in range(self.path.size // DECISION_WORDS - 1, -1, -1):
                    decision: Decisions = as_decisions(self.path.data) + k
                    if decision.first_open < self.visible:
                        break
                    decision.settled = True
                if self.objective >= 0:
                    self.improve_on(engine.low(self.objective))
                return True
        return False

    def improve_on(self, value: i64) -> None:
        """From now on, accept only solutions whose objective is better than `value`."""
        self.best = value
        self.bounded = True
        self.exhausted |= value == (HIGHEST if self.maximise else LOWEST)

    def values(self) -> list[int]:
        """The value of each of the engine's variables, at a solution."""
        return [self.engine.variables[k].low for k in range(self.engine.variable_count)]

    def suspend(self) -> flag:
        while self.entered and self.engine.depth > self.base:
            self.engine.pop()
        self.entered = False
        return True

    def resume(self) -> flag:
        self.base = self.engine.depth
        self.entered = True
        self.engine.push()
        for k in range(self.path.size // DECISION_WORDS):
            self.engine.propagate()
            self.apply(as_decisions(self.path.data) + k)
        return True

    def backtrack(self) -> flag:
        """Refute the last open choice, or answer False if there is none."""
        self.at_leaf = False
        while self.path.size:
            decision: Decisions = as_decisions(self.path.data + self.path.size - DECISION_WORDS)
            if not decision.refuted:
                self.engine.pop()
                if not decision.settled:
                    decision.refuted = True
                    if self.failures < self.restart_at:
                        return self.apply(decision)
                    self.restarts += 1
                    self.restart_at = self.failures + self.restart_scale * luby(self.restarts + 1)
                    self.path.size = 0
                    self.suspend()
                    return self.resume()
            self.path.size -= DECISION_WORDS
        return False

    def apply(self, decision: Decisions) -> flag:
        outcomes: i32 = decision.outcomes
        if decision.refuted:
            outcomes ^= ANY_OUTCOME
        else:
            self.engine.push()
        if outcomes == BELOW | ABOVE:
            self.engine.remove(decision.variable, decision.value)
        else:
            # A split is at a value under the upper bound, so adding one is safe.
            low: i64 = decision.value + 1 if outcomes == ABOVE else decision.value
            self.engine.set_bounds(
                decision.variable,
                LOWEST if outcomes & BELOW else low,
                HIGHEST if outcomes & ABOVE else decision.value,
            )
        return True

    def branch(self) -> flag:
        """Make a new choice, or answer False if every variable is fixed."""
        engine: Engine = self.engine
        first: i64 = 0
        if self.path.size:
            first = as_decisions(self.path.data + self.path.size - DECISION_WORDS).first_open
        while (
            first < self.variables.size and engine.variables[self.variables.data[first]].bits == 1
        ):
            first += 1
        if first == self.variables.size:
            return False
        variable: i64 = self.variables.data[self.select(first)]
        if self.objective_first and not engine.is_fixed(self.objective):
            variable = self.objective
        record: Records = engine.variables + variable
        order: i32 = self.value_order
        if variable == self.objective and (self.objective_first or first >= self.preferred):
            order = UPPER_HALF if self.maximise else LOWER_HALF
        elif first >= self.visible:
            order = LEAST if record.bits else LOWER_HALF
        self.path.resize(self.path.size + DECISION_WORDS)
        decision: Decisions = as_decisions(self.path.data + self.path.size - DECISION_WORDS)
        decision.variable = variable
        decision.first_open = first
        decision.outcomes = EQUAL
        if order == LEAST:
            decision.value = record.low
        elif order == GREATEST:
            decision.value = record.high
        elif order != RANDOM_VALUE:
            decision.value = record.low + (distance(record.low, record.high) >> 1)
            decision.outcomes = BELOW | EQUAL if order == LOWER_HALF else ABOVE
        elif record.bits:
            bits: u64 = record.bits
            for _ in range(self.random() % engine.size(variable)):
                bits &= bits - 1
            decision.value = record.low + trailing_zeros(bits)
        else:
            offset: u64 = self.random() % distance(record.low, record.high)
            decision.value = engine.at_least(variable, record.low + offset)
        self.apply(decision)
        self.deepest = max(self.deepest, engine.depth - self.base - 1)
        return True

    def select(self, first: i64) -> i64:
        """The place of the variable to branch on, given that of the first that is open."""
        if self.variable_order == INPUT_ORDER or first >= self.visible:
            return first
        chosen: i64 = first
        least: cython.double = -1
        ties: u64 = 0
        place: i64
        for place in range(first, self.preferred if first < self.preferred else self.visible):
            variable: i64 = self.variables.data[place]
            bits: u64 = self.engine.variables[variable].bits
            if bits == 1:
                continue
            score: cython.double = 0
            if self.variable_order != RANDOM_VARIABLE:
                score = 2 if bits == 3 else self.engine.size(variable)
            if self.variable_order == WEIGHTED_DEGREE:
                score /= self.weighted_degree(variable) + 1e-30
            if least < 0 or score < least:
                chosen = place
                least = score
                ties = 1
            elif score == least and (self.shuffled or self.variable_order == RANDOM_VARIABLE):
                ties += 1
                if self.random() % ties == 0:
                    chosen = place
            if least == 2 and self.variable_order == SMALLEST_DOMAIN and not self.shuffled:
                break
        return chosen

    def weighted_degree(self, variable: i64) -> i64:
        """One for each living propagator on the variable, and one for each of its failures."""
        total: i64 = 0
        index: i64 = self.engine.variables[variable].subscription
        while index >= 0:
            entry: Subscriptions = as_subscriptions(self.engine.subscriptions.data) + index
            if not cython.cast(Propagator, entry.propagator).subsumed:
                total += 1 + cython.cast(Propagator, entry.propagator).failures
            index = entry.following
        return total

    def random(self) -> u64:
        return next_random(cython.address(self.random_state))


def luby(run: i64) -> i64:
    """1, 1, 2, 1, 1, 2, 4, ... for run = 1, 2, 3, ..."""
    while True:
        power: i64 = ONE
        while 2 * power - 1 < run:
            power *= 2
        if 2 * power - 1 == run:
            return power
        run -= power - 1
