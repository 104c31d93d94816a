"""`cover` in several processes."""

import subprocess

import numpy as np
import pytest
import treille
from treille.covering.solving import partners, search

RULE = treille.regex("(0 0? (1{2,3} | 2{2,4}))*")
WANTED = np.random.default_rng(1).integers(0, 4, (14, 3))


def cover(**options):
    return treille.cover([RULE([range(3)] * 14)] * 5, WANTED, under=3, over=1, **options)


@pytest.fixture
def children(monkeypatch):
    """Every process that is started must have ended with the call."""
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: started.append(popen(*a, **k)) or started[-1]
    )
    yield started
    assert started and all(child.poll() is not None for child in started)


def only_listen(best, effort, rng, branching):
    """A campaign that finds nothing itself, and ends with the third round of news."""

    class Listener:
        def run(self, between):
            effort.work += 4.5 * partners._ROUND
            between()

    return Listener()


def test_a_partner_brings_its_plan_and_its_bound_and_a_seed_repeats(children, monkeypatch):
    least = cover().cost
    monkeypatch.setattr("treille.covering.planning.Campaign", only_listen)
    alone = cover(time_limit=None)
    first, second = (cover(time_limit=None, workers=2, seed=3) for _ in range(2))
    assert alone.bound < first.bound <= least == first.cost < alone.cost
    assert first == second


def test_the_search_goes_on_without_a_partner_that_fails(children, monkeypatch):
    monkeypatch.setattr(partners, "_START", "pass")
    monkeypatch.setattr(partners, "_ROUND", 1000)
    with pytest.warns(UserWarning, match="a worker of cover has failed"):
        assert cover(time_limit=None, workers=2).optimal


def test_ctrl_c_ends_the_partners_and_leaves_the_plan(children, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(search.Campaign, "run", interrupt)
    assert cover(workers=3).interrupted and len(children) == 2
