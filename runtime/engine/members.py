"""The native part of a model's variables, so that a call on them takes no Python per variable."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import flag, i64
    from .records import Records
    from .store import Store


class Member:
    """Variable `_number` of `_store`, which is None once the variable has been dropped."""

    _workspace: Any
    _name: str | None
    _store: Store | None
    _number: i64
    visit: i64

    def __init__(self, workspace: Any, store: Store, number: i64, name: str | None = None) -> None:
        self._workspace = workspace
        self._store = store
        self._number = number
        self._name = name


def are_members(items: list) -> bool:
    """Whether there are some, and nothing else."""
    for item in items:
        if not isinstance(item, Member):
            return False
    return len(items) > 0


class Roll:
    """Reads the variables of calls on one store. A member's `visit` shows that it came before.

    `words` describes the lengths and the domains. A narrow domain is (count, low, bits) for a run
    of equal ones, of which the latest is at `last`. Other records start with a negative word.
    """

    store: Store
    numbers: Ints
    words: Ints
    visit: i64
    last: i64

    def __init__(self, store: Store) -> None:
        self.store = store
        self.words = zeros(0)

    def read(self, arguments: Mapping[str, Any], names: Sequence[str]) -> tuple[Ints, bytes] | None:
        """The numbers of those arguments' variables in order, and bytes that are the same for two
        calls only if their lengths and domains are. None unless each is a member of the store,
        and none comes twice."""
        self.visit += 1
        self.numbers = zeros(0)
        self.words.size = 0
        for name in names:
            value = arguments[name]
            self.last = -1
            self.words.push(-1)
            items: list = value if type(value) is list else [value]
            self.numbers.reserve(self.numbers.size + len(items))
            for item in items:
                if not self._take(item):
                    return None
        return self.numbers, cython.cast(cython.p_char, self.words.data)[: 8 * self.words.size]

    def _take(self, item: Any) -> flag:
        if not isinstance(item, Member):
            return False
        member: Member = item
        if member._store is not self.store or member.visit == self.visit:
            return False
        member.visit = self.visit
        self.numbers.push(member._number)
        words: Ints = self.words
        record: Records = self.store.variables + member._number
        bits: i64 = record.bits
        if not bits:
            self.last = -1
            words.push(-2 - self.store.intervals(member._number, self.store.own_runs))
            return words.extend(self.store.own_runs.data, self.store.own_runs.size)
        last: i64 = self.last
        if last >= 0 and words.data[last + 1] == record.low and words.data[last + 2] == bits:
            words.data[last] += 1
            return True
        self.last = words.size
        return words.push(1) and words.push(record.low) and words.push(bits)
