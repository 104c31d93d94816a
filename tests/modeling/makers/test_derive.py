"""`derive` as a user meets it: kinds, text, refusals, files and notebooks."""

import json
import linecache
import pickle
import runpy

import pytest
import python_checkers as checkers
import treille
from treille.cli.main import main


@pytest.fixture
def written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(text, name="rules.py"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return name

    return write


def command(capsys, line):
    capsys.readouterr()
    status = main(line.split())
    printed = capsys.readouterr()
    return status, printed.out + printed.err


def test_kinds_come_from_annotations_or_from_use():
    def kinds(function, *variables):
        return list(treille.derive(function, variables or None).arguments.values())

    assert kinds(checkers.is_allowed) == ["int", "var[]"]
    assert kinds(checkers.is_allowed, "nights", "x") == ["var", "var[]"]
    assert kinds(checkers.among) == ["var[]", "set", "var"]
    assert kinds(checkers.table_given) == ["var[]", "int[][]"]
    assert kinds(lambda allowed, x: all(v in allowed for v in x)) == ["set", "var[]"]
    assert kinds(lambda x: 2 in x) == ["var[]"]
    assert treille.derive(checkers.with_enum)(["LATE", range(3)]).propagate()["x"][1] == {0, 2}


def test_a_closure_and_the_decorator_with_variables():
    most = 3

    @treille.derive(variables=["x", "total"])
    def adds_up(x, total):
        return sum(x) == total <= most

    assert adds_up([{1, 2}, {1, 2}]).propagate()["total"] == {2, 3}


def test_the_source_is_the_constraint_and_it_pickles():
    rule = treille.derive(checkers.short_runs)
    assert rule.doc == checkers.short_runs.__doc__
    for other in (treille.parse(rule.source), pickle.loads(pickle.dumps(rule))):
        assert other.definition.scans == rule.definition.scans
        assert other.source == rule.source and other([range(2)] * 4, 1).count() == 8


def test_the_source_reads_as_one_written_by_hand():
    assert "best = max(best, " in treille.derive(checkers.longest_run).source
    assert "  scan w in window(x, width)\n  on any if sum(w) <= most\n" in (
        treille.derive(checkers.sliding_sum).source
    )
    assert treille.derive(checkers.several_rules).source.count("scan ") == 1


@pytest.mark.parametrize(
    "body, line, words",
    [
        (
            "n = len(x)\nwhile n > 1:\n  n = 3 * n + 1 if n % 2 else n // 2\nreturn True",
            2,
            "i < len",
        ),
        ("return sum(x) <= 0.7 * len(x)", 1, "5 * gc <= 3 * len(s)"),
        ("return sum(x) / len(x)", 1, "lambda x: score(x) <= 0.6"),
        ("t = 0\nfor v in x:\n  t += v / 3 + 0.1\nreturn t > 1", 3, "rounds"),
        ("return [v for v in x if v > 1]", 1, "lambda x: not faults(x)"),
        ("for v in x:\n  yield v", 0, "generator"),
        ("for v in x:\n  print(v)", 0, "returns no verdict"),
        ("for v in x:\n  if v:\n    return False", 0, "return True"),
        ("return all(day['shift'] for day in x)", 1, "pass the field"),
        ("return all(day.shift for day in x)", 1, "Pass the field"),
        ("import re\nreturn bool(re.match(r'(a+)b\\1', x))", 2, "no finite automaton"),
        (
            "s = []\nfor v in x:\n  if v:\n    s.append(v)\n  elif s.pop() > 1:\n    return False\n"
            "return True",
            5,
            "No finite automaton",
        ),
        ("return x[0] is len(x)", 1, "Write =="),
        ("return x[0] == 'night'", 1, "values="),
        ("return LIMT > len(x)", 1, "not defined"),
        ("x[0] = 1\nreturn True", 1, "cannot be set"),
        ("a = [0, 0]\nb = a\nfor v in x:\n  a[0] += v\nreturn b[0] > 1", 4, "same object"),
        ("a = [1, 1]\nfor v in a:\n  a[1] = x[0]\nreturn v > 1", 3, "same object"),
        ("g = (v for v in x)\nreturn sum(g) > sum(g)", 2, "more than once"),
        ("a = [0, 1]\na.append(a.pop())\nreturn sum(x) < len(a)", 2, "same object"),
        ("a, b = [0], []\nb.append(a)\na[0] = x[0]\nreturn b[0][0] > 1", 3, "same object"),
        ("a = [0]\nf = lambda b=a: b[0]\na[0] = x[0]\nreturn f() > 1", 3, "same object"),
        ("a = [0]\nif b := a:\n  a[0] = x[0]\nreturn b[0] > 1", 3, "same object"),
        ("for v in {9, 1}:\n  if v in x:\n    return v\nreturn 0", 1, "order"),
        (
            "from itertools import groupby\ng = list(groupby(x))\nreturn len(g)",
            2,
            "past their turn",
        ),
        (
            "n = 0\nfor v in x:\n  low = 1e999\n  for k in range(v):\n    n += low == 1e999\n"
            "    low = min(low, k)\nreturn n",
            4,
            "infinite",
        ),
        ("import numpy as np\nreturn np.max(x[1:] + x[:-1]) < 3", 0, "Annotate the sequence"),
        ("for v in set(x):\n  return v\nreturn 0", 0, "no formula"),
        ("for v in x:\n  if v < 0:\n    return False\nreturn sum(x)", 0, "-> bool"),
    ],
)
def test_what_cannot_be_translated_is_refused_at_its_line(written, body, line, words):
    text = "def check(x):\n" + "".join(f"  {one}\n" for one in body.split("\n"))
    with pytest.raises(treille.SpecError) as caught:
        treille.derive(runpy.run_path(written(text))["check"])
    assert (caught.value.file, caught.value.line) == ("rules.py", line + 1)
    assert words in str(caught.value) and caught.value.suggestion


def test_wrong_arguments():
    with pytest.raises(treille.ArgumentError, match="Did you mean 'nights'"):
        treille.derive(checkers.is_allowed, ["night"])
    with pytest.raises(treille.ArgumentError, match="def or lambda"):
        treille.derive(len)
    with pytest.raises(treille.SpecError, match="notebook"):
        treille.derive(eval("lambda x: sum(x) > 1"))


@pytest.mark.parametrize("edited", ["sum(x) > 22", "sum(x) <= 1", "1 > sum(x)", "sum(x) > True"])
def test_a_file_edited_since_it_was_imported_is_not_trusted(written, edited):
    function = runpy.run_path(written("def check(x):\n  return sum(x) > 1\n"))["check"]
    written(f"def check(x):\n  return {edited}\n")
    with pytest.raises(treille.SpecError, match="import it again"):
        treille.derive(function)


def test_a_cell_that_only_the_line_cache_holds(monkeypatch):
    cell, names = "MOST = 1\ndef check(x):\n  return x.count(1) <= MOST\n", {}
    monkeypatch.setitem(linecache.cache, "<cell>", (0, None, cell.splitlines(True), "<cell>"))
    exec(compile(cell, "<cell>", "exec"), names)
    assert treille.derive(names["check"])([range(2)] * 3).count() == 4


def test_the_command_line_reads_a_file_without_running_it(written, capsys):
    with open(checkers.__file__, encoding="utf-8") as file:
        written(file.read() + "\nopen('ran', 'w').close()\n")
    for name in ("is_allowed", "with_enum", "counter", "by_table", "since_infinity", "runs"):
        shown = treille.derive(getattr(checkers, name)).source
        assert command(capsys, f"show rules.py:{name}") == (0, shown)
    assert command(capsys, "generate rules.py:is_allowed --variables nights,x -o made.py")[0] == 0
    assert runpy.run_path("made.py")["propagate"](nights=2, x=[range(3)] * 2)["x"] == [[2], [2]]
    with pytest.raises(FileNotFoundError):
        open("ran").close()


@pytest.mark.parametrize(
    "head",
    [
        "from helper import MOST",
        "from helper import *",
        "MOST = [1]\nMOST[0] = 2",
        "MOST = [1]\nOTHER = MOST\nOTHER.insert(0, 2)",
        "MOST = [1]\ndef grow():\n  MOST.insert(0, 2)\ngrow()",
        "MOST = [1]\nOTHER = MOST\nOTHER[0] += 1",
        "MOST = [1]\nif MOST:\n  MOST = [2]",
    ],
)
def test_the_file_is_run_where_reading_is_not_enough(written, capsys, head):
    written("MOST = [2]\n", "helper.py")
    written(f"{head}\ndef check(x):\n  return sum(x) <= MOST[0]\n")
    status, text = command(capsys, "show rules.py:check --json")
    assert status == 0 and "total <= 2" in json.loads(text)["source"]


def test_the_command_line_names_what_is_wrong(written, capsys):
    written("def first(x):\n  return True\ndef second(x:\n")
    assert "rules.py:3" in command(capsys, "show rules.py:first")[1]
    written("def first(x):\n  return True\ndef second(x):\n  return True\n")
    assert "It has first, second" in command(capsys, "show rules.py")[1]
    assert "Did you mean 'first'" in command(capsys, "show rules.py:frist")[1]
    assert "declares its own" in command(capsys, "show inflexion --variables x")[1]


def test_the_command_line_takes_names_methods_and_closures(written, capsys):
    written(
        "from enum import Enum as E\n"
        "class Shift(E):\n  OFF = '-'\n  DAY = 'D'\n"
        "def rests(x: list[Shift]):\n  return Shift.OFF in x\n"
        "def calm(x):\n  return sum(v == 'night' for v in x) < 2\n"
        "def at_most(n):\n  return lambda x: x.count('G') <= n\n"
        "one = at_most(1)\n"
        "class Ward:\n  most = 1\n  def check(self, x):\n    return sum(x) <= self.most\n"
    )
    for line, count in [
        ("rules.py:rests x=[0..1]*2", 3),
        ("rules.py:calm x=[night,0..2] --alphabet off,day,night", 2),
        ("rules.py:one x=[0..3]*2 --alphabet ACGT", 15),
        ("rules.py:Ward.check x=[0..1]*3", 4),
    ]:
        status, text = command(capsys, f"count {line} --json")
        assert status == 0 and json.loads(text)["count"] == count, text
    assert "--alphabet" in command(capsys, "show rules.py:calm")[1]
    assert "--alphabet is for" in command(capsys, "show inflexion --alphabet ab")[1]
