"""Seeing early that a graph will pass its budget, and saying how large it is and why."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import accumulate

from ...base.errors import LimitError
from ...base.limits import exceeded, limit
from ...runtime.graph.unfold import Unfolder
from ..ir.moves import STATE
from .plan import LayerPlan

_TRIAL = 32  # one part in so many of the budget is spent before any estimate
_DOUBT = 3  # an estimate must pass the budget so many times
_SAMPLE = 4096  # nodes
_MOST_NAMED = 4


def too_large(arcs: int, factors: Mapping[str, float]) -> LimitError:
    """The error for a graph of about so many arcs, which each named thing multiplies."""
    causes = sorted((name for name in factors if factors[name] >= 2), key=lambda n: -factors[n])
    named = [f"{name} (×{factors[name]:,.0f})" for name in causes[:_MOST_NAMED]]
    if len(causes) > _MOST_NAMED:
        named.append(f"{len(causes) - _MOST_NAMED} more")
    clauses = []
    if arcs > limit("graph_size"):
        size = f"{arcs:.1e}" if arcs >= 10**12 else f"{round(arcs, 2 - len(str(arcs))):,}"
        clauses.append(f"heading for about {size} arcs")
    if named:
        clauses.append(f"with nodes for the values of {', '.join(named)}")
    detail = f", {' '.join(clauses)}," if clauses else ""
    return exceeded("graph_size", f"the unrolled graph{detail}")


class Gauge:
    """Watches an unfolding. The rest of a scan is taken to cost as much for each choice that it
    offers as the layers so far did, which is too little wherever the graph still widens."""

    def __init__(self, plan: LayerPlan, unfolder: Unfolder) -> None:
        self._plan, self._unfolder = plan, unfolder
        self._budget = limit("graph_size")
        self._saved: Sequence[int] = ()
        self._done = 0

    def check(self, saved: Sequence[int], done: int) -> None:
        """After a layer whose nodes keep the `saved` registers, and `done` of the actions."""
        self._saved, self._done = saved, done
        spent = self._unfolder.graph.arc_count
        if spent > self._budget // _TRIAL and self._estimate() > _DOUBT * self._budget:
            raise self._error()

    def explained(self, error: LimitError) -> LimitError:
        """The unfolder's error, with the causes if it is that of the budget."""
        return self._error() if str(error) == str(too_large(0, {})) else error

    def _estimate(self) -> int:
        plan, graph = self._plan, self._unfolder.graph
        action = min(self._done, len(plan.actions) - 1)
        end = max(plan.needs[action + plan.actions[action].left], graph.layers)
        return graph.arc_count * self._choices[end] // self._choices[graph.layers]

    @cached_property
    def _choices(self) -> list[int]:
        """How many choices the first layers offer, plus one."""
        plan = self._plan
        read = (v for v in plan.order if v not in plan.computed)
        counts = {v: max(0, len(plan.options(v).classes) - 1) for v in read}
        return list(accumulate((counts.get(v, 0) for v in plan.order), initial=1))

    def _error(self) -> LimitError:
        lowered = self._plan.lowered
        names = {STATE: "the state", **lowered.memory}
        names |= {register: str(slot) for slot, register in lowered.scalars.items()}
        factors: dict[str, float] = {}
        for register, values in zip(self._saved, self._unfolder.variety(_SAMPLE), strict=True):
            name = names.get(register, "earlier elements").partition("[")[0]
            factors[name] = factors.get(name, 1) * values
        width = self._unfolder.graph.width(self._unfolder.graph.layers)
        return too_large(self._estimate(), {name: min(n, width) for name, n in factors.items()})
