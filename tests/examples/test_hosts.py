"""Each host finds every roster once. A wrong reason would silently lose some."""

import random
import runpy
from functools import partial
from importlib import import_module
from itertools import product
from pathlib import Path

import pytest
import treille
from harness import Case
from hypothesis import settings

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
LEARNING = ["host_pysat", "host_clingo"]
HOSTS = [*LEARNING, "host_backtracking"]

RULES = [
    ("inflexion", {"count": [1]}),
    ("among", {"count": [2], "values": {0, 2}}),
    ("peak", {"count": [1]}),
]


@pytest.fixture(autouse=True)
def examples(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)


def wanted(case):
    rows = [solution["x"] for solution in case.solutions()]
    return sorted([a, b] for a, b in product(rows, rows) if all(map(int.__ne__, a, b)))


@pytest.mark.parametrize("host", HOSTS)
def test_the_program(host, capsys):
    hosting = import_module("hosting")
    rosters = wanted(Case(hosting.month, {"nights": [2], "x": hosting.WEEK}))
    assert sorted(import_module(host).rosters(hosting.two_nights, hosting.WEEK)) == rosters
    runpy.run_path(str(EXAMPLES / f"{host}.py"), run_name="__main__")
    assert capsys.readouterr().out.startswith(f"{len(rosters)} rosters")


@pytest.mark.parametrize("host", HOSTS)
def test_other_rules_and_domains(host):
    for seed in range(settings.default.max_examples // 2):
        rng = random.Random(seed)
        name, constants = rng.choice(RULES)
        start = [rng.sample(range(3), rng.choice([2, 3, 3])) for _ in range(rng.randint(1, 4))]
        case = Case(treille.catalog[name], constants | {"x": start})
        rule = partial(lambda case, x: case.constraint(**case.arguments | {"x": x}), case)
        assert sorted(import_module(host).rosters(rule, start)) == wanted(case), case


@pytest.mark.parametrize("host", LEARNING)
def test_a_reason_that_is_too_short_is_noticed(host, monkeypatch):
    hosting, program = import_module("hosting"), import_module(host)
    rosters = sorted(program.rosters(hosting.two_nights, hosting.WEEK))
    monkeypatch.setattr(program, "reason", lambda *given: hosting.reason(*given)[:2])
    assert len(list(program.rosters(hosting.two_nights, hosting.WEEK))) < len(rosters)
