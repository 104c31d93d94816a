"""The engine's domains and trail, against the immutable Domain."""

import random

import pytest
from treille import Domain
from treille.runtime.core.domain import EVERYTHING
from treille.runtime.engine.engine import Engine, PythonPropagator

ANCHORS = [-(2**63), -100, 0, 60, 1000, 2**63 - 71]


def random_domain(rng, anchors):
    lows = [rng.choice(anchors) + rng.randrange(66) for _ in range(rng.randint(1, 8))]
    return Domain.from_intervals((low, low + rng.randrange(6)) for low in lows)


@pytest.mark.parametrize("seed", range(40))
def test_narrowing_and_undoing_agree_with_sets(seed):
    rng = random.Random(seed)
    anchors = rng.sample(ANCHORS, rng.randint(1, 3))
    engine = Engine()
    now = [EVERYTHING, random_domain(rng, anchors), Domain.between(-200, 1200)]
    variables = [engine.new_variable(domain) for domain in now]
    saved = []
    for _ in range(150):
        if saved and (engine.failed or rng.random() < 0.2):
            engine.pop()
            now = saved.pop()
        elif not saved or rng.random() < 0.2:
            engine.push()
            saved.append(list(now))
        else:
            variable, kept = rng.choice(variables), random_domain(rng, anchors)
            if rng.random() < 0.8:
                kept = EVERYTHING - kept
            left = now[variable] & kept
            assert engine.restrict(variable, kept) == bool(left) == (not engine.failed)
            now[variable] = left or now[variable]
        assert engine.domains(variables) == now


class Equal(PythonPropagator):
    def filter(self, domains):
        return [domains[0] & domains[1]] * 2


def test_work_that_was_waiting_at_a_push_waits_again_after_the_pop():
    engine = Engine()
    x, y = engine.new_variable(Domain(range(5))), engine.new_variable(Domain(range(3, 9)))
    engine.post(Equal([x, y]))
    engine.push()
    assert engine.propagate() and engine.domain(x) == {3, 4}
    engine.pop()
    assert engine.domain(x) == set(range(5))
    assert engine.propagate() and engine.domain(x) == {3, 4}


def test_a_failed_attempt_leaves_nothing():
    engine = Engine()
    x = engine.new_variable(Domain(range(5)))

    def work():
        engine.post(Equal([x, engine.new_variable(Domain(1))]))
        engine.restrict(x, Domain([1, 2]))
        raise KeyError

    with pytest.raises(KeyError):
        engine.atomically(work)
    assert engine.propagate()
    assert (engine.variable_count, engine.propagators) == (1, [])
    assert engine.domain(x) == set(range(5))
