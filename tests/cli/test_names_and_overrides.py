"""Names of any shape on the command line and in its files, and items that a later one overrides."""

import io
import json
import sys

import pytest
from treille.cli.main import main

SPEC = r"""
enum tag { O, "B-PER", "<", "a b", "\n" }
enum base { "A", "C", "G", "T" }
enum hour { "-", "7", "1" }
constraint tags(x: tag[], no: int, rel: op) { scan a in x; on any if not rel(a, no) }
constraint dna(x: base[]) { scan a in x; match "'A'* [^'A']*" }
constraint hours(x: hour[]) { scan a in x; on any }
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.aut").write_text(SPEC)

    def run(*words, **files):
        for name, text in files.items():
            (tmp_path / name.replace("_", ".")).write_text(text, encoding="utf-8")
        status = main(words)
        out, err = capsys.readouterr()
        return status, out + err

    return run


def test_a_solution_reads_back_as_literals_and_as_json(run):
    rest = ["no=<", "rel==="]
    status, text = run("solutions", "s.aut:tags", "x=[any]", *rest)
    assert (status, text.splitlines()) == (0, ["x=[O]", 'x=["B-PER"]', 'x=["a b"]', r'x=["\n"]'])
    for line in text.splitlines():
        assert run("solutions", "s.aut:tags", line, *rest) == (0, line + "\n")
    for solution in json.loads(run("solutions", "s.aut:tags", "x=[any]", *rest, "--json")[1])[
        "solutions"
    ]:
        again = run(
            "solutions",
            "s.aut:tags",
            "--data",
            "d.json",
            *rest,
            "--json",
            d_json=json.dumps(solution),
        )
        assert json.loads(again[1])["solutions"] == [solution]
    assert run("check", "s.aut:tags", "x=[O]", "no=B-PER", "rel=<")[0] == 1
    assert "needs quotes" in run("check", "s.aut:tags", "x=[B-PER]", *rest)[1]


def test_a_string_is_a_sequence_of_characters(run):
    words = ["x=AACG", 'x="AACG"', "x=A", "x=[A, C]", "x=CA", "x=AU"]
    assert [run("check", "s.aut:dna", word)[0] for word in words] == [0, 0, 0, 0, 1, 2]
    assert run("check", "s.aut:dna", "--data", "d.json", d_json='{"x": "GA"}')[0] == 1


def test_a_number_that_is_also_a_name_is_not_guessed_at(run):
    assert run("solutions", "s.aut:hours", 'x=["1", 0] * 1') == (0, 'x=["1", "-"]\n')
    assert run("solutions", "s.aut:hours", "x=71-") == (0, 'x=["7", "1", "-"]\n')
    status, text = run("check", "s.aut:hours", "x=[1]")
    assert status == 2 and "1 is ambiguous" in text


def test_a_computed_item_blocks_nothing_once_it_is_overridden(run):
    count = ["count", "inflexion", "--data", "d.dzn"]
    computed = "count = 1; x = [i | i in 1..3];"
    assert run(*count, d_dzn=computed)[0] == 2
    assert run(*count, "x=[1..2] * 3") == (0, "2\n")
    assert run(*count, "--data", "e.dzn", e_dzn="x = [1..2, 1..2, 1..2];") == (0, "2\n")
    assert run(*count, "--data", "e.json", e_json='{"x": "[1..2] * 3"}') == (0, "2\n")


@pytest.mark.parametrize(("name", "encoding"), [("Pielęgniarka", "utf-8-sig"), ("Zoë", "cp1252")])
def test_a_piped_sheet_keeps_every_letter(run, monkeypatch, name, encoding):
    piped = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", piped)
    files = {
        "r_aut": "enum shift { off, night }\nconstraint c(x: shift[]) { scan a in x; on any }",
        "w_csv": f"Name,Mon,Tue\n{name},,\n",
        "d_csv": ",Mon,Tue\nnight,1,1\n",
    }
    assert run("cover", "r.aut", "--data", "w.csv", "--wanted", "d.csv", **files)[0] == 0
    assert piped.buffer.getvalue() == f"Name,Mon,Tue\n{name},night,night\n".encode(encoding)
