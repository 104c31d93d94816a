"""Workbooks, sheets written back, and tables of numbers."""

import datetime
import math
import shlex
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from running import refusal, treille
from treille import ArgumentError
from treille.automata.automaton import Enum
from treille.cli.data.numbers import read_numbers
from treille.cli.data.rows import read_rows, write_filled
from treille.cli.options import parse
from treille.cli.specs import find

SHIFT = Enum("shift", ("off", "day", "night"))
WARD = [["Ward 3"], ["Name", "Mon", "Tue"], ["Zoë", "night", "Day"], [], ["Bo", None, "off"]]
CHECK = "check rules.aut:rest --data w.xlsx"


def save(rows, merged=(), **others):
    book = openpyxl.Workbook()
    for title, content in {"Sheet": rows, **others}.items():
        sheet = book[title] if title in book else book.create_sheet(title)
        for row in content:
            sheet.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save("w.xlsx")


def domains(options=""):
    ran = treille(f"propagate rules.aut:rest --data w.xlsx --json {options}")
    assert ran.status == 0, ran.err
    return {row["name"]: sum(row["domains"]["x"], []) for row in ran.json["rows"]}


def fill(data, values, output, options="", spec="rules.aut:rest"):
    parsed = parse(shlex.split(f"check {spec} --data {data} {options}"))[1]
    write_filled(read_rows(find(spec), parsed), values, output)


def cells(path, title="Sheet"):
    return [list(row) for row in openpyxl.load_workbook(path)[title].values]


def test_a_workbook_gives_what_its_csv_gives():
    save(WARD)
    Path("w.csv").write_bytes("Ward 3\nName,Mon,Tue\nZoë,night,Day\n\nBo,,off\n".encode())
    ran = treille(CHECK)
    assert ran[:2] == treille(CHECK.replace("xlsx", "csv"))[:2]
    assert ran.status == 1 and "Zoë (line 3) fails" in ran.out


def test_dates_head_the_columns_or_the_rows():
    first, second = datetime.date(2026, 3, 2), datetime.datetime(2026, 3, 3)
    save([["Name", first, second], ["Ann", "night", "day"]])
    assert "x[1] (2026-03-03) = day" in treille(CHECK).out
    save([[None, "Ann"], [first, "night"], [second, "off"]])
    assert "--transpose" in refusal(CHECK)
    assert domains("--transpose") == {"Ann": ["night", "off"]}


def test_merged_cells():
    rows = [["Ward 3"], ["Name", "Week 1", None, "Week 2"], [None, "Sat", "Sun", "Mon"]]
    rows += [["Ann", "off", None, "day"], ["Bo", "day", "night"]]
    save(rows, ["A1:D1", "A2:A3", "B2:C2", "B4:C4", "D4:D5"])
    assert "x[1] (Week 1 Sun) = night, x[2] (Week 2 Mon) = day" in treille(CHECK).out
    assert domains("--row Ann") == {"Ann": ["off", "off", "day"]}
    save([["off"], ["day", "night"]], ["A1:B1"])
    assert domains("--row 1") == {None: ["off", "off"]}


def test_choosing_a_sheet():
    save(WARD, April=[["Cy", "day", "off"]], Empty=[])
    assert "'Sheet', 'April'" in refusal(CHECK) and "--sheet" in refusal(CHECK)
    assert domains("--sheet april") == domains("--sheet 2") == {"Cy": ["day", "off"]}
    assert treille(f"{CHECK}:April").status == 0
    assert "Did you mean 'April'" in refusal(f"{CHECK} --sheet Apirl")
    save([["Read me"], ["Fill in April"]], April=[["Cy", "day", "off"]])
    assert domains() == {"Cy": ["day", "off"]}


def test_a_formula_that_was_never_worked_out_is_not_an_open_cell():
    save([["Name", "Mon", "Tue", "Total"], ["Ann", "day", "=B2", "=COUNTA(B2:C2)"]])
    assert "w.xlsx:2: column C (Tue): this is a formula with no stored value" in refusal(CHECK)
    assert domains("--ignore Tue") == {"Ann": ["day"]}


def test_a_workbook_that_cannot_be_read(monkeypatch):
    save(WARD, ["A1:C1"])
    whole = Path("w.xlsx").read_bytes()
    assert "unpacked size" in refusal(f"{CHECK} --limit file_size={len(whole)}")
    with zipfile.ZipFile("w.xlsx") as small, zipfile.ZipFile("big.xlsx", "w") as big:
        for name in small.namelist():
            big.writestr(name, small.read(name).replace(b"A1:C1", b"A1:XFD999999"))
    assert "merged cells" in refusal(CHECK.replace("w.xlsx", "big.xlsx"))
    Path("w.xlsx").write_bytes(whole[:-99])
    assert "w.xlsx cannot be read as a workbook" in refusal(CHECK)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert 'pip install ".[xlsx]"' in refusal(CHECK)


