"""`derive` on names, and on the callables and annotations that people have."""

from __future__ import annotations

import enum
import functools
import pickle
import re
from dataclasses import dataclass
from typing import Literal, TypeVar

import pytest
import treille


class Shift(enum.Enum):
    OFF = "-"
    DAY = "D"
    NIGHT = "N"

    @property
    def is_work(self):
        return self is not Shift.OFF


Roster = list[Shift]
AnyShift = TypeVar("AnyShift", bound=Shift)


def no_long_repeat(dna: str, most: int) -> bool:
    return all(base * (most + 1) not in dna for base in "ACGT")


def test_characters():
    rule = treille.derive(no_long_repeat, values="ACGT")
    assert rule.values == tuple("ACGT") and rule.check("AACA", 2) and not rule.check("CAAA", 2)
    assert rule.decode(rule(["G", "G", rule.values], 2).propagate()["dna"][2]) == list("ACT")
    assert len(treille.derive(lambda text: text.isdigit()).values) == 95
    assert treille.compare(rule, no_long_repeat, length=3, arguments={"most": 1})


def test_words_and_a_constant_that_is_one():
    @treille.derive(values=["off", "early", "night"])
    def rests(x, last):
        return all(b != "early" for a, b in zip([last] + x, x, strict=False) if a == "night")

    assert rests.check(["off", "night", "night"], "night") and not rests.check(["early"], "night")
    with pytest.raises(treille.ArgumentError, match="requires"):
        rests(["off"], 3)


def by_alias(x: Roster):
    return sum(shift.is_work for shift in x) <= 1


def by_bound(x: list[AnyShift] | None):
    return x is None or sum(shift.value != "-" for shift in x) <= 1


def by_use(x):
    return sum(shift in (Shift.DAY, Shift.NIGHT) for shift in x) <= 1


@pytest.mark.parametrize("checker", [by_alias, by_bound, by_use])
def test_a_plain_enum(checker):
    rule = treille.derive(checker)
    assert rule.values == tuple(Shift)
    left = rule([Shift.DAY, rule.values]).propagate()["x"][1]
    assert rule.decode(left) == [Shift.OFF]


def test_literals():
    @treille.derive
    def tagged(x: list[Literal["O", "B-PER", "I-PER"]]):
        return all(b[0] != "I" or a[2:] == b[2:] for a, b in zip(["O"] + x, x, strict=False))

    @treille.derive
    def graded(x: list[Literal[1, 3]]):
        return sum(x) > 0

    assert pickle.loads(pickle.dumps(tagged))([tagged.values] * 2).count() == 5
    assert graded([range(5)] * 2).count() == 4


def test_a_result_that_is_a_word():
    rule = treille.derive(lambda x: "heavy" if sum(x) > 3 else "light")
    assert rule([2, range(3)], "heavy").propagate()["x"][1] == {2}
    assert rule.decode(rule([0, 1]).propagate()["result"], "result") == ["light"]


@dataclass
class Contract:
    most: int
    banned = re.compile("ND")

    def allows(self, x: str):
        return self.nights(x) <= self.most and not self.banned.search(x)

    __call__ = allows

    @staticmethod
    @functools.cache
    def nights(x):
        return x.count("N")


def within(hours, x, most, share=0.5):
    return sum(hours[shift] for shift in x) <= most and x.count("N") / len(x) <= share


@pytest.mark.parametrize(
    "checker",
    [
        Contract(1).allows,
        Contract(1),
        functools.partial(Contract.allows, Contract(1)),
        functools.partial(within, {"D": 8, "N": 10}, most=26),
    ],
)
def test_methods_and_partials(checker):
    rule = treille.derive(checker, values="DN")
    words = [a + b + c for a in "DN" for b in "DN" for c in "DN"]
    assert [rule.check(word) for word in words] == [bool(checker(word)) for word in words]


@pytest.mark.parametrize(
    "checker, words",
    [
        (Contract.allows, "not bound"),
        (lambda tags: all(tag.startswith("B-") for tag in tags), "values="),
        (lambda x: all({"day": 8}[shift] for shift in x), "values="),
    ],
)
def test_what_is_not_said_is_not_guessed(checker, words):
    with pytest.raises(treille.SpecError, match=words):
        treille.derive(checker)


def test_values_numbers_the_members_of_an_int_enum_from_0():
    grade = enum.IntEnum("Grade", {"HIGH": 5, "LOW": 1})
    rule = treille.derive(lambda x: sum(x) < 7 and grade.HIGH in x, values=grade)
    left = rule([grade.LOW, rule.values]).propagate()["x"][1]
    assert left == {0} and rule.decode(left) == [grade.HIGH]
