from .native cimport *
from .ints cimport Ints

cdef extern from *:
    """
    static inline int treille_compare_words(const void* first, const void* second) {
        int64_t a = *(const int64_t*)first, b = *(const int64_t*)second;
        return (a > b) - (a < b);
    }
    #define treille_sort_pairs(pairs, count) qsort(pairs, count, 16, treille_compare_words)
    """
    void sort_pairs "treille_sort_pairs" (i64s pairs, i64 count) nogil

cdef i64 merge_intervals(Ints pairs) noexcept
cdef flag add_interval(Ints pairs, i64 low, i64 high) except -1
cdef i64 middle_of(i64 low, i64 high) noexcept
