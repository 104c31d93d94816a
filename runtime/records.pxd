# The C records of the engine. records.pyi describes the same names to the type checker.

from .native cimport *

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
