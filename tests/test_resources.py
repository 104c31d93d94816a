"""Under a cap on memory and time, whatever blows up ends in a treille.Error; and nothing leaks."""

import os
import subprocess
import sys

import pytest
from depth import THOROUGH

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or "ASAN_OPTIONS" in os.environ,
    reason="the caps are Linux's, and a sanitizer needs more address space than they allow",
)

PRELUDE = """
import resource, treille
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
def spec(*lines):
    return treille.parse("constraint test(x: var[]) {\\n" + "\\n".join(lines) + "\\n}")
def megabytes(field):
    line = next(line for line in open("/proc/self/status") if line.startswith(field))
    return int(line.split()[1]) / 1024
"""


def run(script):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", PRELUDE + script]
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout


EXPLOSIONS = {
    "brackets": "spec('scan a in x', 'on any if ' + '(' * 5000 + 'a' + ')' * 5000)",
    "regex brackets": "treille.regex('(' * 5000 + '1' + ')' * 5000)",
    "nested repeats": "treille.regex('((1{1000}){1000}){1000}')",
    "subsets": "treille.regex('.* 1 .{60} 1 .*')([[0, 1]] * 200).count()",
    "windows": "treille.catalog['inflexion'](3, [range(10**9)] * 9).propagate('graph')",
    "wide window": "spec('scan w in circular(x, 1000000000)', 'on any')([1]).check()",
    "multiplying": "spec('scan a in x', 'counter c = 1', 'on any { c = c * 7 + a }', "
    "'accept if c % 1000003 == 0')([range(7)] * 20).propagate('graph')",
    "loops": "spec('scan a in x', 'on any if any(a == i * j for i in 0..9999 for j in 0..9999)')"
    "([[1, 2]]).propagate()",
    "all pairs": "spec('scan a, b in pairs(x)', 'on any if a != b')([[1, 2]] * 10**5).propagate()",
    "subset sum": "spec('nondeterministic', 'scan a in x', 'counter c = 0', 'on any { c += a }', "
    "'on any', 'accept if c == -1')([2**k for k in range(60)]).propagate()",
    "picture": "treille.catalog['inflexion'](x=[range(9)] * 200).graph().to_dot()",
}
LOWER = {"graph_size": 10**6, "values": 10**6}


@pytest.mark.parametrize("name", EXPLOSIONS)
def test_past_a_limit_there_is_an_error(name):
    """Reaching a default limit takes seconds, so the quick profile does it for one graph only."""
    lower = {} if THOROUGH or name == "subsets" else LOWER
    script = f"""
try:
    with treille.limits(**{lower}):
        {EXPLOSIONS[name]}
except treille.Error as error:
    print(error)
"""
    assert "limit" in run(script)


def test_a_million_positions_of_eight_states_fit_in_200_megabytes():
    script = """
import numpy as np
counter = treille.regular([(q, v, (q + v) % 8) for q in range(8) for v in range(3)], 0, [0])
mask = np.ones((10**6, 4), bool)
assert counter(mask).propagate().mask("x").sum() == 3 * 10**6
assert counter([[0, 1, 2, 3]] * 10**6).propagate()["x"][-1] == {0, 1, 2}
print(megabytes("VmHWM"))
"""
    assert float(run(script)) < 200


def test_calls_leak_nothing():
    """The bound is 2 kB for a round of a thousand calls, however many rounds there are."""
    rounds = 1000 if THOROUGH else 125
    script = f"""
import numpy as np
word, mask = treille.regex("(0 | 1 2)*"), np.ones((6, 3), bool)
catalog, x = treille.catalog, [[0, 1, 2]] * 4
def work(rounds):
    for _ in range(rounds):
        for _ in range(500):
            word(mask).propagate().mask("x")
            word(x).propagate()["x"]
        for _ in range(20):
            catalog["inflexion"](1, x).propagate()
            catalog["change"](1, x, "!=").propagate()
        catalog["lex_less"](x, x).propagate()
        catalog["inflexion"](1, x).propagate("network")
work(20)
before = megabytes("VmRSS")
work({rounds})
print(megabytes("VmRSS") - before)
"""
    assert float(run(script)) < rounds / 500
