"""Random Python functions of `x` and `k`, and a comparison of any checker with its constraint."""

from itertools import product

import treille


def answer(function, arguments):
    """What Python gives, and None where it raises."""
    try:
        return function(**arguments)
    except (ArithmeticError, LookupError, NameError, TypeError, ValueError, AssertionError):
        return None


def assert_agrees(function, constraint, arguments):
    expected = answer(function, arguments)
    where = f"{constraint.source}\n{arguments} gives {expected}"
    if "result" not in constraint.arguments:
        assert constraint(**arguments).check() == bool(expected), where
    elif expected is None:
        assert not constraint(**arguments).propagate(), where
    else:
        assert constraint(**arguments, result=int(expected)).check(), where
        assert not constraint(**arguments, result=expected + 1).check(), where


def words(rng, values, longest=6):
    """Every word of up to two values, and some longer ones."""
    short = [list(word) for length in range(3) for word in product(values, repeat=length)]
    return short + [rng.choices(values, k=rng.randint(3, longest)) for _ in range(10)]


def is_required_away(constraint, arguments):
    try:
        constraint(**arguments)
    except treille.ArgumentError as error:
        return "requires" in str(error)
    return False


_LOOPS = [
    ("for v in x:", ["v"]),
    ("for v in x[1:]:", ["v"]),
    ("for v in x[k:-1]:", ["v"]),
    ("for i, v in enumerate(x):", ["v", "i", "x[i - 1]", "x[i + 1]", "sum(x[i : i + 2])"]),
    ("for u, v in zip(x, x[1:]):", ["u", "v"]),
    ("for i in range(1, len(x)):", ["x[i]", "x[i - 1]", "x[i - 2]", "max(x[i - 1 : i + 1])"]),
    ("for i in range(0, len(x), 2):", ["x[i]", "x[i + 1]", "x[i : i + 3].count(1)"]),
    ("for v, g in groupby(x):", ["v"]),
]
_WHOLE = ["len(x)", "x[0]", "x[-1]", "sum(x)", "max(x)", "x.count(1)"]


def random_checker(rng):
    """The text of a function `check(x, k)`."""

    def number(names, depth=1):
        if depth and rng.random() < 0.45:
            left, right = number(names, depth - 1), number(names, depth - 1)
            form = rng.choice(
                ["{} + {}", "{} - {}", "{} // {}", "{} % {}", "max({}, {})", "{} or {}"]
            )
            form = f"{{}} if {test(names, 0)} else {{}}" if rng.random() < 0.2 else form
            return f"({form.format(left, right)})"
        return rng.choice([*names, *names, "p", "q", "k", "0", "1", "2"])

    def test(names, depth=1):
        if depth and rng.random() < 0.3:
            return f"({test(names, 0)} {rng.choice(['and', 'or', 'and not'])} {test(names, 0)})"
        if rng.random() < 0.1:
            return "(last is None)"
        sign = rng.choice(["==", "!=", "<", "<=", ">", ">="])
        return f"({rng.choice(names + ['p', 'last'])} {sign} {number(names, depth)})"

    def statement(names, depth=1):
        if depth and rng.random() < 0.55:
            leave = rng.choice(["break", "continue", f"return {ending(names)}"])
            inner = [leave] if rng.random() < 0.5 else statement(names, depth - 1)
            other = ["else:", *indented(statement(names, 0))] if rng.random() < 0.4 else []
            return [f"if {test(names)}:", *indented(inner), *other]
        form = rng.choice(["p += {}", "q = {}", "p, q = q, {}", "last = {}", "q = max(q, {})"])
        return [form.format(number(names))]

    def indented(lines):
        return [f"    {line}" for line in lines]

    ending = rng.choice([test, test, number])
    lines = [f"p, q, last = 0, {rng.choice(['1', 'k', 'x[0]'])}, {rng.choice(['None', '0'])}"]
    for _ in range(rng.choice([1, 1, 2])):
        if rng.random() < 0.2:
            lines += [f"if {test(_WHOLE, 0)}:", f"    return {ending(['p'])}"]
        header, names = rng.choice(_LOOPS)
        lines += [header, *indented(statement(names) + statement(names))]
    lines.append(f"return {ending(['p', 'q', rng.choice(_WHOLE)])}")
    kind = "bool" if ending is test else "int"
    head = f"from itertools import groupby\ndef check(x: list[int], k: int) -> {kind}:\n"
    return head + "\n".join(indented(lines)) + "\n"
