import random
from itertools import product

import numpy as np
import pytest
import treille
from minizinc_running import needs_minizinc, solve_all
from published import facts, instance_file
from treille.bridges import dzn, minizinc
from treille.bridges.imported import load_imported

# No two 2s in a row.
TABLE = [[1, 2], [1, 0]]
WORDS = [w for w in product((1, 2), repeat=4) if "22" not in "".join(map(str, w))]


def words(constraint, values=range(-2, 4), length=4):
    return sorted(tuple(found["x"]) for found in constraint(x=[values] * length).solutions())


def saved(tmp_path, text):
    path = tmp_path / "table.dzn"
    path.write_text(text)
    return path


@pytest.mark.parametrize("table", [TABLE, [1, 2, 1, 0], np.array(TABLE), [[1, 2], [1, None]]])
def test_regular(table):
    assert words(minizinc.regular(2, 2, table, 1, {1, 2})) == WORDS


def test_symbols_and_states_may_be_ranges_and_then_0_is_a_state():
    rule = minizinc.regular(range(2), range(-1, 1), [[0, 1], [0, None]], 0, range(2))
    assert words(rule) == [tuple(value - 2 for value in word) for word in WORDS]


def test_no_accepting_state_is_legal():
    assert not minizinc.regular(2, 2, TABLE, 1, [])([[1, 2]] * 2).propagate()


def test_regular_nfa():
    second_last = minizinc.regular_nfa(3, 2, [[{1}, {1, 2}], [{3}, {3}], [(), ()]], 1, {3})
    assert words(second_last) == [w for w in product((1, 2), repeat=4) if w[-2] == 2]


def test_cost_regular():
    rule = minizinc.cost_regular(2, 2, TABLE, 1, {1, 2}, [[0, 5], [-1, 99]])
    found = {tuple(s["x"]): s["cost"] for s in rule([[1, 2]] * 4).solutions()}
    assert found == {w: 5 * w.count(2) - w[:-1].count(2) for w in WORDS}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((2, 2, [[1, 3], [1, 0]], 1, {1}), r"d\[1, 2\]: 3 is not one of the states, 1 to 2"),
        ((2, 2, [[1], [1, 0]], 1, {1}), "row of state 1 has 1"),
        ((3, 2, TABLE, 1, {1}), r"3 rows \(Q\)"),
        ((2, 2, None, 1, {1}), "not None"),
        ((2, 2, TABLE, 0, {1}), "q0: 0"),
        ((2, 2, TABLE, 1, 1), "F must be a set"),
        ((2, 2, TABLE, 1, range(1, 10**12)), "F: 3"),
        ((0, 2, [], 1, {1}), "Q must have"),
    ],
)
def test_bad_tables(arguments, message):
    with pytest.raises(treille.ArgumentError, match=message):
        minizinc.regular(*arguments)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("d = [| 1, 2 | 1, 0 |]; q0 = 1; F = 1..2;", None),
        ("S = 2; d = [1, 2, 1, 0]; q0 = 1; F = {1, 2};", None),
        ("d = [| {1}, {2} | 1..1, {} |]; q0 = 1; F = 1..2;", None),
        ("t = [| 1, 2 | 1, 0 |]", "table=t,start=1,accept={1,2}"),
        ("Q = {a, b}; d = array2d(Q, 1..2, [a, b, a, <>]);", "start=a, accept=Q"),
    ],
)
def test_load(tmp_path, text, name):
    assert words(load_imported(saved(tmp_path, text), name)) == WORDS


