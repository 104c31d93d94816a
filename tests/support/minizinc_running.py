"""Exported predicates and models, run by the real MiniZinc."""

import json
import shutil
import subprocess
from dataclasses import replace

import pytest
import treille
from treille.bridges.minizinc import to_minizinc

needs_minizinc = pytest.mark.skipif(
    shutil.which("minizinc") is None, reason="needs the minizinc program (apt-get install minizinc)"
)
_BATCH = 15
_SOLVE = "solve :: int_search([active], input_order, indomain_min) satisfy;"


def run_minizinc(model, *more):
    options = "--solver gecode --all-solutions --output-mode json --input-from-stdin"
    # Killing minizinc would leave its solver running, so it keeps the time itself.
    command = ["minizinc", *options.split(), "--time-limit", "60000", *more]
    return subprocess.run(command, input=model, capture_output=True, encoding="utf-8")


def solve_all(model):
    """Every solution, as a dict by variable name."""
    done = run_minizinc(model)
    *blocks, status = done.stdout.split("----------")
    assert status.strip() in ("==========", "=====UNSATISFIABLE====="), f"{model}\n{done.stderr}"
    return [json.loads(block) for block in blocks]


def assert_predicates_are_exact(cases, values=None):
    """MiniZinc takes long to start, so the cases share models, in which `active` picks one.

    A nondeterministic case runs alone, or the solver would retry the others' choices for it.
    """
    shared = [case for case in cases if not case.constraint.definition.nondeterministic]
    batches = [shared[first : first + _BATCH] for first in range(0, len(shared), _BATCH)]
    for batch in batches + [[case] for case in cases if case not in shared]:
        parts = [_part(number, case, values) for number, case in enumerate(batch)]
        opening = f"var 0..{len(batch) - 1}: active :: add_to_output;"
        found = solve_all("\n".join([opening, *parts, _SOLVE]))
        for number, case in enumerate(batch):
            ours = sorted(one[f"cells{number}"] for one in found if one["active"] == number)
            expected = sorted(_flat(case, one) for one in case.solutions())
            assert ours == expected, f"{parts[number]}\n{case}"


def _flat(case, by_name):
    kinds = case.constraint.arguments
    nested = (by_name[n] if k == "var[]" else [by_name[n]] for n, k in kinds.items() if "var" in k)
    return [item for items in nested for item in items]


def _part(number, case, values):
    """The variables rest on a solution while another case is active.

    Where there is none, the predicate is only implied, which tries that use of it too.
    """
    domains, cells, operands = _flat(case, case.arguments), f"cells{number}", []
    names = iter(f"v{number}_{k}" for k in range(len(domains)))
    for name, kind in case.constraint.arguments.items():
        if kind == "var[]":
            operands.append(f"[{', '.join(next(names) for _ in case.arguments[name])}]")
        else:
            operands.append(next(names) if kind == "var" else _constant(case.arguments[name], kind))
    renamed = treille.Constraint(replace(case.constraint.definition, name=f"case{number}"))
    solutions = case.solutions()
    rest = _flat(case, solutions[0]) if solutions else list(map(min, domains))
    listed = ", ".join(f"v{number}_{k}" for k in range(len(domains)))
    return "\n".join(
        [
            to_minizinc(renamed, values),
            *(f"var {_constant(d, 'set')}: v{number}_{k};" for k, d in enumerate(domains)),
            f"array[int] of var int: {cells} :: add_to_output = [{listed}];",
            f"constraint active != {number} -> {cells} = {rest};" if rest else "",
            "constraint" if solutions else f"constraint active = {number} ->",
            f"case{number}({', '.join(operands)});",
        ]
    )


def _constant(value, kind):
    if kind == "set":
        return f"{{{', '.join(map(str, value))}}}"
    if kind == "int[][]":
        width = max(map(len, value), default=0)
        entries = (entry for row in value for entry in [*row, *["<>"] * (width - len(row))])
        return f"array2d(1..{len(value)}, 1..{width}, [{', '.join(map(str, entries))}])"
    return json.dumps(value)
