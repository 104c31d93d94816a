"""Sheets that can be misread: each is read rightly, or refused until an option settles it."""

from pathlib import Path

import pytest
from running import refusal, treille

SPECS = """
enum shift { off, day, night }
enum letter { O, M, A, N, D }
constraint shifts(x: shift[]) { scan a in x; on any }
constraint letters(x: letter[]) { scan a in x; on any }
constraint letters_and_m(x: letter[], m: int) { scan a in x; on any }
constraint with_m(x: var[], m: int) { scan a in x; on any if a <= m }
constraint with_w(x: var[], w: var) { scan a in x; on any if a <= w }
constraint numbers(x: var[]) { scan a in x; on any }
"""


def command(content, spec, options):
    Path("s.aut").write_text(SPECS)
    Path("d.csv").write_text(content.replace("|", "\n"), encoding="utf-8")
    return f"propagate s.aut:{spec} --data d.csv --json {options}"


def read(content, options="", spec="shifts"):
    """Such as "Ann: day night/off"."""
    ran = treille(command(content, spec, options))
    assert ran.status == 0, ran.err
    return [
        f"{row['name']}: " + " ".join("/".join(map(str, cell)) for cell in row["domains"]["x"])
        for row in ran.json["rows"]
    ]


def refused(content, options="", spec="shifts"):
    return refusal(command(content, spec, options))


@pytest.mark.parametrize("days", ["M,T,W,T", "S,S,M,T", "L,M,M,J", "m,t,w,t", "M,D,M,D", "K,L,M,N"])
@pytest.mark.parametrize(("spec", "given"), [("with_m", "m=3"), ("with_w", "")])
def test_a_day_is_not_an_argument(days, spec, given):
    assert read(f"Name,{days}|Ann,1,2,3,0", given, spec) == ["Ann: 1 2 3 0"]


def test_an_argument_beside_the_days_is_still_one():
    assert read("Name,m,M,T,W|Ann,2,1,2,0..5", spec="with_m") == ["Ann: 1 2 0/1/2"]
    assert read("Name,Mon,Tue,M|Ann,1,0..5,1", spec="with_m") == ["Ann: 1 0/1"]
    assert read("M,A,B,C|1,1,0,0..5", spec="with_m") == ["None: 1 0 0/1"]


def test_a_lone_initial_is_asked_about():
    assert "m=VALUE" in refused("Name,M,T|Ann,1,2", spec="with_m")
    assert read("Name,M,T|Ann,1,2", "m=3", "with_m") == ["Ann: 1 2"]


def test_a_shift_named_like_an_argument_makes_no_header():
    assert read("Ann,M,N|Bo,O,A", "m=1", "letters_and_m") == ["Ann: M N", "Bo: O A"]


@pytest.mark.parametrize("cell", ["0", "2", "1/2", "2.0", "night/1"])
def test_a_number_among_names_needs_a_code(cell):
    sheet = f"Name,Mon,Tue|Ann,night,{cell}|Bo,day,off"
    message = refused(sheet)
    assert "d.csv:2: column C (Tue)" in message and f"--code {cell}=VALUE" in message
    assert read(sheet, f"--code {cell}=off") == ["Ann: night off", "Bo: day off"]


def test_codes():
    sheet = "Name,Mon,Tue,Wed,Thu,Fri|Ann,D,n,-,D/N,?"
    codes = "--code D=day --code N=night --code=-=off --code '?=any'"
    assert read(sheet, codes) == ["Ann: day night off day/night off/day/night"]
    assert read("Ann,x,1|Bo,2,x", "--code x=0", "numbers") == ["Ann: 0 1", "Bo: 2 0"]
    assert "number among names" in refused("Name,Mon,Tue|Ann,D,0", "--code D=day")
    assert "--code D: 'dya'" in refused(sheet, "--code D=dya")
    assert "CELL=VALUE" in refused(sheet, "--code D")
    assert "two meanings" in refused(sheet, "--code D=day --code D=off")


@pytest.mark.parametrize(
    "side",
    [
        ("Day", "Mon", "Tue", "Wed"),
        ("", "M", "T", "W"),
        ("When", "lundi", "mardi", "mercredi"),
        ("Date", "2026-03-02", "2026-03-03", "2026-03-04"),
        ("", "30/09", "01/10", "02/10"),
        ("", "2 Mar", "3 Mar", "4 Mar"),
        ("", "Day 1", "Day 2", "Day 3"),
        ("Day", "1", "2", "3"),
    ],
)
def test_days_down_the_side(side):
    sheet = "Ward 3|{},Ann,Bo|{},night,off|{},day,off|{},off,day|Total,2,1".format(*side)
    for options in ("", "--names 1"):
        assert "--transpose" in refused(sheet, options)
    assert read(sheet, "--transpose") == ["Ann: night day off", "Bo: off off day"]
    assert read(sheet, "--no-transpose --names 1")[0] == f"{side[1]}: night off"