@pytest.mark.parametrize(
    ("before", "options", "after"),
    [
        (
            "Ward 3\n\nName,Mon,Tue,Notes\nZoë,Night,,new\nBo,,day/off,\nTotal,1,2,\n",
            "",
            "Ward 3\n\nName,Mon,Tue,Notes\nZoë,Night,off,new\nBo,day,off,\nTotal,1,2,\n",
        ),
        (
            "sep=;\r\nDay;Zoë;Bo\r\nMon;N;\r\nTue;;?\r\n",
            "--transpose --code N=night --code D=day --code ?=any",
            "sep=;\r\nDay;Zoë;Bo\r\nMon;N;D\r\nTue;off;off\r\n",
        ),
        (
            "Zoë,\nBo,\nWeek 2\nBo,\nZoë,\n",
            "--join --skip 0 --header 0 --names 1",
            "Zoë,night\nBo,day\nWeek 2\nBo,off\nZoë,off\n",
        ),
        ("Zoë,2,\nBo,,0\n", "", "Zoë,2,0\nBo,1,0\n"),
        ("Zoë,night,\nBo,day,off\n", "--blank off", "Zoë,night,\nBo,day,off\n"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_csv_file_is_filled_in_as_it_came(before, options, after, encoding):
    Path("d.csv").write_bytes(before.encode(encoding))
    fill("d.csv", [[2, 0], [1, 0]], "d.csv", options)
    assert Path("d.csv").read_bytes() == after.encode(encoding)


def test_a_value_is_not_written_as_the_code_of_another(capsys):
    Path("d.csv").write_text("Name,Mon,Tue\nAnn,,\n")
    fill("d.csv", [[0, 1]], None, "--code 1=0", "increasing")
    assert capsys.readouterr().out == "Name,Mon,Tue\nAnn,1,{1}\n"


def test_a_workbook_is_filled_in_as_it_came():
    rows = [["Ward 3"], ["Name", "Mon", "Tue", "Total"], ["Ann", None, None, "=COUNTA(B3:C3)"]]
    save([*rows, ["Bo", "off"]], ["A1:D1", "B3:C3", "B4:C4"], Other=[["kept"]])
    fill("w.xlsx:Sheet", [[1, 2], [0, 0]], "out.xlsx")
    assert cells("out.xlsx")[2:] == [
        ["Ann", "day", "night", "=COUNTA(B3:C3)"],
        ["Bo", "off", None, None],
    ]
    assert cells("out.xlsx", "Other") == [["kept"]]
    merged = openpyxl.load_workbook("out.xlsx").active.merged_cells.ranges
    assert set(map(str, merged)) == {"A1:D1", "B4:C4"}


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)"])
def test_text_never_becomes_a_formula(name):
    Path("d.csv").write_text(f"Name,Mon,Tue\n{name},-1,\n")
    for output in ("out.csv", "out.xlsx"):
        fill("d.csv", [[-1, 5]], output, "--code =B2=5", "increasing")
        ran = treille(f"propagate increasing --data {output} --code =B2=5 --json")
        assert [(row["name"], row["domains"]["x"]) for row in ran.json["rows"]] == [
            (name, [[-1], [5]])
        ]
    assert Path("out.csv").read_text() == f"Name,Mon,Tue\n'{name},-1,'=B2\n"
    assert [cell.data_type for cell in openpyxl.load_workbook("out.xlsx").active[2]] == list("sns")


def test_a_sheet_that_cannot_be_written_leaves_nothing():
    save(WARD)
    for output in ("out.xls", "out.xlsm", "nowhere/out.xlsx"):
        with pytest.raises(ArgumentError, match="cannot write"):
            fill("w.xlsx", [[2, 1], [0, 0]], output)
    assert sorted(path.name for path in Path().iterdir()) == ["rules.aut", "w.xlsx"]


def numbers(text, enum=SHIFT, **settings):
    Path("n.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
    return read_numbers("n.csv", 2, enum, **settings)


@pytest.mark.parametrize(
    "text",
    [
        "0,2,1.5|0,3,4",
        "Mon,0,2,1.5|Tue,0,3,4",
        "0,1,2|0,2,1.5|0,3,4",
        "off,day,night|0,2,1.5|,3,4",
        "Demand||Date,Night,Day,Total|2026-03-02,1.5,2,3.5|2026-03-03,4,3,7|Total,5.5,5,",
        "Day,day,night|Mon,2,1.5|Tue,3,4",
        "Day,day,night|1,2,1.5|2,3,4",
        "Shift,Mon,Tue|day,2,3|night,1.5,4",
        ",1,2|day,2,3|night,1.5,4",
        "day,2,3|night,1.5,4",
        ";day;night|Mon;2;1,5|Tue;3;4",
        "night,day,Day|１.５,2,Mon|4,3,Tue",
        ",D,night|Mon,2,1.5|Tue,3,4",
    ],
)
def test_a_table_of_numbers(text):
    assert numbers(text, codes=["D=day"]) == [[0, 2, 1.5], [0, 3, 4]]


def test_numbers_for_plain_values_and_from_a_workbook():
    assert numbers(",1,3|a,5,inf|b,,-6", None, missing=9) == [[9, 5, 9, math.inf], [9, 9, 9, -6]]
    assert numbers("1 200,5;1.200,5|1,200.5;1.000.000", None) == [[1200.5] * 2, [1200.5, 10**6]]
    save(WARD, Demand=[[None, "day"], ["Mon", 2.0], ["Tue", 0.125]])
    assert read_numbers("w.xlsx:Demand", 2, SHIFT) == [[0, 2, 0], [0, 0.125, 0]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no row of numbers"),
        ("0,2,1", "1 row of numbers, but needs one for each of 2 positions"),
        ("2,0,1|0,2,1|0,2,1", "3 rows of numbers"),
        ("2,1|3,4", "one for each of off, day, night"),
        (",day,nihgt|Mon,1,2|Tue,1,2", "n.csv:1: column C: 'nihgt' is not a shift"),
        ("dya,night|5,2|3,2", "'dya' is not a shift"),
        (",day,day|Mon,1,2|Tue,1,2", "no two the same"),
        (",day|Mon,nan|Tue,1", "n.csv:2: column B: 'nan' is not a number"),
        (";day|Mon;1.500|Tue;1", "ambiguous"),
    ],
)
def test_a_faulty_table_of_numbers_is_refused(text, cause):
    with pytest.raises(ArgumentError, match=cause):
        numbers(text)
