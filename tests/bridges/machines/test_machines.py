"""JFLAP files, AT&T text and automata-lib's objects, with automata-lib's own run as the oracle."""

import enum
import pickle
import re
from itertools import product
from random import Random
from xml.sax.saxutils import escape

import pytest
import treille
from automata.fa.dfa import DFA
from automata.fa.gnfa import GNFA
from automata.fa.nfa import NFA
from treille.cli.main import main


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(name, text):
    with open(name, "w", encoding="utf-8") as file:
        file.write(text)
    return name


def jff(arcs, final=(1,), initial=(0,), kind="fa", states=3, body="<automaton>{}</automaton>"):
    parts = [
        f'<state id="{k}" name="q"><x>1.0</x><y>2.0</y>'
        f"{'<initial/>' * (k in initial)}{'<final/>' * (k in final)}</state>&#13;\n"
        for k in range(states)
    ]
    parts += [
        f"<transition><from>{a}</from><to>{b}</to><read>{escape(label)}</read></transition>\n"
        for a, label, b in arcs
    ]
    head = '<?xml version="1.0" encoding="UTF-8" standalone="no"?><!--Created with JFLAP 7.1.-->'
    text = f"{head}<structure><type>{kind}</type>{body.format(''.join(parts))}</structure>"
    return written("m.jff", text)


def words(rule, longest=3):
    calls = (rule([rule.values] * length) for length in range(longest + 1))
    return {"".join(rule.decode(found["x"])) for call in calls for found in call.solutions()}


@pytest.mark.parametrize("seed", range(25))
def test_every_form_of_a_random_automaton_has_its_language(seed):
    random, alphabet = Random(seed), "< b"
    arcs = [(0, "b", random.randrange(4))]
    arcs += [
        (random.randrange(4), random.choice([*alphabet, ""]), random.randrange(4)) for _ in range(7)
    ]
    final = random.sample(range(5), 2)
    table = {state: {} for state in range(5)}
    for source, symbol, target in arcs:
        table[source].setdefault(symbol, set()).add(target)
    nfa = NFA(
        states=set(table),
        input_symbols=set(alphabet),
        transitions=table,
        initial_state=0,
        final_states=set(final),
    )
    every = ("".join(word) for length in range(4) for word in product(alphabet, repeat=length))
    ends = "".join(f"{state}\n" for state in final)
    foma = "".join(f"{a}\t{b}\t{s or '@0@'}\t{s or '@0@'}\n" for a, s, b in arcs) + ends
    spelt = {" ": "@_SPACE_@", "": "<eps>"}
    acceptor = "".join(f"{a} {b} {spelt.get(s, s)}\n" for a, s, b in arcs) + ends
    forms = [
        nfa,
        DFA.from_nfa(nfa, retain_names=True, minify=False),
        jff(arcs, final, states=5),
        written("foma.att", foma),
        written("acceptor.txt", acceptor),
    ]
    expected = set(filter(nfa.accepts_input, every))
    for form in forms:
        assert words(treille.regular(form, values=alphabet)) == expected, form
        assert words(pickle.loads(pickle.dumps(treille.regular(form)))) == expected, form


def test_jflap_labels_are_strings_ranges_or_given_names():
    assert words(treille.regular(jff([(0, "abc", 1), (0, "ab", 1), (0, "[x-z]", 1)]))) == {
        *("abc", "ab", "x", "y", "z")
    }
    named = treille.regular(jff([(0, "night", 1), (1, "off", 1)]), values=["off", "day", "night"])
    assert named.check([2, "off"]) and not named.check(["day"])
    assert words(treille.regular(jff([(0, "a", 1)], body="{}"))) == {"a"}  # before version 6
    assert words(treille.regular(jff([(1, "a", 2)], final=(0, 2)))) == {""}


def test_a_digit_is_its_own_number():
    rule = treille.regular(jff([(0, "1", 0), (0, "3", 1)]))
    assert rule.check("113") and rule.check([1, 1, 3]) and not rule.check([0, 0, 1])
    assert repr(next(rule([range(4)] * 2).solutions())["x"]) == "[1, 3]"


@pytest.mark.parametrize(
    ("machine", "message"),
    [
        ({"kind": "pda"}, "pushdown"),
        ({"kind": "turing"}, "Turing"),
        ({"kind": "mealy"}, "Mealy"),
        ({"kind": "lsystem"}, "'lsystem'"),
        ({"initial": ()}, "one initial state, but has 0"),
        ({"initial": (0, 1)}, "one initial state, but has 2"),
        ({"arcs": [(0, "a", 7)]}, r"m.jff:4: .*state '7'"),
        ({"arcs": [(0, "0, 1", 1)]}, "for each symbol"),
        ({"arcs": [(0, "λ", 1)]}, "blank"),
        ({"arcs": [(0, "[a-z]x", 1)]}, "no range"),
        ({"arcs": [(0, "[z-a]", 1)]}, "no range"),
    ],
)
def test_jflap_refusals(machine, message):
    with pytest.raises(treille.ArgumentError, match=message):
        treille.regular(jff(**{"arcs": []} | machine))


def test_a_symbol_table_gives_names_and_their_order():
    symbols = written("s.syms", "none 0\nz 5\ny 2\nunused 9\n")
    for text in ("3 1 z\n1 3 none\n1 2 y\n2\n", "3\t1\t5\t5\n1\t3\t0\t0\n1\t2\t2\t2\n2\n"):
        rule = treille.regular(written("m.att", text), symbols=symbols)
        assert rule.values == ("y", "z", "unused") and words(rule) == {"zy", "zzy"}


