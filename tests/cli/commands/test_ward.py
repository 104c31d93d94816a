"""`treille cover` for a ward: groups, wishes, soft rules, planning again, and where it is saved."""

import runpy
from itertools import product
from pathlib import Path

import openpyxl
import pytest
from running import refusal, treille
from treille import ArgumentError

EXAMPLE = Path(__file__).resolve().parents[3] / "examples/ward"
SOFT = """
enum shift { off, day, night }
constraint soft(x: shift[], most: int, turns: var) {
  scan a, b in window(x, 2)
  counter quick = 0
  on any { quick += a == night and b == day }
  then scan c in x
  on any
  return turns = quick
}
constraint counted(x: shift[], turns: var) {
  scan a, b in window(x, 2)
  counter quick = 0
  on any { quick += a == night and b == day }
  return turns = quick
}
"""
STAFF = "Name,Skills,Mon,Tue,Wed|A,Senior,,,|B,Senior,,,|C,,,,"
DEMAND = "Day,Shift,Who,Wanted|all,day,,1-1|all,night,Senior,1-1|all,night,not Senior,0-0"
COVER = "cover rules.aut:rest --data w.csv --wanted d.csv"


def write(**files):
    for name, text in files.items():
        Path(f"{name}.csv").write_text(text.replace("|", "\n") + "\n")


@pytest.fixture(autouse=True)
def files(folder):
    Path("soft.aut").write_text(SOFT)
    write(w=STAFF, d=DEMAND)


def roster(line):
    ran = treille(f"{line} --json")
    assert ran.status == 0, ran.out + ran.err
    return ran.json, {row["name"]: " ".join(row["x"]) for row in ran.json["rows"]}


def test_the_cheapest_roster_is_that_of_brute_force():
    write(
        d="Day,Shift,Who,Wanted,Under,Over|all,day,,2-2,9,4|all,night,Senior,1,inf,"
        "|Tue,not off,C,0,,6",
        more=",Mon,Wed,Tue|night,2,,",
        wish="Name,Tue,Mon|A,not night (7),night|Senior,off (2),",
        cost="Who,Day,Shift,Cost|B,Mon-Tue,night,3",
    )

    def cost(a, b, c):
        days = list(zip(a, b, c, strict=True))
        if any(2 not in day[:2] for day in days):
            return 1000
        total = sum(9 * max(0, 2 - d.count(1)) + 4 * max(0, d.count(1) - 2) for d in days)
        total += 6 * (c[1] != 0) + 11 * max(0, 2 - days[0].count(2)) + 3 * b[:2].count(2)
        total += 7 * (a[1] == 2) + 5 * (a[0] != 2) + 2 * (a[1] != 0) + 2 * (b[1] != 0)
        return total + 8 * sum(r[k : k + 2] == (2, 1) for r in (a, b, c) for k in (0, 1))

    write(under="Day,Shift,Price|Mon,night,11")
    line = "cover soft.aut:counted --data w.csv --wanted d.csv --wanted more.csv --costs cost.csv"
    found, _ = roster(f"{line} --wishes wish.csv --wish-price 5 --costs turns=8 --under under.csv")
    rows = [tuple(map(["off", "day", "night"].index, row["x"])) for row in found["rows"]]
    every = product(product(range(3), repeat=3), repeat=3)
    assert found["cost"] == cost(*rows) == min(cost(*plan) for plan in every)
    listed = [item["cost"] for key in ("gaps", "penalties", "refused") for item in found[key]]
    assert sum(listed) + 3 * rows[1][:2].count(2) == found["cost"]


def test_wishes_in_either_form():
    write(
        grid="Wishes|Name,Mon,Tue,Wed,Thu|B,night (3),not night,not night,off|A,night,,,|Gone,,,,",
        down="Day,b,A|Mon,night (3),night|Tue,not night,|Wed,no night,",
        long="Nurse,Date,Request,Weight|B,Mon,night,3|B,Tue-Wed,not night,|A,Mon,night,",
    )
    for name in ("grid", "down", "long"):
        found, rows = roster(f"{COVER} --wishes {name}.csv")
        assert (found["cost"], rows["B"].split()[0]) == (1, "night")
        assert [(c["name"], c["position"], c["wished"]) for c in found["refused"]] == [
            ("A", 0, "night")
        ]


