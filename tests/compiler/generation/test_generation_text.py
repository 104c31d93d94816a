"""The text of a generated module, and the command that writes it."""

import os
import random
import subprocess
import sys
from dataclasses import replace

import pytest
import treille
from portable_cases import CLASHES, ROUNDS, VALUES, clash_case, expression_cases, made_cases
from random_specs import FEATURES, random_spec
from running import RULES, refusal
from running import treille as run
from standalone import assert_passes, imported


def written(folder, constraints):
    for number, constraint in enumerate(dict.fromkeys(constraints)):
        (folder / f"module{number}.py").write_text(constraint.generate(VALUES), encoding="utf-8")
    return folder


def test_ruff_finds_nothing(tmp_path, pytestconfig):
    cases = [*expression_cases(5), *made_cases(), *map(clash_case, CLASHES)]
    drawn = [treille.parse(random_spec(random.Random(0), feature)[0]) for feature in FEATURES]
    made = [case.constraint for case in cases]
    folder = written(tmp_path, [*treille.catalog.values(), *drawn, *made])
    for settings in ("--isolated", f"--config={pytestconfig.inipath}"):
        # A step has as many branches as its spec has transitions.
        assert_passes("ruff", "check", "--no-cache", "--ignore=C901", settings, folder)
    assert_passes("ruff", "format", "--check", "--no-cache", "--isolated", folder)


def test_pyright_finds_nothing(tmp_path):
    names = list(treille.catalog) if ROUNDS > 1 else ["inflexion", "pattern"]
    constraints = [*map(treille.catalog.get, names), made_cases()[2].constraint]
    call = treille.catalog["inflexion"](None, [range(3)] * 4)
    (tmp_path / "call.py").write_text(call.generate(), encoding="utf-8")
    assert_passes("pyright", "--project", written(tmp_path, constraints))


def test_the_same_bytes_on_every_run(tmp_path):
    script = """
import sys, treille
from treille.bridges.minizinc import to_minizinc
both = "constraint f(n: var, x: var[]) = inflexion(n, x) and among(n, x, {1, 5})"
arcs = {("p", 0, "q"), ("p", 0, "r"), ("q", 1, "p"), ("r", 2, "p")}
made = [treille.parse(both), treille.regular(sorted(arcs), "p", {"p", "q", "r"})]
made += map(treille.catalog.get, ["group", "pattern", "cumulative", "inverse"])
for c in [*made, treille.regex("(1 | 2 3)* [^4]")]:
    sys.stdout.buffer.write((c.generate() + to_minizinc(c)).encode())
"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in ("1", "2")
    )
    assert first == second != b""


def test_the_authors_names_are_in_the_code():
    text = treille.catalog["inflexion"].generate()
    assert treille.catalog["inflexion"].doc in text
    assert "def check(*, count: int, x: Iterable[int])" in text
    assert '    if a > b:\n        return "down"\n' in text
    assert '        if letter == "down":\n            return "falling", turns + 1\n' in text


@pytest.mark.parametrize(
    "doc",
    [
        'ends in a quote"',
        'four """" quotes',
        "three \"\"\" quotes and ''' more",
        "a backslash \\",
        '"""\nraise SystemExit\n"""',
        'First.\n\n  indented """ + str(1 / 0) + """',
        "\\N{dash} \x00 \u2028 é 夜 " + "long " * 40,
    ],
)
def test_a_docstring_stays_text(doc):
    module = imported(
        treille.Constraint(replace(treille.regex("1").definition, doc=doc)).generate()
    )
    assert " ".join(doc.split()) in " ".join(module.__doc__.split())
    assert module.check(x=[1])


def test_a_keyword_argument_has_two_names():
    module = imported(clash_case("class lambda None def import pass yield").constraint.generate())
    assert module.check(class_=[1], lambda_=1, None_=0)
    assert module.check(**{"class": [1], "lambda": 1, "None": 0})
    with pytest.raises(module.ArgumentError, match="both its names"):
        module.check(**{"class": [1], "class_": [1], "lambda": 1, "None": 0})


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rules.aut").write_text(RULES)
    return tmp_path


@pytest.mark.parametrize("spec", ["inflexion", "top", "rules.aut:rest"])
def test_the_header_says_how_to_regenerate(folder, spec):
    assert run(f"generate {spec} -o first.py") == (0, "", "")
    text = (folder / "first.py").read_text()
    assert run(text.splitlines()[1].removeprefix("#   treille ")).status == 0
    assert (folder / "FILE").read_text() == text == run(f"generate {spec}").out


@pytest.mark.parametrize("command", ["generate", "export --to minizinc"])
def test_a_failed_run_leaves_the_file_untouched(folder, command, monkeypatch):
    (folder / "broken.aut").write_text("constraint f(x: var[]) { scan a in y }")
    (folder / "kept").write_text("mine")
    before = {path: path.read_bytes() for path in folder.iterdir()}

    def full(descriptor):
        raise OSError(28, "No space left on device")

    assert "broken.aut:1" in refusal(f"{command} broken.aut -o kept")
    assert "own input" in refusal(f"{command} rules.aut:rest -o rules.aut")
    assert "folder does not exist" in refusal(f"{command} inflexion -o nowhere/kept")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in refusal(f"{command} inflexion -o kept")
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
