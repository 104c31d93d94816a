"""Random Python functions of `x` and `k`, and a comparison of any checker with its constraint."""

import ast
import copy
import enum
import functools
import inspect
import linecache
import re
import runpy
import sys
import textwrap
import warnings
from itertools import product

import numpy as np
import treille

RAISED = object()
_ERRORS = (ArithmeticError, LookupError, NameError, TypeError, ValueError, AssertionError)


class _Endless(BaseException):
    """A function has run for too long."""


def outcome(function, arguments):
    """What Python gives, and RAISED where it raises."""
    try:
        return function(**copy.deepcopy(arguments))
    except (*_ERRORS, AttributeError, StopIteration, re.error, RecursionError, _Endless):
        return RAISED


def answer(function, arguments):
    """What Python gives, and None where it raises."""
    found = outcome(function, arguments)
    return None if found is RAISED else found[0] if isinstance(found, tuple) else found


def is_validator(function):
    """Whether it raises to reject, and returns nothing but its argument."""
    tree = ast.parse(textwrap.dedent(inspect.getsource(getattr(function, "func", function))))
    parts = list(ast.walk(tree))
    own = ["None", *(part.arg for part in parts if isinstance(part, ast.arg))]
    given = [ast.unparse(p.value) for p in parts if isinstance(p, ast.Return) and p.value]
    return any(isinstance(p, ast.Raise | ast.Assert) for p in parts) and set(given) <= set(own)


def assert_agrees(function, constraint, arguments):
    expected = outcome(function, arguments)
    where = f"{constraint.source}\n{arguments} gives {expected}"
    plain = {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in arguments.items()}
    if isinstance(expected, tuple):  # a verdict, and its reasons
        expected = expected[0]
    if "result" not in constraint.arguments:
        holds = constraint(**plain).check()
        if holds and expected is not RAISED and not expected:
            assert is_validator(function), where
        else:
            assert holds == (expected is not RAISED and bool(expected)), where
            assert expected is not None or not is_validator(function), where
    elif constraint.declaration.arguments[-1].enum:
        found = [constraint.decode(s["result"], "result") for s in constraint(**plain).solutions()]
        word = expected if isinstance(expected, str | enum.Enum) else str(expected)
        assert found == ([] if expected is RAISED else [word]), where
    elif expected is RAISED or expected is None:
        assert not constraint(**plain).propagate(), where
    else:
        assert constraint(**plain, result=int(expected)).check(), where
        assert not constraint(**plain, result=int(expected) + 1).check(), where


def words(rng, values, longest=6):
    """Every word of up to two values, and some longer ones."""
    short = [list(word) for length in range(3) for word in product(values, repeat=length)]
    return short + [rng.choices(values, k=rng.randint(3, longest)) for _ in range(10)]


def is_required_away(constraint, arguments):
    try:
        constraint(**{k: v.tolist() if hasattr(v, "tolist") else v for k, v in arguments.items()})
    except treille.ArgumentError as error:
        return "requires" in str(error)
    return False


