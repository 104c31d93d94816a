import operator
import pickle
import pydoc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from treille import ArgumentError, Domain, LimitError
from treille.runtime.core.sequence import read_mask

VALUES = st.one_of(
    st.integers(-5, 70), st.integers(2**63 - 70, 2**63 - 1), st.integers(-(2**63), -(2**63) + 70)
)
SETS = st.one_of(st.frozensets(VALUES), st.frozensets(st.integers(-5, 70)))


@given(SETS, SETS, VALUES)
def test_it_behaves_as_a_frozenset(first, second, value):
    a, b = Domain(first), Domain(second)
    assert (list(a), list(reversed(a))) == (sorted(first), sorted(first, reverse=True))
    assert (len(a), bool(a), value in a) == (len(first), bool(first), value in first)
    assert (a, hash(a)) == (first, hash(first))
    assert pickle.loads(pickle.dumps(a)) == a
    for name in ("and_", "or_", "sub", "xor", "eq", "ne", "le", "lt", "ge", "gt"):
        apply = getattr(operator, name)
        assert apply(a, b) == apply(a, second) == apply(first, b) == apply(first, second)


def test_ranges_are_not_enumerated():
    everything = Domain.between(-(2**63), 2**63 - 1)
    assert (everything - {0}).size == 2**64 - 1
    assert Domain(range(10**18, 0, -1)).intervals == ((1, 10**18),)
    with pytest.raises(LimitError, match="size"):
        len(everything)
    with pytest.raises(LimitError, match="step"):
        Domain(range(0, 10**18, 2))


def test_it_prints_as_a_literal():
    shown = [str(Domain(values)) for values in ([], 2, [1, 2], range(9), [0, 1, 2, 7])]
    assert shown == ["{}", "{2}", "{1, 2}", "0..8", "{0..2, 7}"]


@pytest.mark.parametrize("values", [1.5, [1.0], "12", [2**63], None, [[1]]])
def test_only_integers_are_values(values):
    with pytest.raises(ArgumentError):
        Domain(values)


@pytest.mark.parametrize("columns", [0, 1, 7, 8, 9, 63, 64, 65, 127, 128, 129, 200])
@pytest.mark.parametrize("rows", [0, 1, 5, 30])
def test_masks_of_any_width_come_back_whole(rows, columns):
    mask = np.random.default_rng(rows).random((rows, columns)) < 0.7
    domains = read_mask(mask, rows, columns)
    assert [list(domain) for domain in domains.tolist()] == [[*np.flatnonzero(r)] for r in mask]
    assert list(domains.union()) == [*np.flatnonzero(mask.any(axis=0))]
    for width in (columns, columns + 70):
        copy = np.zeros((rows, width), bool)
        domains.fill(copy, width)
        assert np.array_equal(copy, np.pad(mask, ((0, 0), (0, width - columns))))


def test_help_shows_the_signatures_of_native_methods():
    assert "between(low, high)" in pydoc.render_doc(Domain, renderer=pydoc.plaintext)
