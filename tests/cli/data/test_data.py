import io
from pathlib import Path

import pytest
from running import refusal, treille

ANN = [["day"], ["night"], ["off"]]
ZOE = [["off", "day", "night"], ["day", "night"], ["night"]]
PLAIN = "Name,Mon,Tue,Wed\nAnn,day,night,off\nZoë,,day night,night\n"


def rows(content, spec="rules.aut:rest", options=""):
    Path("d.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    ran = treille(f"propagate {spec} --data d.csv --json {options}")
    assert ran.status < 2, ran.err
    return [(row["name"], row["domains"]["x"]) for row in ran.json["rows"]]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("cp1252"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\n\n"),
        PLAIN.replace("\n", ",,\n") + ",,,,,\n",
        PLAIN.strip(),
        PLAIN.replace("ë", "e\u0308"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " ,\u00a0"),
        PLAIN.replace(",", ";").replace("day night", "day, night"),
        "sep=|\n" + PLAIN.replace(",", "|"),
        PLAIN.replace("day night", '"Day, NIGHT"'),
        PLAIN.replace("day night", "day/night"),
        PLAIN.replace("day night", "day or night"),
        PLAIN.replace("day night", "1..2"),
        PLAIN.replace("off", "ｏｆｆ"),
        "Ward 3\n" + PLAIN,
        "Ward 3, week 12\n\n" + PLAIN,
        "Ward 3,,,\n,,,\n" + PLAIN,
        PLAIN + "Total,2,2,1\n",
        PLAIN.replace("Name,Mon,Tue,Wed\n", ""),
        PLAIN.replace("Name,Mon,Tue,Wed", "Ward 3"),
        PLAIN.replace("Name,Mon,Tue,Wed", ",1,2,3"),
        PLAIN.replace("Name,Mon,Tue,Wed", "Pflegekraft,0,1,2"),
        PLAIN.replace("Wed\n", "Wed\n,30/09,01/10,02/10\n"),
        "".join(f",{line}\n" for line in PLAIN.splitlines()),
        "Mon,Tue,Wed,Name,Remarks\nday,night,off,Ann,new\n,day night,night,Zoë,\n",
    ],
)
def test_a_roster_reads_the_same_however_it_was_saved(content):
    assert rows(content) == [("Ann", ANN), ("Zoë", ZOE)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("day,night,off\n", [(None, ANN)]),
        ("Mon,Tue,Wed\nday,night,off\n", [(None, ANN)]),
        ("1,2,3\nday,night,off\n", [(None, ANN)]),
        ("ID,Mon,Tue,Wed\n1,day,night,off\n", [("1", ANN)]),
        ("Head nurse,day,night,off\nAnn,day,night,off\n", [("Head nurse", ANN), ("Ann", ANN)]),
        ("First name,Last name,1,2,3\nAnn,Lee,day,night,off\n", [("Ann Lee", ANN)]),
        ("off,\n", [(None, [["off"], ["off", "day", "night"]])]),
    ],
)
def test_names_and_headers_are_told_from_values(content, expected):
    assert rows(content) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no row of values"),
        (PLAIN.replace("off", "of"), "d.csv:2: column D (Wed): 'of' is not a shift. Did you mean"),
        (PLAIN.replace("off", "7"), "'7' is not a shift"),
        (PLAIN.replace(",off", ""), "d.csv:2: this row has 3 cells"),
        (PLAIN.replace("off", "off,day"), "d.csv:2: this row has 5 cells"),
        (PLAIN.replace("Ann", '"Ann'), "d.csv:2: a quotation mark"),
        ("dya,night,off\n", "--names 1"),
        ("Ann,sick,sick\nBo,day,off\n", "'sick' is not a shift"),
        ("day,off,\noff,day,\n", "column C is empty in every row"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_a_faulty_roster_is_refused_with_the_cause(content, cause):
    Path("d.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert cause in refusal("check rules.aut:rest --data d.csv")


@pytest.mark.parametrize(
    ("content", "cause", "option", "expected"),
    [
        ("1,2,3\n4,4,5\n", "--header 1", "--header 1", [[[4], [4], [5]]]),
        ("1,2,3\n4,4,5\n", "--header 0", "--header 0", [[[1], [2], [3]], [[4], [4], [5]]]),
        ("1,7\n2,8\n3,9\n", "--names 1", "--names 1 --header 0", [[[7]], [[8]], [[9]]]),
        ("4,5,6;7,8\n", "--delimiter ';'", "--delimiter ';'", [[[4, 5, 6], [7, 8]]]),
    ],
)
def test_an_ambiguous_file_is_refused_until_an_option_settles_it(content, cause, option, expected):
    Path("d.csv").write_text(content)
    assert cause in refusal("propagate increasing --data d.csv")
    assert [domains for _, domains in rows(content, "increasing", option)] == expected


@pytest.mark.parametrize(
    "cell", ["1,500", "1.500", "1 500", "2,0", "01/02", "1.5", "1-3", "3..1", "1E+5"]
)
def test_a_number_with_another_reading_is_not_guessed(cell):
    Path("d.csv").write_text(f"0;0;{cell};9\n")
    assert "d.csv:1: column C" in refusal("propagate increasing --data d.csv")


def test_numbers_as_spreadsheets_write_them():
    assert rows('−2,"=""0""",+1,2.0,\'3\n', "increasing") == [(None, [[-2], [0], [1], [2], [3]])]


def test_another_code_page_is_pointed_out_and_can_be_named():
    content = "Анна,day,night,off\n".encode("cp1251")
    assert rows(content, options="--encoding cp1251") == [("Анна", ANN)]
    assert "--encoding" in treille("check rules.aut:rest --data d.csv").err


def test_check_reports_each_row_that_fails():
    Path("d.csv").write_text(PLAIN + "Bo,night,day,off\nCy,,night,day\n", encoding="utf-8")
    ran = treille("check rules.aut:rest --data d.csv")
    assert ran.status == 1
    assert ran.err == "d.csv: 4 rows of 3 positions; line 1 is a header; column A has names\n"
    assert [line for line in ran.out.splitlines() if line[0] != " "] == [
        "Bo (line 4) fails",
        "Cy (line 5) fails",
        "4 rows: 1 holding, 2 failing, 1 not yet fixed",
    ]
    answer = treille("check rules.aut:rest --data d.csv --json").json
    assert [row["holds"] for row in answer["rows"]] == [True, None, False, False]
    assert "x[1] = day" in answer["rows"][2]["why"]
    assert treille("check rules.aut:rest --data d.csv --row ann").status == 0
    assert "--row 'Ann'" in refusal("render rules.aut:rest --data d.csv")


def test_a_column_or_a_row_may_be_named_after_an_argument():
    Path("d.csv").write_text("count,a,b,c\n1,1,2,1\n0,1,2,1\n,1,2,1\n")
    answer = treille("check inflexion --data d.csv --json").json
    assert [row["holds"] for row in answer["rows"]] == [True, False, True]
    Path("d.csv").write_text("y,1,2\nx,1,1..3\n")
    assert treille("propagate lex_less --data d.csv --json").json["domains"]["x"] == [[1], [1]]


def test_json_domains_and_what_wins(monkeypatch):
    Path("d.json").write_text('{"count": 0, "x": ["1..2", 2.0, ["0..1", 3], [2, 5]]}')
    found = treille("propagate inflexion --data d.json count=2 --json").json["domains"]
    assert found == {"count": [2], "x": [[1], [2], [0, 1], [2, 5]]}
    piped = io.BytesIO('{"x": ["Night", null]}'.encode("utf-16"))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(piped))
    found = treille("propagate rules.aut:rest --data - --json").json["domains"]
    assert found == {"x": [["night"], ["off", "night"]]}


def test_constants_from_one_file_and_rows_from_another():
    Path("d.csv").write_text("1,1,0\n1,1,1\n")
    Path("d.dzn").write_text("busy = {1}; limit = 2; other = 3;")
    ran = treille("check rules.aut:short_runs --data d.dzn --data d.csv --json")
    assert [row["holds"] for row in ran.json["rows"]] == [True, False]
    assert "left out other" in ran.err


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("[1]", "expected an object"),
        ('{"x": [1,]}', "d.json:1:"),
        ("{'x': [1]}", "double quotes"),
        ('{"x": [1], "x": [2]}', "given twice"),
        ('{"y": [1]}', "but not 'y'"),
        ('{"x": [1.5]}', "1.5 is not"),
        ('{"x": [1e999999]}', "64-bit"),
        ('{"x": [' + "9" * 5000 + "]}", "64-bit"),
        ('{"x": [true]}', "x[0]: true"),
        ('{"x": [NaN]}', "x[0]: nan"),
        ('{"x": [[[1]]]}', "x[0]"),
        ('{"x": ' + "[" * 100_000, "nest"),
    ],
    ids=lambda value: value[:20],
)
def test_faulty_json_is_refused_with_the_cause(content, cause):
    Path("d.json").write_text(content)
    assert cause in refusal("propagate increasing --data d.json")


