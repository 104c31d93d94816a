"""A harness Case on another solver's variables, and its solutions as flat tuples."""

from itertools import product

import cpmpy as cp
from ortools.sat.python import cp_model


def variable_names(case):
    return [name for name, kind in case.constraint.arguments.items() if kind.startswith("var")]


def flat(case, by_name):
    """One item per variable, in the order of the arguments."""
    kinds = case.constraint.arguments
    return tuple(
        item
        for name in variable_names(case)
        for item in (by_name[name] if kinds[name] == "var[]" else [by_name[name]])
    )


def with_domains(case, make):
    """The case's arguments, with `make(domain)` for each variable."""
    arguments = dict(case.arguments)
    for name in variable_names(case):
        many = case.constraint.arguments[name] == "var[]"
        arguments[name] = list(map(make, arguments[name])) if many else make(arguments[name])
    return arguments


def on_variables(case, make):
    """The case's call with `make(domain)` for each variable, and those variables."""
    arguments = with_domains(case, make)
    return case.constraint(**arguments), flat(case, arguments)


def chooses(case):
    """Whether its network may leave the solver a choice among runs."""
    spec = case.constraint.definition
    return spec.nondeterministic and bool(spec.counters)


def expected(case):
    return sorted(flat(case, solution) for solution in case.solutions())


def assignments(case):
    return sorted(product(*flat(case, case.arguments)))


def cpsat_variables(model):
    return lambda values: model.new_int_var_from_domain(cp_model.Domain.from_values(values), "")


def cpsat_solver():
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    return solver


def cpsat_solutions(model, read):
    """`read(callback)` for every solution of the whole model, repeats included."""
    found = []

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.append(read(self))

    solver = cpsat_solver()
    solver.parameters.enumerate_all_solutions = True
    status = solver.solve(model, Collector())
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), model.validate()
    return found


def cpsat_values(model, variables):
    return sorted(cpsat_solutions(model, lambda found: tuple(map(found.value, variables))))


def without_outliers(values):
    """A CPMpy variable is an interval: {-70, 0, 90} would be unrolled over 161 values."""
    return [value for value in values if abs(value) < 10] or values[:1]


def cpmpy_variables(holes):
    """The constraints that cut the holes in the domains are added to `holes`."""

    def make(values):
        variable = cp.intvar(min(values), max(values))
        holes.append(cp.any([variable == value for value in values]))
        return variable

    return make


def cpmpy_values(constraints, variables, read=lambda: ()):
    found = []
    # Every variable must occur in the model, or it gets no value.
    model = cp.Model(constraints, [v <= v.ub for v in variables])
    model.solveAll(
        solver="ortools",
        display=lambda: found.append((*(int(v.value()) for v in variables), *read())),
        num_workers=1,
    )
    return sorted(found)
