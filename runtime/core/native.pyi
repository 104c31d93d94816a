"""What native.pxd declares, as the type checker should see it."""

from typing import Any, Generic, Self, TypeAlias, TypeVar, overload

Item = TypeVar("Item")

class Pointer(Generic[Item]):
    def __getitem__(self, index: int) -> Item: ...
    def __setitem__(self, index: int, value: Item) -> None: ...
    def __add__(self, offset: int) -> Self: ...
    @overload
    def __sub__(self, offset: int) -> Self: ...
    @overload
    def __sub__(self, offset: Self) -> int: ...

i64: TypeAlias = int
u64: TypeAlias = int
i32: TypeAlias = int
u8: TypeAlias = int
flag: TypeAlias = bool
i64s: TypeAlias = Pointer[int]
u64s: TypeAlias = Pointer[int]
i32s: TypeAlias = Pointer[int]
u8s: TypeAlias = Pointer[int]

LOWEST: int
HIGHEST: int
ONE: int
ALL: int

def check_signals() -> int: ...
def realloc(block: Any, size: int) -> Any: ...
def free(block: Any) -> None: ...
def memcmp(first: Any, second: Any, size: int) -> int: ...
def memcpy(target: Any, source: Any, size: int) -> Any: ...
def memmove(target: Any, source: Any, size: int) -> Any: ...
def memset(target: Any, byte: int, size: int) -> Any: ...
def popcount(word: int) -> int: ...
def trailing_zeros(word: int) -> int: ...
def leading_zeros(word: int) -> int: ...
def add_overflows(a: int, b: int, result: Any) -> bool: ...
def subtract_overflows(a: int, b: int, result: Any) -> bool: ...
def multiply_overflows(a: int, b: int, result: Any) -> bool: ...
def floor_divide(a: int, b: int) -> int: ...
def floor_modulo(a: int, b: int) -> int: ...
def distance(low: int, high: int) -> int: ...
def bits_between(low: int, high: int) -> int: ...
def as_words(words: i64s) -> u64s: ...
def as_bytes(words: i64s) -> u8s: ...
def reallocate(words: i64s, count: int) -> i64s: ...
def small_integer(value: object, overflowed: Any) -> int: ...
def gather(cells: u8s) -> int: ...
def scatter(cells: u8s, bits: int) -> None: ...

class Py_buffer:
    buf: Any

PyBUF_C_CONTIGUOUS: int

def PyObject_GetBuffer(source: object, view: Any, flags: int) -> int: ...
def PyBuffer_Release(view: Any) -> None: ...

# From graph.pxd.
MOST_NODES: int
MOST_LABELS: int

def make_arc(source: int, label: int, target: int) -> int: ...
def source_of(arc: int) -> int: ...
def label_of(arc: int) -> int: ...
def target_of(arc: int) -> int: ...

# From interner.pxd.
def hash_words(words: i64s, count: int) -> int: ...

# From program.pxd.
CONSTANT: int
REGISTER: int
UNDEFINED: int
UNKNOWN: int
NEGATE: int
ABSOLUTE: int
NOT: int
ATTEMPT: int
STEPWISE: int
ADD: int
SUBTRACT: int
MULTIPLY: int
DIVIDE: int
MODULO: int
MINIMUM: int
MAXIMUM: int
EQUAL: int
UNEQUAL: int
LESS: int
LESS_EQUAL: int
AND: int
OR: int
CHOICE: int
SELECT: int
ASK: int
FINE: int
NO_VALUE: int
OVERFLOWED: int
RAISED: int

def piece_of(table: i64s, value: int) -> int: ...
def saturated_sum(a: int, b: int) -> int: ...
def saturated_difference(a: int, b: int) -> int: ...
def saturated_product(a: int, b: int) -> int: ...

# From graph/unfold.pxd.
BRANCH: int
COPY: int
SET: int
RUN: int
EXPECT: int
CLIP: int

# From propagators/move.pxd.
def sort_pairs(pairs: i64s, count: int) -> None: ...

# From symbolic.pxd.
FAR: int
SYMBOL: int
SCALE: int
OFFSET: int
TERM: int
PLAIN: int
POSITION: int

# From outcomes.pxd.
LEAST: int
MOST: int
CHANGE: int
AMOUNT: int
EFFECT: int
ADDS: int
BEGINS: int
RAISES: int
LOWERS: int
RESETS: int
COUNTER: int
FACTOR: int
FROM: int
UPTO: int
OUTPUT: int

# From state_sets.pxd.
IMAGES: int
PREIMAGES: int
GATHERED: int
FIELDS: int
