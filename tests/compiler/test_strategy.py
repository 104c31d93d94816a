"""`propagate`, `Model.add` and `lint` agree on the method, and go on where a shortcut stops."""

import random

import pytest
import treille
from harness import Case, assert_exact, assert_sound
from treille import Domain
from treille.compiler.ir.expressions import Translator
from treille.compiler.shortcut import Answer, Shortcut

AGREEMENTS = treille.parse("""constraint agreements(s: var, x: var[], y: var[]) {
  scan a, b in zip(x, y)
  counter t = 0
  on any if a == b { t += 1 }
  on any
  return s = t
}""")


@pytest.mark.parametrize("seed", range(12))
def test_the_method_kernel_takes_a_tally_that_auto_posts_as_one(seed):
    rng = random.Random(seed)
    x, y = ([[0, 1], *(rng.sample(range(3), rng.randint(1, 3)) for _ in "ab")] for _ in "xy")
    case = Case(AGREEMENTS, {"s": rng.sample(range(5), 2), "x": x, "y": y})
    for method in ("auto", "kernel"):
        assert treille.Model().add(case.call(), method).method == "kernel"
    result = case.call().propagate("kernel")
    assert (result.method, result.exact) == ("kernel", True)
    assert_exact(case, result)


def test_a_call_without_a_kernel_is_refused_in_the_same_words():
    call = treille.catalog["inflexion"](1, [range(3)] * 4)
    for ask in (call.propagate, lambda method: treille.Model().add(call, method)):
        with pytest.raises(treille.ArgumentError, match="no exact kernel"):
            ask("kernel")


@pytest.mark.parametrize(("monotone", "method"), [("lower", "kernel"), (None, "graph")])
def test_lint_forecasts_the_method_of_a_slide(monotone, method):
    rule = treille.slide(lambda a, b, c: a + b + c <= 2, 3, monotone=monotone)
    call = rule([range(3)] * 5)
    assert treille.lint(rule).method == call.propagate().method == method
    assert treille.Model().add(call).method == method


class Capping(Shortcut):
    """Sound for `agreements`, and declines a call without steps."""

    def filter(self, arguments):
        if not len(arguments["x"]):
            return None
        capped = arguments["s"] & Domain(range(len(arguments["x"]) + 1))
        return Answer({"s": capped} if capped else None, False, "kernel", "capping")


def test_a_shortcut_may_decline_or_leave_the_rest_to_the_network():
    rule = treille.Constraint(AGREEMENTS.definition, Capping())
    assert rule(None, [], []).propagate().path == "state sets"
    case = Case(rule, {"s": [2, 9], "x": [[0, 1], [1]], "y": [[1], [1, 2]]})
    result = case.call().propagate()
    assert result.method == "network" and result["x"] == [{1}, {1}]
    assert_sound(case, result)
    assert case.call().propagate("kernel").exact
    failed = rule(9, [1], [1]).propagate()
    assert (failed.feasible, failed.exact, failed.path) == (False, True, "capping")


def test_a_spec_too_large_to_lower_is_given_up_once_and_before_it_is_written_out(monkeypatch):
    loops = "any(a == i * j for i in 0..9999 for j in 0..9999)"
    rule = treille.parse(f"constraint test(x: var[]) {{\n scan a in x\n on any if {loops}\n}}")
    translated, symbolic = [], Translator.symbolic

    def counted(self, expression, names):
        translated.append(self)
        return symbolic(self, expression, names)

    monkeypatch.setattr(Translator, "symbolic", counted)
    with pytest.raises(treille.LimitError, match="expression_size"):
        rule([[1, 2]]).propagate()
    assert len(set(translated)) == 1
    assert len(translated) < 100
