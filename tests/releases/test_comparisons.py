"""The comparisons with a release allow an addition, and nothing else."""

import pytest
from release_answers import differences
from release_files import RELEASES
from release_interface import describe, lost


def changes(function):
    return lost({"f": describe(lambda a, b=1, *, c=2: 0)}, {"f": describe(function)})


def test_the_first_release_is_found():
    assert "version_1" in [release.name for release in RELEASES]


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b=1, new=0, *, c=2: 0,
        lambda a, b=1, *, new=0, c=2: 0,
        lambda a=0, b=1, *, c=2, **more: 0,
    ],
)
def test_a_parameter_may_be_added(function):
    assert changes(function) == []


@pytest.mark.parametrize(
    ("function", "change"),
    [
        (lambda a, b=1: 0, "c is gone"),
        (lambda renamed, b=1, *, c=2: 0, "a is gone"),
        (lambda a, /, b=1, *, c=2: 0, "a is gone"),
        (lambda a, new=0, b=1, *, c=2: 0, "b has another kind or position"),
        (lambda a, *, b=1, c=2: 0, "b has another kind or position"),
        (lambda a, b=0, *, c=2: 0, "default of b"),
        (lambda a, b, *, c=2: 0, "default of b"),
        (lambda a, b=1, *, c=2, new: 0, "new has no default"),
        (7, "was a function"),
    ],
)
def test_a_parameter_may_not_change(function, change):
    assert change in changes(function)[0]


def test_a_name_and_a_base_may_not_go():
    assert lost({"f": describe(7)}, {}) == ["f is gone"]
    assert lost({"E": describe(KeyError)}, {"E": describe(ValueError)}) == [
        "E is no longer a LookupError"
    ]


def test_data_may_gain_keys_only():
    released = {"rows": [{"holds": True}]}
    assert differences(released, {"rows": [{"holds": True, "new": 0}], "new": 0}) == []
    for rows in ([{}], [{"holds": False}], [{"holds": 1}], [], [{"holds": True}] * 2, None):
        assert differences(released, {"rows": rows})
