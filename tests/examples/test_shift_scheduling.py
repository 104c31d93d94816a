"""The shift scheduling example, and `cover` on the published instances."""

import sys
from importlib import import_module
from pathlib import Path
from xml.etree import ElementTree

import pytest
import treille
from depth import THOROUGH
from published import instance_file

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
CLINIC = (EXAMPLES / "data" / "clinic.txt").read_text(encoding="utf-8")


@pytest.fixture
def example(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    return import_module("shift_scheduling")


@pytest.fixture
def run(example, monkeypatch, capsys, tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "in.txt").write_text(text, encoding=encoding)
        arguments = [tmp_path / "in.txt", "--picture", tmp_path / "roster.svg"]
        monkeypatch.setattr(sys, "argv", ["shift_scheduling", *map(str, arguments)])
        return example.main(), *capsys.readouterr()

    return run


def test_the_clinic_gets_a_roster_and_a_picture(run, tmp_path):
    status, out, _ = run(CLINIC.replace("Ada", "<Ada&é>").replace("\n", "\r\n"), "utf-8-sig")
    assert status == 0 and "which is optimal. Checked against the rules." in out
    texts = [node.text for node in ElementTree.parse(tmp_path / "roster.svg").iter()]
    assert "<Ada&é>" in texts and texts.count("N") == out.split().count("N") - 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Ada,3", "Ada,14", ":26: expected a number from 0 to 13, not '14'"),
        ("Ada,3", "Eve,3", ":26: there is no employee 'Eve'"),
        ("L,480,E", "L,480,X", ":9: there is no shift 'X'"),
        ("L,480,E", "L,480", ":9: a line of SHIFTS has 3 fields, not 2"),
        ("L,480,E", "E,480,", ":9: this was already given at"),
        ("SECTION_COVER", "SECTION_DEMAND", "expected one of SECTION_HORIZON"),
        ("SECTION_HORIZON\n14", "", "SECTION_HORIZON is missing"),
        ("N=0,4800,3840", "N=0,9000,8000", "calls[0] has no solution"),
    ],
)
def test_a_faulty_file_is_refused(run, old, new, message):
    status, out, err = run(CLINIC.replace(old, new, 1))
    assert (status, out) == (2, "") and message in err


def test_the_check_gives_each_published_roster_its_published_penalty(example):
    folder = instance_file("shifts/solutions.txt").parent
    for block in (folder / "solutions.txt").read_text().split("Instance")[1:20]:
        (number, value), *rows = (line.split() for line in block.strip().splitlines())
        instance = example.read(folder / f"Instance{number}.txt")
        roster = [[instance.shifts.index(shift) for shift in row] for row in rows]
        assert example.penalty(instance, roster) == int(value)
        with pytest.raises(AssertionError, match="breaks the contract"):
            example.penalty(instance, [[1] * instance.days, *roster[1:]])


@pytest.mark.parametrize(("number", "optimum"), [(2, 828), (4, 1716)])
def test_published_optima_are_proved(example, number, optimum):
    instance = example.read(instance_file(f"shifts/Instance{number}.txt"))
    plan = example.solve(instance, 600)
    assert plan.optimal and plan.cost == example.penalty(instance, plan.rows) == optimum


@pytest.mark.parametrize("nurses", [30, 60] if THOROUGH else [30])
@pytest.mark.parametrize("number", [1, 2, 50, 90, 100, 200, 600])
def test_the_nurse_instances_get_their_known_verdicts(example, nurses, number):
    nursing = import_module("nurse_rostering")
    ward = nursing.read(instance_file(f"nurse/N{nurses}-{number}.nsp"))
    calls = [nursing.nurse([range(4)] * len(ward.demand)) for _ in range(ward.nurses)]
    plan = treille.cover(calls, ward.demand, time_limit=600)
    assert plan is None if number >= 100 else nursing.is_valid(ward, plan.rows)
