"""The product automaton accepts exactly what its parts all accept."""

import random
from itertools import product

import pytest
import treille
from combining import fewer, lively_case, seeds, thin
from harness import Case, assert_exact, assert_sound
from hypothesis import given
from treille.automata.automaton import Argument, Conjunction, Part
from treille.automata.checker import Checker
from treille.automata.expressions import Name
from treille.automata.transform.priority import without_priority
from treille.automata.transform.product.conjoin import conjoin

RULES = """
enum shift { off, day, night }

constraint no_day_after_night(x: shift[]) {
  scan a, b in window(x, 2)
  letter fine: not (a == night and b == day)
  on fine
}
constraint at_most(x: var[], value: int, most: int) {
  scan a in x
  letter hit: a == value
  letter miss: else
  counter seen = 0
  on hit if seen < most { seen += 1 }
  on miss
}
constraint rises(count: var, x: var[]) {
  scan a, b in window(x, 2)
  letter up: a < b
  letter other: else
  counter seen = 0
  on up { seen += 1 }
  on other
  return count = seen
}
constraint falls(count: var, x: var[]) {
  scan a, b in window(x, 2)
  letter down: a > b
  letter other: else
  counter seen = 0
  on down { seen += 1 }
  on other
  return count = seen
}
constraint related(x: var[], rel: op, values: set) {
  scan a, b in window(x, 2)
  on any if rel(a, b) or len(values) == 1
}
constraint zeros_paired(x: var[]) {
  scan a in x
  match "(0 0 | 1 | 2)*"
}
constraint ends_in_zero(x: var[]) {
  scan a in x
  match ".* 0"
}
"""


def combined(header):
    return treille.parse(f"{RULES}constraint both{header}", "both")


def conjoined_case(rng, *features):
    """Two or three random specs on one x. The oracle asks each of them alone."""
    parts = [lively_case(rng, *features) for _ in range(rng.choice([2, 2, 2, 3]))]
    length = min(len(parts[0].arguments["x"]), 4)
    declared, arguments, names = {}, {}, []
    for number, part in enumerate(parts):
        names.append({})
        for name, kind in part.constraint.arguments.items():
            shared = name in ("x", "y", "weights") or (name == "first" and rng.random() < 0.5)
            outer = name if shared else f"{name}{number}"
            names[-1][name] = outer
            declared[outer] = Argument(outer, kind)
            value = part.arguments[name]
            if name in ("x", "y", "weights"):
                value = [*value, *(1 if name == "weights" else [0, 1] for _ in range(length))][
                    :length
                ]
            arguments.setdefault(outer, value)
    calls = tuple(Part("random", tuple(map(Name, own.values()))) for own in names)
    conjunction = Conjunction("all", tuple(declared.values()), calls)
    definitions = [part.constraint.definition for part in parts]
    checkers = list(map(Checker, definitions))

    def oracle(**ground):
        sets = {n: treille.Domain(ground[n]) for n, a in declared.items() if a.kind == "set"}
        return all(
            checker.holds({name: (ground | sets)[outer] for name, outer in own.items()})
            for checker, own in zip(checkers, names, strict=True)
        )

    return thin(
        rng, Case(treille.Constraint(conjoin(conjunction, definitions)), arguments, oracle), 100
    )


@pytest.mark.parametrize(
    "features", [(), ("window", "wide", "letters", "position"), ("window", "then", "enum")]
)
@fewer
@given(seed=seeds)
def test_a_product_is_its_parts_together(features, seed):
    case = conjoined_case(random.Random(seed), *features)
    assert Case(case.constraint, case.arguments).solutions() == case.solutions()
    assert_exact(case, case.call().propagate("graph"))


@fewer
@given(seeds)
def test_the_network_of_a_product_is_sound(seed):
    case = conjoined_case(random.Random(seed))
    assert_sound(case, case.call().propagate("network"))


