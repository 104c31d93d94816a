import itertools
from random import Random

import treille
from spec_texts import parsed
from treille.automata.checker import Checker
from treille.automata.transform.minimise import minimised

WORDS = [word for length in range(7) for word in itertools.product((0, 1), repeat=length)]


def language(automaton):
    checker = Checker(automaton)
    return [word for word in WORDS if checker.holds({"x": word})]


def test_a_complete_table_keeps_one_state_for_each_future():
    random, merged = Random(0), 0
    for _ in range(60):
        table = {(q, v): random.randrange(6) for q in range(6) for v in (0, 1)}
        final = random.sample(range(6), random.randint(1, 2))
        automaton = treille.regular([(*key, to) for key, to in table.items()], 0, final).definition

        def after(state, word, table=table):
            for value in word:
                state = table[state, value]
            return state

        reached = {after(0, word) for word in WORDS}
        futures = {tuple(after(q, word) in final for word in WORDS) for q in reached}
        small = minimised(automaton)
        assert language(small) == language(automaton)
        assert len(small.states) == len(futures)
        merged += len(futures) < len(reached)
    assert merged > 5


def test_guards_updates_and_their_order_keep_states_apart():
    random, merged = Random(0), 0
    moves = ["on 0", "on any if n < 1", "on any if n < 2 { n += 1 }"]
    for _ in range(40):
        lines = [
            f"{source} -> {random.choice('qr')} {move}"
            for source in "pqr"
            for move in random.sample(moves, 3)
        ]
        ends = [f"accept {state}{random.choice(['', '', ' if n > 1'])}" for state in "pqr"]
        automaton = parsed("scan a in x", "counter n = 0", "start p", *lines, *ends).definition
        small = minimised(automaton)
        assert language(small) == language(automaton)
        merged += len(small.states) < 3
    assert merged
