import importlib
from itertools import permutations
from pathlib import Path

import pytest
from published import instance_file

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"

# Half the cars have an option that no two neighbours may share.
SMALL = "6 2 3\n1 2\n2 3\n0 3 1 0\n1 2 0 1\n2 1 0 0\n"
CROWDED = "4 1 2\n1\n2\n0 3 1\n1 1 0\n"


@pytest.fixture
def cars(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    return importlib.import_module("car_sequencing")


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "line.txt").write_bytes(text.encode(encoding))
        return tmp_path / "line.txt"

    return write


def all_orders(cars, line):
    model, x = cars.build(line)
    return {tuple(solution[x]) for solution in model.solutions()}


def test_its_own_instance_needs_no_download(cars, capsys):
    assert cars.main([]) == 0
    *table, last = capsys.readouterr().out.splitlines()
    assert last == "Checked against the rules."
    shown = [int(word) for row in table if row.startswith("class") for word in row.split()[1:]]
    line = cars.read(EXAMPLES / "data" / "cars.txt")
    numbers = [car_class.number for car_class in line.classes]
    assert cars.is_valid(line, list(map(numbers.index, shown)))


def test_the_model_and_the_independent_check_agree(cars, file):
    line = cars.read(file(SMALL))
    fleet = [index for index, c in enumerate(line.classes) for _ in range(c.demand)]
    valid = {order for order in permutations(fleet) if cars.is_valid(line, order)}
    assert len(valid) == 12  # four places for the three, times three for the odd one out
    assert all_orders(cars, line) == valid
    assert not cars.is_valid(line, min(valid)[:-1])


def test_the_counts_of_pairs_lose_no_order(cars, file):
    line = cars.read(file("6 3 4\n2 2 1\n3 3 2\n0 1 1 1 0\n1 2 1 1 1\n2 1 1 0 0\n3 2 0 0 0\n"))
    model, x = cars.with_pairs(line)
    assert {tuple(solution[x]) for solution in model.solutions()} == all_orders(cars, line) != set()


@pytest.mark.parametrize("flags", [[], ["--cpsat"], ["--sat"]])
@pytest.mark.parametrize(("text", "status"), [(SMALL, 0), (CROWDED, 1)])
def test_each_solver_answers(cars, file, flags, text, status):
    if flags:
        pytest.importorskip("pysat" if "--sat" in flags else "ortools")
    assert cars.main([str(file(text)), *flags]) == status


def test_the_published_example_has_six_solutions(cars):
    line = cars.read(instance_file("cars/dincbas-10.txt"))
    orders = all_orders(cars, line)
    assert len(orders) == 6
    assert all(cars.is_valid(line, order) for order in orders)


def test_the_check_accepts_every_known_solution(cars):
    folder = instance_file("cars/solutions.txt").parent
    known = [text.split() for text in (folder / "solutions.txt").read_text().splitlines()]
    assert len(known) == 16
    for name, *order in known:
        line = cars.read(folder / name)
        numbers = [str(car_class.number) for car_class in line.classes]
        assert cars.is_valid(line, list(map(numbers.index, order)))


def test_a_long_run_shows_progress_and_stops(cars, capsys):
    assert cars.main([str(instance_file("cars/6-76.txt")), "--time-limit", "1.5"]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert "nodes" in err.splitlines()[0]
    assert "--time-limit" in err.splitlines()[-1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_other_programs_save_it(cars, file, encoding):
    plain = cars.read(file(SMALL))
    text = "# Régin\r\n\r\n" + SMALL.replace(" ", "\t").replace("\n", "  # a remark\r\n")
    assert cars.read(file(text, encoding)) == plain


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "at the end: expected the numbers of cars"),
        ("# Title\n6,2,3\n", "line 2: expected the numbers of cars"),
        (SMALL.replace("1 2\n2 3\n", ""), "line 2: expected a p for each of 2 options"),
        (SMALL.replace("\n2 3\n", "\n2 0\n"), "line 3: expected a q, from 1"),
        (SMALL.replace("1 2 0 1", "1 2 0 2"), "line 5: expected a class"),
        (SMALL.replace("1 2 0 1", "1 -2 0 1"), "line 5: expected a class"),
        (SMALL.replace("2 1 0 0\n", ""), "at the end: expected a class"),
        (SMALL + SMALL, "line 7: expected nothing after 3 classes"),
        (SMALL.replace("6", "7"), "add up to 6 cars, not 7"),
    ],
)
def test_a_bad_file_is_refused_at_its_line(cars, file, capsys, text, message):
    assert cars.main([str(file(text))]) == 2
    assert message in capsys.readouterr().err
