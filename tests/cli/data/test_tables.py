"""Tables of costs and demands: each shape gives the same numbers, or a message with the cell."""

import datetime
import math
import shlex
from pathlib import Path

import openpyxl
import pytest
from treille import ArgumentError
from treille.cli.data.rows import read_rows
from treille.cli.data.tables.axes import Axes
from treille.cli.data.tables.costs import Bill
from treille.cli.data.tables.demands import read_needs
from treille.cli.options import parse
from treille.cli.specs import find

TWO_DAYS = "Name,Mon,Tue|Ann,,"
STAFF = "Name,Skills,Band,ICU,Mon,Tue|A,Senior; IV,6,x,,|B,IV,5,,,|C,,5,yes,,"
PLAIN = "increasing --blank 0..3"
CODE = "--code D=day"
inf = math.inf


def command(table, staff, spec, more=""):
    for name, text in {"t.csv": table, "w.csv": staff}.items():
        Path(name).write_text(text.replace("|", "\n"), encoding="utf-8")
    line = f"cover {spec} --data w.csv {CODE * (spec != PLAIN)} {more or '--wanted t.csv'}"
    options = parse(shlex.split(line))[1]
    return read_rows(find(options.spec), options), options


def costs(table, staff=TWO_DAYS, spec="rules.aut:rest", row=0, more=""):
    bill = Bill(*command(table, staff, spec, f"--wanted t.csv --costs t.csv {more}"))
    return [{value: cost for value, cost in cell.items() if cost} for cell in bill.of(row)["x"]]


def needs(table, staff=STAFF, more=""):
    """Such as (1, [2], (0,), 1, 2): on Tuesday, one or two of row 0 at night."""
    rows, options = command(table, staff, "rules.aut:rest", more)
    found = read_needs(options, Axes(rows, "x", options))
    return [(n.position, list(n.values), n.who.rows, *n[3:7]) for n in found]


@pytest.mark.parametrize(
    "table",
    [
        "0,2,1.5|0,3,4",
        "Mon,0,2,1.5|Tue,0,3,4",
        "Tue,0,3,4|Mon,0,2,1.5",
        "0,1,2|0,2,1.5|0,3,4",
        "off,day,night|0,2,1.5|,3,4",
        "Demand||Date,Night,Day,Total|2026-03-02,1.5,2,3.5|2026-03-03,4,3,7|Total,5.5,5,",
        "Day,day,night|Mon,2,1.5|Tue,3,4",
        "Day,day,night|1,2,1.5|2,3,4",
        "Shift,Mon,Tue|day,2,3|night,1.5,4",
        "Shift,Sun,Tuesday,Monday,Week total|day,9,3,2,14|night,9,4,1.5,14.5|Note: as agreed",
        ",Mon,Tue|,2 March,3 March|day,2,3|night,1.5,4",
        "Shift,Mon,Tue|Day shift,2,3|Night (22:00-07:00),1.5,4",
        ",1,2|day,2,3|night,1.5,4",
        "day,2,3|night,1.5,4",
        ";day;night|Mon;2;1,5|Tue;3;4",
        "night,day,Day|１.５,2,Mon|4,3,Tue",
        ",D,night|Mon,2,1.5|Tue,3,4",
        "Day,Shift,Cost|Tue,night,4|all,day,2|Tue,day,1|Mon,night,1.5",
    ],
)
def test_a_table_of_numbers(table):
    assert costs(table) == [{1: 2, 2: 1.5}, {1: 3, 2: 4}]


def test_numbers_for_plain_values():
    assert costs(",1,3|a,5,inf|b,,-6", spec=PLAIN) == [{1: 5, 3: inf}, {3: -6}]
    assert costs(",Tue,Mon|3,1,2", spec=PLAIN) == [{3: 2}, {3: 1}]
    found = costs("1 200,5;1.200,5|1,200.5;1.000.000", spec=PLAIN)
    assert found == [{0: 1200.5, 1: 1200.5}, {0: 1200.5, 1: 10**6}]


