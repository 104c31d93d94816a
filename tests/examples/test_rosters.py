"""The nurse and rotating examples, as programs and on the published instances."""

import runpy
import sys
from importlib import import_module
from itertools import product
from pathlib import Path

import pytest
from depth import THOROUGH
from published import instance_file

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
WARD, PLANT = (EXAMPLES / "data" / name for name in ("ward.nsp", "plant.dzn"))
NO_ROSTER = {"N30-100", "N30-200", "N30-600", "N60-100", "N60-200", "N60-600", "Example1780"}


@pytest.fixture(autouse=True)
def examples_on_the_path(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)


@pytest.fixture
def run(monkeypatch, capsys):
    def run(program, *arguments):
        monkeypatch.setattr(sys, "argv", [program, *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            runpy.run_path(str(EXAMPLES / f"{program}.py"), run_name="__main__")
        return stop.value.code, *capsys.readouterr()

    return run


def edited(tmp_path, source, old, new):
    text = source.read_text(encoding="utf-8")
    assert old in text
    (tmp_path / source.name).write_text(text.replace(old, new, 1), encoding="utf-8")
    return tmp_path / source.name


@pytest.mark.parametrize("solver", ["treille", "cpsat", "flow"])
@pytest.mark.parametrize("program", ["nurse_rostering", "rotating_workforce"])
def test_the_small_instances(run, program, solver):
    status, out, _ = run(program, "--solver", solver)
    *rows, verdict = out.splitlines()
    assert (status, len(rows), verdict) == (0, 8, "Checked against the rules.")


@pytest.mark.parametrize("solver", ["treille", "cpsat", "flow"])
def test_a_demand_above_the_staff(run, tmp_path, solver):
    path = tmp_path / "ward.nsp"
    path.write_text("2 1 4  3 0 0 0", encoding="utf-16")
    assert run("nurse_rostering", path, "--solver", solver)[:2] == (
        1,
        "No roster meets this demand.\n",
    )


@pytest.mark.parametrize("solver", ["treille", "flow"])
def test_running_out_of_time_is_not_an_answer(run, solver):
    status, out, err = run("rotating_workforce", "--solver", solver, "--time-limit", 0)
    assert (status, out) == (2, "")
    assert "No answer in time" in err


@pytest.mark.parametrize(
    ("program", "source", "old", "new", "message"),
    [
        (
            "nurse_rostering",
            WARD,
            "2 1 1 0",
            "2 one 1 0",
            "ward.nsp:8: expected a count, not 'one'",
        ),
        ("nurse_rostering", WARD, "8 14 4", "8 15 4", "expected 60 demands"),
        ("nurse_rostering", WARD, "8 14 4", "8 14 3", "4 shifts"),
        ("rotating_workforce", PLANT, "minDaysOff", "fewest", "no item 'minDaysOff'"),
        ("rotating_workforce", PLANT, "[5, 4]", "[5]", "limits for each shift"),
        ("rotating_workforce", PLANT, "[| 2, 1 |]", "[| 3, 1 |]", "outside 1..2"),
        ("rotating_workforce", PLANT, "[| 3,", "[| -3,", "negative"),
        ("rotating_workforce", PLANT, "maxDaysWork = 6", 'maxDaysWork = "6"', "most"),
    ],
)
def test_bad_files(run, tmp_path, program, source, old, new, message):
    status, out, err = run(program, edited(tmp_path, source, old, new))
    assert (status, out) == (2, "")
    assert message in err


def test_a_nurse_has_the_rows_that_the_independent_check_allows():
    example = import_module("nurse_rostering")
    anyone = example.Ward(1, [[0] * 4] * 7)
    allowed = [row for row in product(range(4), repeat=7) if example.is_valid(anyone, [row])]
    assert [tuple(row["x"]) for row in example.nurse([range(4)] * 7).solutions()] == allowed
    counts = [example.nurse([range(4)] * days).count() for days in (7, 14, 28)]
    assert counts == [267, 24_786, 201_135_528]


@pytest.mark.parametrize("solver", ["treille", "flow"])
def test_every_demand_of_a_tiny_rotation_is_judged_as_brute_force_does(solver):
    example, solve = import_module("rotating_workforce"), import_module("roster_solving").SOLVERS
    rules = {"shortest": [1, 2, 1], "longest": [2, 3, 2], "least": 2, "most": 4}
    rules |= {"pairs": [[2, 1]], "triples": [[2, 0, 2]]}
    possible = {}
    for days in product(range(3), repeat=6):
        weeks = [days[:2], days[2:4], days[4:]]
        demand = tuple(tuple(map(column.count, range(3))) for column in zip(*weeks, strict=True))
        plant = example.Plant(3, ["-", "E", "L"], list(map(list, demand)), rules)
        possible[demand] = plant, example.is_valid(plant, weeks) or possible.get(demand, [0, 0])[1]
    assert 0 < sum(known for _, known in possible.values()) < len(possible)
    for plant, known in possible.values():
        roster = solve[solver](example.plain(plant), 60)
        assert example.is_valid(plant, roster) if known else roster is None, plant


@pytest.mark.parametrize(
    ("program", "pattern", "count"),
    [("nurse_rostering", "nurse/*.nsp", 14), ("rotating_workforce", "rotating/*.dzn", 25)],
)
def test_the_flow_settles_the_published_instances(program, pattern, count):
    example, by_flow = import_module(program), import_module("roster_solving").by_flow
    folder, names = pattern.split("/")
    paths = sorted(instance_file(folder).glob(names))
    assert len(paths) == count
    if not THOROUGH:
        paths = [path for k, path in enumerate(paths) if k % 4 == 0 or path.stem in NO_ROSTER]
    for path in paths:
        problem = example.read(path)
        roster = by_flow(example.plain(problem), 60)
        assert roster is None if path.stem in NO_ROSTER else example.is_valid(problem, roster), path
