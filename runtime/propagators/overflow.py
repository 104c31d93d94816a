"""Settling the doubt that an overflow leaves in a network's relations."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import cython

if not cython.compiled:
    from ..core.ints import Ints
    from ..core.native import flag, i32, i64
    from ..engine.engine import Engine, Propagator
    from ..engine.records import COSTLY, FAILED, ON_DOMAIN, STABLE, SUBSUMED
    from .move import MoveRelation


class OverflowWatch(Propagator):
    """While a relation is in doubt, asks the checker as soon as the variables in `read` are fixed.

    That is a real run, so its overflow is the one to raise. `holds` takes one value for each of
    `variables`; those outside `read` are results, which no run depends on.
    """

    doubt_cells: Ints
    variables: Ints
    read: Ints
    holds: Callable[[list[int]], bool]

    def __init__(
        self,
        relations: Sequence[MoveRelation],
        variables: Sequence[int],
        read: Sequence[int],
        holds: Callable[[list[int]], bool],
    ) -> None:
        self.cost = COSTLY  # so it runs when the relations have had their say
        self.variables, self.read, self.holds = Ints(variables), Ints(read), holds
        self.doubt_cells = Ints()
        relation: MoveRelation
        for relation in relations:
            self.doubt_cells.push(relation.doubt_cell)

    def attach(self, engine: Engine) -> flag:
        for index in range(self.variables.size):
            engine.subscribe(self, self.variables.data[index], index, ON_DOMAIN)
        return True

    def propagate(self, engine: Engine) -> i32:
        for index in range(self.doubt_cells.size):
            if engine.cell(self.doubt_cells.data[index]):
                break
        else:
            return SUBSUMED  # narrower domains bring no new doubt
        if not _are_fixed(engine, self.read):
            return STABLE
        engine.patience = 0  # Python may take any time at all
        holds = self.holds([engine.low(self.variables.data[k]) for k in range(self.variables.size)])
        if not _are_fixed(engine, self.variables):
            return STABLE
        return SUBSUMED if holds else FAILED


def _are_fixed(engine: Engine, variables: Ints) -> flag:
    index: i64 = 0
    while index < variables.size and engine.is_fixed(variables.data[index]):
        index += 1
    return index == variables.size