@pytest.mark.parametrize(
    ("content", "option"),
    [
        ("Name,Mon,Tue,Wed,Nights\nAnn,day,night,off,1\n", "--ignore Nights"),
        ("Name,Floor,Mon,Tue,Wed\nAnn,2,day,night,off\n", "--ignore Floor"),
        ("Name,Mon,Tue,Wed\nAnn,day,night,off\nAt work,1,1,0\n", "--ignore 'At work'"),
    ],
)
def test_numbers_among_names_are_not_read_as_shifts(content, option):
    Path("d.csv").write_text(content)
    assert option in refusal("check rules.aut:rest --data d.csv")
    assert rows(content, options=option) == [("Ann", ANN)]
    assert "'Sun'" in refusal(f"check rules.aut:rest --data d.csv {option} --ignore Sun")


def test_names_and_open_cells_in_a_dzn_file():
    Path("d.dzn").write_text("x = [{off, night}, _, off..day]; other = array2d(A, B, [1]);")
    found = treille("propagate rules.aut:rest --data d.dzn --json").json["domains"]
    assert found == {"x": [["off", "night"], ["off", "day", "night"], ["off", "day"]]}
    Path("d.dzn").write_text("x = array1d(DAYS, [1, 2, 0]); busy = {day, night}; limit = 1;")
    assert treille("check rules.aut:short_runs --data d.dzn").status == 1
    assert treille("check rules.aut:short_runs --data d.dzn limit=2").status == 0


def test_what_a_blank_means():
    assert rows("Name,Mon,Tue,Wed\nAnn,day,night,\n", options="--blank off") == [("Ann", ANN)]
    assert "--blank: 'of'" in refusal("check rules.aut:rest --data d.csv --blank of")
    ran = treille("check rules.aut:rest --data d.csv --blank day")
    assert ran.status == 1 and "x[1] (Tue) = night" in ran.out


def test_any_is_a_literal():
    assert treille("count rules.aut:rest 'x=[any] * 2' --json").json["count"] == 8