def test_a_transposed_sheet_is_spoken_of_as_it_stands():
    sheet = "Day,Ann,Bo,Notes|Mon,night,off,|Tue,off,nihgt,new"
    assert "d.csv:3 (Tue): column C: 'nihgt'" in refused(sheet, "--transpose")
    assert read(sheet, "--transpose --ignore C") == ["Ann: night off"]
    assert read(sheet, "--transpose --ignore Tue --row C") == ["Bo: off"]
    assert "d.csv:3: this row has 2 cells" in refused(
        "Day,Ann,Bo|Mon,day,off|Tue,day", "--transpose"
    )
    Path("d.csv").write_text("Day,Ann\nMon,night\nTue,day\n")
    ran = treille("check rules.aut:rest --data d.csv --transpose")
    assert ran.status == 1 and "Ann (column B) fails" in ran.out and "x[1] (Tue)" in ran.out


def test_days_down_are_rows_where_time_runs_across():
    assert read("Day,8:00,9:00|Mon,day,off|Tue,off,day") == ["Mon: day off", "Tue: off day"]
    assert read("Name,1,2|Mo,day,off|Di,off,day") == ["Mo: day off", "Di: off day"]


@pytest.mark.parametrize(
    ("cell", "spec"),
    [("N/A", "letters"), ("n/a", "letters"), ("D/O", "letters"), ("Day off", "shifts")],
)
def test_a_set_phrase_is_no_choice(cell, spec):
    sheet = f"Name,Mon,Tue|Ann,{cell},{cell}"
    assert "one thing or a choice" in refused(sheet, spec=spec)
    assert read(sheet, f"--code '{cell}={{0}}'", spec)[0] in ("Ann: O O", "Ann: off off")


def test_other_choices_are_read_and_pointed_out():
    assert read("Name,Mon,Tue|Ann,D/N,N or A", spec="letters") == ["Ann: N/D A/N"]
    assert "D/N is a choice" in treille("check s.aut:letters --data d.csv").err


@pytest.mark.parametrize(
    "sheet",
    [
        "Week 1,,|Ann,off,night|Bo,day,day|Week 2,,|Ann,day,off|Bo,off,off",
        "Week 1|Ann,off,night|Bo,day,day||Week 2|Bo,off,off|Ann,day,off",
        "Ann,off,night|Bo,day,day|Tydzień 2,,|Ann,day,off|Bo,off,off",
        "Ann,off,night|Bo,day,day||Ann,day,off|Bo,off,off",
        "Week 1,Mon,Tue|Ann,off,night|Bo,day,day|Week 2,Mon,Tue|Ann,day,off|Bo,off,off",
        "Name,1,2|Ann,off,night|Bo,day,day|Total,1,2|Name,3,4|Ann,day,off|Bo,off,off|Total,1,0",
        ",1 Mar,2 Mar|Ann,off,night|Bo,day,day|Week 2|,3 Mar,4 Mar|Ann,day,off|Bo,off,off",
        "Week,Name,Mon,Tue|1,Ann,off,night|2,Ann,day,off|1,Bo,day,day|2,Bo,off,off",
    ],
)
def test_stacked_weeks(sheet):
    assert "--join" in refused(sheet)
    assert read(sheet, "--join") == ["Ann: off night day off", "Bo: day day off off"]
    assert len(read(sheet, "--no-join")) == 4


def test_what_is_joined():
    assert read("Name,Mon,Tue|Ann,off,day|Name,Wed,|Ann,night,", "--join") == ["Ann: off day night"]
    assert read("Week 1,|off,day|Week 2,|night,off", "--join") == ["None: off day night off"]
    assert "no row for 'Bo'" in refused("Ann,off,day|Bo,off,off|Week 2|Ann,day,day", "--join")


def test_rows_that_only_look_stacked():
    assert len(read("Name,Mon,Tue|Ann,off,day|Bo,,|Ann,day,day|Cy,off,off")) == 4
    assert len(read("Name,Mon,Tue|Week 1,off,day|Week 2,,|Week 3,,")) == 3
    assert len(read("Name,Mon,Tue|Ann,off,day|Name,Mon,Tue|Bo,off,off")) == 2


@pytest.mark.parametrize(
    "sheet",
    [
        "Name,Mon,Tue|Ann,sick,off|Bo,day,off",
        "Name,Mon,Tue|Ann,sick,off",
        "Name,Mon,Tue|Ann,sick,off|Bo,leave,off",
        "Mon,Tue,Wed|sick,day,off|leave,day,off",
        "Ann,sick,off|Bo,day,off",
        "off,sick,off|day,day,off",
        "Name,Mon,Tue|Ann,day,0|Bo,day,0",
    ],
)
def test_stray_cells_earn_no_advice_that_drops_others(sheet):
    message = refused(sheet)
    assert "--code" in message
    assert not any(option in message for option in ("--names", "--header", "--ignore"))