@fewer
@given(seeds)
def test_priority_can_be_written_out(seed):
    case = lively_case(random.Random(seed), "partial", "counters", "array", "constants")
    written = treille.Constraint(without_priority(case.constraint.definition))
    assert written.definition.nondeterministic
    assert Case(written, case.arguments).solutions() == case.solutions()


@pytest.mark.parametrize(
    "guard",
    [
        "6 // a > 2",
        "a == 0 or table[a] > 0",
        "0 < a < table[a]",
        "(table[a] if a > 1 else 4 % a) > 0",
        "any(a // t == 1 for t in table)",
        "all(a // t == 1 for t in table if t < 3)",
        "any(a // t == 1 for t in {-1, 0, 2})",
        "any(u // t == a for t in table for u in 1..t + 1)",
        "sum(table[t] for t in 0..a) > 1",
        "max(t for t in table if t < a) == 0",
        "min(u for t in table for u in t..a - 2, default=1 // a) == 0",
    ],
)
def test_an_undefined_guard_gives_way_to_the_next_transition(guard):
    spec = treille.parse(f"""constraint pick(which: var, x: var[], table: int[]) {{
        scan a in x
        counter taken = 0
        on any if {guard} {{ taken = 1 }}
        on any {{ taken = 2 }}
        return which = taken
    }}""")
    arguments = {"which": [1, 2], "x": [range(-2, 6)], "table": [2, 0, 3]}
    written = treille.Constraint(without_priority(spec.definition))
    assert Case(written, arguments).solutions() == Case(spec, arguments).solutions()
    assert_exact(Case(spec, arguments), written(**arguments).propagate())


def test_letters_that_exclude_each_other_make_no_joint_letter():
    both = combined("(n: var, m: var, x: var[]) = rises(n, x) and falls(m, x)").definition
    (scan,) = both.scans
    assert [letter.name for letter in scan.letters] == ["up_other", "other_down", "other"]
    assert scan.names == ("a", "b")
    assert [counter.name for counter in both.counters] == ["rises_seen", "falls_seen"]


def test_values_stay_the_labels_and_equal_states_merge():
    both = combined("(x: var[]) = zeros_paired(x) and ends_in_zero(x) and zeros_paired(x)")
    assert not both.definition.scans[0].letters
    assert len(both.definition.states) == 3


def test_windows_of_different_widths_are_one_scan_without_the_position():
    both = combined("(x: var[]) = at_most(x, night, 2) and no_day_after_night(x)")
    (scan,) = both.definition.scans
    assert [(r.shape, r.names) for r in scan.readings] == [("padded", ("a", "b"))]
    assert not scan.position
    for length in range(5):
        words = ["".join(word) for word in product("0123", repeat=length)]
        expected = [w for w in words if w.count("2") <= 2 and "21" not in w and "3" not in w]
        assert both([range(4)] * length).count() == len(expected)


def test_constants_operators_and_a_shared_result_are_put_in_place():
    both = combined(
        "(n: var, x: var[]) = rises(n, x) and falls(n, x) and rises(1, x) "
        'and related(x, "!=", [4, 5])'
    )
    found = [(one["n"], one["x"]) for one in both(x=[range(2)] * 3).solutions()]
    assert found == [(1, [0, 1, 0]), (1, [1, 0, 1])]
    assert combined('(x: var[]) = related(x, "<", [4, 4]) and rises(0, x)')([1, 1]).check()


def test_an_array_cannot_stand_for_a_set_that_is_counted():
    with pytest.raises(treille.SpecError, match="needs a set"):
        combined('(x: var[], t: int[]) = related(x, "<", t) and rises(0, x)')


def test_a_product_too_large_meets_a_limit():
    cycles = "".join(
        f'constraint c{n}(x: var[]) {{\n scan a in x\n match "(.{{{n}}})*"\n}}\n' for n in (29, 31)
    )
    with treille.limits(states=500), pytest.raises(treille.LimitError, match="product"):
        treille.parse(f"{cycles}constraint both(x: var[]) = c29(x) and c31(x)", "both").generate()
