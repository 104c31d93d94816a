"""Exported instances, solved by ACE, the XCSP3 solver that comes inside the pycsp3 package."""

import random
import re
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

import pytest
import treille
from bridge_cases import expected
from catalog_oracles import NAMES, random_catalog_case
from depth import THOROUGH
from harness import Case, random_case
from treille.bridges import xcsp3

# Each case starts Java, so only the thorough profile tries them all.


@pytest.fixture(scope="module")
def ace():
    package = find_spec("pycsp3")  # never imported: it would take this run for a model
    if package is None or shutil.which("java") is None:
        pytest.skip("needs Java and the solver ACE (pip install pycsp3)")
    return next(Path(package.origin).parent.glob("solvers/ace/ACE-*.jar"))


def assert_same_solutions(case, ace, folder):
    text = xcsp3.to_xcsp3(case.call())
    (folder / "case.xml").write_text(text)
    options = ["-s=all", "-xe", "-xc=false", "-npc"]
    command = ["java", "-XX:TieredStopAtLevel=1", "-jar", ace, "case.xml", *options]
    printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60).stdout
    assert "COMPLETE EXPLORATION" in printed, f"{text}\n{printed}"
    size = len(case.call().scope.sources)
    rows = re.findall("<values>(.*?)</values>", printed)
    found = {tuple(map(int, row.split()))[:size] for row in rows}
    assert sorted(found) == expected(case), text


@pytest.mark.parametrize("seed", range(60 if THOROUGH else 2))
def test_random_specs(seed, ace, tmp_path):
    assert_same_solutions(random_case(random.Random(seed)), ace, tmp_path)


@pytest.mark.parametrize("name", NAMES if THOROUGH else ["inflexion"])
def test_the_catalogue(name, ace, tmp_path):
    assert_same_solutions(random_catalog_case(name, random.Random(name)), ace, tmp_path)


@pytest.mark.parametrize(("pattern", "x"), [("0 1", [[0, 1]] * 3), ("0*", []), ("0 0", [[0], [0]])])
def test_instances_with_hardly_any_path(pattern, x, ace, tmp_path):
    assert_same_solutions(Case(treille.regex(pattern), {"x": x}), ace, tmp_path)