def test_tables_of_costs_add_up_and_may_be_for_some_people():
    Path("own.csv").write_text("Name,Day,Shift,Cost\nB,Mon,night,7\n")
    found = [costs("night|1|2", STAFF, row=row, more="--costs own.csv") for row in (0, 1)]
    assert found == [[{2: 1}, {2: 2}], [{2: 8}, {2: 2}]]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("", "no row of numbers"),
        ("0,2,1", "1 row of numbers, but needs one for each of 2 positions"),
        ("2,0,1|0,2,1|0,2,1", "3 rows of numbers"),
        ("2,1|3,4", "one for each of off, day, night"),
        (",day,nihgt|Mon,1,2|Tue,1,2", "t.csv:1: column C: 'nihgt' is not a shift"),
        (",day,nihgt|Mon,1,y|Tue,1,y", "t.csv:1: column C: 'nihgt' is not a shift"),
        ("dya,night|5,2|3,2", "'dya' is not a shift"),
        (",day,day|Mon,1,2|Tue,1,2", "no two the same"),
        (",day|Mon,nan|Tue,1", "t.csv:2: column B: 'nan' is not a number"),
        (",day,night|Mon,y,1|Tue,y,1", "t.csv:2: column B: 'y' is not a number"),
        (",day,night|Mon,=2-C2,1|Tue,=1-C3,1", "t.csv:2: column B: this is a formula"),
        (";day|Mon;1.500|Tue;1", "ambiguous"),
        ("\tday|Mon\t1.500|Tue\t1", "ambiguous"),
        (",Mon,Week total|day,2,2", "nothing for Tue"),
        (",Mon,Tue,Extra|day,2,2,1", "t.csv:1: column D: 'Extra' is no day"),
        ("Date,Role,day|Mon,Cook,1|Tue,Cook,1", "t.csv:2: column B: 'Cook' is no person or group"),
    ],
)
def test_a_faulty_table_of_numbers_is_refused(table, cause):
    with pytest.raises(ArgumentError, match=cause):
        costs(table)


def test_a_column_that_may_number_the_days_is_no_shift():
    assert costs("Day,night|1,5|2,6|3,7", "Name,1,2,3|Ann,,,") == [{2: 5}, {2: 6}, {2: 7}]
    with pytest.raises(ArgumentError, match="may be a shift or number the days"):
        costs("Day,night|1,5|2,6|3,7", "Name,Mon,Tue,Wed|Ann,,,")


@pytest.mark.parametrize("table", ["Mon,2|Tue,1|Wed,0", "2|1|0", "1,2|2,1|3,0"])
def test_one_column_without_a_heading_is_not_taken_for_the_value_0(table):
    with pytest.raises(ArgumentError, match="no heading says whose they are"):
        costs(table, "Name,Mon,Tue,Wed|Ann,,,", PLAIN)


def test_whatever_is_left_out_is_said(capsys):
    costs("Date,Mood,day,Total|Sun,calm,1,1|Mon,busy,1,1|Tue,,1,1|Total,,3,3")
    said = capsys.readouterr().err
    for part in ("line 5 is left out", "B (Mood) is left", "D (Total) is left", "roster: Sun"):
        assert part in said


def test_a_week_repeats_under_the_month_of_the_title():
    staff = f"Ward 3 May 2027|Name,{','.join(map(str, range(1, 11)))}|Ann{',' * 10}"
    found = costs(",night|Mon-Fri,1|weekend,2", staff)
    assert [cell[2] for cell in found] == [2, 2, 1, 1, 1, 1, 1, 2, 2, 1]


@pytest.mark.parametrize(
    "table",
    [
        "Day,Shift,Who,Wanted|all,night,Senior,1-2",
        "Skill,Min,Max,Shift Type,Notes|senior,1,2,Night,agreed",
        "Date,Shift,Role,Required staff|Mon,night,A,1..2|Tuesday,night,Band 6,1 to 2",
        "Shift,Role,Mon,Tue|night,Senior,1-2,1–2",
        "Role,Shift,Mon,Tue|Senior,night,1-2,2027-01-02",
        "Day,Role,night|Mon,Senior,1-Feb|Tue,Senior,01/02/2027",
        ",night|Who,Senior|Mon,1-2|Tue,Jan-02",
    ],
)
def test_a_range_for_a_group(table):
    assert needs(table) == [(day, [2], (0,), 1, 2, inf, inf) for day in (0, 1)]


