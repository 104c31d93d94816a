"""The same rule in other words. A respelling keeps the meaning, undefined values included."""

from dataclasses import replace

import treille
from treille.automata import expressions as e
from treille.automata.analysis.counters import new_value
from treille.automata.automaton import Letter, Return
from treille.automata.printing import show, show_argument, show_scan, show_update

_MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_OPPOSITE = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


def text_of(spec):
    """A spec's text. Its patterns come out as states, and its parameters as counters."""
    state = {name: f"state{number}" for number, name in enumerate(spec.states)}

    def when(condition):
        return "" if condition is None else f" if {show(condition)}"

    lines = ["nondeterministic"] * spec.nondeterministic
    lines += [f"require {show(condition)}" for condition in spec.requires]
    lines += [f"counter {c.name}{'[]' * c.array} = {show(c.first)}" for c in spec.counters]
    lines.append(f"start {state[spec.start]}")
    for number, scan in enumerate(spec.scans):
        lines.append(f"{'then ' * bool(number)}scan {show_scan(scan)}")
        for letter in scan.letters:
            condition = "else" if letter.condition is None else show(letter.condition)
            lines.append(f"letter {letter.name}: {condition}")
        for t in scan.transitions:
            block = f" {{ {'; '.join(map(show_update, t.updates))} }}" if t.updates else ""
            arrow = f"{state[t.source]} -> {state[t.target]}"
            lines.append(f"{arrow} on {_labels(t.on)}{when(t.guard)}{block}")
    for one in spec.accepts:
        lines.append(f"accept {', '.join(map(state.get, one.states))}{when(one.condition)}")
    lines += [f"return {result.argument} = {show(result.value)}" for result in spec.returns]
    enums = dict.fromkeys(argument.enum for argument in spec.arguments if argument.enum)
    head = "".join(f"enum {one.name} {{ {', '.join(one.members)} }}\n" for one in enums)
    head += f"constraint respelt({', '.join(map(show_argument, spec.arguments))}) {{\n  "
    return head + "\n  ".join(lines) + "\n}\n"


def _labels(on):
    if isinstance(on, treille.Domain):
        return ", ".join(f"{low}..{high}" for low, high in on.intervals)
    return "any" if on is None else ", ".join(on)


def _each_transition(spec, change):
    scans = [replace(s, transitions=tuple(map(change, s.transitions))) for s in spec.scans]
    return replace(spec, scans=tuple(scans))


def _both(first, second):
    return first if second is None else e.Logic("and", (first, second))


def updates_written_out(rng, spec):
    """`c += g` as `c = c + g`, `c = g + c`, `c -= -g`, a choice, or in two parts."""

    def spelt(update):
        if update.op == "=":
            return [update]
        own = e.Name(update.counter)
        own = own if update.index is None else e.Index(own, update.index)
        gain = update.value if update.op == "+=" else e.Unary("-", update.value)
        one, loss = e.Number(1), e.Unary("-", gain)
        sums = [e.Binary(update.op[0], own, update.value), e.Binary("+", gain, own)]
        sums.append(e.Binary("-", e.Binary("+", e.Binary("+", own, one), gain), one))
        sums.append(e.Conditional(gain, sums[0], own))
        rises = e.Apply("max", (own, sums[1]))
        sums.append(e.Conditional(e.Compare((">",), (gain, e.Number(0))), rises, sums[0]))
        forms = [[replace(update, op="=", value=value)] for value in sums]
        forms.append([replace(update, op="-=", value=loss)])
        if update.index is None:
            more = replace(update, op="+=", value=e.Binary("+", gain, one))
            forms.append([more, replace(update, op="-=", value=one)])
        return rng.choice(forms)

    def change(transition):
        return replace(
            transition, updates=tuple(u for one in transition.updates for u in spelt(one))
        )

    return _each_transition(spec, change)


def expressions_turned(rng, spec):
    """`a < b` as `b > a`, `not a >= b` or `a + 1 <= b`; `max` as a choice; operands swapped."""

    def turned(expression):
        if expression is None:
            return None
        expression = e.map_children(expression, turned)
        return rng.choice([expression, *_equivalents(expression)])

    def change(transition):
        updates = [replace(u, value=turned(u.value)) for u in transition.updates]
        return replace(transition, guard=turned(transition.guard), updates=tuple(updates))

    spec = _each_transition(spec, change)
    scans = [
        replace(s, letters=tuple(Letter(one.name, turned(one.condition)) for one in s.letters))
        for s in spec.scans
    ]
    accepts = [replace(one, condition=turned(one.condition)) for one in spec.accepts]
    returns = [Return(one.argument, turned(one.value)) for one in spec.returns]
    return replace(spec, scans=tuple(scans), accepts=tuple(accepts), returns=tuple(returns))


def _equivalents(expression):
    match expression:
        case e.Compare((op,), (a, b)):
            yield e.Compare((_MIRRORED[op],), (b, a))
            yield e.Unary("not", e.Compare((_OPPOSITE[op],), (a, b)))
            yield e.Compare((op,), (e.Binary("-", a, b), e.Number(0)))
            if op == "<":
                yield e.Compare(("<=",), (e.Binary("+", a, e.Number(1)), b))
            if op == "==":
                yield e.Member(a, e.SetOf((b,)))
        case e.Compare((first, second), (a, b, c)):
            yield e.Logic("and", (e.Compare((first,), (a, b)), e.Compare((second,), (b, c))))
        case e.Binary("+" | "*" as op, a, b):
            yield e.Binary(op, b, a)
        case e.Binary("-", a, b):
            yield e.Binary("+", e.Unary("-", b), a)
        case e.Apply("min" | "max" as function, (a, b)):
            yield e.Apply(function, (b, a))
            yield e.Apply(function, (e.ListOf((a, b)),))
            yield e.Conditional(e.Compare(("<" if function == "min" else ">",), (a, b)), a, b)
        case e.Member(item, collection, negated):
            yield e.Unary("not", e.Member(item, collection, not negated))
        case e.Conditional(condition, then, otherwise):
            yield e.Conditional(e.Unary("not", condition), otherwise, then)


