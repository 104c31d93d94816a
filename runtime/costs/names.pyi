"""What the .pxd files of this package declare, as the type checker should see it."""

from ..core.native import i32s, i64s

BACKWARD: int
FORWARD: int
AROUND: int
MANY_ROWS: int
UNREACHED: int

# From propagators/cost_regular.pxd.
THINNED: int
DOUBTFUL: int

def integers_in(view: memoryview) -> i64s: ...
def as_halves(words: i64s) -> i32s: ...
