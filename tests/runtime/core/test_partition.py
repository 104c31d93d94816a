from hypothesis import given
from hypothesis import strategies as st
from treille.runtime.core.domain import EVERYTHING, Domain, union
from treille.runtime.core.partition import classes_within, partition

VALUES = st.integers(-3, 8) | st.sampled_from([EVERYTHING.min, EVERYTHING.max])


@given(st.lists(st.frozensets(VALUES), max_size=4, unique=True))
def test_values_are_alike_when_the_same_sets_have_them(sets):
    expected = {}
    for value in sorted(set().union(*sets)):
        owners = tuple(number for number, values in enumerate(sets) if value in values)
        expected.setdefault(owners, set()).add(value)
    domains = list(map(Domain, sets))
    assert list(partition(domains).items()) == list(expected.items())
    whole = partition(domains, rest=True)
    assert list(whole.items()) == [*expected.items(), ((), EVERYTHING - union(domains))]
    classes = list(whole.values())
    within = classes_within(domains, whole)
    assert [union([classes[k] for k in within[values]]) for values in domains] == domains


def test_there_is_no_empty_class_for_the_rest():
    assert partition([EVERYTHING], rest=True) == {(0,): EVERYTHING}
