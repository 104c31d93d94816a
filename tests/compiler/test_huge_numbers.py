"""No loop is as long as a number in the spec: each answers to a limit, and to Ctrl-C."""

import random
import signal

import pytest
import treille
from harness import assert_exact
from portable_cases import ROUNDS
from total_cases import huge_case

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a CPU timer")


@pytest.fixture
def interrupt_after():
    """Ctrl-C, after so many seconds of this process's own time."""
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    yield lambda seconds: signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    signal.signal(signal.SIGVTALRM, before)


def disk(ending):
    lines = f"scan a in x\n counter used = 0\n on any {{ used += size[a] }}\n accept if {ending}"
    return treille.parse(f"constraint disk(x: var[], size: int[]) {{ {lines} }}")


def test_random_specs_with_huge_numbers():
    rng = random.Random("huge")
    for _ in range(60 * ROUNDS):
        case = huge_case(rng)
        assert_exact(case, case.call().propagate("graph"))
        assert case.call().count() == len(case.solutions()), case


def test_a_divided_sum_is_still_a_total():
    """Its million sums would not fit in the nodes."""
    sizes = [700_000_001, 1_500_000_001, 4_000_000_003]
    result = disk(f"used // {2**30} <= 653")([range(3)] * 1000, sizes).propagate()
    assert result.exact and result["x"][0] == {0, 1}


def test_trying_a_total_value_by_value_can_be_interrupted(interrupt_after):
    call = disk("used % 7 < 7")([range(3)] * 8, [1, 10**9, 10**12])
    with treille.limits(graph_size=10**15), pytest.raises(KeyboardInterrupt):
        interrupt_after(0.2)
        call.propagate()


@pytest.mark.parametrize("tags", [90, 130])
def test_a_large_table_that_repeats_is_not_taken_to_grow(tags):
    lines = "scan a in x\n counter tag = 0\n on any if a // tags == tag { tag = a % tags }"
    chain = treille.parse(f"constraint chain(x: var[], tags: int) {{ {lines} }}")
    result = chain([range(tags * tags)] * 30, tags).propagate()
    assert result.path == "state sets" and result["x"][0] == set(range(tags))
