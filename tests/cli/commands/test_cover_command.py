"""`treille cover`: a half-filled sheet and a demand in, and the filled sheet out."""

import openpyxl
import pytest
from running import refusal, treille

COVER = "cover rules.aut:rest --data ward.csv --wanted demand.csv"
WARD = "Ward 4\r\n\r\nname;Mon;Tue;Wed\r\nZoë;night;;\r\nBo;;;off\r\n"
FILLED = "Ward 4\r\n\r\nname;Mon;Tue;Wed\r\nZoë;night;night;night\r\nBo;day;day;off\r\n"


@pytest.fixture(autouse=True)
def files(folder):
    (folder / "ward.csv").write_bytes(WARD.encode("utf-8-sig"))
    (folder / "demand.csv").write_text(",Mon,Tue,Wed\nday,1,1,0\nnight,1,1,1\n")


def test_the_sheet_comes_back_in_its_layout(folder):
    ran = treille(f"{COVER} -o roster.csv")
    assert (ran.status, ran.out) == (0, "2 rows, 0 under cover and 0 over: cost 0, optimal\n")
    assert (folder / "roster.csv").read_bytes() == FILLED.encode("utf-8-sig")
    assert treille(COVER).out == FILLED.replace("\r", "")
    assert treille("check rules.aut:rest --data roster.csv").status == 0


def test_a_workbook_with_days_down_the_side_and_its_demand_on_another_sheet():
    book = openpyxl.Workbook()
    for row in (
        ["", "Al", "Bo"],
        ["Mon", "night", None],
        ["Tue", None, None],
        ["Wed", None, "off"],
    ):
        book.active.append(row)
    demand = book.create_sheet("Demand")
    for row in (["", "day", "night"], ["Mon", 1, 1], ["Tue", 1, 1], ["Wed", 0, 1]):
        demand.append(row)
    book.save("ward.xlsx")
    line = "cover rules.aut:rest --data ward.xlsx:Sheet --wanted ward.xlsx:Demand"
    assert treille(f"{line} --transpose -o roster.xlsx").status == 0
    filled = openpyxl.load_workbook("roster.xlsx")
    assert list(filled["Sheet"].values)[2] == ("Tue", "night", "day")
    assert filled["Demand"]["B2"].value == 1


def test_what_is_under_and_over_cover_is_listed(folder):
    (folder / "demand.csv").write_text("day,night\n1,0\n1,1\n0,2\n")
    ran = treille(f"{COVER} -o roster.csv")
    assert ran.status == 1 and not (folder / "roster.csv").exists()
    assert ran.out.splitlines()[1] == "  Wed: night needs 2 (demand.csv:4), and only Zoë can"
    assert treille(f"{COVER} --under 10 --over 1 -o roster.csv").out.splitlines() == [
        "Mon: night has 1 of 0, over cover",
        "Wed: night has 1 of 2, under cover",
        "2 rows, 1 under cover and 1 over: cost 11, optimal",
    ]
    (folder / "under.csv").write_text("night\n1\n1\n7\n")
    (folder / "wishes.csv").write_text("off\n0\n0\n0.5\n")
    answer = treille(f"{COVER} --under under.csv --costs wishes.csv --json").json
    assert (answer["cost"], answer["optimal"], len(answer["gaps"])) == (7.5, True, 2)
    assert answer["rows"][1] == {"line": 5, "name": "Bo", "x": ["day", "day", "off"]}


def test_a_row_without_a_solution_is_named(folder):
    (folder / "ward.csv").write_text("name,Mon,Tue,Wed\nAl,,,\nBo,night,day,\n")
    ran = treille(f"{COVER} --json")
    assert ran.status == 1 and "Bo (line 3) has no solution" in ran.json["reason"]


def test_values_without_names(folder):
    (folder / "ward.csv").write_text("name,Mon,Tue,Wed\nAl,1,,\nBo,,,\n")
    (folder / "demand.csv").write_text("0,1\n0,1\n0,1\n")
    line = "cover rules.aut:short_runs busy={1,2} limit=1 --data ward.csv --wanted demand.csv"
    assert "--blank 0..2" in refusal(line)
    assert treille(f"{line} --blank 0..2").out == "name,Mon,Tue,Wed\nAl,1,0,1\nBo,0,1,0\n"


def test_ctrl_c_still_writes_the_best_sheet(folder, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("treille.covering.solving.search.Campaign.run", interrupt)
    assert treille(f"{COVER} --under 1 -o roster.csv").status == 130
    assert treille("check rules.aut:rest --data roster.csv").status == 0


@pytest.mark.parametrize(
    ("more", "demand", "message"),
    [
        ("", "day\n1\n1.5\n1\n", "demand.csv:3: column A: 1.5 is no number of people"),
        ("", "day\n1\n1\n", "needs one for each of 3 positions"),
        ("--under -1", None, "--under: -1 is no price"),
        ("--over lots", None, "--over takes a number, inf or a file"),
        ("--row Bo", None, "all the rows together"),
        ("--time-limit 0", None, "before it found a plan"),
        ("-o nowhere/roster.csv", None, "its folder does not exist"),
        ("-o - --json", None, "both write to standard output"),
    ],
)
def test_refusals(folder, more, demand, message):
    if demand:
        (folder / "demand.csv").write_text(demand)
    assert message in refusal(f"{COVER} {more}")


def test_several_workers_find_a_plan_as_good(folder):
    (folder / "demand.csv").write_text("day,night\n1,0\n1,1\n0,2\n")
    assert treille(f"{COVER} --under 10 --over 1 --workers 2 --json").json["cost"] == 11
    assert "--workers: expected a number from 1" in treille(f"{COVER} --workers 0").err
