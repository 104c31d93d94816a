"""A constraint that has answered any series of calls answers as a fresh one does."""

import gc
import random
import weakref
from dataclasses import replace

import pytest
import treille
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test
from random_specs import random_spec
from treille.base.limits import limit
from treille.base.memo import memoised, memoised_method

BLOCK_SIZES = """
constraint block_sizes(kinds: var, x: var[]) {
  scan a in x
  counter run = 0
  counter seen[] = 0
  on 1 if run < 5 { run += 1 }
  on 0 if run > 0 { seen[run] = 1; run = 0 }
  on 0
  return kinds = len(seen)
}"""
MULTIPLES = "constraint p(x: var[], g: set) { scan a in x; on any if any(a % u == 0 for u in g) }"
ODD_STEPS = """
constraint odd_steps(n: var, x: var[], k: int) {
  scan a, b in window(x, 2)
  counter c = 0
  on any if (a * b + k) % 3 == 1 { c += 1 }
  on any
  return n = c
}"""

# Shapes that keep something between calls, and that random specs seldom have.
SHAPES = {
    "cells that only long runs reach": (BLOCK_SIZES, lambda rng: {}),
    "a loop to write out": (MULTIPLES, lambda rng: {"g": range(2, rng.choice([4, 30]))}),
    "a kernel with a table": (ODD_STEPS, lambda rng: {"k": rng.randint(0, 1)}),
}
LIMITS = [
    *({"expression_size": size} for size in (10, 60, 200)),
    *({"graph_size": size} for size in (5, 100)),
    *({"values": size} for size in (3, 12)),
    {"states": 1},
    {"network_size": 8},
]
SEEDS = st.integers(0, 2**32)


def propagated(method):
    def ask(call):
        result = call.propagate(method)
        left = {name: result[name] for name in call.scope.names} if result else None
        return left, result.exact, result.method

    return ask


FORMS = {
    "plain": lambda call: call,
    "negation": lambda call: ~call,
    "twice": lambda call: call & call,
    "hamming": lambda call: call.soft(range(2), values=range(3)),
    "letters": lambda call: call.soft(range(2), distance="letters"),
}
QUESTIONS = {
    **{method: propagated(method) for method in ("auto", "graph", "network")},
    "count": lambda call: call.count(),
}


def outcome(limits, function, *arguments):
    """An error is an answer too: a limit refuses a call whatever was worked out before."""
    try:
        with treille.limits(**limits):
            return function(*arguments)
    except treille.Error as error:
        return type(error), str(error)


def unused(constraint):
    """Some memos are keyed by the automaton, so that is copied too."""
    return type(constraint)(replace(constraint.definition))


class History(RuleBasedStateMachine):
    """Each step changes one thing in the last call, since a bad key is one that misses a thing."""

    def __init__(self, spec):
        super().__init__()
        self.spec = spec

    @initialize(seed=SEEDS)
    def parse(self, seed):
        self.rng = random.Random(seed)
        text, self.draw = self.spec(self.rng)
        self.used = treille.parse(text)
        self.arguments, self.form, self.question, self.limits = self.draw(), "plain", "auto", {}

    def call(self, constraint):
        return outcome(self.limits, lambda: FORMS[self.form](constraint(**self.arguments)))

    def ask(self, call, limits):
        return call if isinstance(call, tuple) else outcome(limits, QUESTIONS[self.question], call)

    def compare(self, *later_limits):
        """Make one call, and ask it under the present limits and then under each later one."""
        call = self.call(self.used)
        for limits in (self.limits, *later_limits):
            expected = self.ask(self.call(unused(self.used)), limits)
            case = self.arguments, self.form, self.question, limits
            assert self.ask(call, limits) == expected, f"{self.used.definition.source}\n{case}"

    def redraw(self, wanted):
        drawn, kinds = self.draw(), self.used.arguments
        self.arguments |= {name: drawn[name] for name in drawn if wanted(kinds[name])}
        self.compare()

    @rule()
    def other_call(self):
        self.redraw(lambda kind: True)

    @rule()
    def other_constants(self):
        self.redraw(lambda kind: not kind.startswith("var"))

    @rule()
    def other_domains(self):
        self.redraw(lambda kind: kind.startswith("var"))

    @rule(length=st.integers(0, 6))
    def other_length(self, length):
        for name, kind in self.used.arguments.items():
            if kind == "var[]":
                self.arguments[name] = (self.arguments[name] * length)[:length]
        self.compare()

    @rule(limits=st.sampled_from(LIMITS), stay=st.booleans())
    def other_limits(self, limits, stay):
        self.limits = limits
        self.compare({})
        if not stay:
            self.limits = {}
            self.compare(limits)

    @rule(form=st.sampled_from(list(FORMS)), question=st.sampled_from(list(QUESTIONS)))
    def other_question(self, form, question):
        self.form, self.question = form, question
        self.compare()


def run_histories(spec, share):
    examples = max(1, int(settings().max_examples * share))
    chosen = settings(max_examples=examples, stateful_step_count=12)
    run_state_machine_as_test(lambda: History(spec), settings=chosen)


def test_a_random_spec_answers_as_a_fresh_one():
    run_histories(random_spec, 1.5)


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_answers_as_a_fresh_one(shape):
    text, constants = SHAPES[shape]

    def spec(rng):
        def draw():
            values = rng.choice([[0, 1], [0, 1], [0, 1, 2, 3], [0, 1, 99]])
            x = [rng.sample(values, rng.choice([1, 2, 2])) for _ in range(rng.randint(1, 5))]
            return {"x": x, **constants(rng)}

        return text, draw

    run_histories(spec, 0.5)


def test_a_short_call_does_not_spoil_a_longer_one():
    block_sizes = treille.parse(BLOCK_SIZES)
    assert block_sizes(x=[1, 0]).propagate()["kinds"] == {1}
    assert block_sizes(x=[1, 1, 1, 0]).propagate()["kinds"] == {1}
    assert block_sizes(x=[1, 1, 1, 0, 1, 0]).propagate()["kinds"] == {2}


def test_a_lowered_limit_ends_with_its_block():
    call = treille.parse(MULTIPLES)([range(1, 5)] * 2, range(2, 30))
    with treille.limits(expression_size=200):
        assert not call.propagate().exact
    assert call.count() == 9
    assert call.propagate().exact


@pytest.mark.parametrize("options", [{"values": range(3)}, {"distance": "letters"}])
def test_a_limit_refuses_a_call_that_was_answered_before(options):
    call = treille.catalog["inflexion"](1, [range(3)] * 5).soft(1, **options)
    assert call.propagate("graph")
    with treille.limits(expression_size=3), pytest.raises(treille.LimitError):
        call.propagate("graph")


def test_a_memo_tells_apart_arguments_and_limits_and_is_bounded():
    asked = []

    @memoised(3)
    def room(used):
        asked.append(used)
        return limit("states") - used

    for states in (10, 20, 10):
        with treille.limits(states=states):
            assert room(1) == states - 1
    assert asked == [1, 1]
    for used in (2, 3, 4, 5, 2):
        room(used)
    assert asked == [1, 1, 2, 3, 4, 5, 2]


def test_a_methods_values_belong_to_its_object_and_go_with_it():
    class Owner:
        @memoised_method(3)
        def part(self, name):
            return Owner()

    first, second = Owner(), Owner()
    assert first.part("a") is first.part("a") is not second.part("a")
    kept = weakref.ref(first.part("a"))
    gc.disable()
    try:
        del first
        assert kept() is None
    finally:
        gc.enable()
