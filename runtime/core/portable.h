/* All that the runtime asks of a compiler or a system beyond C99, each with a fallback in plain C.
   Defining TREILLE_PLAIN_C chooses the fallbacks everywhere. The .pxd files say what each does. */
#ifndef TREILLE_PORTABLE_H
#define TREILLE_PORTABLE_H

#include <assert.h>
#include <stdint.h>

#if SIZE_MAX < UINT64_MAX
#error "treille needs a 64-bit machine"
#endif

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "treille reads eight Booleans as one word, which needs a little-endian machine"
#endif

#if defined(__GNUC__) && defined(__SIZEOF_INT128__) && !defined(TREILLE_PLAIN_C)

#define treille_popcount __builtin_popcountll
#define treille_trailing_zeros __builtin_ctzll
#define treille_leading_zeros __builtin_clzll
#define treille_add_overflows __builtin_add_overflow
#define treille_subtract_overflows __builtin_sub_overflow
#define treille_multiply_overflows __builtin_mul_overflow

typedef __int128 treille_i128;

#define treille_wide(a) ((treille_i128)(int64_t)(a))
#define treille_low_word(a) ((int64_t)(a))
#define treille_plus(a, b) ((a) + (b))
#define treille_minus(a, b) ((a) - (b))
#define treille_less(a, b) ((a) < (b))
#define treille_product(a, b) (treille_wide(a) * (int64_t)(b))
#define treille_quotient(a, b) ((a) / (int64_t)(b))

typedef int32_t treille_lanes __attribute__((vector_size(16), aligned(8), may_alias));
typedef uint32_t treille_unsigned_lanes __attribute__((vector_size(16)));

#define TREILLE_LANES(a, b, c, d) ((treille_lanes){a, b, c, d})
#define TREILLE_LANE(lanes, k) ((lanes)[k])

static inline treille_lanes treille_lanes_sum(treille_lanes a, treille_lanes b) { return a + b; }

static inline treille_lanes treille_lanes_least(treille_lanes a, treille_lanes b) {
    treille_lanes less = a < b;
    return (a & less) | (b & ~less);
}

/* Sets the lanes of `marks` in which 0 <= a < 2**bits. */
static inline void treille_lanes_mark(treille_lanes* marks, treille_lanes a, int bits) {
    *marks |= (treille_unsigned_lanes)a >> bits == 0;
}

#else

static inline int treille_popcount(uint64_t word) {
    int count = 0;
    for (; word; word &= word - 1) count++;
    return count;
}

static inline int treille_trailing_zeros(uint64_t word) {
    assert(word != 0);
    return treille_popcount(~word & (word - 1));
}

static inline int treille_leading_zeros(uint64_t word) {
    assert(word != 0);
    for (int shift = 1; shift < 64; shift *= 2) word |= word >> shift;
    return treille_popcount(~word);
}

/* Two's complement. The words are unsigned, so that they wrap. */
typedef struct { uint64_t low, high; } treille_i128;

static inline treille_i128 treille_wide(int64_t a) {
    return (treille_i128){(uint64_t)a, a < 0 ? UINT64_MAX : 0};
}

static inline int64_t treille_low_word(treille_i128 a) { return (int64_t)a.low; }

static inline treille_i128 treille_plus(treille_i128 a, treille_i128 b) {
    return (treille_i128){a.low + b.low, a.high + b.high + (a.low + b.low < a.low)};
}

static inline treille_i128 treille_minus(treille_i128 a, treille_i128 b) {
    return (treille_i128){a.low - b.low, a.high - b.high - (a.low < b.low)};
}

static inline int treille_less(treille_i128 a, treille_i128 b) {
    return a.high == b.high ? a.low < b.low : (int64_t)a.high < (int64_t)b.high;
}

static inline treille_i128 treille_product(int64_t a, int64_t b) {
    uint64_t x = (uint64_t)a, y = (uint64_t)b, half = UINT32_MAX;
    uint64_t first = (x >> 32) * (y & half) + ((x & half) * (y & half) >> 32);
    uint64_t second = (x & half) * (y >> 32) + (first & half);
    uint64_t high = (x >> 32) * (y >> 32) + (first >> 32) + (second >> 32);
    return (treille_i128){x * y, high - (a < 0 ? y : 0) - (b < 0 ? x : 0)};
}

/* Long division of the magnitudes, so it rounds towards 0 as C does. */
static inline treille_i128 treille_quotient(treille_i128 a, int64_t b) {
    int negative = (int64_t)a.high < 0;
    uint64_t divisor = b < 0 ? 0 - (uint64_t)b : (uint64_t)b, rest = 0;
    if (negative) a = treille_minus(treille_wide(0), a);
    for (int bit = 0; bit < 128; bit++) {
        rest = rest << 1 | a.high >> 63;
        a = treille_plus(a, a);
        if (rest >= divisor) {
            rest -= divisor;
            a.low |= 1;
        }
    }
    return negative == (b < 0) ? a : treille_minus(treille_wide(0), a);
}

/* Stores the low word, as the built-ins do, and says whether that lost anything. */
static inline int treille_overflows(treille_i128 exact, int64_t* result) {
    *result = treille_low_word(exact);
    return treille_wide(*result).high != exact.high;
}

static inline int treille_add_overflows(int64_t a, int64_t b, int64_t* result) {
    return treille_overflows(treille_plus(treille_wide(a), treille_wide(b)), result);
}

static inline int treille_subtract_overflows(int64_t a, int64_t b, int64_t* result) {
    return treille_overflows(treille_minus(treille_wide(a), treille_wide(b)), result);
}

static inline int treille_multiply_overflows(int64_t a, int64_t b, int64_t* result) {
    return treille_overflows(treille_product(a, b), result);
}

/* Lanes are kept in arrays of words, which the second member lets them alias. */
typedef union { int32_t lane[4]; int64_t words[2]; } treille_lanes;

#define TREILLE_LANES(a, b, c, d) ((treille_lanes){{a, b, c, d}})
#define TREILLE_LANE(lanes, k) ((lanes).lane[k])

static inline treille_lanes treille_lanes_sum(treille_lanes a, treille_lanes b) {
    for (int k = 0; k < 4; k++) a.lane[k] += b.lane[k];
    return a;
}

static inline treille_lanes treille_lanes_least(treille_lanes a, treille_lanes b) {
    for (int k = 0; k < 4; k++) a.lane[k] = a.lane[k] < b.lane[k] ? a.lane[k] : b.lane[k];
    return a;
}

static inline void treille_lanes_mark(treille_lanes* marks, treille_lanes a, int bits) {
    for (int k = 0; k < 4; k++) marks->lane[k] |= -((uint32_t)a.lane[k] >> bits == 0);
}

#endif

#if defined(__linux__) && !defined(TREILLE_PLAIN_C)
#include <sys/mman.h>
#endif

/* Only a hint, so a system without it loses nothing but time. */
static inline void treille_prefer_large_pages(int64_t* words, int64_t count) {
#if defined(MADV_HUGEPAGE) && !defined(TREILLE_PLAIN_C)
    uintptr_t start = ((uintptr_t)words + 65535) & ~(uintptr_t)65535;
    if (count >= 1 << 19) madvise((void*)start, 8 * count - 65536, MADV_HUGEPAGE);
#endif
}

#endif