@pytest.mark.parametrize(
    ("wishes", "cause"),
    [
        ("Name,Mon,Tue|D,off,", "x.csv:2: column A: 'D' is no person"),
        ("Name,Mon,Tue|A,of,day", "x.csv:2: column B: 'of' is not a shift"),
        ("Name,Mon,Tue|A,off (high),day", "x.csv:2: column B: 'high' is not a number"),
        ("Name,Sat,Sun|A,off,off", "x.csv has no day of the roster"),
        ("Name,Day,Wish|,Mon,off", "x.csv:2: say whose wish this is"),
    ],
)
def test_a_faulty_wish_is_refused(wishes, cause):
    write(x=wishes)
    assert cause in refusal(f"{COVER} --wishes x.csv")


def test_broken_soft_rules_and_gaps_come_back_in_the_workbook():
    write(w="Name,Mon,Tue,Wed|=A,day,night,day", d=",Mon,Tue,Wed|day,1,1-2,1")
    line = "cover soft.aut:counted --wanted d.csv --under 9 --costs turns=4 -o out.xlsx --data"
    for data in ("w.csv", "out.xlsx"):
        assert treille(f"{line} {data}").out.splitlines() == [
            "Tue: day has 0 of 1-2, under cover",
            "=A: turns is 1, on Wed",
            "1 row, 1 under cover and 0 over: cost 13, optimal",
        ]
        book = openpyxl.load_workbook("out.xlsx")
        assert book.sheetnames == ["Sheet", "treille report"]
        report = [[cell for cell in row if cell is not None] for row in book.worksheets[1].values]
        assert ["Tue", "day", "1-2", 0, 9] in report and ["=A", "turns", "Wed", 1, 4] in report
    unplaced = treille(line.replace("counted", "soft most=1") + " w.csv")
    assert "=A: turns is 1\n" in unplaced.out


def test_a_price_on_a_result_in_cheapest():
    write(c=",day,night|Mon,0,-3|Tue,-3,0")
    line = "cheapest soft.aut:counted 'x=[any, any]' --costs c.csv --json --costs turns="
    assert [treille(f"{line}{price}").json["cost"] for price in (1, 5)] == [-5, -3]
    assert "no variable named 'turn'" in refusal(f"{line}1 --costs turn=1")


def test_planning_again_keeps_the_past_and_changes_little():
    given = "Name,Skills,Mon,Tue,Wed|C,,day,day,day|B,Senior,off,off,off|A,Senior,night,night,night"
    line = f"{COVER} --previous old.csv --from Tue --code SICK=off"
    write(old=given, wish="Name,Mon,Tue,Wed|C,off,off (5),off (5)")
    assert roster(f"{line} --wishes wish.csv")[0]["changes"] == []
    assert len(roster(f"{line} --wishes wish.csv --change-price 1")[0]["changes"]) == 4
    # Monday's night was not covered, and it is too late to mend that.
    sick = "Name,Skills,Mon,Tue,Wed|A,Senior,SICK,SICK,|B,Senior,,,|C,,,,"
    for staff, old in [(sick, given), (STAFF, given.replace("night,night", "SICK,SICK"))]:
        write(w=staff, old=old)
        ran = treille(line)
        assert ran.out.splitlines()[1:] == [
            "A,Senior,SICK,SICK,night",
            "B,Senior,off,night,off",
            "C,,day,day,day",
        ]
        assert "B, Tue: off -> night" in ran.err
    write(w=STAFF.replace("A,Senior,,,", "A,Senior,,night,"))
    assert "A (line 2) has SICK on Tue in the previous roster" in refusal(line)
    write(w=STAFF + "|D,,,,")
    assert "D (line 5) has no shift for Mon" in refusal(line)