def test_numbers_as_labels_and_weights():
    def solutions(text, **options):
        rule = treille.regular(written("m.att", text), **options)
        return [found["x"] for n in range(3) for found in rule([range(9)] * n).solutions()]

    assert solutions("0 1 0\n1 2 7\n2", epsilon="0") == [[7]]
    assert solutions("0 1 0\n1 2 7\n2", epsilon="none") == [[0, 7]]
    assert solutions("0 1 7\n1", values=["7", "8"]) == [[0]]
    assert solutions("0 1 7 7 0.000000\n1 0.0\n1 2 8 8 Infinity\n2\n0 Infinity") == [[7]]
    assert solutions("0 1 7 0.5\n0 1 8 Infinity\n1 2.5", weights="ignore") == [[7]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("from to label", "m.att:1: 'from' is not the number of a state"),
        ("0 1 a\n1 2 b 0.5\n2", "m.att:2: 0.5 is a weight"),
        ("0 1 a a\n1 3.5", "m.att:2: 3.5 is a weight"),
        ("0 1 1 2\n1", "a weight or an output"),
        ("0 1 a b\n1", "reads 'a' and writes 'b'"),
        ("0 1 a\n1 2 b b\n2", "'b' is not a weight"),
        ("0 1 a\n1 2 b b 0\n2", "has 3 fields"),
        ("0 1 0\n0 1 1\n1", "epsilon=0 or epsilon=none"),
        ("0 1 ε ε\n1", "epsilon=ε"),
        ("0 1 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@\n1", "wildcard"),
        ("0 1 @P.case.nom@ @P.case.nom@\n1", "flag"),
        ("0 1 a a\n1\n--\n0 1 b b\n1", "m.att:3: .*several automata"),
        ("HFST\0", "compiled"),
    ],
)
def test_att_refusals(text, message):
    with pytest.raises(treille.ArgumentError, match=message):
        treille.regular(written("m.att", text))


def test_other_objects_and_misplaced_options_are_refused():
    nfa = NFA.from_regex("ab*")
    with pytest.raises(treille.ArgumentError, match="not a GNFA"):
        treille.regular(GNFA.from_nfa(nfa))
    with pytest.raises(treille.ArgumentError, match="its own start"):
        treille.regular(nfa, 0, [1])
    with pytest.raises(treille.ArgumentError, match="'b' is not a value"):
        treille.regular(nfa, values="a")
    with pytest.raises(treille.ArgumentError, match="AT&T text only"):
        treille.regular(jff([]), weights="ignore")
    with pytest.raises(treille.ArgumentError, match="needs start and accept"):
        treille.regular([(0, 1, 0)])


def test_each_file_is_a_spec_on_the_command_line(capsys):
    jff([(0, "off", 0), (0, "night", 1)])
    written("m.fst.txt", "0 0 1 0.5\n0 1 2\n1\n")
    written("s.syms", "<eps> 0\nO 1\nB-PER 2\n")
    assert main(["check", "m.jff", "x=[n, i, g, h, t]"]) == 0
    assert main(["solutions", "m.jff:values=off,day,night", "x=[any] * 2"]) == 0
    assert main(["solutions", "m.fst.txt:symbols=s.syms,weights=ignore", "x=[any] * 2"]) == 0
    assert capsys.readouterr().out.splitlines()[1:] == ["x=[off, night]", 'x=[O, "B-PER"]']
    assert main(["check", "m.jff:weights=ignore", "x=o"]) == 2


def test_a_table_takes_names():
    shift = enum.Enum("shift", "OFF DAY NIGHT")
    rule = treille.regular([(0, "off", 0), (0, "7-15", 1), (1, None, 0)], 0, [0])
    assert rule.values == ("7-15", "off") and rule.check(["7-15", "off"])
    rule = treille.regular([(0, shift.NIGHT, 1)], 0, [1])
    assert rule.decode(next(rule([shift]).solutions())["x"]) == [shift.NIGHT]
    assert treille.regular([(0, "b", 1), (1, 1, 2)], 0, [2], values="ba").check("ba")
    for rows, values in [
        ([(0, "a", 0), (0, 1, 0)], None),
        ([(0, 2, 0)], "ab"),
        ([(0, "c", 0)], "ab"),
    ]:
        with pytest.raises(treille.ArgumentError):
            treille.regular(rows, 0, [0], values=values)


@pytest.mark.parametrize(
    ("pattern", "values", "python"),
    [
        ("AC*[GT]", "ACGT", "AC*[GT]"),
        ("[^A]{2} [A-G]?", "ACGT", "[^A]{2}[A-G]?"),
        ("21{1,2}|12*", "21", "21{1,2}|12*"),
        ("""'"' "\\n"* | '*'+ ' '""", '"\n* ', r'"\n*|\*+ '),
        ("(O | 'B-' 'I-'*)*", ["O", "B-", "I-"], "(O|B-(I-)*)*"),
    ],
)
def test_a_pattern_takes_names(pattern, values, python):
    rule = treille.regex(pattern, values=values)
    every = ("".join(word) for length in range(4) for word in product(values, repeat=length))
    expected = {word for word in every if re.fullmatch(python, word)}
    assert words(rule) == words(treille.parse(rule.source)) == expected
