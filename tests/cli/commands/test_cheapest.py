"""`treille cheapest`, from files."""

import pytest
from running import refusal, treille

WISHES = "day of week,off,day,night\nMon,3,2,0\nTue,2,0,4\nWed,1,,inf\n"
WARD = "name;Mon;Tue;Wed\nAda;;;\nBo;night;;off\n"


@pytest.fixture(autouse=True)
def files(folder):
    (folder / "wishes.csv").write_text(WISHES)
    (folder / "ward.csv").write_text(WARD)


def test_one_call():
    ran = treille("cheapest rules.aut:rest 'x=[night, any, any]' --costs wishes.csv")
    assert (ran.status, ran.out) == (0, "x=[night, off, day]\ncost 2, optimal\n")


def test_no_solution():
    ran = treille("cheapest rules.aut:rest 'x=[any, any, night]' --costs wishes.csv --json")
    assert (ran.status, ran.json["solution"]) == (1, None)


def test_a_sheet_comes_out_filled_in_its_layout(folder):
    ran = treille("cheapest rules.aut:rest --data ward.csv --costs wishes.csv -o out.csv --json")
    assert [(row["name"], row["cost"]) for row in ran.json["rows"]] == [("Ada", 2), ("Bo", 3)]
    head, ada, bo = (folder / "out.csv").read_text().splitlines()
    assert (head, bo) == ("name;Mon;Tue;Wed", "Bo;night;off;off")
    assert ada in ("Ada;day;day;day", "Ada;night;off;day")


def test_nothing_is_written_where_a_row_has_no_solution(folder):
    (folder / "ward.csv").write_text(WARD + "Cy;night;day;\n")
    ran = treille("cheapest rules.aut:rest --data ward.csv --costs wishes.csv -o out.csv")
    assert ran.status == 1 and "no solution for Cy (line 4)" in ran.err
    assert not (folder / "out.csv").exists()


def test_costs_by_name_and_from_json(folder):
    (folder / "x.json").write_text('{"x": [{"-1": -0.5}, {"1": -2}, {"0": Infinity, "1": 1}]}')
    (folder / "count.csv").write_text("0,5\n")
    line = "cheapest inflexion 'x=[-1..1] * 3' --costs x.json --json"
    assert treille(line).json["solution"] == {"count": 1, "x": [-1, 1, -1]}
    assert treille(f"{line} --costs count=count.csv").json["solution"]["x"] == [1, 1, -1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rules.aut:rest 'x=[any] * 4' --costs wishes.csv", "one for each of 4 positions"),
        ("rules.aut:rest 'x=[any] * 3' --costs y=wishes.csv", "no variable named 'y'"),
        ("rules.aut:rest 'x=[any] * 3' --costs wishes.csv --costs x=wishes.csv", "x twice"),
        ("rules.aut:rest 'x=[any] * 3' --costs wishes.csv -o out.csv", "needs one, given with"),
        ("lex_lesseq 'x=[0]' 'y=[0]' --costs wishes.csv", "as in --costs x=wishes.csv"),
        ("rules.aut:rest 'x=[any]' --costs bad.json", "bad.json:1:4: this is not JSON"),
    ],
)
def test_refusals(folder, line, message):
    (folder / "bad.json").write_text("[1,")
    assert message in refusal(f"cheapest {line}")
