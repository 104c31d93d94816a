"""Random costs for a case of the harness, and the questions on costs beside brute force."""

from contextlib import suppress
from fractions import Fraction
from itertools import islice
from math import exp, inf

import pytest
import treille
from harness import Case


def random_costs(rng, solutions, shapes, whole=True, unit=0, rates=0.3):
    """Mappings for some of the arguments, and for a share of the `var`s a price on each unit.
    Whole costs may also gain or lose a `unit`."""

    def number():
        if rng.random() < 0.06:
            return inf
        return rng.randint(-9, 9) + unit * rng.randint(-1, 1) if whole else rng.randint(-40, 40) / 8

    def row(values):
        return {value: number() for value in sorted({0, 1, *values}) if rng.random() < 0.8}

    costs = {}
    for name, length in shapes.items():
        if length is None and rng.random() < rates:
            costs[name] = next(price for price in iter(number, None) if price < inf)
        elif length is None and rng.random() < 0.5:
            costs[name] = row(one[name] for one in solutions)
        elif length is not None and rng.random() < 0.9:
            costs[name] = [row(one[name][k] for one in solutions) for k in range(length)]
    return costs


KINDS = ("mixed magnitudes", "unused bonus", "big M", "needed M", "ties", "huge")


def awkward_costs(rng, solutions, domains, kind):
    """Costs of one of the KINDS for a sequence x, which are whole or else eighths and tenths."""
    whole = kind == "huge" or rng.random() < 0.5
    large = 10 ** rng.choice([9, 12, 13, 14, 15, 18, 30])
    large = large if whole else float(large)

    def small():
        return rng.randint(0, 20) if whole else rng.randint(0, 20) / rng.choice([8, 10])

    same = {value: small() for domain in domains for value in domain}

    def cost(position, value):
        used = any(one["x"][position] == value for one in solutions)
        match kind:
            case "mixed magnitudes":
                return small() * rng.choice([1, 1, 1, -1000, 10**6, large])
            case "unused bonus":
                return small() if used else -large
            case "big M":
                return large if rng.random() < 0.15 else small()
            case "needed M":
                return small() + large * (value > 0)
            case "ties":
                return same[value]
        return rng.randrange(-large, large) * 1000 + small()

    return {"x": [{value: cost(k, value) for value in own} for k, own in enumerate(domains)]}


def assert_cheapest_as_promised(call, costs, solutions):
    """Whole costs are exact. Others may err by a share of the two solutions' own costs alone."""
    exact = {"x": [{v: Fraction(cost) for v, cost in row.items()} for row in costs["x"]]}
    sizes = {"x": [{v: abs(cost) for v, cost in row.items()} for row in costs["x"]]}
    best = call.cheapest(costs)
    if not solutions:
        assert best is None
        return
    assert best.optimal and best.solution in solutions
    least = min(solutions, key=lambda one: cost_of(one, exact))
    slack = 0 if type(best.cost) is int else 1e-10 * (cost_of(least, sizes) + cost_of(best, sizes))
    assert cost_of(best, exact) - cost_of(least, exact) <= slack
    assert abs(best.cost - cost_of(best, exact)) <= slack and best.bound == best.cost
    with suppress(treille.TimeLimitError):
        early = call.cheapest(costs, time_limit=0)
        assert early.bound - cost_of(least, exact) <= slack and early.solution in solutions


def quota_case(rng):
    """Quotas and a weight, which tie the positions together where the graph alone does not."""
    length = rng.randint(4, 5)
    most = [rng.randint(1, 3) for _ in range(3)] + [rng.choice([0, 0, 1])]
    weight = [0, *rng.sample(range(3, 9), 3)]
    arguments = {"most": most, "weight": weight, "least": rng.randint(0, 4 * length)}
    return Case(QUOTAS, {"x": [list(range(4))] * length, **arguments})


QUOTAS = treille.parse("""
constraint quotas(x: var[], most: int[], weight: int[], least: int) {
  scan a in x
  counter times[] = 0
  counter load = 0
  on any if times[a] < most[a] { times[a] += 1; load += weight[a] }
  accept if load >= least
}""")


def shapes_of(call):
    """The length of each sequence, and None for each `var`."""
    names = call.scope.names
    return {name: None if isinstance(where, int) else len(where) for name, where in names.items()}


def cost_of(solution, costs):
    total = 0
    for name, rows in costs.items():
        if isinstance(rows, dict):
            total += rows.get(solution[name], 0)
        elif not isinstance(rows, list):
            total += rows * solution[name]
        else:
            total += sum(row.get(v, 0) for row, v in zip(rows, solution[name], strict=True))
    return total