@pytest.mark.parametrize(
    ("who", "rows"),
    [
        ("IV", (0, 1)),
        ("ICU", (0, 2)),
        ("Band 5", (1, 2)),
        ('"Senior, C"', (0, 2)),
        ("not IV", (2,)),
        ("anyone", None),
        ("", None),
    ],
)
def test_groups_come_from_the_columns_of_the_staff(who, rows):
    assert needs(f"Day,Shift,Who,Wanted|Tue,not off,{who},1") == [(1, [1, 2], rows, 1, inf, inf, 0)]


def test_a_column_for_each_group():
    table = "day,shift,required_total,required_seniors,ICU|Mon,day,3,1,|Tue,day,,,2"
    assert [n[:4] for n in needs(table)] == [
        (0, [1], None, 3),
        (0, [1], (0,), 1),
        (1, [1], (0, 2), 2),
    ]


def test_the_nearest_price_wins():
    Path("u.csv").write_text(",Mon,Tue\nday,,7\nnight,8,8\n")
    table = "Day,Shift,Wanted,Under,Over|all,day,2,,|Mon,night,<=1,hard,3"
    assert [n[3:] for n in needs(table, more="--wanted t.csv --under 5 --under u.csv")] == [
        (2, inf, 5, 0),
        (2, inf, 7, 0),
        (0, 1, inf, 3),
    ]


def test_ranges_that_a_spreadsheet_took_for_dates(capsys):
    book = openpyxl.Workbook()
    for row in ([None, "Mon", "Tue"], ["day", datetime.date(2027, 3, 2), 3]):
        book.active.append(row)
    book.active["C2"].number_format = "d-mmm"
    book.save("t.xlsx")
    assert [n[3:5] for n in needs("", more="--wanted t.xlsx")] == [(2, 3), (3, 3)]
    assert "2027-03-02 as 2-3" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Mon,night,Senor,1", "t.csv:2: column C: 'Senor' is no person .* Did you mean 'Senior'"),
        ("Mon,night,,1|,day,,1", "t.csv:3: column A: this cell is empty"),
        ("Mnday,night,,1", "t.csv:2: column A: 'Mnday' is no day"),
        ("Sun,night,,1", "has no day of the roster"),
        ("", "no row under them"),
        ("all,day,,1|all,day,,2", "t.csv:2: column B has a number for the same days"),
        ("Mon,,,1", "t.csv:2: column B: this cell must name a shift"),
        ("Mon,night,,", "t.csv:2: this row does not say how many"),
        ("Mon,night,,3-2", "column D: the range 3-2 is empty"),
        ("Mon,night,,-1", "column D: -1 is no number of people"),
        ("Mon,night,,1/2", "nor a range"),
        ("Mon,night,,2015-12-01", "typed as 1-12 or as 12-15"),
    ],
)
def test_a_faulty_demand_is_refused(rows, cause):
    with pytest.raises(ArgumentError, match=cause):
        needs(f"Day,Shift,Who,Wanted|{rows}")


def test_a_point_in_a_workbook_is_plain_only_in_a_number():
    book = openpyxl.Workbook()
    for row in (["Shift", "Wanted", "Under"], ["day", 1, 1.125]):
        book.active.append(row)
    book.save("t.xlsx")
    assert needs("", more="--wanted t.xlsx")[0][5] == 1.125
    book.active["C2"] = "1.125"
    book.save("t.xlsx")
    with pytest.raises(ArgumentError, match="t.xlsx:2: column C: 1.125 is ambiguous"):
        needs("", more="--wanted t.xlsx")


def test_a_long_table_has_no_unknown_column():
    with pytest.raises(ArgumentError, match="t.csv:1: column D: 'Site' is no heading"):
        needs("Day,Shift,Wanted,Site|Mon,day,1,North")
