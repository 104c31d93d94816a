"""A harness Case on another solver's variables, and its solutions as flat tuples."""

from itertools import product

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


def on_variables(case, make):
    """The case's call with `make(domain)` for each variable, and those variables."""
    arguments = dict(case.arguments)
    for name in variable_names(case):
        many = case.constraint.arguments[name] == "var[]"
        arguments[name] = list(map(make, arguments[name])) if many else make(arguments[name])
    return case.constraint(**arguments), flat(case, arguments)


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