def test_a_whole_column_of_text_does():
    sheet = "Ann,red,day,off|Bo,blue,off,off|Cy,green,off,off"
    assert "--names 2" in refused(sheet)
    assert read(sheet, "--names 2") == ["Ann red: day off", "Bo blue: off off", "Cy green: off off"]


@pytest.mark.parametrize("header", ["Name,Mon,Tue,", "Name,Mon,Tue"])
def test_a_last_column_without_a_heading(header):
    sheet = f"{header}|Ann,night,off,swapped|Bo,day,off,"
    assert "column D has no heading" in refused(sheet) and "--ignore D" in refused(sheet)
    assert read(sheet, "--ignore D") == ["Ann: night off", "Bo: day off"]


def test_a_header_that_lacks_its_corner_is_not_shifted():
    assert "--ignore" not in refused("Mon,Tue|Ann,night,off|Bo,day,off")


def test_a_heading_is_ignored_rather_than_the_column_of_that_letter():
    sheet = "Name,D,E,|Ann,day,night,late"
    assert "--ignore D:D" in refused(sheet)
    assert read(sheet, "--ignore D:D") == ["Ann: day night"]
    assert read("Name,C,X,Y|Ann,day,night,off", "--ignore C") == ["Ann: night off"]


@pytest.mark.parametrize(
    "labels", [("March", "April"), ("März", "April 2027"), ("Mar-27", "Apr-27")]
)
def test_blocks_under_the_names_of_months(labels):
    sheet = "{},,,|Name,30,31,|Ann,off,night,|Bo,,,|{},,,|Name,1,2,3|Bo,,,|Ann,day,,".format(
        *labels
    )
    anything = " off/day/night"
    assert read(sheet, "--join") == ["Ann: off night day" + anything * 2, "Bo:" + anything * 5]
    ran = treille("check rules.aut:rest --data d.csv --join")
    assert f"({labels[0]} 31) = night" in ran.out and f"({labels[1]} 1) = day" in ran.out


def test_a_month_in_the_corner_and_a_person_called_april():
    sheet = "March,1,2,3|Ann,off,off,day|April,1,2,3|Ann,day,day,off"
    assert read(sheet, "--join") == ["Ann: off off day day day off"]
    assert len(read("Name,Mon,Tue|Ann,,|April,,|Name,Mon,Tue|May,,|Bo,,")) == 4


def test_ranges_of_columns_and_lines_are_ignored():
    sheet = "Name,Mon,Tue,a,b,c|Ann,day,off,0,1,2|Bo,0,0,,,|Cy,1,1,,,"
    assert read(sheet, "--ignore D:F --ignore 3:4") == ["Ann: day off"]
    assert "'G:H'" in refused(sheet, "--ignore d:f --ignore 3:4 --ignore G:H")
    turned = "Day,Ann,Bo,Cy|Mon,day,0,1|Tue,off,0,1|Wed,1,1,1"
    assert read(turned, "--transpose --ignore C:D --ignore 4:4") == ["Ann: day off"]


def test_columns_beside_the_days_describe_the_people():
    sheet = "Name,Band,Phone,Mon,Tue,ICU|Ann,1,555 01,day,off,y|Bo,2,,off,off,N"
    assert read(sheet, "--code N=night") == ["Ann: day off", "Bo: off off"]
    assert "column B (Band) describes" in treille("check s.aut:shifts --data d.csv").err
    assert read("nurse_id,skill_level,0,1,2|N1,senior,day,day,off") == ["N1: day day off"]


@pytest.mark.parametrize(
    "stray",
    [
        "Note: ask before you swap,,",
        "Shifts are swapped only by agreement.",
        ",,|Printed 2027-02-26,,Page 1 of 1",
        ",* on call,",
        "E = early,,",
        ",,|Key,,|D,day,|N,night,",
        ",,|day,0,0|night,0,0",
        "On duty,0,0|Required,2,2",
        "Night cover,=COUNTIF(B2:B3;1),=COUNTIF(C2:C3;1)",
        "Total,0,0|Signed:,,",
    ],
)
def test_a_note_or_a_tally_is_no_person(stray):
    people = "Name,Mon,Tue|Dr. A. de la Cruz Jr.,,|Nurse B (on leave until March: ask),,"
    assert read(f"{people}|{stray}") == read(people) and len(read(people)) == 2
    command(f"{people}|{stray}", "shifts", "")
    assert f"line {4 + stray.count('|')} " in treille("check s.aut:shifts --data d.csv").err


def test_people_who_look_like_strays():
    assert len(read("Name,Mon,Tue|Ann,,|RN: Bo,,|N.B.,,|Key,,|Cy,,")) == 5
    assert len(read("Name,m,Mon,Tue|Ann,1,,|Night cover,2,,", spec="letters_and_m")) == 2
    assert len(read("Name,Mon,Tue|Ann,0,1|Bank cover,1,0", spec="numbers")) == 2
    assert len(read("Name,Mon,Tue|B,0,1|A,1,1|N,0,0", spec="letters")) == 3
