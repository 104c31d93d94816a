"""The one way to keep a value between calls, so that no answer depends on earlier ones.

A key is never written by hand: it is the function's own arguments, with the limits in force. So a
memoised function must read nothing else that can change. To share a value between more calls,
give the function less, and it can then depend on no more than its key holds.

Arguments are hashable, and neither they nor the value are changed afterwards. An exception is not
kept. Threads can share a memo: at worst two of them work out the same value.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast

from .limits import limits_in_force

Function = TypeVar("Function", bound=Callable[..., Any])

_MISSING: Any = object()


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
            return value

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
            return _keep(known, most, (limits_in_force(), arguments), method(self, *arguments))

        return cast(Function, recall)

    return decorate


def _keep(known: dict[Hashable, Any], most: int, key: Hashable, value: Any) -> Any:
    if len(known) >= most:
        known.clear()  # one step, so it needs no lock, and a hit has no order to keep up
    known[key] = value
    return value
