"""The one way to keep a value between calls, so that no answer depends on earlier ones.

A key is never written by hand: it is the function's own arguments, with the limits in force. So a
memoised function must read nothing else that can change. To share a value between more calls,
give the function less, and it can then depend on no more than its key holds.

Arguments are hashable, and neither they nor the value are changed afterwards. An exception is not
kept. Threads can share a memo: at worst two of them work out the same value.

All memos together are held to about `MOST_BYTES`, plus their largest value. A hit does no
bookkeeping. A miss looks at how much the process has allocated, and only when that could have
filled the room are the values weighed, as they are by then: with all that they have grown since
they were kept, and with whatever they share counted once.
"""

from __future__ import annotations

import gc
import sys
import time
import weakref
from collections.abc import Callable, Hashable
from functools import wraps
from itertools import zip_longest
from threading import Lock
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

from .limits import limits_in_force

Function = TypeVar("Function", bound=Callable[..., Any])

MOST_BYTES = 128 * 2**20

_MISSING: Any = object()
_FEW = 16  # a method with no more values is a part of its object, and is weighed only with that
_BLOCK_BYTES = 100  # of a Python object, on the high side of the average
_SECONDS_BETWEEN_LOOKS = 0.01  # as counting Python's objects takes time in a large process
_PROGRAM = (type, ModuleType, FunctionType, BuiltinFunctionType)  # these lead to everything


def memoised(most: int) -> Callable[[Function], Function]:
    """Keep up to `most` values of a function, which is called with positional arguments."""

    def decorate(function: Function) -> Function:
        known: dict[Hashable, Any] = {}

        @wraps(function)
        def recall(*arguments: Hashable) -> Any:
            key = limits_in_force(), arguments
            value = known.get(key, _MISSING)
            if value is _MISSING:
                value = _keep(known, most, key, function(*arguments))
                _ledger.enter(recall, "memo", arguments)
            return value

        recall.__dict__["memo"] = known
        return cast(Function, recall)

    return decorate


def memoised_method(most: int) -> Callable[[Function], Function]:
    """As `memoised`, for a method of an immutable object. The values are freed with the object."""

    def decorate(method: Function) -> Function:
        name = f"memo of {method.__qualname__}"

        @wraps(method)
        def recall(self: Any, *arguments: Hashable) -> Any:
            try:
                return self.__dict__[name][limits_in_force(), arguments]
            except KeyError:
                pass
            known = self.__dict__.setdefault(name, {})
            value = _keep(known, most, (limits_in_force(), arguments), method(self, *arguments))
            if most > _FEW:
                _ledger.enter(self, name, arguments)
            else:
                _ledger.look()
            return value

        return cast(Function, recall)

    return decorate


def _keep(known: dict[Hashable, Any], most: int, key: Hashable, value: Any) -> Any:
    if len(known) >= most:
        known.clear()  # one step, so it needs no lock, and a hit has no order to keep up
    known[key] = value
    return value


def watch(allocated: Callable[[], int]) -> None:
    """Native code tells here how many bytes it holds outside Python's own allocator."""
    _ledger.gauges.append(allocated)


def weight(value: object, seen: set[int]) -> int:
    """The bytes of all that a value leads to, but for the objects `seen`, which it adds to."""
    total, level = 0, [value]
    while level:
        fresh = {id(one): one for one in level if id(one) not in seen}
        seen.update(fresh)
        level = [one for one in fresh.values() if not isinstance(one, _PROGRAM)]
        total += sum(map(sys.getsizeof, level))
        level = gc.get_referents(*level)
    return total


class _Ledger:
    """The memos that are alive, the one with the latest miss last."""

    def __init__(self) -> None:
        self.gauges: list[Callable[[], int]] = [lambda: _BLOCK_BYTES * sys.getallocatedblocks()]
        self._owners: dict[tuple[int, str], weakref.ref[Any]] = {}
        self._weighing = Lock()
        self._next_look = 0.0
        self._lowest = sys.maxsize  # of the gauges since the last weighing
        self._used = 0  # what that left, and the long keys since, which no gauge shows

    def enter(self, owner: object, name: str, arguments: tuple[Any, ...]) -> None:
        owners, place = self._owners, (id(owner), name)
        owners[place] = owners.pop(place, None) or weakref.ref(
            owner, lambda _: owners.pop(place, 0)
        )
        parts = (one for whole in arguments if type(whole) is tuple for one in whole[:8])
        self._used += sum(size for size in map(sys.getsizeof, (*arguments, *parts)) if size > 512)
        self.look()

    def look(self) -> None:
        if time.monotonic() < self._next_look or not self._weighing.acquire(blocking=False):
            return
        try:
            allocated = self._allocated()
            self._lowest = min(self._lowest, allocated)
            if self._used + allocated - self._lowest > MOST_BYTES:
                self._used = self._cut_to(MOST_BYTES // 2)
                self._lowest = self._allocated()
            self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
        finally:
            self._weighing.release()

    def _allocated(self) -> int:
        return sum(gauge() for gauge in self.gauges)

    def _cut_to(self, room: int) -> int:
        """Keep each memo's newest value, then each one's next, and so on until the room is full."""
        owners = [(owner(), name) for (_, name), owner in reversed(self._owners.copy().items())]
        memos = [owner.__dict__.get(name, {}) for owner, name in owners if owner is not None]
        entries = [[(known, *item) for item in reversed(known.copy().items())] for known in memos]
        seen, used = set(map(id, memos)), 0
        for rank in zip_longest(*entries):
            for known, key, value in filter(None, rank):
                if used < room:
                    used += weight(key, seen) + weight(value, seen)
                else:
                    known.pop(key, None)
        return min(used, room)


_ledger = _Ledger()
