"""Each encoding leaves exactly the values of the constraint that it stands for."""

import importlib
import random
from itertools import groupby, pairwise, product
from pathlib import Path

import pytest

SEEDS = range(25)


@pytest.fixture
def uses(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).resolve().parents[2] / "examples")
    return importlib.import_module("slide_uses")


def domains(rng, length, values=3):
    return [set(rng.sample(range(values), min(values, rng.randint(1, 4)))) for _ in range(length)]


def assert_encodes(call, x, holds, left=lambda result: result["x"]):
    """The encoding's own variables follow from x, so the solutions are as many too."""
    rows = [row for row in product(*x) if holds(row)]
    result = call.propagate()
    assert result.exact
    assert call.count() == len(rows)
    assert bool(result) == bool(rows)
    if rows:
        assert left(result) == [set(column) for column in zip(*rows, strict=True)]


@pytest.mark.parametrize("seed", SEEDS)
def test_among_seq(uses, seed):
    rng = random.Random(seed)
    x, width, low = domains(rng, seed % 7), rng.randint(2, 4), rng.randint(0, 2)
    up = low + rng.randint(0, 1)

    def holds(row):
        starts = range(len(row) - width + 1)
        return all(low <= width - row[k : k + width].count(1) <= up for k in starts)

    assert_encodes(uses.among_seq(low, up, width, x, {0, 2}), x, holds)


@pytest.mark.parametrize("seed", SEEDS)
def test_regular_shows_its_states(uses, seed):
    rng = random.Random(seed)
    table = {key: rng.randrange(3) for key in product(range(3), repeat=2) if rng.random() < 0.8}
    x, accept = domains(rng, seed % 6), set(rng.sample(range(3), 2))

    def path(row):
        states = [0]
        for value in row:
            states.append(table.get((states[-1], value)))
        return states

    call = uses.regular([(*key, target) for key, target in table.items()], 0, accept, x)
    assert_encodes(call, x, lambda row: path(row)[-1] in accept)
    if paths := [path(row) for row in product(*x) if path(row)[-1] in accept]:
        assert call.propagate()["state"] == [set(column) for column in zip(*paths, strict=True)]


@pytest.mark.parametrize("seed", SEEDS)
def test_stretch(uses, seed):
    rng = random.Random(seed)
    x = domains(rng, seed % 7, values=4)
    lengths = {value: range(rng.randint(1, 2), rng.randint(3, 4)) for value in range(3)}
    follows = {pair for pair in product(range(4), repeat=2) if rng.random() < 0.7}

    def holds(row):
        runs = [(value, len(list(run))) for value, run in groupby(row)]
        fits = all(length in lengths.get(value, ()) for value, length in runs)
        return fits and all((a, b) in follows for (a, _), (b, _) in pairwise(runs))

    assert_encodes(uses.stretch(lengths, follows, x), x, holds, lambda result: result["x"][:-1])


@pytest.mark.parametrize("seed", SEEDS)
def test_lex_less(uses, seed):
    rng, length = random.Random(seed), seed % 4
    x, y = domains(rng, length), domains(rng, length)
    assert_encodes(
        uses.lex_less(x, y),
        x + y,
        lambda row: row[:length] < row[length:],
        lambda result: result["x"] + result["y"],
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_contiguity(uses, seed):
    x = domains(random.Random(seed), seed % 8, values=2)
    assert_encodes(uses.contiguity(x), x, lambda row: "0" not in "".join(map(str, row)).strip("0"))


def test_the_papers_example_stands_beside_one_constraint_per_window(uses, capsys):
    uses.main()
    _, whole, per_window, *_ = capsys.readouterr().out.splitlines()
    assert whole.endswith("[{1}, {0, 1}, {0, 1}, {1}, {0, 1}]")
    assert per_window.endswith("[{1}, {0, 1}, {0, 1}, {0, 1}, {0, 1}]")
