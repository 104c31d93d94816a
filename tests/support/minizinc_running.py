"""Exported models, run by the real MiniZinc."""

import json
import shutil
import subprocess

import pytest
from treille.bridges.minizinc_export import to_minizinc_model

needs_minizinc = pytest.mark.skipif(
    shutil.which("minizinc") is None, reason="needs the minizinc program (apt-get install minizinc)"
)


def run_minizinc(model):
    command = [
        "minizinc",
        "--solver",
        "gecode",
        "-a",
        "--output-mode",
        "json",
        "--input-from-stdin",
    ]
    return subprocess.run(command, input=model, capture_output=True, text=True, timeout=120)


def solve_all(model):
    """Every solution, as a dict by variable name."""
    done = run_minizinc(model)
    *blocks, status = done.stdout.split("----------")
    assert status.strip() in ("==========", "=====UNSATISFIABLE====="), f"{model}\n{done.stderr}"
    return [json.loads(block) for block in blocks]


def canonical(solutions):
    """The solutions in order, with the mark of a name that MiniZinc had taken left off."""
    return sorted(sorted((name.rstrip("_"), v) for name, v in one.items()) for one in solutions)


def assert_model_is_exact(case):
    model = to_minizinc_model(case.call())
    assert canonical(solve_all(model)) == canonical(case.solutions()), f"{model}\n{case}"
