"""The nonogram, pentomino, block design and Golomb examples."""

import importlib
import re
from itertools import product
from pathlib import Path

import pytest
from published import instance_file

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
CHECKED = "Checked against the rules.\n"
NONE = "There is no solution.\n"
CROSS = "width 2\nheight 2\nrows\n1\n1\ncolumns\n1\n1\n"
DOMINOES = "###\n###\n\n##\n\n##\n\n#\n#\n"


@pytest.fixture
def example(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    return importlib.import_module


@pytest.fixture
def run(example, capsys):
    def run(name, *arguments):
        status = example(name).main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8", newline="")
        return tmp_path / name

    return write


@pytest.fixture
def every_solution(example):
    def search(puzzle):
        model, grid = example("puzzle_solving").build(puzzle)
        return [solution[grid] for solution in model.solutions()]

    return search


def goal_of(path):
    return list(map(int, re.search(r'goal "([01]+)"', path.read_text(encoding="utf-8"))[1]))


def test_the_nonograms_own_instance_is_its_goal(run):
    status, out, _ = run("nonogram")
    assert status == 0 and out.endswith(CHECKED)
    shown = [int(cell == "##") for cell in re.findall(r"##| \.", out)]
    assert shown == goal_of(EXAMPLES / "data" / "grapes.non")


@pytest.mark.parametrize("number", [1, 6, 16, 21, 529, 26167])
def test_propagation_alone_reaches_the_goal(example, number):
    nonogram, path = example("nonogram"), instance_file(f"nonogram/webpbn-{number}.non")
    puzzle = nonogram.puzzle(nonogram.read(path))
    model, grid = example("puzzle_solving").build(puzzle._replace(calls=lambda grid: []))
    calls = list(puzzle.calls(grid))
    assert {model.add(call).method for call in calls} == {"graph"}
    assert {call.propagate().path for call in calls[:5]} == {"state sets"}
    assert model.propagate()
    assert [cell.value for row in grid for cell in row] == goal_of(path)


def test_non_micro_has_three_solutions(example, every_solution):
    nonogram = example("nonogram")
    clues = nonogram.read(instance_file("nonogram/non_micro.dzn"))
    grids = every_solution(nonogram.puzzle(clues))
    assert len(grids) == 3 and all(nonogram.is_valid(clues, grid) for grid in grids)


def test_the_rule_of_a_line_and_its_independent_check_agree(example):
    nonogram = example("nonogram")
    for clue in ([], [1], [6], [7], [2, 1], [1, 1, 2], [3, 3]):
        expected = [w for w in product(range(2), repeat=6) if nonogram.runs(w) == clue]
        found = nonogram.line([range(2)] * 6, clue).solutions()
        assert sorted(tuple(one["cells"]) for one in found) == expected
    cross = nonogram.Clues([[1], [1]], [[1], [1]])
    assert nonogram.is_valid(cross, [[1, 0], [0, 1]])
    assert not nonogram.is_valid(cross, [[1, 0], [1, 0]])


def test_an_empty_clue_is_a_zero_or_an_empty_line(example, file):
    text = "\ufeffheight 3\r\nwidth 1\r\ncolumns\r\n1\r\n\r\nrows\r\n0\r\n\r\n1\r\n"
    assert example("nonogram").read(file("a.non", text)) == ([[], [], [1]], [[1]])


def test_the_twelve_pentominoes_fill_their_board(run):
    status, out, _ = run("pentominoes")
    assert status == 0 and out.endswith(CHECKED)
    assert sorted(map(int, re.findall(r"\d+", out))) == sorted([*range(1, 13)] * 5)


def test_pentominoes_01_has_216_solutions(example, every_solution):
    pentominoes = example("pentominoes")
    board = pentominoes.read(instance_file("regular/pentominoes-01.dzn"))
    grids = every_solution(pentominoes.puzzle(board))
    assert len(grids) == 216 and all(pentominoes.is_valid(board, grid) for grid in grids)
    assert not pentominoes.is_valid(board, [[1, 1, 1, 1, 6]] * 4)


@pytest.mark.parametrize(
    ("drawing", "count"),
    [
        (DOMINOES, 18),
        ("###\n#.#\n\n##\n#\n\n##\n", 2),
        ("#\n#\n#\n#\n\n####\n", 1),
        ("#\n#\n\n#.\n.#\n", 0),
    ],
)
def test_drawn_tiles_and_their_independent_check_agree(
    example, every_solution, file, drawing, count
):
    pentominoes = example("pentominoes")
    board = pentominoes.read(file("tiles.txt", drawing))
    grids = product(*(map(list, product(*row)) for row in board.domains))
    valid = [list(grid) for grid in grids if pentominoes.is_valid(board, grid)]
    assert every_solution(pentominoes.puzzle(board)) == valid and len(valid) == count


def test_a_design_is_shown_as_a_table(run):
    status, out, _ = run("block_design", 7, 7, 3, 3, 1)
    assert status == 0 and out.startswith("object  1  ###....\nobject  2  #..##..\n")


def test_the_order_leaves_one_of_the_fano_planes(example, every_solution):
    designs = example("block_design")
    fano = designs.Design(7, 7, 3, 3, 1)
    (grid,) = every_solution(designs.puzzle(fano))
    assert designs.is_valid(fano, grid) and grid == sorted(grid, reverse=True)
    cyclic = [[int((column - row) % 7 < 3) for column in range(7)] for row in range(7)]
    assert not designs.is_valid(fano, cyclic)


@pytest.mark.parametrize("sizes", [(7, 7, 3, 3, 2), (8, 7, 3, 3, 1), (16, 8, 3, 6, 1)])
def test_a_design_that_cannot_exist(run, sizes):
    assert run("block_design", *sizes)[:2] == (1, NONE)


@pytest.mark.parametrize("consistency", ["value", "bounds", "domain"])
def test_golomb_rulers_have_their_known_lengths(run, consistency):
    for marks, length in enumerate([0, 1, 3, 6, 11, 17, 25], 1):
        status, out, _ = run("golomb", marks, "--consistency", consistency)
        assert status == 0 and f"length {length}, the shortest." in out
        assert out.split()[0].count("|") == marks


def test_a_ruler_found_at_the_limit_is_not_called_the_shortest(example, run):
    status, out, err = run("golomb", 13, "--time-limit", 0.2)
    assert status == 0 and "the best found in time" in out and "1 solution, best" in err
    assert not example("golomb").is_valid([0, 1, 2])


def test_cpsat_takes_the_same_calls(run, file):
    pytest.importorskip("ortools")
    for name, *arguments in [
        ("nonogram", file("cross.non", CROSS)),
        ("pentominoes", file("dominoes.txt", DOMINOES)),
        ("block_design", 7, 7, 3, 3, 1),
    ]:
        status, out, _ = run(name, *arguments, "--cpsat")
        assert status == 0 and out.endswith(CHECKED)
    impossible = file("no.non", CROSS.replace("rows\n1", "rows\n2"))
    assert (
        run("nonogram", impossible, "--cpsat")[:2] == run("nonogram", impossible)[:2] == (1, NONE)
    )


def test_running_out_of_time_is_no_answer(run):
    status, out, err = run("block_design", 22, 33, 12, 8, 4, "--time-limit", 0.01)
    assert (status, out) == (2, "") and "No answer in time" in err


@pytest.mark.parametrize(
    ("name", "file_name", "text", "message"),
    [
        ("nonogram", "a.non", "", "`height N`"),
        ("nonogram", "a.non", CROSS.replace("rows\n1", "rows\n1x"), "a.non:4: expected a clue"),
        ("nonogram", "a.non", CROSS[:-2], "a.non:8: expected a clue"),
        ("nonogram", "a.dzn", "X = 1; Y = 2; rows = [|1|]; cols = [|1|];", "rows to be Y rows"),
        ("nonogram", "a.dzn", "X = ", "a.dzn"),
        ("pentominoes", "a.txt", "##\n\nxy", "drawn in # and ."),
        ("pentominoes", "a.dzn", "width = 3;", "tiles that point into dfa"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(run, file, name, file_name, text, message):
    status, out, err = run(name, file(file_name, text))
    assert (status, out) == (2, "") and message in err
    assert run(name, file(file_name, text).with_stem("absent"))[0] == 2