def penalty_case(rng):
    """Soft rules that add to a penalty, which is returned with some function of other counters."""
    pick = rng.choice
    steps = ["a", "2 * (a != b)", "max(0, run - 1)", "(i % 2) * a", "-(a == 1)", "3 if run else a"]
    steps += ["worked if a == 2 else 0"] * (rng.random() < 0.3)
    ends = [
        "20 * max(0, n - worked)",
        "abs(worked - n)",
        "3 * max(0, twos - 1)",
        "twos",
        "run",
        "n",
    ]
    ends += [
        "worked * twos",
        "worked // 2",
        "6 // twos",
        "(5 if worked > twos else 0)",
        "worked % 2",
    ]
    forms = ["p", "p + {}", "p + {} + {}", "{} - p", "2 * (p + {}) - {}", "n * p + {}", "{}"]
    forms += [
        "p + {} if worked < n else p",
        "p + {} if twos else 2 * p",
        "max(p, {})",
        "p * worked",
    ]

    def returned():
        return pick(forms).format(pick(ends), pick(ends))

    guard = pick(["", "", " if worked + (a > 0) <= 3", " if a != 2 or b != 1", " if p < 9"])
    counted = "worked += a > 0; twos += a == 2; run = min(run + 1, 3) if a else 0"
    lines = [f"counter p = {pick(['0', '0', 'n'])}", *(f"counter {c} = 0" for c in _COUNTERS)]
    lines += [f"scan b, a in {pick(['padded'] * 4 + ['window', 'circular'])}(x, 2) at i"]
    lines += [f"on any{guard} {{ p += {pick(steps)}; p += {pick(steps)}; {counted} }}"]
    lines += ["nondeterministic", "on any if a == 1 { p += 1 }"] * (rng.random() < 0.15)
    lines += [pick(["", "", "accept if worked >= 2", "accept if p <= 6", "accept if r != 3"])]
    results = ["r", "s"][: pick([1, 1, 2])]
    lines += [f"return {name} = {returned()}" for name in results]
    declared = "".join(f", {name}: var" for name in results)
    text = f"constraint soft(x: var[], n: int{declared}) {{\n" + "\n".join(lines) + "\n}"
    x = [sorted(rng.sample(range(3), pick([1, 2, 3, 3]))) for _ in range(pick([0, 2, 3, 4, 5]))]
    given = {name: pick([None] * 4 + [list(range(-2, 7)), [0, 1, 4, 20]]) for name in results}
    return Case(treille.parse(text), {"x": x, "n": rng.randint(0, 3), **given})


_COUNTERS = ("worked", "twos", "run")


def assert_cheapest(call, costs, solutions):
    best = call.cheapest(costs)
    if not solutions:
        assert best is None
        return
    assert best.solution in solutions and best.optimal
    least = min(cost_of(one, costs) for one in solutions)
    assert best.cost == best.bound == cost_of(best.solution, costs) == least


def assert_ranked(call, costs, solutions, most):
    listed = list(islice(call.solutions(costs=costs), most))
    wanted = sorted(cost_of(one, costs) for one in solutions)[:most]
    assert [cost_of(one, costs) for one in listed] == wanted
    assert len(set(map(str, listed))) == len(listed) and all(one in solutions for one in listed)


def assert_tables(call, tables, solutions, figure):
    """`figure` gives the entry for a value from the solutions that have it."""
    for name, length in shapes_of(call).items():
        for k, row in enumerate([tables[name]] if length is None else tables[name]):
            values = [one[name] if length is None else one[name][k] for one in solutions]
            row = row if isinstance(row, dict) else dict(enumerate(row))
            assert set(values) <= set(row)
            for value, found in row.items():
                having = [one for one, own in zip(solutions, values, strict=True) if own == value]
                assert found == pytest.approx(figure(having), rel=1e-9), (name, k, value)


def assert_least_costs(call, costs, solutions):
    def least(having):
        return min((cost_of(one, costs) for one in having), default=inf)

    assert_tables(call, call.least_costs(costs), solutions, least)


def assert_all(call, rng, every, rates=0.3):
    costs = random_costs(rng, every, shapes_of(call), whole=rng.random() < 0.6, rates=rates)
    solutions = [one for one in every if cost_of(one, costs) < inf]

    least = min((cost_of(one, costs) for one in solutions), default=0)

    def weight(having):
        return sum(exp(least - cost_of(one, costs)) for one in having)

    assert_cheapest(call, costs, solutions)
    assert_ranked(call, costs, solutions, 60)
    huge = random_costs(rng, solutions, shapes_of(call), unit=2**70, rates=rates)
    assert_cheapest(call, huge, [one for one in every if cost_of(one, huge) < inf])
    assert_least_costs(call, costs, solutions)
    whole = weight(solutions) or 1
    assert_tables(call, call.probabilities(costs), solutions, lambda some: weight(some) / whole)
    drawn = call.sample(3, seed=1, costs=costs)
    assert len(drawn) == 3 * bool(solutions) and all(one in solutions for one in drawn)
