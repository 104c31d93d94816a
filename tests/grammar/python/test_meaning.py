"""Where a translation could differ from Python in silence: truth values, time, order and floats."""

import math
from collections import Counter
from itertools import groupby

import numpy as np
import pytest
import treille
from found import collecting

SAMPLE = {}
case = collecting(SAMPLE)


@case()
def a_loop_of_no_turns(x):
    cost = 0
    for size in x:
        for _ in range(size):
            cost += 4 % size + 4 // size
    return cost


@case()
def a_list_is_computed_where_it_is_made(x):
    step = 1
    moved = lambda v: v + step  # noqa: E731
    early, late = [moved(v) for v in x], (moved(v) for v in x)
    step = 5
    return 100 * sum(early) + sum(late)


@case()
def a_filter_over_a_few(x):
    return len([v for v in (x[0], x[-1]) if v > 0])


@case()
def keys_stay_where_they_were_first_written(x):
    times = Counter()
    for v in (x[0], x[-1], x[0]):
        times[v] += 1
    return next(iter(times))


@case()
def small_integers_come_in_order(x):
    return next((v for v in {2, 0, 1} if v in x), -1)


@case("abc")
def any_order_will_do(x):
    total = 0
    for part in {"ab", "c"}:
        times = x.count(part)
        total += times * times
    return total


@case()
def locals_with_names_of_ours(x):
    inner = turn = spare = 0
    for v in x:
        inner, turn, spare = turn, spare + v, inner
    return sum(inner + turn + spare > k for k in range(len(x)))


@case(make=tuple)
def written_for_tuples(x):
    return all(x[i : i + 2] not in {(2, 1), (0, 0)} for i in range(len(x)))


@case(make=lambda word: np.array(word, dtype=int))
def arrays_add(x: np.ndarray):
    return sum(v > 2 for v in x[1:] + x[:-1])


@case()
def a_low_from_infinity(x):
    low = math.inf
    for k in range(len(x)):
        low = min(low, 3 - k)
    return low == math.inf or low < x[0]


@case()
def a_helper_with_nonlocal(x):
    penalty = run = 0

    def close():
        nonlocal penalty, run
        penalty, run = penalty + 3 * (run == 1), 0

    for v in x:
        if v:
            run += 1
        else:
            close()
    close()
    return penalty


@case()
def hours_in_halves(x):
    return sum([0, 7.5, 10.25][v] for v in x) / 2 <= 8.875


@case(k=[-4, -1, 0, 2])
def slices_downwards(x, k):
    return 10 * sum(x[k::-2]) + sum(x[-1:k:-1])


@case()
def a_word_as_the_result(x):
    if not x:
        return "answer"
    return "none" if max(x) == 0 else None if x[0] else "some"


@pytest.mark.parametrize("name", SAMPLE)
def test_it_means_what_python_means(name):
    SAMPLE[name].assert_faithful(45)


def flags(x):
    seen = [False] * 20
    for v in x:
        seen[v] = True
    return seen[2]


def flags_by_key(x):
    seen = {}
    for v in x:
        seen[v] = v == 2
    return seen[x[0]] if x[0] == 2 else 2 in seen


def first_is_set(x: list[bool]):
    return x[0]


@pytest.mark.parametrize(
    "checker", [flags, flags_by_key, first_is_set, lambda x: max(v == 2 for v in x)]
)
def test_a_truth_value_is_a_verdict(checker):
    rule = treille.derive(checker)
    assert list(rule.arguments) == ["x"]
    assert rule.check([2, 0]) and not rule.check([0, 0])


def test_an_integer_made_of_a_truth_value_is_a_result():
    assert treille.derive(lambda x: int(x[0] > 1))([0]).propagate()["result"] == {0}


@pytest.mark.parametrize(
    "test",
    [
        lambda x, a, n: a / n <= 0.6,
        lambda x, a, n: a / n >= 0.1 + 0.2,
        lambda x, a, n: a / n * 100 > 55,
        lambda x, a, n: 100.0 * a / n == 70,
        lambda x, a, n: abs(a / n - 0.5) <= 0.1,
        lambda x, a, n: 1 - a / n < 0.3,
        lambda x, a, n: round(a / n, 1) == 0.3,
        lambda x, a, n: a <= 0.6 * n and math.ceil(n / 4) > a,
    ],
)
def test_a_ratio_agrees_with_floats_at_the_boundary(test):
    rule = treille.derive(test, ["a"])
    for n in (-20, 3, 20, 100, 180):
        left = rule(0, range(min(n, 0), abs(n) + 1), n).propagate()
        tried = range(min(n, 0), abs(n) + 1)
        assert (set(left["a"]) if left else set()) == {a for a in tried if test(0, a, n)}
    assert not rule.check(0, 1, 0)


@pytest.mark.parametrize(
    "checker",
    [
        lambda x: Counter(x)["N"] == 0,
        lambda x: all(key != "N" for key, _ in groupby(x)),
        lambda x: all(key != "N" for key in set(x)),
    ],
)
def test_a_name_that_meets_a_value_only_later_still_tells_what_it_is(checker):
    rule = treille.derive(checker)
    assert rule.check("DD") and not rule.check("DN")


def test_a_set_of_names_without_an_annotation():
    rule = treille.derive(lambda x, allowed: all(v in allowed for v in x), values=["off", "day"])
    assert rule.check(["day"], {"day"}) and not rule.check(["off"], {"day"})


def test_a_checker_of_integers_takes_every_parameter_whatever_its_default():
    def light(x, most=2.0):
        return sum(x) <= most

    def quotas(x, most={0: 3, 1: 2}):  # noqa: B006
        return all(x.count(value) <= most[value] for value in range(2))

    def mostly_off(x, share=0.25):
        return sum(x) / len(x) <= share

    bits = [range(2)] * 4
    assert treille.derive(light)(bits, 3).count() == 15
    assert treille.derive(quotas)(bits, [3, 2]).count() == 10
    assert treille.derive(mostly_off)(bits).count() == 5
