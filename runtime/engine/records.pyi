"""What records.pxd declares, as the type checker should see it."""

from typing import Any, Self, TypeAlias

from ..core.native import i64s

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

class Groups:
    sources: int
    label: int
    rotation: int
    source_word: int
    target_word: int
    def __add__(self, offset: int) -> Self: ...

class Layers:
    cells: int
    source_words: int
    label_words: int
    target_words: int
    first_group: int
    groups: int
    classes: int
    runs: int
    base: int
    def __add__(self, offset: int) -> Self: ...

GROUP_WORDS: int
LAYER_WORDS: int
NO_PATH: int
LOST_SOURCES: int
LOST_TARGETS: int
FEW_GROUPS: int
BELOW: int
EQUAL: int
ABOVE: int
ANY_OUTCOME: int

def as_groups(words: i64s) -> Groups: ...
def as_layers(words: i64s) -> Layers: ...
def swap_groups(first: Groups, second: Groups) -> None: ...
def rotate_left(word: int, count: int) -> int: ...
def rotate_right(word: int, count: int) -> int: ...

class Decisions:
    value: int
    variable: int
    first_open: int
    outcomes: int
    refuted: int
    settled: int
    def __add__(self, offset: int) -> Self: ...

DECISION_WORDS: int
INPUT_ORDER: int
SMALLEST_DOMAIN: int
WEIGHTED_DEGREE: int
RANDOM_VARIABLE: int
LEAST: int
GREATEST: int
LOWER_HALF: int
UPPER_HALF: int
RANDOM_VALUE: int

def as_decisions(words: i64s) -> Decisions: ...
def scrambled(word: int) -> int: ...
def next_random(state: Any) -> int: ...

# From tally.pxd.
MISS: int
HIT: int
EITHER: int
SURE: int
POSSIBLE: int
FORCED: int
OPEN: int

def values_from(record: Records, base: int) -> int: ...
