"""cover shares its process with OR-Tools, and with a host that uses HiGHS itself."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest
import treille
from treille.base import extras
from treille.covering.solving.highs import Highs
from treille.covering.solving.search import Campaign

BOTH = """
import {first}, treille
from treille.bridges import cpsat
rule = treille.regex("0* 1 1 0*")

def cover():
    assert treille.cover([rule([range(2)] * 4)] * 2, [[0, 1]] * 4).cost == 0

def solve():
    from ortools.sat.python import cp_model
    model = cp_model.CpModel()
    cpsat.add(model, rule([model.new_int_var(0, 1, "") for _ in range(4)]))
    assert cp_model.CpSolver().solve(model) == cp_model.OPTIMAL

{steps}
"""


@pytest.mark.parametrize(
    ("first", "steps"),
    [("highspy", "cover(); solve(); cover()"), ("ortools.sat.python.cp_model", "solve(); cover()")],
)
def test_either_solver_may_come_first(first, steps):
    program = BOTH.format(first=first, steps=steps)
    subprocess.run([sys.executable, "-c", program], check=True, timeout=120)


def test_a_clash_of_libraries_names_its_cure(monkeypatch):
    def clash(module):
        raise ImportError("_core.so: undefined symbol: _ZN5Highs13releaseMemoryEv")

    monkeypatch.setattr(extras, "import_module", clash)
    with pytest.raises(treille.Error, match=r"highspy>=1\.16"):
        Highs()


def host_can_run(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk


@pytest.mark.parametrize("host_first", [True, False])
def test_the_host_keeps_its_choice_of_threads(host_first, monkeypatch):
    statuses, run = [], Highs.run

    def noting(self):
        run(self)
        statuses.append(self.model.getModelStatus())

    def host():
        assert not host_first or host_can_run(3)
        call = treille.regex("(0 0? (1{2,3} | 2{2,4}))*")([range(3)] * 14)
        wanted = np.random.default_rng(1).integers(0, 4, (14, 3))
        assert treille.cover([call] * 5, wanted, under=3, over=1).optimal
        assert not host_first or not host_can_run(2)  # its scheduler is still there
        assert host_can_run(3)

    monkeypatch.setattr(Highs, "run", noting)
    monkeypatch.setattr(Campaign, "_blend", lambda *_: iter([None]))  # it may need no HiGHS
    with ThreadPoolExecutor(1) as fresh:  # a thread that has no scheduler yet
        fresh.submit(host).result()
    assert set(statuses) == {highspy.HighsModelStatus.kOptimal}
