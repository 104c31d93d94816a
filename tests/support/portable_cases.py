"""Cases for the corners of the language, for propagators, modules and MiniZinc predicates alike."""

import random
from functools import cache
from itertools import pairwise

import treille
from harness import FEATURES, Case, random_case
from hypothesis import settings
from random_specs import OPERATORS
from treille.bridges import minizinc

# 1 in the quick profile, and 10 in the thorough one.
ROUNDS = max(1, settings().max_examples // 200)
VALUES = range(-1, 4)  # for tabulating functions


def feature_cases():
    """Random specs with each feature alone, and as many with a random few."""
    rng = random.Random("features")
    choices = [(feature,) for feature in FEATURES] + [()] * len(FEATURES)
    return [random_case(rng, *features) for features in choices * ROUNDS]


def _domains(rng, length, values=VALUES):
    return [sorted(rng.sample(values, rng.randint(2, 3))) for _ in range(length)]


def _runs(x, same):
    return bool(x) + sum(not same(a, b) for a, b in pairwise(x))


@cache
def made_cases():
    """Each way to get a constraint other than writing its automaton."""
    rng = random.Random("made")
    ring = [(s, v, (s * 3 + v) % 40) for s in range(40) for v in VALUES if (s + v) % 5]
    guess = [("p", 0, "p"), ("p", 1, "p"), ("p", 1, (1, "q'")), ((1, "q'"), 0, 'r"'), ("p", 2, "p")]
    made = [
        (treille.regular(ring, 0, range(0, 40, 2)), None),
        (treille.regular([*ring, (0, 1, 7), (7, 1, 9)], 0, range(0, 40, 3)), None),
        (treille.regular(guess, "p", ['r"']), None),
        (treille.regex("(0 | -1 [1-3]{1,2} | [^0 1] .)*"), None),
        (treille.seq_bin("==", "<="), None),
        (
            treille.seq_bin("abs(a - b) <= 1", {(a, b) for a in VALUES for b in VALUES if a + b}),
            None,
        ),
        (
            treille.seq_bin(lambda a, b: a % 2 == b % 2),
            lambda count, x: count == _runs(x, lambda a, b: a % 2 == b % 2),
        ),
        (treille.slide(lambda a, b, c: a + b != c, 3), None),
        (treille.slide({(0, 1), (1, 2), (2, 2), (3, -1), (1, 0)}, 2, step=2), None),
        (treille.slide(set(), 2), None),
        (treille.cardpath(lambda a, b, c: a < b > c, 3), None),
        (treille.cardpath("!=", 2), None),
        (treille.slide(lambda a, b, c: a + c >= b, (2, 1), sequences=("x", "y")), None),
        (minizinc.cost_regular(2, 2, [[1, 2], [1, 0]], 1, [1, 2], [[0, 2], [-1, 0]]), None),
    ]
    made += [(treille.parse(CONJUNCTIONS, name), None) for name in ("roster", "wavy", "mixed")]
    found = []
    for constraint, oracle in made:
        for length in (0, 4):
            drawn = {"x": _domains(rng, length), "y": _domains(rng, max(length - 1, 0)), "cap": 2}
            drawn |= dict.fromkeys(["count", "cost"], [0, 1, 2, 3])
            found.append(Case(constraint, {n: drawn[n] for n in constraint.arguments}, oracle))
    return found


CONJUNCTIONS = """
enum shift { off, day, night }

constraint blocks(x: shift[]) {
  scan a in x
  match "(off | day | night{1,2} off)*"
}

constraint short_runs(x: var[], busy: set, limit: int) {
  scan a in x
  letter work: a in busy
  letter rest: else
  counter run = 0
  on work if run < limit { run += 1 }
  on rest { run = 0 }
}

constraint roster(x: shift[], cap: int) = blocks(x) and short_runs(x, {day, night}, cap)
constraint wavy(count: var, x: var[]) = inflexion(count, x) and short_runs(x, 1..3, 2)
constraint mixed(count: var, x: var[]) = among(count, x, {0, 2}) and alldifferent(x)
"""

# Words that Python, MiniZinc, or the code written in them, has a use for.
CLASHES = [
    "class lambda None def import pass yield",
    "check propagate Propagator LIMITS STATES Error Domain",
    "self state letter run graph ending read",
    "set len_x int range tuple dict list",
    "_step _start _Run __x x_ x__ _",
    "math operator product chain Any Iterable reduce",
    "var array output solve test let where",
    "steps t k v moves state_at table",
    "length bounds domain infinity div mod union",
]


def clash_case(words):
    """A spec in which those seven words name the constraint and things in it."""
    x, result, constant, counter, scanned, letter, state = words.split()
    text = f"""
    constraint {state}({x}: var[], {result}: var, {constant}: int) {{
      scan {scanned} in {x}
      letter {letter}: {scanned} >= {constant}
      letter other: else
      counter {counter} = 0
      start {state}
      accept {state}, {x}
      {state} -> {x} on {letter} {{ {counter} += {scanned} }}
      {state} -> {state} on other
      {x} -> {state} on any if {counter} < len({x})
      return {result} = {counter}
    }}"""
    return Case(treille.parse(text), {x: [[0, 1, 2]] * 3, result: [0, 1, 2, 4], constant: 1})


# I is an integer, B a condition, C a collection, E an element in a loop over v, and F one over w.
_FORMS = {
    "I": [
        *(f"(I {op} I)" for op in ("+", "-", "*", "//", "%", "and", "or")),
        *("(-I)", "abs(I)", "min(I, I)", "max(I, I, I)", "(I if B else I)", "(B)", "len(C)"),
        *("t[0 + I]", "t[1]", "m[0 + I][0 + I]", "[[1], [I, 2]][0 + I][0 + I]", "len(m[0 + I])"),
        *("sum(C)", "min(C)", "max(C, default=I)", "sum(E for v in C)", "max(E for v in C if E)"),
        *("min(E for v in C if E, default=I)", "sum(F for v in C for w in v..2)"),
        "sum(len(row) * w for row in m for w in row)",
    ],
    "B": [
        *(f"I {op} I" for op in OPERATORS),
        *("I < I <= I", "I in C", "I not in C", "rel(I, I)", "not (B)", "(B and B)", "(B or B)"),
        *("any(C)", "all(C)", "distinct(C)", "any(E for v in C)", "all(E for v in C if E)"),
        *("distinct(E for v in C if E)", "all(F for v in C for w in t)"),
        "any(F for v in C if E for w in s)",
    ],
    "C": ["t", "s", "(I..I)", "{I}", "{I, I..I}", "[I, I]", "m[0 + I]", "[]"],
    "E": ["v", "v > 0", "v % 2", "2 // v", "t[v]", "v + 1"],
    "F": ["v + w", "v != w", "v // w"],
}


def _expression(rng, sort, names, depth):
    if sort == "I" and (depth <= 0 or rng.random() < 0.25):
        return rng.choice([*names, *names, "0", "1", "2", "(-1)"])
    form = rng.choice(_FORMS[sort])
    return "".join(_expression(rng, c, names, depth - 1) if c in _FORMS else c for c in form)


def expression_case(rng):
    """Every kind of expression, in each place where one can stand."""
    constants = ["k", "k", "len(x)"]
    step, end = [*constants, "a", "a", "u", "i", "c"], [*constants, "u", "c", "c", "seen[1]"]
    while True:
        text = f"""
        constraint f(r: var, x: var[], u: var, k: int, t: int[], m: int[][], s: set, rel: op) {{
          require {_expression(rng, "B", constants, 2)}
          counter c = {_expression(rng, "I", [*constants, "u"], 1)}
          counter seen[] = 0
          scan a in x at i
          on any if {_expression(rng, "B", step, 3)} {{ seen[a] += 1 }}
          on any {{ c = {_expression(rng, "I", step, 2)} }}
          return r = {_expression(rng, "I", end, 2)}
        }}"""
        arguments = {
            "r": list(range(-2, 5)),
            "x": _domains(rng, 2, range(-1, 3)),
            "u": _domains(rng, 1)[0],
            "k": rng.randint(-1, 2),
            "t": rng.choices(VALUES, k=rng.randint(0, 3)),
            "m": [rng.choices(VALUES, k=rng.randint(0, 3)) for _ in range(rng.randint(0, 3))],
            "s": rng.sample(VALUES, rng.randint(0, 3)),
            "rel": rng.choice(OPERATORS),
        }
        case = Case(treille.parse(text), arguments)
        try:
            case.call()
        except treille.ArgumentError:
            continue
        if case.solutions() or rng.random() < 0.2:
            return case


def expression_cases(count):
    rng = random.Random("expressions")
    return [expression_case(rng) for _ in range(count * ROUNDS)]


_SCANS = [
    "w in window(x, k % 3 + 1, step=len(t) // 2 + 1) at i | sum(w) + i",
    "w in circular(x, t[0], step=k) at i | w[0] - w[len(w) - 1] * i",
    "w in padded(x, 3) at i | max(w) - i",
    "a, b in backward(x, 2) at i | 2 * a - b * i",
    "w in backward(x, 3, step=2) at i | w[0] - w[2] + i",
    "a, b in pairs(x) at i, j | a * i + b * j",
    "row in m at i | len(row) + x[i]",
    "rows in window(m, 2) | sum(rows[1]) + len(rows[x[0] % 2])",
    "p, q in pairs(m) | len(p) - sum(q) * x[1]",
    "row in [[1], [2, k]] | max(row) * x[2]",
    "a in s at i | a * x[i]",
    "a in 0..k // 2 | x[a]",
    "a in {k, 0..1} | x[a]",
    "a, b in zip(x, [k, t[1], 2]) | a * b",
    "a in x | sum(x) - a",
    "a in x | x[a + 0]",
]


def scan_cases():
    """Scans over rows, sets and computed windows, which random specs do not have."""
    constants = {"k": 2, "t": [2, -1, 0], "m": [[1, 2], [], [3]], "s": [-1, 2]}
    found = []
    for scan, gain in (line.split(" | ") for line in _SCANS):
        text = f"""
        constraint f(r: var, x: var[], k: int, t: int[], m: int[][], s: set) {{
          counter c = 0
          scan {scan}
          on any {{ c += {gain} }}
          return r = c
        }}"""
        variables = {"r": list(range(-3, 12)), "x": [[0, 1, 3], [-1, 1], [0, 2]]}
        found.append(Case(treille.parse(text), variables | constants))
    return found


_STATEMENTS = """
enum shift { off, day, night }

constraint pattern(x: shift[], last: shift) {
  "A docstring, a pattern over an enum, a var of an enum, and examples."
  scan a in x
  match "(off | day+ | night{2,3} [^day night])* .?"
  holds x = [night, night, off], last = off
  fails x = [night, day, off], last = off
}

constraint peak(x: var[]) {
  scan a, b in window(x, 2)
  letter up: a < b
  letter down: a > b
  match "up+ down{1,}"
}

constraint blocks(r: var, x: var[], k: int) {
  scan a in x
  start gap
  accept gap, block(0, _)
  gap -> gap on 0
  gap -> block(k - 1, a) on 1..2
  block(0, _) -> gap on 0
  block(left, kind) -> block(left - 1, kind) on any if left > 0 and a == kind
}

constraint without_scan(r: var, x: var[], k: int) {
  accept if x[r] > k or sum(x) == r
}

constraint indexed(r: var, x: var[], last: shift) {
  counter c = x[0]
  scan a, b in padded(x, 2, step=2) at i
  on any if x[i - 1] != last or a == b { c -= b }
  then scan w in circular(x, 3, step=2)
  on any if distinct(w) { c += sum(s in w for s in shift) }
  on any
  return r = c
}

constraint both(r: var, x: shift[], k: int) = blocks(r, x, k) and peak(x=x)
"""


def statement_cases():
    """Statements that random specs do not have, on random domains."""
    rng, found = random.Random("statements"), []
    for name in ("pattern", "peak", "blocks", "without_scan", "indexed", "both"):
        constraint = treille.parse(_STATEMENTS, name)
        for length in (1, 4) * ROUNDS:
            drawn = {"x": _domains(rng, length, range(3)), "r": [-1, 0, 2], "last": [1, 3], "k": 2}
            found.append(Case(constraint, {n: drawn[n] for n in constraint.arguments}))
    return found