def labels_as_guards(rng, spec):
    """Every transition is `on any`, and its guard says what its letters or values said."""

    def respelt(scan):
        earlier, chosen = [], {}
        for letter in scan.letters:
            own = letter.condition or e.Number(1)
            chosen[letter.name] = own if not earlier else _after(earlier, own)
            earlier.append(own)
        # An undefined letter gives way to the next, where an undefined guard is false as a whole.
        if any(map(_may_be_undefined, earlier)):
            return scan

        def change(transition):
            if isinstance(transition.on, treille.Domain):
                spans = [e.Span(*map(e.Number, ends)) for ends in transition.on.intervals]
                test = e.Member(e.Name(scan.names[0]), e.SetOf(tuple(spans)))
            elif names := transition.on or list(chosen):
                test = e.Logic("or", (*map(chosen.get, names), e.Number(0)))
            else:
                return transition
            return replace(transition, on=None, guard=_both(test, transition.guard))

        return replace(scan, letters=(), transitions=tuple(map(change, scan.transitions)))

    return replace(spec, scans=tuple(map(respelt, spec.scans)))


def _after(earlier, condition):
    return e.Logic("and", (*(e.Unary("not", one) for one in earlier), condition))


def _may_be_undefined(expression):
    return any(
        isinstance(part, e.Index)
        or (isinstance(part, e.Apply) and len(part.operands) == 1 and part.function != "abs")
        or (
            isinstance(part, e.Binary)
            and part.op in ("//", "%")
            and not (isinstance(part.right, e.Number) and part.right.value)
        )
        for part in e.walk(expression)
    )


def guards_as_choices(rng, spec):
    """`on any if p { c += 1 }; on any` as `on any { c = c + 1 if p else c }`."""

    def respelt(scan):
        transitions = []
        for transition in scan.transitions:
            both = transitions and _as_one(transitions[-1], transition)
            transitions[len(transitions) - bool(both) :] = [both or transition]
        return replace(scan, transitions=tuple(transitions))

    if spec.nondeterministic:
        return spec
    return replace(spec, scans=tuple(map(respelt, labels_as_guards(rng, spec).scans)))


def _as_one(first, second):
    test, updates = first.guard, first.updates + second.updates
    alike = (first.source, first.target, first.on) == (second.source, second.target, second.on)
    if not alike or test is None or _may_be_undefined(test) or any(u.index for u in updates):
        return None
    if e.free_names(test) & {update.counter for update in updates[:-1]}:
        return None

    def chosen(update, when):
        value = e.Conditional(when, new_value(update), e.Name(update.counter))
        return replace(update, op="=", value=value)

    updates = [chosen(update, test) for update in first.updates]
    updates += [chosen(update, e.Unary("not", test)) for update in second.updates]
    guard = second.guard and e.Logic("or", (test, second.guard))
    return replace(first, guard=guard, updates=tuple(updates))


def values_as_letters(rng, spec):
    """`on 0, 2` as letters, one for each value that a label names."""

    def respelt(scan):
        labels = [t.on for t in scan.transitions if isinstance(t.on, treille.Domain)]
        if not labels:
            return scan
        names = {value: f"is{k}" for k, value in enumerate({v for on in labels for v in on})}
        read = e.Name(scan.names[0])
        letters = [
            Letter(name, e.Compare(("==",), (read, e.Number(v)))) for v, name in names.items()
        ]
        transitions = [
            replace(t, on=t.on and tuple(map(names.get, t.on))) for t in scan.transitions
        ]
        return replace(
            scan, letters=(*letters, Letter("other", None)), transitions=tuple(transitions)
        )

    return replace(spec, scans=tuple(map(respelt, spec.scans)))


def returns_as_conditions(rng, spec):
    """`return r = c` as `accept if r == c`. A free result would then have no values to try."""
    accepts = list(spec.accepts)
    for result in spec.returns:
        test = e.Compare(("==",), (e.Name(result.argument), result.value))
        accepts = [replace(one, condition=_both(test, one.condition)) for one in accepts]
    return replace(spec, accepts=tuple(accepts), returns=())


def declarations_shuffled(rng, spec):
    """The order of counters, of results and of the transitions of different states."""

    def shuffled(items):
        return tuple(rng.sample(items, len(items)))

    rank = shuffled(spec.states).index
    scans = [
        replace(s, transitions=tuple(sorted(s.transitions, key=lambda t: rank(t.source))))
        for s in spec.scans
    ]
    parts = {name: shuffled(getattr(spec, name)) for name in ("counters", "accepts", "returns")}
    return replace(spec, scans=tuple(scans), **parts)


RESPELLINGS = (
    updates_written_out,
    expressions_turned,
    labels_as_guards,
    guards_as_choices,
    values_as_letters,
    returns_as_conditions,
    declarations_shuffled,
)


def respelt(rng, constraint, *respellings):
    spec = constraint.definition
    for respelling in respellings:
        spec = respelling(rng, spec)
    return treille.parse(text_of(spec))