def test_no_roster_comes_with_its_reason():
    write(w="Name,Skills,Mon,Tue,Wed|A,Senior,,,|B,Senior,off,,|C,,,,")
    write(d="Day,Shift,Who,Wanted|Mon,night,Senior,1|Tue,day,Senior,2|Wed,day,,1")
    ran = treille(COVER)
    assert (ran.status, ran.out) == (1, "")
    assert ran.err.splitlines()[2:6] == [
        "no roster, as these demands cannot all be met:",
        "  Mon: night (Senior) needs 1 (d.csv:2), and only A can",
        "  Tue: day (Senior) needs 2 (d.csv:3), and only A and B can",
        "under the rules and the fixed cells of A",
    ]
    write(wish="Name,Day,Wish,Price|C,Tue,night,hard|C,Wed,day,inf")
    reason = treille(f"{COVER} --wishes wish.csv --json").json["reason"]
    assert "C (line 4) has no solution" in reason and "(Tue) = night" in reason


@pytest.mark.parametrize(
    "row", ["Part-time team,,,,", "|Checked with the matron,,,,", "|Sum up,,0,0,1"]
)
def test_a_row_that_may_be_no_person_is_not_given_shifts(row):
    write(w=f"{STAFF}|{row}")
    line = 5 + row.startswith("|")
    assert f"--ignore {line}:{line}" in refusal(COVER)
    assert list(roster(f"{COVER} --ignore {line}:{line}")[1]) == ["A", "B", "C"]


def test_a_path_with_a_drive_letter_is_a_file():
    Path("C:\\under.csv").write_text(",Mon,Tue,Wed\nday,1,2,4\n")
    write(d=",Mon,Tue,Wed|day,4,4,4")
    assert roster(f"{COVER} --under 'C:\\under.csv'")[0]["cost"] == 7


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("d.csv", "own input"),
        ("rules.aut", "own input"),
        (".", "it is a folder"),
        ("out.ods", "written as .csv or .xlsx"),
        ("out.xlsx:Roster", "without the name of a sheet"),
    ],
)
def test_the_output_is_checked_before_solving(output, cause):
    assert cause in refusal(f"{COVER} --time-limit 0 -o {output}")


def test_a_roster_is_not_lost_when_its_file_is_locked_meanwhile(monkeypatch):
    def locked(path, content):
        if Path(path).name in refused:
            raise ArgumentError(f"cannot write {path}: Permission denied")
        Path(path).write_bytes(content)

    monkeypatch.setattr("treille.cli.data.grid.write_atomically", locked)
    refused = ["out.csv"]
    assert "is saved as ./out-2.csv" in refusal(f"{COVER} -o out.csv")
    assert Path("out-2.csv").read_text() == treille(COVER).out
    refused += ["out-2.csv", "out-3.csv"]
    ran = treille(f"{COVER} -o out.csv")
    assert (ran.status, ran.out) == (2, Path("out-2.csv").read_text())


def test_the_workbook_of_the_example_is_what_its_program_writes():
    runpy.run_path(str(EXAMPLE / "make_workbook.py"))["main"]("made.xlsx")
    made, kept = (openpyxl.load_workbook(path) for path in ("made.xlsx", EXAMPLE / "ward.xlsx"))
    assert [list(sheet.values) for sheet in made] == [list(sheet.values) for sheet in kept]


def test_the_example_after_a_sick_call():
    book = EXAMPLE / "ward.xlsx"
    line = (
        f"cover {EXAMPLE}/rules.aut --blank off..night --data {book}:Roster --wanted {book}:Demand"
    )
    before = roster(f"{line} -o roster.xlsx")[1]
    given = openpyxl.load_workbook("roster.xlsx")
    given["Roster"]["V4"] = given["Roster"]["W4"] = "sick"
    given.save("roster.xlsx")
    found, after = roster(f"{line} --previous roster.xlsx --from 2027-03-16 -o again.xlsx")
    assert after["Nurse B"].split()[15:17] == ["sick", "sick"]
    moved = {
        (name, day)
        for name in before
        for day, (old, new) in enumerate(
            zip(before[name].split(), after[name].split(), strict=True)
        )
        if old != new and new != "sick"
    }
    assert moved == {(change["name"], change["position"]) for change in found["changes"]}
    assert len(moved) < 12 and all(day >= 15 for _, day in moved)
    assert treille(f"check {EXAMPLE}/rules.aut --data again.xlsx:Roster").status == 0
