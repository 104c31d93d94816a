"""Checks that every constraint of a model must pass, whatever propagates it."""

import treille


def supports(solutions, domains):
    """For each position, the values of the solutions that lie within the domains."""
    left = [one for one in solutions if all(v in d for v, d in zip(one, domains, strict=True))]
    return [set(column) for column in zip(*left, strict=True)] if left else None


def walk(rng, model, variables, solutions, exact, depth=3):
    """Remove values at random and undo that, comparing each fixpoint with the solutions."""
    expected = supports(solutions, [variable.domain for variable in variables])
    feasible = model.propagate()
    left = [variable.domain for variable in variables]
    if expected is None:
        assert not feasible or (not exact() and any(len(domain) > 1 for domain in left))
    else:
        assert feasible
        assert all(domain >= needed for domain, needed in zip(left, expected, strict=True))
        assert left == expected or not exact()
    for _ in range(2 if feasible and depth and variables else 0):
        with model.branch():
            for variable in rng.choices(variables, k=rng.randint(1, 3)):
                if variable.domain.size > 1:
                    narrow = variable.remove if rng.random() < 0.7 else variable.fix
                    narrow(rng.choice(list(variable.domain)))
            walk(rng, model, variables, solutions, exact, depth - 1)
        assert [variable.domain for variable in variables] == left


def random_options(rng):
    return {
        "order": rng.choice(["input", "smallest_domain", "dom/wdeg", "random"]),
        "values": rng.choice(["min", "max", "lower_half", "upper_half", "random"]),
        "seed": rng.choice([None, 1]),
    }


def check_model(rng, model, variables, solutions, exact):
    """Search finds just `solutions`, and propagation is sound, or exact where it says so."""
    found = [tuple(one[variables]) for one in model.solutions(**random_options(rng))]
    assert sorted(found) == sorted(solutions)
    if variables:
        position = rng.randrange(len(variables))
        for optimise, best in ((model.minimize, min), (model.maximize, max)):
            answer = optimise(variables[position], **random_options(rng))
            reached = answer.objective if answer else None
            assert reached == best((one[position] for one in solutions), default=None)
    walk(rng, model, variables, solutions, exact)


def model_of(domains):
    model = treille.Model()
    return model, model.vars(domains)
