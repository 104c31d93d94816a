"""What each constraint of the catalogue means, as plain Python that knows nothing of automata.

Each takes ground arguments by name, with lists for sequences.
"""

import operator
from collections import Counter
from itertools import accumulate, combinations, groupby, pairwise

OPERATORS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def related(a, rel, b):
    return OPERATORS[rel](a, b)


def all_differ(values):
    values = list(values)
    return len(set(values)) == len(values)


def blocks(x, width):
    return [x[k : k + width] for k in range(len(x) - width + 1)]


def squeezed(x):
    return [value for value, _ in groupby(x)]


def run_lengths(flags, wanted=True):
    return [len(list(run)) for flag, run in groupby(flags) if flag == wanted]


def extremes(sizes):
    return min(sizes, default=0), max(sizes, default=0)


def spread_of(values):
    least, most = extremes(Counter(values).values())
    return most - least


def peaks(x):
    return [b for a, b, c in blocks(squeezed(x), 3) if a < b > c]


def valleys(x):
    return [b for a, b, c in blocks(squeezed(x), 3) if a > b < c]


def at(sequence, position):
    """The element at a position counted from 1, in a list: empty where there is none."""
    return [sequence[position - 1]] if 1 <= position <= len(sequence) else []


def loads(bins, weights):
    total = Counter()
    for key, weight in zip(bins, weights, strict=True):
        total[key] += weight
    return total.values()


def continuity_results(x, rel):
    flags = [related(a, rel, b) for a, b in pairwise(x)]
    found = {"changes": flags.count(True), "continuities": flags.count(False)}
    for kind, flag in (("change", True), ("continuity", False)):
        sizes = [pairs + 1 for pairs in run_lengths(flags, flag)]
        found[f"{kind}_periods"] = len(sizes)
        found[f"min_{kind}"], found[f"max_{kind}"] = extremes(sizes)
    return found


def cumulative(x, durations, ends, heights, limit):
    tasks = list(zip(x, durations, ends, heights, strict=True))
    if any(d < 0 or h < 0 or o + d != e for o, d, e, h in tasks):
        return False
    times = range(min(x, default=0), max(ends, default=0))
    return all(sum(h for o, _, e, h in tasks if o <= t < e) <= limit for t in times)


def cyclic_change_joker(count, cycle, x, rel):
    pairs = [(a, b) for a, b in pairwise(x) if a < cycle and b < cycle]
    return min(x) >= 0 and count == sum(related((a + 1) % cycle, rel, b) for a, b in pairs)


def group_results(x, values, shortest=1):
    flags = [a in values for a in x]
    sizes = [size for size in run_lengths(flags) if size >= shortest]
    found = {"groups": len(sizes), "count": sum(flags)}
    found["min_size"], found["max_size"] = extremes(sizes)
    found["min_dist"], found["max_dist"] = extremes(run_lengths(flags, False))
    return found


def precedes(before, after, x):
    return after not in x or before in x[: x.index(after)]


def longest_change(size, x, rel):
    lengths = run_lengths(related(a, rel, b) for a, b in pairwise(x))
    return size == max((pairs + 1 for pairs in lengths), default=0)


def sequence_folding(x):
    links = list(enumerate(x, 1))
    crossing = any(p < q < to_p < to_q for (p, to_p), (q, to_q) in combinations(links, 2))
    return all(p <= to <= len(x) for p, to in links) and not crossing


def sliding_card_skip0(low, up, x, values):
    runs = [list(run) for nonzero, run in groupby(x, bool) if nonzero]
    return all(low <= sum(a in values for a in run) <= up for run in runs)


def is_box(origins, sizes, ends, least):
    return all(s >= least and o + s == e for o, s, e in zip(origins, sizes, ends, strict=True))


def two_orth_are_in_contact(x, x_sizes, x_ends, y, y_sizes, y_ends):
    if not (is_box(x, x_sizes, x_ends, 1) and is_box(y, y_sizes, y_ends, 1)):
        return False
    shared = sorted(min(x_ends[k], y_ends[k]) - max(x[k], y[k]) for k in range(len(x)))
    return shared[0] == 0 and all(length > 0 for length in shared[1:])


def two_orth_do_not_overlap(x, x_sizes, x_ends, y, y_sizes, y_ends):
    if not (is_box(x, x_sizes, x_ends, 0) and is_box(y, y_sizes, y_ends, 0)):
        return False
    return any(min(x_ends[k], y_ends[k]) <= max(x[k], y[k]) for k in range(len(x)))


