"""Every part of a limit that one attempt may take, so that something is left for the next."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import NamedTuple, TypeVar

from .errors import LimitError, Overflow
from .limits import limit, limits

Answer = TypeVar("Answer")


class Share(NamedTuple):
    """`times` parts in `parts` of the limit `of`, but from `least` up to `most`."""

    of: str
    parts: int
    least: int = 0
    most: int = 2**62 - 1
    times: int = 1

    def room(self) -> int:
        return min(max(limit(self.of) * self.times // self.parts, self.least), self.most)

    def among(self, attempts: int) -> Share:
        """The share of each of so many attempts, which together keep to the limit."""
        return self._replace(parts=max(self.parts, attempts))

    def held(self) -> AbstractContextManager[object]:
        """A `with` block in which the limit is this share of it."""
        return limits(**{self.of: self.room()})


_of_graph = partial(Share, "graph_size")

# Tables. Past the trial, the general unfolding does better, as it sees each domain; unless the
# domains are open and the table grows slowly enough to fit the larger share.
TABLE_TRIAL = _of_graph(16)
OPEN_TABLE = _of_graph(3)
# A table that serves every layer alike does not grow with the call, so no low limit rules it out.
STATIONARY_TABLE = _of_graph(16, least=1_250_000)

# Values that are told apart one by one cost Python's time, not only an arc.
INPUT_VALUES = _of_graph(200, least=1024)
RESULT_VALUES = _of_graph(100)

# Totals. A graph this small is quicker with them in its nodes than any search beside it.
SMALL_GRAPH = _of_graph(64)
SEARCH_WORK = _of_graph(1, times=25)  # in visits of an arc, where no time limit is in charge
COSTS_TO_GO = _of_graph(2)

# With so few arcs, a record in the nodes costs less than finding its value afterwards.
SMALL_BANDS = _of_graph(4000)

# What is worth building at every node of a search, and for each trial of an explanation.
EACH_NODE = _of_graph(1, most=200_000)
EACH_TRIAL = _of_graph(20)
TRIAL_WORK = _of_graph(1, times=5)
CONFLICT_GRAPH = _of_graph(1, most=2_500_000)  # two passes over it replace all the trials

# A generated file: the arcs that it may store, those up to which totals in its nodes are as quick
# as a search beside them, and the words that its sets of sums may take.
STORED_ARCS = _of_graph(8)
QUICKLY_FOLDED = _of_graph(100)
SUM_WORDS = _of_graph(1)

# The edit distance is built in Python.
EDITS = _of_graph(8)
EDIT_TARGETS = _of_graph(10)

# Explanations and repairs try wide domains first, and narrower ones after.
WIDE_DOMAINS = _of_graph(8)
ALL_INTEGERS = _of_graph(400)  # for steps that read several variables, which seldom manage them
FEW_CHANGES = _of_graph(20)
EQUAL_REPAIRS = _of_graph(20)  # once one is found
EACH_LONE_CHANGE = _of_graph(4)
PREFERENCE_WORK = _of_graph(1)  # of the search among equally short repairs
PROOF_GRAPH = _of_graph(100)  # the repair is in hand by then
PROOF_PROPAGATIONS = Share("propagations", 100)

# A larger product automaton takes seconds to build and lower, where the parts' graphs are ready.
QUICK_PRODUCT = Share("expression_size", 10)
ANY_PRODUCT = Share("expression_size", 1)

# Lowering writes out a choice among so many cells, or keeps so many keys of a counter array.
CHOSEN_CELLS = Share("expression_size", 10)
COUNTER_KEYS = Share("expression_size", 100)

# A larger graph is given to a SAT solver by parts, at some five clauses an arc.
CLAUSE_GRAPH = _of_graph(100)


def before_minimising(arcs: int) -> Share:
    """For building a graph that is of use to a solver only if it shrinks to about so many arcs."""
    return _of_graph(1, most=30_000 + 50 * arcs)


def first_that_fits(*attempts: Callable[[], Answer | None], last: Callable[[], Answer]) -> Answer:
    """The first answer that is not None and meets no limit; or whatever the `last` does.

    An overflow is no want of room: a run has it, so no other attempt would avoid it.
    """
    for attempt in attempts:
        try:
            if (answer := attempt()) is not None:
                return answer
        except Overflow:
            raise
        except LimitError:
            continue
    return last()


def within(share: Share, attempt: Callable[[], Answer]) -> Callable[[], Answer]:
    """The attempt, held to a share."""

    def held() -> Answer:
        with share.held():
            return attempt()

    return held
