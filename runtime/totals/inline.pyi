"""What inline.pxd declares, as the type checker should see it."""

from typing import TypeAlias

from ..core.native import Pointer, i64s
from .compact import Compact

f64: TypeAlias = float
f64s: TypeAlias = Pointer[float]

INFINITY: float

def fabs(value: float) -> float: ...
def ceil(value: float) -> float: ...
def as_reals(words: i64s) -> f64s: ...
def reals_in(view: memoryview) -> f64s: ...
def truncated(value: float) -> int: ...
def real(value: int) -> float: ...
def window_of(graph: Compact, node: int, total: int) -> i64s: ...
def clamped(window: i64s, value: int) -> int: ...

# From sweep.pxd.
PARENT: int
ARC: int
COST: int
BOUND: int
NODE: int
SUMS: int

# From supports.pxd.
ABSENT: int
DOUBTED: int
PROVED: int

# From detours.pxd.
def differs(arc: int, other: int) -> int: ...

# From compact.pxd.
def effect_of(arc: int) -> int: ...
def are_parallel(arc: int, other: int) -> bool: ...
