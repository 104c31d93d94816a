"""Random specs, as text, over the whole language."""

FEATURES = (
    "plain",  # none of the others
    "letters",
    "additive",  # a counter that is only added to, and is the result
    "record",  # a counter that keeps a maximum or a minimum, and is the result
    "counters",  # any updates, guards, conditions and results
    "window",
    "wide",  # windows with a stride or a width from an argument, circles, pairs
    "zip",
    "scalar",  # a var in the letters and guards
    "constants",
    "position",
    "array",
    "then",
    "nondeterministic",
    "partial",  # divisions by zero and indices out of range
    "enum",
    "parameters",
)
OPERATORS = ["==", "!=", "<", "<=", ">", ">="]


def random_spec(rng, *features):
    """The text, and a function that draws arguments for it."""
    assert set(features) <= set(FEATURES), features
    chosen = set(features or rng.sample(FEATURES, rng.choice([1, 2, 2, 3, 4])))
    writer = _Writer(rng, chosen)
    return writer.text(), writer.arguments


class _Writer:
    def __init__(self, rng, features):
        self.rng, self.features = rng, features
        self.states = ["p", "q", "r", "s"][: rng.choice([1, 2, 2, 3, 4])]
        self.kinds = {"x": "shift[]" if "enum" in features else "var[]"}
        self.values = (
            [0, 1, 2]
            if "enum" in features
            else rng.choice([[0, 1], [0, 1, 2], [0, 1, 2, 3], [-2, -1, 0, 1], [-70, 0, 1, 90]])
        )
        self.globals = []
        if "scalar" in features:
            self.kinds["level"] = "var"
            self.globals.append("level")
        if features & {"constants", "partial"}:
            self.kinds |= {"k": "int", "table": "int[]", "good": "set", "rel": "op"}
            self.globals.append("k")
        self.counters = ["c", "d"][: rng.choice([1, 1, 2])] if "counters" in features else []

    def chance(self, probability):
        return self.rng.random() < probability

    def number(self, names, depth=2):
        rng, pick = self.rng, self.rng.choice
        if depth == 0 or self.chance(0.45):
            return pick(names) if names and self.chance(0.75) else str(rng.randint(-1, 3))
        a, b = self.number(names, depth - 1), self.number(names, depth - 1)
        forms = [f"({a} + {b})", f"({a} - {b})", f"min({a}, {b})", f"max({a}, {b})", f"abs({a})"]
        forms += [f"({a} % {pick([2, 3, -2])})", f"({a} // {pick([2, -2])})", f"(2 * {a})"]
        forms += [f"({a} if {self.condition(names, depth - 1)} else {b})", f"({a} or {b})"]
        if "partial" in self.features:
            forms += [f"({a} // {b})", f"({a} % {b})", f"table[{a} + 0]"] * 2
        if "constants" in self.features:
            t = f"t{depth}"  # a loop inside another needs a name of its own
            forms += ["len(x)", f"sum({t} for {t} in table if {t} < {a})", f"[1, 0, 2][{a} % 3]"]
        return pick(forms)

    def condition(self, names, depth=2):
        pick = self.rng.choice
        a, b = pick(names or ["1"]), self.number(names, max(depth - 1, 0))
        forms = [f"{a} {pick(OPERATORS)} {b}"] * 5 + [f"{a} in {{0, 2..3}}", f"{a} not in 1..{b}"]
        forms.append(f"0 <= {a} < {b}")
        if "constants" in self.features:
            forms += [f"{a} in good", f"rel({a}, {b})", f"{a} in table"]
        if depth and self.chance(0.25):
            left, right = self.condition(names, depth - 1), self.condition(names, depth - 1)
            return pick([f"({left} and {right})", f"({left} or {right})", f"(not {left})"])
        return pick(forms)

    def source(self):
        """The scan line, and expressions for what it reads."""
        options = []
        if "window" in self.features:
            options += [("a, b in window(x, 2)", "a b")] * 3 + [
                ("a, b, e in window(x, 3)", "a b e")
            ]
        if "wide" in self.features:
            options += [
                ("a, b in window(x, 2, step=2)", "a b"),
                ("a, b, e in window(x, 3, step=2)", "a b e"),
                ("a, b in circular(x, 2)", "a b"),
                ("a, b in padded(x, 2)", "a b"),
                ("a, b in pairs(x)", "a b"),
                ("w in window(x, width)", "w[0] sum(w) max(w)"),
            ]
        if "zip" in self.features:
            options += [("a, b in zip(x, y)", "a b")] * 2 + [("a, b in zip(x, weights)", "a b")]
            options.append(("(a, b), (e, f) in zip(window(x, 2), window(y, 2))", "a b e f"))
        line, names = self.rng.choice(options or [("a in x", "a")])
        for word, kind in (("width", "int"), ("weights", "int[]"), ("y", "var[]")):
            if word in line:
                self.kinds[word] = kind
        if "position" in self.features:
            position = ["i", "j"] if "pairs" in line else ["i"]
            return f"{line} at {', '.join(position)}", names.split() + position
        return line, names.split()

    def updates(self, read):
        pick, found = self.rng.choice, []
        names = read + self.counters
        if "additive" in self.features and self.chance(0.6):
            found.append(f"total {pick(['+=', '+=', '-='])} {pick(['1', '1', '2', pick(read)])}")
        for counter in self.counters:
            if self.chance(0.55):
                small = pick(["1", pick(read), self.number(read, 1)])
                found.append(pick([f"{counter} += {small}", f"{counter} = {self.number(names)}"]))
        if "record" in self.features and self.chance(0.7):
            found.append(f"best = {self.extreme}(best, {self.number(names, 1)})")
        if "array" in self.features and self.chance(0.8):
            cell = f"seen[{pick([read[0], read[0], self.number(read, 1)])}]"
            found.append(f"{cell} {pick(['+= 1', '+= 1', '-= 1', '= ' + pick(read)])}")
        return " { " + "; ".join(found) + " }" if found else ""

    def scan(self, opening, line, scanned):
        rng, pick = self.rng, self.rng.choice
        read = scanned + self.globals
        lines = [f"{opening} {line}"]
        if "letters" in self.features or line[:5] != "a in " or self.chance(0.1):
            labels = ["one", "two", "three"][: pick([2, 2, 3])]
            lines += [f"letter {name}: {self.condition(read)}" for name in labels[:-1]]
            lines.append(
                f"letter {labels[-1]}: {'else' if self.chance(0.8) else self.condition(read)}"
            )
        else:
            labels = [str(value) for value in self.values]
        guarded = self.counters + ["seen[" + scanned[0] + "]"] * ("array" in self.features)
        guarded += read * bool(self.features & {"scalar", "position", "partial"})
        several = "nondeterministic" in self.features
        for state in self.states:
            rng.shuffle(labels)
            cut = rng.randint(1, len(labels))
            groups = [labels[:1], labels[1:cut], labels[cut:]]
            groups += [rng.sample(labels, 1), ["any"]] if several else []
            for group in filter(None, groups):
                own = ["n"] if self.has_parameter(state) else []
                if guarded + own and self.chance(0.4):
                    guard = f" if {self.condition(guarded + own + read, 1)}"
                    lines.append(self.transition(state, group, guard, read + own))
                if self.chance(0.85):
                    lines.append(self.transition(state, group, "", read + own))
        if not any(" on " in f" {text}" for text in lines[1:]):
            lines.append(self.transition(self.states[0], ["any"], "", read))
        return lines

    def has_parameter(self, state):
        return "parameters" in self.features and state == self.states[-1]

    def transition(self, source, labels, guard, read):
        target = self.rng.choice(self.states)
        self.used |= {source, target}
        if self.has_parameter(target):
            target += f"({self.rng.choice([read[-1] + ' + 1', read[0], '0'])})"
        source += "(n)" * self.has_parameter(source)
        return f"{source} -> {target} on {', '.join(labels)}{guard}{self.updates(read)}"

    def text(self):
        rng, pick, features = self.rng, self.rng.choice, self.features
        self.extreme, self.used = pick(["min", "max"]), set()
        head = ["nondeterministic"] * ("nondeterministic" in features)
        head += [
            f"counter {name} = {pick(['0', '0', '1', *self.globals])}" for name in self.counters
        ]
        results = []
        for feature, name in (("additive", "total"), ("record", "best")):
            if feature in features:
                head.append(f"counter {name} = {rng.randint(0, 1)}")
                results.append(name)
        final = self.counters + self.globals
        if "array" in features:
            head.append(f"counter seen[] = {pick([0, 0, 1])}")
            final += ["len(seen)", "seen[1]", "sum(v * seen[v] for v in seen)"]
            final += ["max(seen[v] for v in seen, default=0)", "all(seen[v] < 2 for v in seen)"]
        if final and features & {"counters", "array"}:
            results += [
                pick([pick(final), self.number(final, 1)]) for _ in range(pick([0, 1, 1, 2]))
            ]
        body = self.scan("scan", *self.source())
        if "then" in features:
            line = pick(["a in z", "a in z", "a in x", "a in 1..2"])
            self.kinds |= {"z": "var[]"} if line == "a in z" else {}
            body += self.scan("then scan", line, ["a"])
        states = sorted(self.used)
        tail = []
        if final and self.chance(0.2):
            self.kinds["bound"] = "var"
            final = [*final, "bound", "bound"]
        for state in rng.sample(states, rng.randint((len(states) + 1) // 2, len(states))):
            own = ["n"] * self.has_parameter(state)
            condition = (
                f" if {self.condition(final + own, 1)}" if final and self.chance(0.35) else ""
            )
            tail.append(f"accept {state}{'(n)' * len(own)}{condition}")
        for name, value in zip(["first", "second", "third", "fourth"], results, strict=False):
            self.kinds[name] = "var"
            tail.append(f"return {name} = {value}")
        start = f"start {states[0]}{'(0)' * self.has_parameter(states[0])}"
        arguments = ", ".join(f"{name}: {kind}" for name, kind in self.kinds.items())
        lines = "".join(f"  {line}\n" for line in [*head, start, *body, *tail])
        prefix = "enum shift { off, day, night }\n" * ("enum" in features)
        return f"{prefix}constraint random({arguments}) {{\n{lines}}}\n"

    def arguments(self):
        rng = self.rng
        length = rng.choice([0, 1, 2, 3, 3, 4, 4, 5] if "y" not in self.kinds else [0, 1, 2, 3, 3])

        def some(values, share=0.75):
            return [value for value in values if self.chance(share)] or [rng.choice(values)]

        drawn = {
            "x": [some(self.values + [3] * ("enum" in self.features)) for _ in range(length)],
            "y": [some(self.values) for _ in range(length)],
            "z": [some(self.values) for _ in range(rng.randint(0, 2))],
            "weights": [rng.randint(-1, 3) for _ in range(length)],
            "width": rng.randint(1, 3),
            "level": some(self.values),
            "k": rng.randint(-1, 2),
            "table": [rng.randint(-1, 3) for _ in range(rng.randint(0, 3))],
            "good": some(self.values, 0.5),
            "rel": rng.choice(OPERATORS),
        }
        return {name: drawn.get(name, some(list(range(-1, 5)))) for name in self.kinds}
