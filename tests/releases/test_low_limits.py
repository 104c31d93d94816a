"""Calls that the first release answered under a low `graph_size` are still answered.

Each line of the record has a call of the catalogue and, for each question, the least of 0, 10, 30,
100, 300, 1,000, 3,000 and 10,000 under which that release answered it.
"""

import json
from pathlib import Path

import pytest
import treille

RECORD = Path(__file__).parent / "version_1" / "graph_sizes.jsonl"
QUESTIONS = {
    "graph": lambda call: dict(call.propagate("graph") or {}),
    "count": lambda call: call.count(),
    "model": lambda call: treille.Model().add(call, method="graph").exact,
}


@pytest.mark.parametrize(
    "line", list(map(json.loads, RECORD.read_text().splitlines())), ids=lambda line: line["name"]
)
def test_a_low_limit_that_was_enough_still_is(line):
    arguments = {
        name: [range(4)] * value["positions"] if isinstance(value, dict) else value
        for name, value in line["arguments"].items()
    }
    constraint = treille.catalog[line["name"]]
    for question, least in line["least"].items():
        with treille.limits(graph_size=least):
            answer = QUESTIONS[question](constraint(**arguments))
        assert answer == QUESTIONS[question](constraint(**arguments)), question
