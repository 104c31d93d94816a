# The C records of the engine. records.pyi describes the same names to the type checker.

from ..core.native cimport *

# Where high - low < 64, bit k of `bits` stands for low + k. Otherwise `bits` is 0, and the domain
# is what lies within the bounds of the interval list at `runs` in the store's arena.
ctypedef struct Record:
    i64 low
    i64 high
    u64 bits
    i64 runs
    i64 stamp
    i64 subscription

ctypedef struct Subscription:
    void* propagator
    i32 position
    i32 events
    i32 following
    i32 variable

ctypedef Record* Records
ctypedef Subscription* Subscriptions
ctypedef void* Address

# What a propagator answers.
cdef enum:
    FAILED = 0
    STABLE = 1
    SUBSUMED = 2

# What a subscription waits for. Fixing a variable moves a bound, and either changes the domain.
cdef enum:
    ON_DOMAIN = 1
    ON_BOUNDS = 2
    ON_FIXED = 4

# Cheaper propagators run first.
cdef enum:
    CHEAP = 0
    LINEAR = 1
    COSTLY = 2

cdef enum:
    RECORD_WORDS = 6
    SUBSCRIPTION_WORDS = 3

cdef inline Records as_records(i64s words) noexcept nogil:
    return <Records>words

cdef inline Subscriptions as_subscriptions(i64s words) noexcept nogil:
    return <Subscriptions>words

cdef inline Address address_of(object owned) noexcept:
    # No reference is taken: the caller keeps the object alive.
    return <Address>owned

# The arcs of a layer that have one label, join the same two words of nodes, and move a node's bit
# by the same rotation. `sources` has a bit for each.
ctypedef struct Group:
    u64 sources
    i32 label
    i32 rotation
    i32 source_word
    i32 target_word

# `cells` is where the layer's state begins: its source nodes, its labels, the number of its groups
# that may be alive, and then its target nodes, which are the next layer's sources.
ctypedef struct LayerRecord:
    i32 cells
    i32 source_words
    i32 label_words
    i32 target_words
    i32 first_group
    i32 groups
    i32 classes
    i32 runs
    i64 base

ctypedef Group* Groups
ctypedef LayerRecord* Layers

cdef enum:
    GROUP_WORDS = 3
    LAYER_WORDS = 5

cdef inline Groups as_groups(i64s words) noexcept nogil:
    return <Groups>words

cdef inline Layers as_layers(i64s words) noexcept nogil:
    return <Layers>words

cdef inline void swap_groups(Groups first, Groups second) noexcept nogil:
    first[0], second[0] = second[0], first[0]

cdef inline u64 rotate_left(u64 word, i32 count) noexcept nogil:
    return word << (count & 63) | word >> (-count & 63)

cdef inline u64 rotate_right(u64 word, i32 count) noexcept nogil:
    return word >> (count & 63) | word << (-count & 63)

# What revising a layer changed, and the most groups that are not worth sorting out.
cdef enum:
    NO_PATH = 1
    LOST_SOURCES = 2
    LOST_TARGETS = 4
    FEW_GROUPS = 6

# How a sum can compare with a constant. A relation is the set of outcomes that it allows.
cdef enum:
    BELOW = 1
    EQUAL = 2
    ABOVE = 4
    ANY_OUTCOME = 7

# A choice in the search tree: variable == value, or variable <= value, or the opposite of either.
# A `settled` one is never refuted.
ctypedef struct Decision:
    i64 value
    i32 variable
    i32 first_open
    u8 outcomes
    u8 refuted
    u8 settled

ctypedef Decision* Decisions

cdef enum:
    DECISION_WORDS = 3

cdef inline Decisions as_decisions(i64s words) noexcept nogil:
    return <Decisions>words

# How a search picks a variable, and then its values.
cdef enum:
    INPUT_ORDER, SMALLEST_DOMAIN, WEIGHTED_DEGREE, RANDOM_VARIABLE

cdef enum:
    LEAST, GREATEST, LOWER_HALF, UPPER_HALF, RANDOM_VALUE

cdef inline u64 scrambled(u64 word) noexcept nogil:
    # Fibonacci hashing: 32 bits that depend on the whole word.
    return (word * 0x9E3779B97F4A7C15ULL) >> 32

cdef inline u64 next_random(u64s state) noexcept nogil:
    # Steele, Lea and Flood's SplitMix64.
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef u64 word = (state[0] ^ (state[0] >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)
