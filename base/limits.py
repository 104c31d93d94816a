"""Named limits on everything that can blow up, adjustable for the length of a `with` block."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

from .errors import ArgumentError, LimitError
from .scalars import plain
from .wording import meant_or_all

DEFAULTS: Mapping[str, int] = MappingProxyType(
    {
        "spec_size": 1_000_000,  # characters in a spec or a regular expression
        "file_size": 100_000_000,  # bytes in a data file, after decompression
        "nesting": 100,  # brackets and operators inside one another
        "repeat": 10_000,  # the count in a pattern's {n,m}
        "states": 100_000,  # states of one automaton, or runs alive in one check
        "expression_size": 200_000,  # operations in a spec once its loops are written out
        "values": 10_000_000,  # values or positions listed one by one
        "graph_size": 20_000_000,  # arcs of an unrolled graph, plus the words in its nodes
        "network_size": 1_000_000,  # variables of a signature/transition network
        "propagations": 100_000_000,  # runs of propagators on the way to one fixpoint
        "picture_size": 3_000,  # nodes and arrows in a picture
        "page_size": 4_000_000,  # a page's graph, counted as for graph_size; 200 for each button
    }
)

_current: ContextVar[Mapping[str, int]] = ContextVar("treille.limits", default=DEFAULTS)
_frozen: ContextVar[Hashable] = ContextVar("treille.frozen", default=frozenset(DEFAULTS.items()))

# All the limits as one value, for the key of a memo. A frozenset is hashed only once.
limits_in_force: Callable[[], Hashable] = _frozen.get


def limit(name: str) -> int:
    return _current.get()[name]


def exceeded(name: str, what: str) -> LimitError:
    """The error for `what` (a noun phrase) having passed the limit `name`."""
    return LimitError(
        f"{what} passes the limit {name} = {limit(name):,}. Raise it with "
        f"`with treille.limits({name}=...)`, or --limit {name}=... on the command line",
        name,
    )


@contextmanager
def limits(**changes: int) -> Iterator[Mapping[str, int]]:
    """Change limits inside a `with` block, for this thread only. Yields all the limits."""
    changes = {name: plain(value) for name, value in changes.items()}
    for name, value in changes.items():
        if name not in DEFAULTS:
            hint = meant_or_all(name, DEFAULTS, "The limits are")
            raise ArgumentError(f"there is no limit named '{name}'. {hint}")
        if not isinstance(value, int) or not 0 <= value < 2**62:
            raise ArgumentError(f"the limit {name} must be a whole number from 0, not {value!r}")
    changed = MappingProxyType({**_current.get(), **changes})
    token, frozen_token = _current.set(changed), _frozen.set(frozenset(changed.items()))
    try:
        yield changed
    finally:
        _current.reset(token)
        _frozen.reset(frozen_token)