_LOOPS = [
    ("for v in x:", ["v"]),
    ("for v in x[1:]:", ["v"]),
    ("for v in x[k:-1]:", ["v"]),
    ("for v in reversed(x):", ["v"]),
    ("for i in range(len(x) - 1, 0, -1):", ["i", "x[i]", "x[i - 1]"]),
    ("for i, v in enumerate(x):", ["v", "i", "x[i - 1]", "x[i + 1]", "sum(x[i : i + 2])"]),
    ("for u, v in zip(x, x[1:]):", ["u", "v"]),
    ("for i in range(1, len(x)):", ["x[i]", "x[i - 1]", "x[i - 2]", "max(x[i - 1 : i + 1])"]),
    ("for i in range(2, len(x)):", ["x[i]", "x[i - 2]", "i"]),
    ("for i in range(0, len(x), 2):", ["x[i]", "x[i + 1]", "x[i : i + 3].count(1)"]),
    ("for v, g in groupby(x):", ["v"]),
    ("for v in kept:", ["v"]),
    ("for v in [over(u) for u in x if u != q]:", ["v"]),
    ("for v in sorted(x):", ["v"]),
    ("for v in {2, 9, 1}:", ["v"]),
]
_INNER = ["for j in range(v):", "for j in x[:2]:", "for j in range(k):"]
_WHOLE = ["len(x)", "x[0]", "x[-1]", "sum(x)", "max(x)", "x.count(1)", "sum(x[:2])", "len(set(x))"]
_WHOLE += ["len(kept)", "sum(kept)", "kept[-1]", "kept[0]", "times[1]", "len(times)", "seen[1]"]
_WHOLE += ["(x == sorted(x))", "(kept == [1])", "(sum(x) / len(x) <= 0.6)", "(set(x) <= {0, 1})"]
_WHOLE += ["max(v == 1 for v in x)", "(low == math.inf)", "sum(1 for v in x[:2] + [1] if v)"]
_CHANGES = ["p += {}", "p += {}", "q = {}", "p, q = q, {}", "last = {}", "q = max(q, {})"]
_CHANGES += ["kept.append({})", "times[{}] += 1", "seen[{}] = True", "low = min(low, {})"]
_STARTS = {"kept": "[]", "times": "Counter()", "seen": "[False] * 17", "low": "math.inf"}
_STARTS |= {"over": "lambda v: v + p", "i": "0"}
_HEAD = "import math, re\nfrom collections import Counter\nfrom itertools import groupby\n"


def _indented(lines):
    return [f"    {line}" for line in lines]


class _Integers:
    """Functions of a list of integers: loops of every kind, over counters, lists and tallies."""

    values, make, annotation = [-1, 0, 1, 2], list, "list[int]"

    def __init__(self, rng):
        self.rng, self.pick = rng, rng.choice
        self.ending = self.pick([self.test, self.test, self.number])

    def number(self, names, depth=1):
        if depth and self.rng.random() < 0.4:
            left, right = self.number(names, depth - 1), self.number(names, depth - 1)
            forms = ["{} + {}", "{} - {}", "{} // {}", "{} % {}", "max({}, {})", "{} or {}"]
            form = self.pick([*forms, f"{{}} if {self.test(names, 0)} else {{}}"])
            return f"({form.format(left, right)})"
        return self.pick([*names, *names, "p", "q", "k", "0", "1", "2"])

    def test(self, names, depth=1):
        if depth and self.rng.random() < 0.3:
            word = self.pick(["and", "or", "and not"])
            return f"({self.test(names, 0)} {word} {self.test(names, 0)})"
        if self.rng.random() < 0.1:
            return self.pick(["(last is None)", "(low == math.inf)"])
        sign = self.pick(["==", "!=", "<", "<=", ">", ">="])
        return f"({self.pick([*names, *names, 'p', 'last'])} {sign} {self.number(names, depth)})"

    def statement(self, names, depth=1):
        chance = self.rng.random() if depth else 1
        if chance < 0.5:
            leave = self.pick(["break", "continue", f"return {self.ending(names)}"])
            inner = [leave] if self.rng.random() < 0.5 else self.statement(names, 0)
            other = ["else:", *_indented(self.statement(names, 0))] * (self.rng.random() < 0.4)
            return [f"if {self.test(names)}:", *_indented(inner), *other]
        if chance < 0.6 and "v" in names:
            return [self.pick(_INNER), *_indented(self.statement(["j", "v"], self.pick([0, 1])))]
        if chance < 0.65:
            caught = self.pick(["ZeroDivisionError", "IndexError", "TypeError"])
            body = _indented(self.statement(names, 0))
            return ["try:", *body, f"except {caught}:", "    p += 1"]
        return [self.pick(_CHANGES).format(self.number(names))]

    def walk(self, depth=1):
        """A `while` loop, which may hold another."""
        names = ["x[i]", "x[i]", self.pick(["x[i + 1]", "x[i - 1]", "i"])]
        bound = self.pick(["i < len(x)", "i < len(x)", "i + 1 < len(x)", "i <= len(x)"])
        test = f" and {self.test(names, 0)}" * (self.rng.random() < 0.5)
        body = self.walk(0) if depth and self.rng.random() < 0.4 else []
        step = self.pick(["i += 1", "i += 1", "i += 2", "i += 1 + (x[i] == 1)"])
        turn = [step, *self.statement(["x[i - 1]"])] if self.rng.random() < 0.3 else None
        turn = turn or [*self.statement(names, 0), step]
        return [f"while {bound}{test}:", *_indented(body + turn)]

    def loop(self):
        if self.rng.random() < 0.3:
            return self.walk()
        header, names = self.pick(_LOOPS)
        return [header, *_indented(self.statement(names) + self.statement(names, 0))]

    def body(self):
        lines = []
        for _ in range(self.pick([1, 1, 2])):
            if self.rng.random() < 0.2:
                lines += [f"if {self.test(_WHOLE, 0)}:", f"    return {self.ending(['p'])}"]
            lines += self.loop()
        text = "\n".join(lines)
        own = [one for one in _WHOLE if any(word in one and word in text for word in _STARTS)]
        lines.append(f"return {self.ending(['p', 'q', self.pick(own or _WHOLE)])}")
        text = "\n".join(lines)
        first = f"p, q, last = 0, {self.pick(['1', 'k', 'x[0]'])}, {self.pick(['None', '0'])}"
        starts = [f"{n} = {start}" for n, start in _STARTS.items() if re.search(rf"\b{n}\b", text)]
        return [first, *starts, *lines], "bool" if self.ending == self.test else "int"


