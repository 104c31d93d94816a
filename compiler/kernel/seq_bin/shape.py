"""Which specs are a SEQ_BIN, judged by their structure alone.

The shape is one state, one counter and one scan of single elements or of neighbours. A step adds
one of two amounts to the counter, chosen by the scanned values and the constants, and the count
is a linear function of the counter.
"""

from __future__ import annotations

from collections.abc import Iterable

from ....automata import expressions as e
from ....automata.analysis.counters import gains
from ....automata.analysis.results import with_results_returned
from ....automata.analysis.shape import sequences_in_order
from ....automata.automaton import Automaton, Reading, Transition
from .filter import SeqBinKernel
from .steps import Shape


def recognise(automaton: Automaton) -> SeqBinKernel | None:
    """The SEQ_BIN kernel for a spec of that shape."""
    shape = _shape(automaton)
    return None if shape is None else SeqBinKernel(shape)


def _shape(automaton: Automaton) -> Shape | None:
    parts = (automaton.states, automaton.counters, automaton.scans, automaton.accepts)
    if automaton.nondeterministic or any(len(part) != 1 for part in parts):
        return None
    variables = {argument.kind: argument for argument in automaton.arguments}
    if sum(argument.is_variable for argument in automaton.arguments) != 2:
        return None
    count, x = variables.get("var"), variables.get("var[]")
    (counter,), (scan,) = automaton.counters, automaton.scans
    if count is None or x is None or counter.array:
        return None
    if sequences_in_order(automaton) != [x.name] or not _reads_neighbours(scan.readings[0]):
        return None

    result = _result(automaton)
    if result is None or not _is_linear(result, counter.name):
        return None
    added = [_added(transition) for transition in scan.transitions]
    amounts = sorted(_amounts_of_any(added) or ())
    if len(amounts) != 2:
        return None

    conditions = [letter.condition for letter in scan.letters]
    conditions += [transition.guard for transition in scan.transitions]
    tests = tuple(condition for condition in conditions if condition is not None)
    known = tuple(filter(None, added))
    in_steps = set().union(*map(e.free_names, tests + known))
    if in_steps & {count.name, counter.name, *scan.position}:
        return None
    if count.name in e.free_names(counter.first) | e.free_names(result):
        return None
    if any(_reads_elements(part, x.name) for part in (counter.first, result, *tests, *known)):
        return None
    read = tuple(argument.name for argument in automaton.arguments if argument.name in in_steps)
    return Shape(count, x, counter, result, scan, tests, known, (amounts[0], amounts[1]), read)


def _reads_neighbours(reading: Reading) -> bool:
    width = len(reading.names)
    return not reading.whole and width <= 2 and reading.width == e.Number(width)


def _result(automaton: Automaton) -> e.Expression | None:
    """What the count must equal, by `return count = ...` or `accept if count == ...`."""
    automaton = with_results_returned(automaton) or automaton
    (acceptance,) = automaton.accepts
    plain = automaton.start in acceptance.states and acceptance.condition is None
    return automaton.returns[0].value if plain and len(automaton.returns) == 1 else None


def _is_linear(expression: e.Expression, counter: str) -> bool:
    """Whether the counter occurs once, under sums, signs and multiples other than by 0."""
    match expression:
        case e.Name(name):
            return name == counter
        case e.Unary("-", operand):
            return _is_linear(operand, counter)
        case e.Binary("*", e.Number(factor), rest) | e.Binary("*", rest, e.Number(factor)):
            return factor != 0 and _is_linear(rest, counter)
        case e.Binary("+" | "-", left, right):
            if counter in e.free_names(left):
                left, right = right, left
            return counter not in e.free_names(left) and _is_linear(right, counter)
    return False


def _added(transition: Transition) -> e.Expression | None:
    """What a transition adds to the counter, where it only adds."""
    if len(transition.updates) != 1:
        return None if transition.updates else e.Number(0)
    added = gains(transition.updates[0])
    return added[0].signed if added and len(added) == 1 else None


def _amounts(added: e.Expression | None) -> set[int] | None:
    """The values that an expression can have, where its form tells."""
    match added:
        case e.Number(value):
            return {value}
        case e.Compare() | e.Member() | e.Relate() | e.Ask() | e.Unary("not", _):
            return {0, 1}
        case e.Unary("-", operand):
            inner = _amounts(operand)
            return inner and {-amount for amount in inner}
        case e.Conditional(_, then, otherwise):
            return _amounts_of_any([then, otherwise])
        case e.Logic(_, operands):
            return _amounts_of_any(operands)
    return None


def _amounts_of_any(added: Iterable[e.Expression | None]) -> set[int] | None:
    choices = list(map(_amounts, added))
    return None if None in choices else {amount for choice in choices for amount in choice or ()}


def _reads_elements(expression: e.Expression, x: str) -> bool:
    """Whether it reads more of x than its length."""
    if expression == e.Apply("len", (e.Name(x),)):
        return False
    inside = (_reads_elements(child, x) for child in e.children(expression))
    return expression == e.Name(x) or any(inside)
