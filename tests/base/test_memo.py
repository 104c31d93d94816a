"""The memos are held to a number of bytes."""

import weakref
from functools import cached_property

import pytest
import treille
from treille.base import memo
from treille.runtime.core.ints import Ints

MEGABYTE = 2**20


@pytest.fixture(autouse=True)
def small_room(monkeypatch):
    monkeypatch.setattr(memo, "MOST_BYTES", 8 * MEGABYTE)
    monkeypatch.setattr(memo, "_SECONDS_BETWEEN_LOOKS", 0)
    monkeypatch.setattr(memo._ledger, "_next_look", 0)


class Lazy:
    megabyte = Ints(range(MEGABYTE // 8))

    @cached_property
    def words(self):
        return Ints(self.megabyte)


def test_native_memory_is_weighed_and_shared_parts_once():
    words = Lazy().words
    assert MEGABYTE < memo.weight([words, {"again": words}], set()) < 1.01 * MEGABYTE


def test_values_that_grow_after_they_are_kept_are_dropped_oldest_first():
    @memo.memoised(1000)
    def lazy(_):
        return Lazy()

    kept = []
    for key in range(40):
        assert len(lazy(key).words)
        kept.append(weakref.ref(lazy(key)))
        assert sum(one() is not None for one in kept) <= 10
    assert kept[-1]() is lazy(39)


def test_a_value_larger_than_all_the_room_is_still_kept():
    @memo.memoised(1000)
    def large(_):
        return [Lazy().words for _ in range(12)]

    assert all(large(key) is large(key) for key in range(3))


def test_many_distinct_calls_of_one_spec_stay_within_the_room():
    spec = "scan a in x\n counter c = 0\n on any { c = (3 * c + a) % m }\n accept if c == 1"
    rule = treille.parse(f"constraint p(x: var[], m: int) {{ {spec} }}")
    for m in range(4000, 4030):
        assert rule([range(3)] * 12, m).propagate().exact
    assert MEGABYTE < memo.weight(rule, set()) < 10 * MEGABYTE
