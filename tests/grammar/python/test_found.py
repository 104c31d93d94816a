"""Checkers in the constructs of public code: each derives faithfully, or is refused as noted."""

import found_checkers
import found_later
import pytest
import treille
from hypothesis import settings

SAMPLE = found_checkers.SAMPLE | found_later.SAMPLE
MOST_INPUTS = 45 if settings().max_examples <= 40 else 3000


@pytest.mark.parametrize("name", SAMPLE)
def test_a_found_checker_is_faithful_or_refused(name):
    found = SAMPLE[name]
    if found.refused:
        with pytest.raises(treille.SpecError, match=found.refused) as caught:
            found.derived()
        assert caught.value.line and caught.value.suggestion
    else:
        found.assert_faithful(MOST_INPUTS)
