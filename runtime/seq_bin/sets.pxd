# Sets of counts, in the two forms that SEQ_BIN uses. seq_bin_sets.pyi has the same names.
#
# In a zipper the even members are all those between two ends, and so are the odd members. It is
# four 32-bit integers: the two least, then the two greatest negated, so that a union is one
# minimum. Functions that take `words` work on a bit set of that many words, or on a zipper for 0.

from ..core.native cimport *

cdef extern from "core/portable.h":
    """
    #ifndef TREILLE_ZIPPER
    #define TREILLE_ZIPPER
    typedef treille_lanes Zipper;

    /* An end of 2**28 or more stands for a parity without members. */
    #define TREILLE_NO_COUNTS TREILLE_LANES(1 << 29, 1 << 29, 1 << 29, 1 << 29)
    #define TREILLE_ONLY_ZERO TREILLE_LANES(0, 1 << 29, 0, 1 << 29)
    #define TREILLE_NO_GAPS TREILLE_LANES(0, 0, 0, 0)
    #define TREILLE_SHUFFLED(a, i, j, k, l) TREILLE_LANES(TREILLE_LANE(a, i), TREILLE_LANE(a, j), TREILLE_LANE(a, k), TREILLE_LANE(a, l))

    static inline Zipper treille_united(Zipper a, Zipper b, Zipper* gaps) {
        Zipper apart = treille_lanes_sum(a, TREILLE_SHUFFLED(b, 2, 3, 0, 1));
        treille_lanes_mark(gaps, treille_lanes_sum(apart, TREILLE_LANES(-3, -3, -3, -3)), 28);
        return treille_lanes_least(a, b);
    }
    static inline Zipper treille_plus_one(Zipper a) {
        return treille_lanes_sum(TREILLE_SHUFFLED(a, 1, 0, 3, 2), TREILLE_LANES(1, 1, -1, -1));
    }
    static inline int treille_any_gap(Zipper a) {
        return (TREILLE_LANE(a, 0) | TREILLE_LANE(a, 1) | TREILLE_LANE(a, 2) | TREILLE_LANE(a, 3)) != 0;
    }
    static inline int64_t treille_lane(const void* a, int64_t k) {
        return TREILLE_LANE(*(const Zipper*)a, k);
    }
    static inline int64_t treille_excess(int64_t a, int64_t b, int64_t bound, int64_t most) {
        treille_i128 taken = treille_plus(treille_wide(b), treille_wide(bound));
        treille_i128 over = treille_minus(treille_wide(a), taken);
        int64_t held = treille_less(treille_wide(most), over) ? most : treille_low_word(over);
        return treille_less(over, treille_wide(0)) ? (most < 0 ? most : 0) : held;
    }
    #endif
    """
    ctypedef struct Zipper:
        pass
    const Zipper NO_COUNTS "TREILLE_NO_COUNTS"
    const Zipper ONLY_ZERO "TREILLE_ONLY_ZERO"
    const Zipper NO_GAPS "TREILLE_NO_GAPS"

    # The least zipper that holds both. `gaps` notes when that is more than their union.
    Zipper united "treille_united" (Zipper a, Zipper b, Zipper* gaps) nogil
    Zipper plus_one "treille_plus_one" (Zipper counts) nogil
    bint any_gap "treille_any_gap" (Zipper gaps) nogil
    i64 lane "treille_lane" (const void* zipper, i64 k) nogil

    # a - b - bound, without overflow, held within 0..most.
    i64 excess "treille_excess" (i64 a, i64 b, i64 bound, i64 most) nogil

    # Faulting in a long sequence's sets page by page costs about as much as computing them.
    void prefer_large_pages "treille_prefer_large_pages" (i64s words, i64 count) nogil

ctypedef Zipper* Zippers

cdef enum:
    ZIPPER_WORDS = 2
    MOST_POSITIONS = 1 << 26

cdef inline Zippers as_zippers(i64s words) noexcept nogil:
    return <Zippers>words

cdef inline i64 least(i64s zipper, i64 parity) noexcept nogil:
    return lane(zipper, parity)

cdef inline i64 greatest(i64s zipper, i64 parity) noexcept nogil:
    # Below `least` where that parity has no member.
    return -lane(zipper, 2 + parity)

cdef inline flag has_counts(Zipper counts) noexcept nogil:
    return min(lane(&counts, 0), lane(&counts, 1)) < 1 << 28

cdef inline void clear(i64s counts, i64 words) noexcept nogil:
    if words:
        memset(counts, 0, 8 * words)
    else:
        as_zippers(counts)[0] = NO_COUNTS

cdef inline void copy(i64s into, i64s other, i64 words) noexcept nogil:
    if words:
        memcpy(into, other, 8 * words)
    else:
        as_zippers(into)[0] = as_zippers(other)[0]

cdef inline void make_zero(i64s counts, i64 words) noexcept nogil:
    # Make it {0}.
    if words:
        clear(counts, words)
        counts[0] = 1
    else:
        as_zippers(counts)[0] = ONLY_ZERO

cdef inline flag is_empty(i64s counts, i64 words) noexcept nogil:
    return not (bits_meet(counts, counts, words) if words else has_counts(as_zippers(counts)[0]))

cdef inline flag join(i64s into, i64s other, i64 shift, i64 words) noexcept nogil:
    # Add `other`, moved by `shift`: 0 or 1, and -1 too for bit sets. True at a gap.
    cdef u64s target = as_words(into), source = as_words(other)
    cdef Zipper moved, gaps = NO_GAPS
    cdef i64 k
    if not words:
        moved = plus_one(as_zippers(other)[0]) if shift else as_zippers(other)[0]
        as_zippers(into)[0] = united(as_zippers(into)[0], moved, &gaps)
    elif shift == 0:
        for k in range(words):
            target[k] |= source[k]
    elif shift > 0:
        target[0] |= source[0] << 1
        for k in range(1, words):
            target[k] |= source[k] << 1 | source[k - 1] >> 63
    else:
        for k in range(words - 1):
            target[k] |= source[k] >> 1 | source[k + 1] << 63
        target[words - 1] |= source[words - 1] >> 1
    return any_gap(gaps)

cdef inline flag bits_meet(i64s first, i64s second, i64 words) noexcept nogil:
    cdef i64 k
    for k in range(words):
        if first[k] & second[k]:
            return True
    return False

cdef inline flag sum_meets(i64s first, i64s second, i64s following) noexcept nogil:
    # Whether a member of one zipper plus a member of the other is wanted.
    # following[k] is the least wanted count among k, k + 2, k + 4 and so on.
    cdef i64 p, q, low, high
    for p in range(2):
        for q in range(2):
            low = least(first, p) + least(second, q)
            high = greatest(first, p) + greatest(second, q)
            if low <= high and following[low] <= high:
                return True
    return False
