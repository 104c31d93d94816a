"""What records.pxd declares, as the type checker should see it."""

from typing import Any, Self, TypeAlias

from .native import i64s

class Records:
    low: int
    high: int
    bits: int
    runs: int
    stamp: int
    subscription: int
    def __getitem__(self, index: int) -> Self: ...
    def __add__(self, offset: int) -> Self: ...

class Subscriptions:
    propagator: Any
    position: int
    events: int
    following: int
    variable: int
    def __getitem__(self, index: int) -> Self: ...
    def __add__(self, offset: int) -> Self: ...

Address: TypeAlias = Any

FAILED: int
STABLE: int
SUBSUMED: int
ON_DOMAIN: int
ON_BOUNDS: int
ON_FIXED: int
CHEAP: int
LINEAR: int
COSTLY: int
RECORD_WORDS: int
SUBSCRIPTION_WORDS: int

def as_records(words: i64s) -> Records: ...
def as_subscriptions(words: i64s) -> Subscriptions: ...
def address_of(owned: object) -> Address: ...
