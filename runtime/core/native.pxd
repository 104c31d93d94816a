# The C vocabulary of the runtime. native.pyi describes the same names to the type checker.

cdef extern from "Python.h":
    int check_signals "PyErr_CheckSignals" () except -1

cdef extern from "<stdlib.h>" nogil:
    void* realloc(void* block, size_t size)
    void free(void* block)

cdef extern from "<string.h>" nogil:
    int memcmp(const void* first, const void* second, size_t size)
    void* memcpy(void* target, const void* source, size_t size)
    void* memmove(void* target, const void* source, size_t size)
    void* memset(void* target, int byte, size_t size)

cdef extern from "<stdint.h>":
    # Cython types a mixed expression by these ranks, so both must pass `long`, which may have 32
    # bits. For `long long`, Cython 3.3 writes the `except -1` of a .pxd file as invalid C.
    ctypedef Py_ssize_t i64 "int64_t"
    ctypedef unsigned long long u64 "uint64_t"

ctypedef int i32
ctypedef unsigned char u8
ctypedef bint flag
ctypedef i64* i64s
ctypedef u64* u64s
ctypedef i32* i32s
ctypedef u8* u8s

cdef extern from *:
    """
    #include <limits.h>
    #define TREILLE_ONE 1ULL
    #define TREILLE_ALL (~0ULL)
    """
    const i64 LOWEST "LLONG_MIN"
    const i64 HIGHEST "LLONG_MAX"
    const u64 ONE "TREILLE_ONE"
    const u64 ALL "TREILLE_ALL"

cdef extern from "core/portable.h" nogil:
    int popcount "treille_popcount" (u64)
    int trailing_zeros "treille_trailing_zeros" (u64)
    int leading_zeros "treille_leading_zeros" (u64)
    bint add_overflows "treille_add_overflows" (i64, i64, i64*)
    bint subtract_overflows "treille_subtract_overflows" (i64, i64, i64*)
    bint multiply_overflows "treille_multiply_overflows" (i64, i64, i64*)

cdef extern from "Python.h":
    i64 small_integer "PyLong_AsLongLongAndOverflow" (object value, i32* overflowed) except? -1

cdef extern from *:
    """
    /* Eight booleans, one per byte, to and from eight bits (on a little-endian machine). */
    static inline unsigned long long treille_gather(const unsigned char* bytes) {
        unsigned long long word, low = 0x7F7F7F7F7F7F7F7FULL;
        memcpy(&word, bytes, 8);
        word = ((((word & low) + low) | word) & ~low) >> 7;
        return (word * 0x0102040810204080ULL) >> 56;
    }
    static inline void treille_scatter(unsigned char* bytes, unsigned long long bits) {
        unsigned long long word = ((bits & 0xFF) * 0x0101010101010101ULL) & 0x8040201008040201ULL;
        word = ((word + 0x7F7F7F7F7F7F7F7FULL) >> 7) & 0x0101010101010101ULL;
        memcpy(bytes, &word, 8);
    }
    """
    u64 gather "treille_gather" (const u8* bytes) nogil
    void scatter "treille_scatter" (u8* bytes, u64 bits) nogil

cdef inline i64 floor_divide(i64 a, i64 b) noexcept nogil:
    # Python's //. The caller rules out b == 0 and LOWEST // -1.
    return a / b - (a % b != 0 and (a < 0) != (b < 0))

cdef inline i64 floor_modulo(i64 a, i64 b) noexcept nogil:
    # Python's %. The caller rules out b == 0.
    cdef i64 rest = 0 if b == -1 else a % b
    return rest + b if rest != 0 and (rest < 0) != (b < 0) else rest

cdef inline u64 distance(i64 low, i64 high) noexcept nogil:
    # high - low for low <= high, which may not fit a signed word.
    return <u64>high - <u64>low

cdef inline u64 bits_between(i64 low, i64 high) noexcept nogil:
    # Bits low..high, for 0 <= low <= high <= 63.
    return (ALL << low) & (ALL >> (63 - high))

cdef inline u64s as_words(i64s words) noexcept nogil:
    return <u64s>words

cdef inline u8s as_bytes(i64s words) noexcept nogil:
    return <u8s>words

cdef inline i64s reallocate(i64s words, i64 count) except NULL:
    cdef i64s moved = <i64s>realloc(words, max(count, 1) * sizeof(i64))
    if moved == NULL:
        raise MemoryError()
    return moved
