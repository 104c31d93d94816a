"""Random specs of the kind that rosters have: totals, quotas, records and a small automaton.

`random_specs` writes any update at all, and so seldom one that a propagator can exploit. These
specs mostly can be exploited, and now and then break the shape by one small step.
"""

import re
from contextlib import suppress

import treille
from harness import Case, thinned
from long_cases import LongCase, TooLarge

TRAITS = (
    "totals",  # several counters that only add, bounded in guards or at the end
    "losses",  # gains below zero
    "weights",  # gains from constant arrays
    "one sided",  # a run length that is reset, and bounded on one side only
    "quotas",  # an array of counters against arrays of bounds
    "position",
    "window",
    "two sequences",
    "read var",  # a var that the steps read
    "free results",
    "records",  # counters that keep a maximum or a minimum
    "nondeterministic",
    "states",
    "then",
    "near miss",  # a total that is also reset, scaled or read by another counter
    "large",  # gains that lie far apart
)
VALUES = [0, 1, 2]
_KINDS = {
    **dict.fromkeys(["x", "y"], "var[]"),
    **dict.fromkeys(["level", "cap"], "var"),
    **dict.fromkeys(["w", "low", "high"], "int[]"),
    **dict.fromkeys(["least", "most", "n"], "int"),
    "m": "int[][]",
    "days": "set",
}


def total_case(rng, *traits, most=250):
    """A case with the given TRAITS and a random few more, which mostly has a solution."""
    assert set(traits) <= set(TRAITS), traits
    for _ in range(5):
        writer = _Writer(rng, {*traits, *rng.sample(TRAITS, rng.choice([0, 1, 2, 2, 3, 4]))})
        constraint = treille.parse(writer.text())
        arguments = thinned(rng, constraint, writer.arguments(constraint), most)
        case = Case(constraint, arguments)
        if case.solutions() or rng.random() < 0.1:
            break
    case = _tightened(case) if rng.random() < 0.8 else case
    return _with_results(rng, case, writer.results, "free results" in writer.traits)


