"""Random costs for a case of the harness, and their worth by brute force."""

from math import inf


def random_costs(rng, solutions, shapes, whole=True, unit=0):
    """Mappings for some of the arguments. Whole costs may also gain or lose a `unit`."""

    def number():
        if rng.random() < 0.06:
            return inf
        return rng.randint(-9, 9) + unit * rng.randint(-1, 1) if whole else rng.randint(-40, 40) / 8

    def row(values):
        return {value: number() for value in sorted({0, 1, *values}) if rng.random() < 0.8}

    costs = {}
    for name, length in shapes.items():
        if length is None and rng.random() < 0.5:
            costs[name] = row(one[name] for one in solutions)
        elif length is not None and rng.random() < 0.9:
            costs[name] = [row(one[name][k] for one in solutions) for k in range(length)]
    return costs


def shapes_of(call):
    """The length of each sequence, and None for each `var`."""
    names = call.scope.names
    return {name: None if isinstance(where, int) else len(where) for name, where in names.items()}


def cost_of(solution, costs):
    total = 0
    for name, rows in costs.items():
        if isinstance(rows, dict):
            total += rows.get(solution[name], 0)
        else:
            total += sum(row.get(v, 0) for row, v in zip(rows, solution[name], strict=True))
    return total
