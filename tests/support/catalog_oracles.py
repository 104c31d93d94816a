"""Small random calls of the catalogue's constraints, judged by their independent definitions."""

import random

import treille
from catalog_definitions import DEFINITIONS, OPERATORS, continuity_results, group_results
from harness import Case
from hypothesis import strategies

NAMES = sorted(DEFINITIONS)
ASSIGNMENTS = 400  # the most that brute force tries in one case

_UNEQUAL_LENGTHS = ("alldifferent_on_intersection", "disjoint", "used_by")


def catalog_cases(name):
    """A hypothesis strategy of Cases for one constraint."""
    return strategies.integers(0, 2**32).map(
        lambda seed: random_catalog_case(name, random.Random(seed))
    )


def random_catalog_case(name, rng):
    """A well-formed Case. Most are grown from a solution; the others may have none."""
    constraint = treille.catalog[name]
    values = _values(name, rng)
    ground = well_formed_arguments(name, rng, values)
    if rng.random() < 0.85:
        for _ in range(200):
            if DEFINITIONS[name](**ground):
                break
            ground = well_formed_arguments(name, rng, values, len(ground.get("x", ())) or None)
    arguments = _widened(ground, constraint.arguments, values, rng)
    return Case(constraint, arguments, oracle=DEFINITIONS[name])


def well_formed_arguments(name, rng, values, length=None):
    """Ground arguments that meet the spec's `require` lines."""
    constraint = treille.catalog[name]
    longest = 2 if name.startswith("two_orth") else 3 if name == "cumulative" else 6
    for _ in range(1000):
        n = length or rng.choice([0, *range(1, longest + 1), *range(2, longest + 1)])
        ground = {
            argument: random_argument(kind, rng, values, n)
            for argument, kind in constraint.arguments.items()
        }
        ground |= _structured(name, ground, rng, values, n)
        ground = {argument: ground[argument] for argument in constraint.arguments}
        try:
            constraint(**ground)
        except treille.ArgumentError:
            continue
        return ground
    raise AssertionError(f"found no well-formed call of {name}")


def random_argument(kind, rng, values, length):
    match kind:
        case "var" | "int":
            return rng.choice(values) if rng.random() < 0.5 else rng.randint(0, length)
        case "var[]" | "int[]":
            return rng.choices(values, k=length)
        case "int[][]":
            width = rng.randint(1, 3)
            return [rng.choices(values, k=width) for _ in range(rng.randint(1, 3))]
        case "set":
            return set(rng.sample(values, rng.randint(0, len(values) - 1)))
    return rng.choice(list(OPERATORS))


def _values(name, rng):
    if name in ("global_contiguity", "domain_constraint"):
        return [0, 1, 0, 1, 2]
    low = rng.choice([-2, -1, 0, 0, 0, 0, 1])
    return list(range(low, low + rng.randint(3, 6)))


def _structured(name, ground, rng, values, n):
    """The arguments that chance alone would seldom get right."""
    x = ground.get("x", [])
    listed = rng.sample(sorted(set(values)), rng.randint(1, 3))
    positions = rng.sample(range(1, n + 1), n)
    match name:
        case _ if name in _UNEQUAL_LENGTHS:
            return {"y": rng.choices(values, k=rng.randint(0, n + 1))}
        case "same":
            return {"y": rng.sample(x, n)}
        case "bin_packing":
            weights = [rng.randint(0, 3) for _ in x]
            return {"weights": weights, "capacity": rng.randint(2, max(n, 5))}
        case "change_continuity":
            return continuity_results(x, ground["rel"])
        case "group" | "group_skip_isolated_item":
            return group_results(x, ground["values"], 1 if name == "group" else 2)
        case "highest_peak" | "deepest_valley" if rng.random() < 0.1:
            return {"height": -1000000, "depth": 1000000}
        case "cumulative":
            return _boxes(x, "durations", "ends", rng)
        case "two_orth_are_in_contact" | "two_orth_do_not_overlap":
            return _boxes(x, "x_sizes", "x_ends", rng) | _boxes(
                ground["y"], "y_sizes", "y_ends", rng
            )
        case "sequence_folding":
            return {"x": [rng.randint(p, n) for p in range(1, n + 1)]}
        case "pattern":
            width = rng.randint(2, 4)
            rows = [_walk(width, rng) for _ in range(rng.randint(1, 6))]
            return {"patterns": rows, "x": [abs(a) % 3 for a in x]}
    return _structured_tables(name, ground, rng, values, listed, positions)


def _structured_tables(name, ground, rng, values, listed, positions):
    """Those that are made of some `listed` values, or of the shuffled `positions`."""
    x, n = ground.get("x", []), len(positions)
    match name:
        case "domain_constraint":
            keys = [position - 1 for position in positions]
            return {"values": keys, "x": [int(key == ground["value"]) for key in keys]}
        case "elem":
            return {"indices": positions}
        case "element_sparse":
            return {"indices": rng.sample(range(1, n + 3), n)}
        case "stage_element":
            ends = sorted(rng.sample(range(-2, 2 * n + 2), n + 1))
            return {"lows": ends[:-1], "ups": [end - 1 for end in ends[1:]]}
        case "global_cardinality":
            return {"values": listed, "counts": [x.count(v) for v in listed]}
        case "int_value_precede_chain":
            return {"values": listed[rng.randint(0, 1) :]}
        case "increasing_global_cardinality" | "stretch_path":
            lows = [rng.randint(0, 2) for _ in listed]
            ups = [low + rng.randint(0, 2) for low in lows]
            ordered = x if name == "stretch_path" else sorted(x)
            return {"values": listed, "lows": lows, "ups": ups, "x": ordered}
        case "in_same_partition":
            members = rng.sample(values, len(values) - rng.randint(0, 1))
            cut = rng.randint(1, len(members) - 1)
            return {"parts": [members[:cut], members[cut:]]}
        case "inverse":
            return {"x": positions, "y": [positions.index(p) + 1 for p in range(1, n + 1)]}
    return {}


def _boxes(origins, sizes_name, ends_name, rng):
    sizes = [rng.randint(0, 3) for _ in origins]
    return {sizes_name: sizes, ends_name: [o + s for o, s in zip(origins, sizes, strict=True)]}


def _walk(length, rng):
    """Values in 0..2, each different from the last."""
    row = [rng.randrange(3)]
    while len(row) < length:
        row.append((row[-1] + rng.randint(1, 2)) % 3)
    return row


def _widened(ground, kinds, values, rng):
    """Domains around the ground values, with at most ASSIGNMENTS assignments in all."""
    arguments, domains = dict(ground), []
    for name, kind in kinds.items():
        if kind == "var":
            arguments[name] = [ground[name]]
            domains += [arguments[name]] * 2
        elif kind == "var[]":
            arguments[name] = [[value] for value in ground[name]]
            domains += arguments[name]
    assignments = 1
    for domain in rng.choices(domains, k=3 * len(domains)):
        value = rng.choice([rng.choice(values), rng.choice(domain) + rng.choice([-1, 1])])
        grown = assignments // len(domain) * (len(domain) + 1)
        if value not in domain and grown <= ASSIGNMENTS:
            domain[:] = sorted([*domain, value])
            assignments = grown
    return arguments