def _tightened(case):
    """The case with a low `most` that leaves a solution, since a loose bound removes no value."""
    most = case.arguments.get("most", 0)
    for lower in sorted({most * quarters // 4 for quarters in (1, 2, 3)} - {most}):
        tight = Case(case.constraint, case.arguments | {"most": lower})
        if tight.solutions():
            return tight
    return case


def long_total_case(rng, *traits, most_arcs=4000):
    """The same over 10 to 30 positions, where totals leave one word and bounds bind midway."""
    while True:
        writer = _Writer(rng, {*traits, *rng.sample(TRAITS, rng.choice([0, 1, 2]))})
        constraint = treille.parse(writer.text())
        for length in (rng.randint(18, 30), 10):
            case = LongCase(constraint, writer.arguments(constraint, length))
            case.most_arcs = most_arcs
            with suppress(TooLarge):
                if case.count() or rng.random() < 0.05:
                    return _with_results(rng, case, writer.results, "free results" in traits)


def counting_case(rng):
    """One counter that gains one of two amounts: the shape of the kernels, and its neighbours."""
    pick = rng.choice
    line = pick(["a in x", "a, b in window(x, 2)", "a, b in padded(x, 2)", "a, b in zip(x, y)"])
    tests = ["a == 1", "a in days", "a > n", "a % 2", "2 // a", "w[a] > 0"]
    if "b" in line:
        tests += ["a < b", "a != b", "a == b", "abs(a - b) <= 1", "a + b in days", "a // b"] * 2
    hit, miss = rng.sample(["", "", "{ c += 1 }", "{ c += 1 }", "{ c -= 1 }", "{ c += 3 }"], 2)
    ending = ["return r = c"] * 3 + ["return r = n - 2 * c", "accept if r == c + 1"]
    ending += ["accept if c <= n", "accept if 1 <= c <= n\n  return r = c", "accept if c != 1"]
    lines = [f"counter c = {pick(['0', '1', 'n'])}", f"scan {line}"]
    lines += [
        f"on any if {pick(tests)} {hit}",
        f"on any{pick(['', '', ' if ' + pick(tests)])} {miss}",
    ]
    constraint = treille.parse(_spec([*lines, pick(ending)], ["r"]))
    length = pick([0, 1, 2, 3, 4, 5])
    arguments = _Writer(rng, set()).arguments(constraint, length)
    if "r" in arguments:
        arguments["r"] = sorted(rng.sample(range(-2, 6), 4))
    return Case(constraint, thinned(rng, constraint, arguments, 400))


def huge_case(rng):
    """A short call whose gains, divisors and bounds are so large that no loop may follow them."""
    pick = rng.choice
    scale = pick([1, 7, 10**3, 10**9, 10**9, 10**15])
    weights = [scale * rng.randint(-2, 5) + rng.randint(0, 3) for _ in VALUES]
    unit, few = pick([scale, scale + 1, 3 * scale, 2, -scale]), rng.randint(-1, 6)
    total = pick(["c", "c", "(n - c)", "(3 * c + 1)"])
    tests = [f"{total} // {unit} {op} {few}" for op in ("<=", "==", ">")]
    tests += [f"{total} % {unit} <= {few}", f"{total} in {few}..{few + 4 * scale}"]
    ending = [f"accept if {pick(tests)}"] * 3 + [f"return r = {total} // {unit}"]
    lines = ["counter c = 0", f"scan {pick(['a in x'] * 3 + ['a, b in circular(x, 2)'])}"]
    lines += [f"on any{pick(['', '', '', ' if ' + pick(tests)])} {{ c += w[a] }}", pick(ending)]
    constraint = treille.parse(_spec(lines, ["r"]))
    arguments = _Writer(rng, set()).arguments(constraint, pick([2, 4, 5])) | {"w": weights}
    return Case(constraint, arguments)


def _spec(lines, results):
    """The spec with those lines, and with the arguments that they name."""
    words = re.findall(r"\w+", " ".join(lines))
    kinds = _KINDS | dict.fromkeys(results, "var")
    arguments = ", ".join(f"{name}: {kind}" for name, kind in kinds.items() if name in words)
    return f"constraint totals({arguments}) {{\n  " + "\n  ".join(lines) + "\n}\n"


def _with_results(rng, case, results, free):
    """Give results some of the values that they can take, and one that perhaps they cannot."""
    reached, arguments = case.supported(), dict(case.arguments)
    for name in results:
        if rng.random() < (0.15 if free else 0.7):
            values = reached[name] if reached else [0]
            middle = rng.choice(values)
            near = [value for value in values if abs(value - middle) <= 2]
            some = rng.sample(values, min(len(values), 2))
            arguments[name] = sorted({*rng.choice([near[:4], some, [middle]]), middle + 1})
    return type(case)(case.constraint, arguments)


class _Writer:
    def __init__(self, rng, traits):
        self.rng, self.pick, self.traits = rng, rng.choice, traits
        several = traits & {"totals", "free results"}
        self.totals = ["t", "u", "v"][: self.pick([2, 2, 3]) if several else 1]
        self.records = ["top", "bottom"][: self.pick([1, 1, 2]) * ("records" in traits)]
        if self.records and not several and self.chance(0.5):
            self.totals = []
        self.states = ["p", "q", "r"][: self.pick([2, 3]) if "states" in traits else 1]
        self.has_run = bool(traits & {"one sided", "records"})
        # Each total is bounded in its own way, and by the same limit wherever it is bounded.
        ways = ["guard", "guard", "end", "end", "none"]
        self.bounded = {total: (self.pick(ways), self.limit()) for total in self.totals}
        self.results = []

    def chance(self, probability):
        return self.rng.random() < probability

    def options(self, always, **by_trait):
        """One of the forms, where those of a trait count twice if the spec has it."""
        extra = [forms for name, forms in by_trait.items() if name.replace("_", " ") in self.traits]
        return self.pick(always + 2 * [form for forms in extra for form in forms])

    def limit(self):
        return self.options(["most"] * 6 + ["3", "len(x)"], read_var=["cap", "cap"])

    def source(self):
        windows = ["b, a in window(x, 2)", "b, a in padded(x, 2)", "b, e, a in padded(x, 3)"]
        windows += ["b, e, a in window(x, 3)", "b, a in circular(x, 2)"]
        windows += ["b, a in window(x, 2, step=2)", "b, a in padded(x, 2, step=2)"]
        zips = ["a, b in zip(x, y)"]
        if "window" in self.traits:
            zips += ["(e, a), b in zip(padded(x, 2), y)", "(e, a), b in zip(padded(x, 2), x)"]
        lines = zips if "two sequences" in self.traits else windows * ("window" in self.traits)
        return self.pick(lines or ["a in x"]) + " at i" * ("position" in self.traits)

    def test(self, read):
        """A condition on what the step reads."""
        a, b = self.pick(read), self.pick(read)
        forms = [f"{a} == {self.pick(VALUES)}", f"{a} > 0", f"{a} in {{0, 2}}"]
        forms += ["a < b", "a != b", "a == b", f"{a} + {b} >= 2"] * ("b" in read)
        position = ["i % 3 == 1", "i in days", "n == i", "i < n", f"i % 2 == {a}", f"{a} > 0 or i"]
        position += ["i == len(x) - 1", f"i in days and {a} != 0"]
        return self.options(forms, position=position, read_var=[f"{a} < level", f"{a} == level"])

    def gain(self, read):
        a = self.pick(read)
        return self.options(
            ["1", "1", "2", a, f"({self.test(read)})"],
            weights=[f"w[{a}]", f"w[{a}]", f"m[{a}][a]", f"w[{a} + 1]"],
            losses=["-1", f"({a} - 1)", f"(1 - 2 * {a})"],
            position=["(i % 3)", f"m[i % 3][{a}]", f"(i * {a})"],
            read_var=["level"],
            large=[f"(480 * {a})", "64", "65", f"(1000003 * {a})"],
        )

    def effects(self, read):
        """The guards and the updates of one transition."""
        guards, updates = [], []
        for total, (way, limit) in self.bounded.items():
            if self.chance(0.3):
                continue
            gain, sign = self.gain(read), self.options(["+", "+"], losses=["-"])
            updates += [f"{total} {sign}= {gain}"] * self.pick([1] * 9 + [2])
            after = f"{total} {sign} {gain}"
            if way == "guard" and self.chance(0.85):
                forms = [f"{after} <= {limit}"] * 4 + [f"{total} < {limit}", f"{limit} >= {after}"]
                both = [f"-1 <= {after} <= {limit}", f"{after} >= 0"]
                misses = [f"{total} != 2", f"{total} >= 1", f"{total} + {self.totals[0]} <= most"]
                guards.append(self.options(forms, losses=both, near_miss=misses))
            if "near miss" in self.traits and self.chance(0.25):
                other = self.pick(self.totals)
                forms = ["= 0", f"= 2 * {total}", f"= min({total}, 2)", f"+= {other}"]
                updates.append(f"{total} {self.pick([*forms, f'= max({total}, 0)'])}")
        if self.has_run:
            self.run(guards, updates)
        for record in self.records:
            if self.chance(0.7):
                kept = self.options(["run", "run", *read], near_miss=self.totals)
                updates.append(
                    f"{record} = {'max' if record == 'top' else 'min'}({record}, {kept})"
                )
        if "quotas" in self.traits and self.chance(0.85):
            cell = self.options(["a", "a", self.pick(read)], position=["i % 3"])
            gain = self.options(["1"] * 4, weights=["w[a]"], losses=["-1"])
            forms = [f"used[{cell}] < high[{cell}]", f"used[{cell}] + {gain} <= high[{cell}]"]
            guards += [self.pick(forms)] * self.chance(0.6)
            updates.append(f"used[{cell}] += {gain}")
        return guards, updates

    def run(self, guards, updates):
        grows = self.chance(0.6)
        updates.append(self.pick(["run += 1", "run = min(run + 1, 3)"]) if grows else "run = 0")
        if "one sided" in self.traits and self.chance(0.8):
            sides = {"most": ["run < 2", ""], "least": ["", "run >= 2"]}
            sides["gap"] = ["", "(run == 0 or run >= 2)"]
            guards += filter(None, [sides[self.side][not grows]])

    def transition(self, source, label, read):
        guards, updates = self.effects(read)
        guards += [f"({self.test(read)})"] * self.chance(0.15)
        guard = f" if {' and '.join(guards)}" if guards else ""
        block = f" {{ {'; '.join(updates)} }}" if updates else ""
        following = self.states[(self.states.index(source) + 1) % len(self.states)]
        target = self.pick([following, self.pick(self.states)])
        return f"{source} -> {target} on {label}{guard}{block}", bool(guards)

    def scan(self, opening, line):
        read = [name for name in "abe" if name in line.split(" in ")[0]]
        lines, labels = [f"{opening} {line}"], self.pick([["any"], ["0", "1..2"], ["0, 2", "1"]])
        if labels != ["any"] and (len(read) > 1 or self.chance(0.5)):
            lines += [f"letter hit: {self.test(read)}", "letter miss: else"]
            labels = ["hit", "miss"]
        for state in self.states:
            for label in labels:
                text, guarded = self.transition(state, label, read)
                lines.append(text)
                # After a guard, a second transition makes the guard a choice and not a bound.
                if self.chance(0.5 if "nondeterministic" in self.traits else 0.15 * guarded):
                    lines.append(self.transition(state, label, read)[0])
        return lines

    def conditions(self):
        found = []
        for total, (way, limit) in self.bounded.items():
            forms = [f"{total} >= least"]
            if way == "end":
                forms += [f"{total} <= {limit}", f"least <= {total} <= {limit}"] * 2
                forms += [f"{total} == {limit}", f"{total} in days", f"{total} % 2 == 0"]
                forms += [f"{total} + {self.totals[0]} <= {limit}", f"{total} <= {self.totals[0]}"]
            found += [self.pick(forms)] * (way == "end" or self.chance(0.3))
        if "quotas" in self.traits and self.chance(0.7):
            forms = ["low[k] <= used[k] <= high[k] for k in 0..2", "used[k] <= 2 for k in used"]
            found.append(f"all({self.pick([*forms, 'used[k] >= low[k] for k in 0..2'])})")
        found += [f"{record} <= 2" for record in self.records if self.chance(0.2)]
        found += ["run != 1"] * (self.has_run and self.chance(0.2))
        return f" if {self.pick([' and '] * 5 + [' or ']).join(found)}" if found else ""

    def returned(self):
        share = 0.9 if "free results" in self.traits else 0.5
        values = [name for name in self.totals + self.records if self.chance(share)]
        values += ["used[1]", "len(used)"][: self.pick([0, 1, 2]) * ("quotas" in self.traits)]
        for value in values:
            forms = [f"2 * {value} + 1", f"n - {value}", f"{value} + {values[0]}", f"{value} > 1"]
            self.results.append(f"result{len(self.results)}")
            yield f"return {self.results[-1]} = {self.pick(forms + [value] * 12)}"

    def text(self):
        self.side = self.pick(["most", "most", "least", "gap"])
        lines = ["nondeterministic"] * ("nondeterministic" in self.traits)
        for total in self.totals:
            first = self.options(["0"] * 6 + ["1", "n"], read_var=["level"])
            lines.append(f"counter {total} = {first}")
        lines += [f"counter {name} = {2 * (name == 'bottom')}" for name in self.records]
        lines += ["counter run = 0"] * self.has_run
        lines += ["counter used[] = 0"] * ("quotas" in self.traits)
        lines += ["start p", *self.scan("scan", self.source())]
        if "then" in self.traits:
            line = self.pick(["a in x", "a in y"]) + " at i" * ("position" in self.traits)
            lines += self.scan("then scan", line)
        for states in self.pick([[self.states], [self.states], [self.states[-1:], ["p"]]]):
            lines.append(f"accept {', '.join(states)}{self.conditions()}")
        return _spec([*lines, *self.returned()], self.results)

    def arguments(self, constraint, length=None):
        rng = self.rng
        lengths = [0, 1, 2, 3, 3, 4] if "y" in constraint.arguments else [0, 1, 3, 4, 5, 5, 6, 7]
        length = self.pick(lengths) if length is None else length
        scale = self.options([1], large=[1, 70, 480])
        gains = range(-2 * ("losses" in self.traits), 4)

        def domains():
            return [sorted(rng.sample(VALUES, self.pick([1, 2, 2, 3, 3]))) for _ in range(length)]

        drawn = {
            "x": domains(),
            "y": domains(),
            "level": sorted(rng.sample(range(-1, 3), 2)),
            "cap": sorted(rng.sample(range(length + 3), 3)),
            "w": [scale * gain for gain in rng.choices(gains, k=3)],
            "m": [rng.choices(gains, k=3) for _ in VALUES],
            "low": rng.choices([0, 0, 1], k=3),
            "high": [q + length // 4 for q in rng.choices([0, 1, 1, 2, 2, 3, 9], k=3)],
            "least": scale * rng.randint(-1, length // 2 + 1),
            "most": scale * rng.randint(length // 2, length + 3),
            "n": rng.randint(0, 3),
            "days": rng.sample(range(6), 3),
        }
        return {name: drawn.get(name) for name in constraint.arguments}
