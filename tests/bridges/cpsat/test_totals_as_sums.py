"""Specs with totals, whose results are variables or plain domains, posted outright or not."""

import random
from itertools import product

import pytest
from bridge_cases import cpsat_values, cpsat_variables, variable_names
from hypothesis import settings
from ortools.sat.python import cp_model
from total_cases import TRAITS, total_case
from treille.bridges import cpsat


@pytest.mark.parametrize("enforced", [False, True])
@pytest.mark.parametrize("trait", TRAITS)
def test_random_specs_with_totals(trait, enforced):
    for seed in range(max(2, settings.default.max_examples // 30)):
        rng = random.Random(f"{trait} {enforced} {seed}")
        case, model = total_case(rng, trait, most=60), cp_model.CpModel()
        results = {result.argument for result in case.constraint.definition.returns}
        arguments, shown = dict(case.arguments), []
        for name in variable_names(case):
            given = arguments[name]
            if case.constraint.arguments[name] == "var[]":
                arguments[name] = list(map(cpsat_variables(model), given))
            elif given is None or (name in results and rng.random() < 0.5):
                continue
            else:
                arguments[name] = cpsat_variables(model)(given)
            shown.append(name)
        on = model.new_bool_var("") if enforced else model.new_constant(1)
        assert cpsat.add(model, case.constraint(**arguments), only_enforce_if=on) == "graph"

        wanted = {(*items(case, shown, solution), 1) for solution in case.solutions()}
        if enforced:
            wanted.update(product(*items(case, shown, case.arguments), [0]))
        assert cpsat_values(model, [*items(case, shown, arguments), on]) == sorted(wanted), case


def items(case, names, by_name):
    kinds = case.constraint.arguments
    return [v for n in names for v in (by_name[n] if kinds[n] == "var[]" else [by_name[n]])]
