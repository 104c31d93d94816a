"""The catalogue against the facts that the Global Constraint Catalog publishes."""

import random

import pytest
import treille
from catalog_definitions import DEFINITIONS
from catalog_oracles import NAMES, random_argument, well_formed_arguments
from published import facts
from treille import catalog

PUBLISHED = [name for name in NAMES if name != "increasing_among"]
RECORDS = {record["name"]: record for record in facts("catalog")}


def test_names_aliases_and_arguments():
    assert sorted(RECORDS) == PUBLISHED
    for name, record in RECORDS.items():
        assert list(catalog[name].arguments.items()) == list(record["arguments"].items())
        assert list(catalog.aliases(name)) == record["aliases"]


@pytest.mark.parametrize("name", PUBLISHED)
def test_examples(name):
    record = RECORDS[name]
    assert record["holds"]
    for holds, examples in ((True, record["holds"]), (False, record["fails"])):
        for example in examples:
            arguments = dict(zip(record["arguments"], example, strict=True))
            call = catalog[name](**arguments)
            assert DEFINITIONS[name](**arguments) == call.check() == holds, example
            for method in ("graph", "network"):
                assert bool(call.propagate(method)) == holds, (method, example)


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_call_is_refused_exactly_when_it_breaks_a_requirement(name):
    rng, values = random.Random(name), list(range(-1, 4))
    constraint, requirements = catalog[name], RECORDS[name]["requires"]
    refused = 0
    for _ in range(60):
        arguments = well_formed_arguments(name, rng, values)
        spoilt = rng.choice(list(arguments))
        length = rng.choice([0, 0, 1, 2, 3, 8])
        arguments[spoilt] = random_argument(constraint.arguments[spoilt], rng, values, length)
        if constraint.arguments[spoilt] == "int[][]":  # no rows, empty rows or ragged ones
            arguments[spoilt] = [row[: rng.randint(0, 3)] for row in arguments[spoilt][:length]]
        # The requirements are written as Python expressions.
        if all(eval(requirement, dict(arguments)) for requirement in requirements):
            constraint(**arguments)
        else:
            refused += 1
            with pytest.raises(treille.ArgumentError, match=f"^{name} requires"):
                constraint(**arguments)
    assert bool(refused) == bool(requirements)


def test_counts():
    rows = [(name, row) for name, record in RECORDS.items() for row in record.get("counts", ())]
    assert rows
    for name, row in rows:
        low, high = row["domain"]
        call = catalog[name](x=[range(low, high + 1)] * row["n"], **row.get("constants", {}))
        assert call.count() == row["total"], (name, row)
        if "by_value" in row:
            (scalar,) = (key for key, kind in catalog[name].arguments.items() if kind == "var")
            assert call.shares()[scalar] == dict(row["by_value"]), (name, row)