class _Texts:
    """Functions of a string: its methods, substrings and patterns."""

    values, make, annotation = "aB1 ", "".join, "str"

    def __init__(self, rng):
        self.rng, self.pick = rng, rng.choice

    def part(self):
        return repr("".join(self.rng.choices("aaB1 ", k=self.pick([1, 1, 2, 2, 3]))))

    def pattern(self, depth=2):
        if not depth or self.rng.random() < 0.25:
            return self.pick(["a", "B", ".", r"\d", r"\w", "[^a]", r"\s", "^", "$", r"(.)\1"])
        forms = [
            "{}{}",
            "{}{}",
            "(?:{}|{})",
            "(?:{})*{}",
            "{}(?:{})+",
            "(?:{}){{1,2}}{}",
            "(?!{}){}",
        ]
        return self.pick(forms).format(self.pattern(depth - 1), self.pattern(depth - 1))

    def text(self):
        forms = ["x", "x", "x", "x.upper()", "x.lower()", "x[1:]", "x[::-1]", "x[:2]", "x.strip()"]
        forms += ["x.lstrip()", "x.replace('a', '')", "(x + 'a')", "'1'.join(x)", "x[-2:]"]
        return self.pick([*forms, "''.join(c for c in x if c != 'B')"])

    def test(self):
        how = self.pick(["match", "search", "fullmatch"])
        flags = self.pick(["", "", ", re.I"])
        forms = [f"re.{how}({self.pattern()!r}, {{0}}{flags})"] * 5
        forms += ["{1} in {0}", "{0} in {1}", "{0}.startswith({1})", "{0}.endswith(({1}, 'B'))"]
        forms += ["{0}.count({1}) > k", "{0}.find({1}) == k", "{0}.rfind({1}) < k", "{0} == {1}"]
        forms += ["{0}.isupper()", "{0}.islower()", "{0}.isalnum()", "{0} == x", "len({0}) > k"]
        forms += ["max(map(len, {0}.split('a'))) > k", "len({0}.split()) == k", "{0}[k] < {1}"]
        forms += ["set({0}) <= set({1})", "any(p == q for p, q in zip({0}, {0}[1:]))"]
        forms += ["Counter({0})['a'] == k", "list({0}) == sorted({0})", "int({0}[0]) == k"]
        forms += ["any({0}[i : i + 2] == {1} for i in range(len(x)))", "sorted({0})[k] == 'B'"]
        return self.pick(forms).replace("{0}", self.text()).replace("{1}", self.part())

    def body(self):
        return [
            f"return bool({self.test()}) {self.pick(['and', 'or', '!='])} bool({self.test()})"
        ], "bool"


