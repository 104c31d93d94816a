"""What the .pxd files of this package declare, as the type checker should see it."""

from ..core.native import i64s

BACKWARD: int
FORWARD: int
AROUND: int
UNREACHED: int

# From propagators/cost_regular.pxd.
THINNED: int
DOUBTFUL: int

def integers_in(view: memoryview) -> i64s: ...