def test_named_symbols_become_an_enum(tmp_path):
    text = "d = [| off: on: | 1, 2 | 1, <> |]; c = [| 0, 3 | 0, 0 |]; q0 = 1; F = 1..2"
    rule = minizinc.load(saved(tmp_path, text), cost="c")
    assert rule(["on", "off", "on"], 6).check()
    assert not rule(["on", "on"], 3).check()


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("S = {u, v}; d = [1, 2, 1, 0]; q0 = 1; F = 1..2", None),
        ("S = {u, v}; d = [| 1, 2 | 1, 0 |]; q0 = 1; F = 1..2; n = 1 + 1", None),
        ("Q = {a, b}; S = {u, v}; d = [| a, b | a, <> |]; q0 = a; F = a..b", None),
        ("S = {u, v}; d = [a, <>, a, b]; State = {b, a}; q0 = a; F = {a, b}", None),
        (
            "Q = St(1..2); S = {u, v}; d = [| {St(1)}, {St(2)} | {St(1)}, {} |]; q0 = St(1); F = Q",
            None,
        ),
        ("Shift = {u, v}; d = [| 1, 2 | 1, 0 |]; q0 = 1; F = 1..2", "symbols=Shift"),
        ("d = array2d(1..2, Shift, [1, 2, 1, 0]); q0 = 1; F = 1..2", "symbols={u,v}"),
    ],
)
def test_a_table_over_names_counts_them_from_0(tmp_path, text, name):
    rule = load_imported(saved(tmp_path, text), name)
    assert rule([{0, 1}] * 4).count() == 8
    assert rule(["u", "u", "v"]).check() and not rule(["v", "v"]).check()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("d = [| a, b | a, <> |]; q0 = a; F = {a}", "must list them"),
        ("d = array2d(1..1, Shift, [1, 1]); q0 = 1; F = {1}", "symbols="),
        ("d = [| 1, _ |]; q0 = 1; F = {1}", "not one of the states"),
    ],
)
def test_a_table_whose_numbering_is_unknown_is_refused(tmp_path, text, message):
    with pytest.raises(treille.ArgumentError, match=message):
        minizinc.load(saved(tmp_path, text))


def test_a_missing_item_is_named(tmp_path):
    path = saved(tmp_path, "t = [| 1 |]; n = 1")
    with pytest.raises(treille.ArgumentError, match=r"table.dzn: .*'d'.*table=.*It has t, n"):
        minizinc.load(path)
    with pytest.raises(treille.ArgumentError, match="table=d,start=q0"):
        load_imported(path, "t")


def test_the_handbook_nurse():
    (nurse,) = facts("nurse_automaton")
    table = [[nurse["next"][str(q)].get(s, 0) for s in nurse["alphabet"]] for q in nurse["states"]]
    rule = minizinc.regular(6, nurse["alphabet"], table, nurse["start"], nurse["accepting"])
    for length, count in nurse["accepted_words"].items():
        assert rule([range(3)] * int(length)).count() == count


def pentominoes(path):
    data = dzn.read(path)
    row = [range(data["filled"], data["ntiles"] + 1)] * (data["width"] - 1) + [data["ntiles"] + 1]
    model = treille.Model()
    board = model.vars(row * data["height"])
    for states, symbols, first, last, offset in data["tiles"]:
        table = data["dfa"][offset : offset + states * symbols]
        model.add(minizinc.regular(states, symbols, table, 1, range(first, last + 1))(board))
    return model


def test_pentominoes():
    model = pentominoes(instance_file("regular/pentominoes-01.dzn"))
    assert sum(1 for _ in model.solutions()) == 216


@pytest.mark.parametrize("number", ["02", "03", "05"])
def test_larger_pentominoes(number):
    assert pentominoes(instance_file(f"regular/pentominoes-{number}.dzn")).solve()


@needs_minizinc
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", ["regular", "regular_nfa", "cost_regular"])
def test_a_table_means_what_it_does_in_minizinc(tmp_path, kind, seed):
    rng = random.Random(seed)

    def table(entry):
        return "[|" + "|".join(", ".join(entry() for _ in range(3)) for _ in range(4)) + "|]"

    def some_states():
        return "{" + ", ".join(map(str, rng.sample(range(1, 5), rng.randint(0, 2)))) + "}"

    nfa, costed = kind == "regular_nfa", kind == "cost_regular"
    d = table(some_states if nfa else lambda: str(rng.randint(0, 4)))
    data = f"d = {d}; c = {table(lambda: str(rng.randint(-3, 3)))}; q0 = 2; F = {{1, 3, 4}};"
    theirs = solve_all(f"""
        include "{kind}.mzn";
        array[1..4, 1..3] of {"set of " * nfa}int: d; array[1..4, 1..3] of int: c;
        int: q0; set of int: F; {data}
        array[1..4] of var 0..4: x; {"var -99..99: cost;" * costed}
        constraint {kind}(x, 4, 3, d, q0, F{", c, cost" * costed});
    """)
    rule = minizinc.load(saved(tmp_path, data), cost="c" if costed else None)
    ours = list(rule([range(5)] * 4).solutions())
    assert len(ours) == len(theirs) > 0
    assert all(solution in ours for solution in theirs)