class _Arrays:
    """Functions of a NumPy array."""

    values, annotation = [-1, 0, 2], "np.ndarray"
    make = staticmethod(lambda word: np.array(word, dtype=int))

    def __init__(self, rng):
        self.pick = rng.choice

    def array(self):
        forms = ["x", "np.diff(x)", "np.abs(np.diff(x))", "(x[1:] + x[:-1])", "np.cumsum(x)", "-x"]
        forms += ["x[x > 0]", "(x * 2 - k)", "np.where(x > k, x, 1)", "np.sign(x)", "np.unique(x)"]
        return self.pick([*forms, "(x - x[:1])", "np.convolve(x, [1, 2], 'valid')", "x[::-1]"])

    def truths(self):
        plain = f"({self.array()} {self.pick(['<', '==', '>=', '!='])} {self.pick(['0', 'k'])})"
        return self.pick(["{}", "{}", "~{}", "({} & (x != 2))", "({} + (x > 0))"]).format(plain)

    def body(self):
        forms = ["np.all({1})", "{1}.any()", "np.sum({1}) > k", "np.count_nonzero({0}) == k"]
        forms += ["{0}.sum() < k", "np.max({0}) > k", "{0}.size == k", "np.diff({1}).any()"]
        return [f"return {self.pick(forms).format(self.array(), self.truths())}"], "bool"


FAMILIES = {"integers": _Integers, "texts": _Texts, "arrays": _Arrays}


def random_checker(rng, family="integers"):
    """The text of a module with a function `check(x, k)`."""
    writer = FAMILIES[family](rng)
    lines, kind = writer.body()
    head = _HEAD + "import numpy as np\n" * (family == "arrays")
    head += f"def check(x: {writer.annotation}, k: int) -> {kind}:\n"
    return head + "\n".join(_indented(lines)) + "\n"


def damaged(rng, text):
    """The text with a few parts put in the place of others, so that types go wrong."""
    tree = ast.parse(text)
    extra = ast.parse(random_checker(rng, rng.choice(list(FAMILIES)))).body[-1]
    for _ in range(rng.randint(1, 2)):
        kind = rng.choice([ast.expr, ast.expr, ast.expr, ast.stmt])
        own, others = (_parts(function, kind) for function in (tree.body[-1], extra))
        old, new = rng.choice(own), copy.deepcopy(rng.choice(own + others))
        old.__class__, old.__dict__ = new.__class__, new.__dict__
    for parameter in tree.body[-1].args.args if rng.random() < 0.3 else ():
        parameter.annotation = None
    return ast.unparse(tree) + "\n"


def _parts(function, kind):
    parts = (part for statement in function.body for part in ast.walk(statement))
    return [
        p for p in parts if isinstance(p, kind) and not isinstance(getattr(p, "ctx", 0), ast.Store)
    ]


def patient(function, most_lines=2000):
    """The function, but raising where it seems never to return."""

    @functools.wraps(function)
    def limited(**arguments):
        lines = iter(range(most_lines))

        def trace(frame, event, argument):
            if frame.f_code.co_filename != function.__code__.co_filename:
                return None
            if next(lines, None) is None:
                raise _Endless
            return trace

        before = sys.gettrace()
        sys.settrace(trace)
        try:
            return function(**arguments)
        finally:
            sys.settrace(before)

    return limited


def derived_or_refused(text, family, path):
    """The function and its constraint, or None where derive refuses it as it should."""
    path.write_text(text, encoding="utf-8")
    linecache.clearcache()
    with warnings.catch_warnings(action="ignore"):
        try:
            function = runpy.run_path(str(path))["check"]
        except SyntaxError:  # a `break` has been moved out of its loop
            return None
    try:
        return function, treille.derive(function, values="aB1 " if family == "texts" else None)
    except treille.SpecError as refusal:
        assert refusal.file == str(path) and refusal.suggestion, f"{text}\n{refusal}"
        return None


def assert_agrees_when_short(function, constraint, family, rng, longest):
    """On all inputs up to a length, and on some longer ones."""
    kind = FAMILIES[family]
    short = [word for length in range(longest + 1) for word in product(kind.values, repeat=length)]
    for word in short + [rng.choices(kind.values, k=rng.randint(3, 7)) for _ in range(12)]:
        arguments = {"x": kind.make(word), "k": rng.randint(-1, 2)}
        if not is_required_away(constraint, arguments):
            assert_agrees(patient(function), constraint, arguments)
