"""Workbooks, and sheets written back."""

import datetime
import re
import shlex
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from running import refusal, treille
from treille import ArgumentError
from treille.cli.data.rows import read_rows
from treille.cli.options import parse
from treille.cli.specs import find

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
    sheet = read_rows(find(spec), parsed)[0].sheet
    sheet.write(list(zip(sheet.layout.tracks, values, strict=True)), output)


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


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(*changes, **added):
    """Put into w.xlsx what openpyxl cannot write."""
    found = parts("w.xlsx") | added
    for old, new in changes:
        assert any(re.search(old, data) for data in found.values()), old
        found = {name: re.sub(old, new, data) for name, data in found.items()}
    with zipfile.ZipFile("w.xlsx", "w") as archive:
        for name, data in found.items():
            archive.writestr(name, data)


SHEET = "xl/worksheets/sheet1.xml"
BLANK = [["Name", "Mon", "Tue"], ["Ann"]]
UNCALCULATED = (rb' fullCalcOnLoad="1"', b"")


def stored(formula, result):
    """The change that gives a formula its result."""
    return rb"(<f>%s</f>)<v ?(/|></v)>" % re.escape(formula), rb"\1<v>%s</v>" % result


def test_all_that_is_not_a_changed_cell_is_kept():
    save([*BLANK, ["Bo", "night"]], Lists=[["day"], ["night"]])
    drop_down = (
        b'<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}" xmlns:x14="urn:x14">'
        b'<x14:dataValidations count="1"/></ext></extLst>'
    )
    rich = b"<r><rPr><b/></rPr><t>ni</t></r><r><t>ght</t></r>"
    others = {"xl/media/image1.emf": b"\1\2", "xl/drawings/drawing1.xml": b"<shape  />"}
    rewrite((b"</worksheet>", drop_down + b"</worksheet>"), (b"<t>night</t>", rich), **others)
    before = parts("w.xlsx")
    fill("w.xlsx:Sheet", [[1, 0], [2, 0]], "w.xlsx")
    after = parts("w.xlsx")
    assert after.keys() == before.keys() and b'<x14:dataValidations count="1"/>' in after[SHEET]
    assert sum(data.count(rich) for data in after.values()) == sum(
        data.count(rich) for data in before.values()
    )
    for name in (*others, "xl/worksheets/sheet2.xml", "xl/styles.xml"):
        assert after[name] == before[name]
    assert domains("--sheet 1") == {"Ann": ["day", "off"], "Bo": ["night", "off"]}


def test_only_the_results_that_a_change_makes_wrong_are_dropped():
    tally = ["Total", "=COUNTA(B2:B2)", "=Other!A1"]
    save([["Name", 1, "=B1+1"], ["Ann"], tally], Other=[["=Sheet!B3*2", '=INDIRECT("A1")']])
    formulas = b"B1+1", b"COUNTA(B2:B2)", b"Other!A1", b"Sheet!B3*2", b'INDIRECT("A1")'
    rewrite(UNCALCULATED, *(stored(formula, b"2") for formula in formulas))
    fill("w.xlsx:Sheet", [[1, 0]], "out.xlsx")
    results = openpyxl.load_workbook("out.xlsx", data_only=True)
    assert list(results["Sheet"].values)[::2] == [("Name", 1, 2), ("Total", None, None)]
    assert list(results["Other"].values) == [(None, None)]
    assert cells("out.xlsx")[2] == tally
    assert b'fullCalcOnLoad="1"' in parts("out.xlsx")["xl/workbook.xml"]


def test_a_formula_that_is_shared_outlives_the_cell_that_held_it():
    save([["Name", "Mon", "Tue", "Notes"], ["Ann", "=A9", "day", "=C9"]])
    first = b't="str"><f t="shared" si="0" ref="B2:D2">A9</f><v></v>'
    rewrite((rb"><f>A9</f><v ?(/|></v)>", b" " + first), (b"<f>C9</f>", b'<f t="shared" si="0"/>'))
    fill("w.xlsx", [[0, 1]], "out.xlsx")
    assert cells("out.xlsx")[1] == ["Ann", "off", "day", "=C9"]


def test_a_result_that_only_holds_a_place_is_not_read():
    save([["Name", "Mon", "Tue"], ["Ann", "=1-1", 1]])
    rewrite(stored(b"1-1", b"0"))
    assert "column B (Mon): this is a formula with no stored value" in refusal(CHECK)
    rewrite(UNCALCULATED)
    assert domains() == {"Ann": ["off", "day"]}


def test_a_template_or_macros_do_not_pass_under_the_name_of_a_plain_workbook(capsys):
    save(BLANK)
    macros = b'<Relationship Id="m" Type="urn:x/vbaProject" Target="vbaProject.bin"/>'
    rewrite(
        (rb"sheet\.main", b"template.main"),
        (rb"(theme1\.xml\"[^>]*Id[^>]*>)", rb"\1" + macros),
        **{"xl/vbaProject.bin": b"macros"},
    )
    Path("w.xlsx").rename("w.xltx")
    fill("w.xltx:Sheet", [[1, 0]], "out.xlsx")
    assert b"sheet.main" in parts("out.xlsx")["[Content_Types].xml"]
    assert not any(b"vbaProject" in data for data in parts("out.xlsx").values())
    assert "without the macros" in capsys.readouterr().err
    fill("w.xltx", [[1, 0]], "out.xlsm")
    assert b"macroEnabled" in parts("out.xlsm")["[Content_Types].xml"]
    assert parts("out.xlsm")["xl/vbaProject.bin"] == b"macros"


def test_escaped_characters():
    save([BLANK[0], ["Nurse_x000D_\nA", "day_x000D_", "off"]])
    assert domains() == {"Nurse A": ["day", "off"]}
    Path("d.csv").write_text("Name,Mon,Tue\n_x0041_\x01,,\n")
    fill("d.csv", [[1, 0]], "w.xlsx")
    assert list(domains()) == ["_x0041_\x01"]


def test_what_excel_or_openpyxl_cannot_open_is_said():
    save(BLANK)
    strict = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
    rewrite((b"http://schemas.openxmlformats.org/spreadsheetml/2006/main", strict))
    assert "Strict Open XML" in refusal(CHECK)
    Path("d.csv").write_text("day," * 16_384 + "day\n")
    with pytest.raises(ArgumentError, match="16,384 columns"):
        fill("d.csv", [[1] * 16_385], "out.xlsx")


def test_a_merged_row_heads_a_section_but_a_merged_name_is_a_name():
    rows = [["Name", None, "Mon", "Tue", "Wed"], ["Ann"], ["Bank"], ["Bo"]]
    save(rows, ["A1:B1", "A2:B2", "A3:E3", "A4:B4"])
    assert list(domains()) == ["Ann", "Bo"]


@pytest.mark.parametrize(
    ("first", "codes", "written"),
    [
        ("SICK", "SICK=off", "off"),
        ("K", "K=off O=off", "O"),
        ("K", "K=off U=off", "off"),
        ("AL", "AL=off X=off", "X"),
    ],
)
def test_a_day_off_is_not_written_as_an_absence(first, codes, written, capsys):
    Path("d.csv").write_text(f"Name,Mon,Tue\nAnn,{first},\n")
    fill("d.csv", [[0, 0]], None, " ".join(f"--code {code}" for code in codes.split()))
    assert capsys.readouterr().out.endswith(f"Ann,{first},{written}\n")
