"""Cases that follow reports against other tools."""

import pytest
import treille
from published import facts


def made(case):
    if "regex" in case:
        return treille.regex(case["regex"])
    return treille.regular(case["transitions"], case["start"], case["accept"])


@pytest.mark.parametrize("method", ["auto", "graph", "network"])
def test_each_case_gives_its_domains_or_its_error(method):
    cases = facts("edge_cases")
    assert cases
    for case in cases:
        expected = case["expect"]
        x = [range(d["from"], d["to"] + 1) if isinstance(d, dict) else d for d in case["domains"]]
        if "error" in expected:
            with pytest.raises(treille.Error, match=expected["error"]):
                made(case)(x).propagate(method)
            continue
        result = made(case)(x).propagate(method)
        assert result.feasible == expected["feasible"], case["id"]
        if result:
            assert [list(domain) for domain in result["x"]] == expected["domains"], case["id"]