DEFINITIONS = {
    "alldifferent": lambda x: all_differ(x),
    "alldifferent_except_0": lambda x: all_differ(a for a in x if a != 0),
    "alldifferent_interval": lambda x, size: all_differ(a // size for a in x),
    "alldifferent_modulo": lambda x, modulus: all_differ(a % modulus for a in x),
    "alldifferent_on_intersection": lambda x, y: all(
        x.count(v) == y.count(v) == 1 for v in set(x) & set(y)
    ),
    "alldifferent_same_value": lambda count, x, y: (
        all_differ(x) and count == sum(map(operator.eq, x, y))
    ),
    "among": lambda count, x, values: count == sum(a in values for a in x),
    "among_diff_0": lambda count, x: count == len(x) - x.count(0),
    "among_interval": lambda count, x, low, up: count == sum(low <= a <= up for a in x),
    "among_low_up": lambda low, up, x, values: low <= sum(a in values for a in x) <= up,
    "among_modulo": lambda count, x, remainder, modulus: (
        count == [a % modulus for a in x].count(remainder)
    ),
    "among_seq": lambda low, up, width, x, values: all(
        low <= sum(a in values for a in block) <= up for block in blocks(x, width)
    ),
    "arith": lambda x, rel, value: all(related(a, rel, value) for a in x),
    "arith_or": lambda x, y, rel, value: all(
        related(a, rel, value) or related(b, rel, value) for a, b in zip(x, y, strict=True)
    ),
    "arith_sliding": lambda x, rel, value: all(related(s, rel, value) for s in accumulate(x)),
    "assign_and_counts": lambda values, x, y, rel, limit: all(
        related(load, rel, limit) for load in loads(x, [b in values for b in y])
    ),
    "atleast": lambda count, x, value: x.count(value) >= count,
    "atmost": lambda count, x, value: x.count(value) <= count,
    "balance": lambda spread, x: spread == spread_of(x),
    "balance_interval": lambda spread, x, size: spread == spread_of(a // size for a in x),
    "balance_modulo": lambda spread, x, modulus: spread == spread_of(a % modulus for a in x),
    "bin_packing": lambda capacity, x, weights: max(loads(x, weights), default=0) <= capacity,
    "cardinality_atleast": lambda count, x, values: count == min(map(x.count, values)),
    "cardinality_atmost": lambda count, x, values: count == max(map(x.count, values)),
    "change": lambda count, x, rel: count == sum(related(a, rel, b) for a, b in pairwise(x)),
    "change_continuity": lambda x, rel, **results: results == continuity_results(x, rel),
    "change_pair": lambda count, x, y, rel, rel_y: (
        count
        == sum(
            related(x[k], rel, x[k + 1]) or related(y[k], rel_y, y[k + 1])
            for k in range(len(x) - 1)
        )
    ),
    "circular_change": lambda count, x, rel: (
        count == sum(related(a, rel, b) for a, b in pairwise(x + x[:1]))
    ),
    "count": lambda value, x, rel, limit: related(x.count(value), rel, limit),
    "counts": lambda values, x, rel, limit: related(sum(a in values for a in x), rel, limit),
    "cumulative": cumulative,
    "cyclic_change": lambda count, cycle, x, rel: (
        max(x) < cycle and cyclic_change_joker(count, cycle, x, rel)
    ),
    "cyclic_change_joker": cyclic_change_joker,
    "decreasing": lambda x: x == sorted(x, reverse=True),
    "deepest_valley": lambda depth, x: depth == min([1000000, *valleys(x)]),
    "differ_from_at_least_k_pos": lambda count, x, y: sum(map(operator.ne, x, y)) >= count,
    "disjoint": lambda x, y: set(x).isdisjoint(y),
    "distance_change": lambda count, x, y, rel: (
        count
        == sum(
            related(x[k], rel, x[k + 1]) ^ related(y[k], rel, y[k + 1]) for k in range(len(x) - 1)
        )
    ),
    "domain_constraint": lambda value, x, values: x == [int(v == value) for v in values],
    "elem": lambda index, value, indices, x: (index, value) in zip(indices, x, strict=True),
    "element": lambda index, x, value: at(x, index) == [value],
    "element_greatereq": lambda index, value, table: any(value >= v for v in at(table, index)),
    "element_lesseq": lambda index, value, table: any(value <= v for v in at(table, index)),
    "element_matrix": lambda row, column, matrix, value: any(
        at(cells, column) == [value] for cells in at(matrix, row)
    ),
    "element_sparse": lambda index, value, indices, table, default: (
        index >= 1 and value == dict(zip(indices, table, strict=True)).get(index, default)
    ),
    "exactly": lambda count, x, value: x.count(value) == count,
    "global_cardinality": lambda x, values, counts: counts == [x.count(v) for v in values],
    "global_contiguity": lambda x: set(x) <= {0, 1} and squeezed(x).count(1) <= 1,
    "group": lambda x, values, **results: results == group_results(x, values),
    "group_skip_isolated_item": lambda x, values, **results: (
        results.items() <= group_results(x, values, 2).items()
    ),
    "highest_peak": lambda height, x: height == max([-1000000, *peaks(x)]),
    "in_same_partition": lambda first, second, parts: any(
        {first, second} <= set(part) for part in parts
    ),
    "in_set": lambda value, values: value in values,
    "increasing": lambda x: x == sorted(x),
    "increasing_among": lambda count, x, values: (
        x == sorted(x) and count == sum(a in values for a in x)
    ),
    "increasing_global_cardinality": lambda x, values, lows, ups: (
        x == sorted(x)
        and all(low <= x.count(v) <= up for v, low, up in zip(values, lows, ups, strict=True))
    ),
    "increasing_nvalue": lambda count, x: x == sorted(x) and count == len(set(x)),
    "inflexion": lambda count, x: count == len(peaks(x) + valleys(x)),
    "int_value_precede": precedes,
    "int_value_precede_chain": lambda values, x: all(precedes(*two, x) for two in pairwise(values)),
    "interval_and_count": lambda limit, values, x, y, size: (
        min(x, default=0) >= 0
        and max(loads([a // size for a in x], [b in values for b in y]), default=0) <= limit
    ),
    "interval_and_sum": lambda size, x, y, limit: (
        min(x + y, default=0) >= 0 and max(loads([a // size for a in x], y), default=0) <= limit
    ),
    "inverse": lambda x, y: (
        {(a, b) for a, b in enumerate(x, 1)} == {(a, b) for b, a in enumerate(y, 1)}
    ),
    "ith_pos_different_from_0": lambda ith, index, x: (
        at([p for p, a in enumerate(x, 1) if a != 0], ith) == [index]
    ),
    "lex_between": lambda lower, x, upper: list(lower) <= x <= list(upper),
    "lex_different": lambda x, y: x != y,
    "lex_greater": lambda x, y: x > y,
    "lex_greatereq": lambda x, y: x >= y,
    "lex_less": lambda x, y: x < y,
    "lex_lesseq": lambda x, y: x <= y,
    "longest_change": longest_change,
    "max_index": lambda index, x: at(x, index) == [max(x)],
    "max_nvalue": lambda count, x: count == max(map(x.count, x)),
    "maximum": lambda value, x: value == max(x),
    "min_index": lambda index, x: at(x, index) == [min(x)],
    "min_n": lambda value, rank, x: at(sorted(set(x)), rank + 1) == [value],
    "min_nvalue": lambda count, x: count == min(map(x.count, x)),
    "minimum": lambda value, x: value == min(x),
    "minimum_except_0": lambda value, x, default: (
        all(0 <= a <= default for a in x) and value == min(filter(None, x), default=default)
    ),
    "minimum_greater_than": lambda value, threshold, x: (
        value == min((a for a in x if a > threshold), default=None)
    ),
    "next_element": lambda threshold, index, x, value: (
        [p for p, a in enumerate(x, 1) if p > threshold and a == value][:1] == [index]
    ),
    "no_peak": lambda x: not peaks(x),
    "no_valley": lambda x: not valleys(x),
    "not_all_equal": lambda x: len(set(x)) > 1,
    "not_in": lambda value, values: value not in values,
    "nvalue": lambda count, x: count == len(set(x)),
    "pattern": lambda x, patterns: all(
        block in map(list, patterns) for block in blocks(squeezed(x), len(patterns[0]))
    ),
    "peak": lambda count, x: count == len(peaks(x)),
    "same": lambda x, y: sorted(x) == sorted(y),
    "sequence_folding": sequence_folding,
    "sliding_card_skip0": sliding_card_skip0,
    "sliding_sum": lambda low, up, width, x: all(low <= sum(b) <= up for b in blocks(x, width)),
    "smooth": lambda count, tolerance, x: (
        count == sum(abs(a - b) > tolerance for a, b in pairwise(x))
    ),
    "stage_element": lambda index, value, lows, ups, table: any(
        low <= index <= up and value == v for low, up, v in zip(lows, ups, table, strict=True)
    ),
    "stretch_path": lambda x, values, lows, ups: all(
        low <= length <= up
        for v, low, up in zip(values, lows, ups, strict=True)
        for length in run_lengths(x, v)
    ),
    "strictly_decreasing": lambda x: x == sorted(set(x), reverse=True),
    "strictly_increasing": lambda x: x == sorted(set(x)),
    "two_orth_are_in_contact": two_orth_are_in_contact,
    "two_orth_do_not_overlap": two_orth_do_not_overlap,
    "used_by": lambda x, y: Counter(y) <= Counter(x),
    "valley": lambda count, x: count == len(valleys(x)),
}
