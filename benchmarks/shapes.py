"""Rules that read the position, two sequences, a variable, or have two totals.

Gecode gets `extensional` on the automaton with everything unfolded into its states.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple

import gecode
import treille
from measuring import Table, best_time, duration, speedup
from regular import Lists, Workload, as_mask, peer_time, random_domains

RULES = treille.parse_all("""
constraint weekend_days(worked: var, x: var[]) {
  scan a in x at i
  counter run = 0
  counter days = 0
  on 0 { run = 0 }
  on any if run < 5 { run += 1; days += i % 7 >= 5 }
  return worked = days
}

constraint few_clashes(x: var[], y: var[], most: int) {
  scan a, b in zip(x, y)
  counter clashes = 0
  on any if a != b
  on any if clashes < most { clashes += 1 }
}

constraint two_totals(x: var[]) {
  scan a in x
  counter run = 0
  counter late = 0
  counter nights = 0
  on 0 { run = 0 }
  on any if run < 5 { run += 1; late += a == 2; nights += a == 3 }
  accept if 28 <= late <= 31 and nights <= 15
}""")

# From a state and a value, the next state or None.
Step = Callable[[Any, int], Hashable | None]


class Shape(NamedTuple):
    """`arguments` has lists of domains. Gecode reads the variables named by `order`, the elements
    of several sequences in turns."""

    title: str
    rule: treille.Constraint
    arguments: dict[str, Any]
    order: list[tuple[str, ...]]
    start: Hashable
    step: Step
    accepts: Callable[[Any], bool]


def word(order: list[tuple[str, ...]], domains: Any) -> Lists:
    found: Lists = []
    for names in order:
        if isinstance(domains[names[0]], list):
            rows = zip(*(domains[name] for name in names), strict=True)
            found += [list(domain) for row in rows for domain in row]
        else:
            found.append(list(domains[names[0]]))
    return found


def unfolded(shape: Shape) -> Workload:
    domains = word(shape.order, shape.arguments)
    values = sorted({value for domain in domains for value in domain})
    states, numbers, transitions = [shape.start], {shape.start: 0}, []
    for source, state in enumerate(states):
        for value in values:
            if (target := shape.step(state, value)) is not None:
                if numbers.setdefault(target, len(states)) == len(states):
                    states.append(target)
                transitions.append((source, value, numbers[target]))
    return Workload(transitions, [k for k, q in enumerate(states) if shape.accepts(q)], domains)


def shapes() -> Iterator[Shape]:
    rng = random.Random(1)
    wanted = range(52, 55)

    def weekend_step(state: Any, value: int) -> Hashable | None:
        if state == "end" or value >= 4:
            return "end" if state != "end" and value == state[2] else None
        day, run, worked = state
        worked += value > 0 and day >= 5
        fits = (value == 0 or run < 5) and worked <= wanted[-1]
        return ((day + 1) % 7, run + 1 if value else 0, worked) if fits else None

    arguments: dict[str, Any] = {"worked": wanted, "x": random_domains(rng, 364, 4)}
    order = [("x",), ("worked",)]
    rule = RULES["weekend_days"]
    yield Shape("positions", rule, arguments, order, (0, 0, 0), weekend_step, lambda q: q == "end")

    def lex_step(state: Any, value: int) -> Hashable | None:
        if state in ("tied", "decided"):
            return value if state == "tied" else "decided"
        return None if state > value else "tied" if state == value else "decided"

    def clash_step(state: Any, value: int) -> Hashable | None:
        clashes, a = state
        if a is None:
            return clashes, value
        return (clashes + (a == value), None) if clashes + (a == value) <= 5 else None

    pair = {name: random_domains(rng, 1000, 10) for name in "xy"}
    rule, turns = treille.catalog["lex_lesseq"], [("x", "y")]
    yield Shape("two sequences, lex", rule, pair, turns, "tied", lex_step, lambda q: True)
    rule, arguments = RULES["few_clashes"], pair | {"most": 5}
    title = "two sequences, a counter"
    yield Shape(title, rule, arguments, turns, (0, None), clash_step, lambda q: True)

    def maximum_step(state: Any, value: int) -> Hashable | None:
        if state is None:
            return (value, False) if 5 <= value <= 8 else None
        return (state[0], state[1] or value == state[0]) if value <= state[0] else None

    arguments = {"value": range(5, 9), "x": random_domains(rng, 1000, 10)}
    rule, order, title = treille.catalog["maximum"], [("value",), ("x",)], "a variable in the steps"
    yield Shape(title, rule, arguments, order, None, maximum_step, lambda q: bool(q and q[1]))

    def totals_step(state: Any, value: int) -> Hashable | None:
        run, late, nights = state
        after = (run + 1 if value else 0, late + (value == 2), nights + (value == 3))
        return after if after[0] <= 5 and after[1] <= 31 and after[2] <= 15 else None

    rule, arguments = RULES["two_totals"], {"x": random_domains(rng, 182, 4)}
    yield Shape(
        "two totals", rule, arguments, [("x",)], (0, 0, 0), totals_step, lambda q: q[1] > 27
    )


def measure(shape: Shape) -> list[str]:
    lists = {name: one for name, one in shape.arguments.items() if isinstance(one, list)}
    values = 1 + max(map(max, lists["x"]))
    masks = shape.arguments | {name: as_mask(one, values) for name, one in lists.items()}
    result = shape.rule(**shape.arguments).propagate()
    assert result and result.exact
    peer = peer_time(unfolded(shape), word(shape.order, result))
    in_order = [masks[name] for name in shape.rule.arguments]
    names = list(result)

    def read_masks() -> object:
        result = shape.rule(*in_order).propagate()
        return [result.mask(name) if name in lists else result[name] for name in names]

    ours = best_time(read_masks)
    size = f"{len(lists['x'])}, {values}"
    return [shape.title, size, result.path, duration(peer), duration(ours), speedup(peer, ours)]


def run() -> list[Table]:
    columns = ["shape", "n, values", "path", "Gecode", "from masks", "speed"]
    note = "Both left the same values." if gecode.available() else gecode.MISSING
    return [Table("shapes", columns, list(map(measure, shapes())), note)]
