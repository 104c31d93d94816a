"""The pictures that users hold: of an automaton, an unrolled graph, a network and a result."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from numbers import Integral
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

from ...automata.automaton import Automaton, Enum
from ...automata.evaluation import Undefined, evaluate
from ...automata.expressions import free_names
from ...automata.printing import show
from ...base.errors import ArgumentError, LimitError
from ...base.limits import exceeded, limit
from ...base.scalars import plain
from ...compiler.formulas.conjunction import as_one_automaton
from ...compiler.formulas.instance import Instance
from ...compiler.strategy import filter_formula
from ...render import style
from ...render.automaton import TransitionText, automaton_dot, transitions_of
from ...render.labels import draw_clear
from ...render.network import NetworkConstraint, NetworkVariable, network_dot
from ...render.networkx import automaton_graph, network_graph, trellis_graph
from ...render.picture import Picture
from ...render.result_table import result_table
from ...render.style import Text
from ...render.trellis.drawing import trellis_dot
from ...render.trellis.shown import Trellis, Variable, build_trellis, follow, shown_layers
from ...render.trellis.wording import Wording
from ...render.value_map import Strip, map_dot
from ...runtime.core.domain import EMPTY, Domain
from ..scope import Scope
from .highlights import Highlight, automaton_run, graph_highlight

if TYPE_CHECKING:
    from ...render.page.document import Page
    from ..result import Result

_RANGE = "a range of positions with positions=range(0, 10) (--positions 0..9)"
_FOLD = "one node per state with fold=True (--fold)"
_MAP = "a positions × values map with map=True (--view map)"
_SMALLER = f"Or draw less: {_RANGE}, {_FOLD}, or {_MAP}"


class AutomatonPicture(Picture):
    """A spec's automaton.

    Option: `highlight`, a word whose run to show. It is a fixed call, a dict of the arguments,
    or, where the spec needs nothing else, the values of its sequence.
    """

    OPTIONS = {"highlight": None}

    def __init__(self, automaton: Automaton) -> None:
        self._automaton = automaton

    @property
    def states(self) -> tuple[str, ...]:
        return self._automaton.states

    @property
    def start(self) -> str:
        return self._automaton.start

    @property
    def accepting(self) -> tuple[str, ...]:
        """The states that accept, always or under a condition."""
        named = {state for line in self._automaton.accepts for state in line.states}
        return tuple(state for state in self.states if state in named)

    @property
    def counters(self) -> dict[str, int | str]:
        """Each counter's first value: an int, or the expression where it reads an argument."""
        firsts: dict[str, int | str] = {}
        for counter in self._automaton.counters:
            firsts[counter.name] = show(counter.first)
            with suppress(Undefined):
                if not free_names(counter.first):
                    firsts[counter.name] = int(evaluate(counter.first, {}))
        return firsts

    @property
    def transitions(self) -> list[TransitionText]:
        """In the spec's order, each with `source`, `target`, `on`, `guard`, `updates`, `scan`."""
        return transitions_of(self._automaton)

    def _dot(self) -> str:
        run = automaton_run(self._automaton, self._option("highlight"))
        return automaton_dot(self._automaton, run)

    def _draw(self, source: str, format: str) -> bytes:
        return draw_clear(source, format)

    def _networkx(self) -> Any:
        return automaton_graph(self._automaton)

    def __repr__(self) -> str:
        sizes = f"{len(self.states)} states, {len(self.transitions)} transitions"
        return f"<automaton {self._automaton.name}: {sizes}>"


class GraphPicture(Picture):
    """A call's unrolled graph, within the domains that its variables had when it was asked for.

    Options: `positions`, a range; `fold`, for one node per state; `map`, for a positions × values
    map in place of the graph; `pruned=False`, to leave out what is grey; `wrap`, the positions
    in a row; `headings`, names for the positions; and `highlight`, a word, a dict of values by
    name, a repair, a cheapest solution or an explanation.
    """

    OPTIONS = {
        "positions": None,
        "fold": False,
        "map": False,
        "pruned": True,
        "highlight": None,
        "wrap": None,
        "headings": None,
    }

    def __init__(self, scope: Scope) -> None:
        self._domains = scope.domains()
        self._scope = replace(scope, sources=self._domains)

    def view(self, **options: Any) -> Self:
        wrap = options.get("wrap")
        if wrap is not None and (not isinstance(wrap, Integral) or wrap is True or int(wrap) < 0):
            raise ArgumentError(
                f"wrap must be the number of positions in a row, or 0 for one row, not {wrap!r}"
            )
        if options.get("headings") is not None:
            options["headings"] = _read_headings(options["headings"], self._length())
        return super().view(**options)

    def _length(self) -> int:
        sequences = [where for where in self._scope.names.values() if not isinstance(where, int)]
        return max(map(len, sequences), default=0)

    def _variables(self) -> list[Variable]:
        return _variables(self._scope, self._option("headings") or [""])

    def _dot(self) -> str:
        highlight = graph_highlight(self._scope, self._option("highlight"))
        if self._option("map"):
            return self._map(highlight)
        trellis, variables, feasible = self._trellis(highlight, drawn=True)
        title = _title(self._scope, [] if feasible else ["no solution"], highlight.notes)
        formula = self._scope.formula
        automaton = formula.automaton if isinstance(formula, Instance) else None
        wording = Wording(title, variables, automaton, highlight.marks, highlight.asked)
        period = len(self._option("headings") or ())
        return trellis_dot(trellis, wording, self._option("fold"), self._option("wrap"), period)

    def _networkx(self) -> Any:
        if self._option("map"):
            raise ArgumentError("a map is not a graph: its data is call.propagate()")
        highlight = graph_highlight(self._scope, self._option("highlight"))
        trellis, variables, _ = self._trellis(highlight, drawn=False)
        return trellis_graph(trellis, variables, self._option("fold"))

    def page(self, height: int = 900, **options: Any) -> Page:
        """The page to click through, to show in a notebook in a frame `height` pixels high."""
        from ...render.page.document import Page

        height = plain(height)
        if type(height) is not int or height <= 0:
            raise ArgumentError(f"height must be a number of pixels, not {height!r}")
        return Page(self.view(**options)._html(), height)

    def _html(self) -> str:
        from .page import call_page

        for name, default in self.OPTIONS.items():
            is_shown = name in ("positions", "fold", "pruned", "headings")
            if not is_shown and self._option(name) is not default:
                raise ArgumentError(f"'{name}' is for still pictures, and a page cannot show it")
        opening = {name: bool(self._option(name)) for name in ("fold", "pruned")}
        first = {"position": (self._positions() or [0])[0]}
        return call_page(self._scope, _called(self._scope), self._variables(), opening | first)

    def _positions(self) -> range | None:
        positions, longest = self._option("positions"), self._length()
        if positions is not None and not 0 <= positions.start < min(positions.stop, longest):
            raise ArgumentError(
                f"positions {positions.start}..{positions.stop - 1} are not a range within the "
                f"{longest:,} positions of this call, which count from 0"
            )
        return positions

    def _trellis(self, highlight: Highlight, drawn: bool) -> tuple[Trellis, list[Variable], bool]:
        def check_size(size: int) -> None:
            if drawn:
                style.check_size(size, "this graph", _SMALLER)
            check_work(size)

        def check_work(size: int) -> None:
            if 10 * size > limit("values"):
                error = exceeded("values", "ten times the number of nodes and arcs to list")
                raise style.advised(error, _SMALLER)

        positions, fold = self._positions(), self._option("fold")
        check_size(len(self._domains) if positions is None else 0)
        try:
            unrolled = self._scope.formula.unroll(self._domains, labelled=True)
        except LimitError as error:
            raise style.advised(error, f"Or draw {_MAP}") if error.limit else error from None
        variables = self._variables()
        layers = shown_layers(unrolled.variables, variables, positions)
        pruned = self._option("pruned")
        if pruned:
            (check_work if fold else check_size)(sum(map(unrolled.graph.width, layers)))
        path = None if highlight.word is None else follow(unrolled, highlight.word)
        trellis = build_trellis(unrolled, layers, fold, pruned, path, check_size)
        return trellis, variables, bool(unrolled.graph.accepted())

    def _map(self, highlight: Highlight) -> str:
        if self._option("wrap"):
            raise ArgumentError("'wrap' is for the graph, and a map has one row")
        positions = self._positions()
        filtered = filter_formula(self._scope.formula, self._domains, "auto")
        strips = _strips(self._scope, filtered.domains, positions, highlight.marks)
        notes = [_verdict(filtered.domains is not None, filtered.exact, filtered.method)]
        title = _title(self._scope, notes, highlight.notes)
        return map_dot(strips, title, self._option("headings") or ())

    def __repr__(self) -> str:
        return f"<unrolled graph over {', '.join(self._scope.names)}>"


class NetworkPicture(Picture):
    """A call's signature/transition network. Option: `positions`, a range of its steps."""

    OPTIONS = {"positions": None}

    def __init__(self, scope: Scope) -> None:
        scope = replace(scope, formula=as_one_automaton(scope.formula))
        if not isinstance(scope.formula, Instance):
            raise ArgumentError(
                "only the call of one spec has a network to show, and this call combines or "
                "changes others. Ask each part for its network, or draw this call's graph()"
            )
        self._scope = scope
        self._automaton = scope.formula.automaton
        self._network = scope.formula.network(scope.domains())

    @property
    def is_berge_acyclic(self) -> bool:
        """Whether no cycle runs through its constraints, which lets their filtering be exact."""
        return self._network.is_berge_acyclic

    @cached_property
    def variables(self) -> Mapping[str, NetworkVariable]:
        """By name, the call's own first. Each has a `role`, a `domain` and a `step`."""
        own, enums = self._scope.labels(), self._scope.variable_enums()
        named = self._value_names()
        found: dict[str, NetworkVariable] = {}
        for number, item in enumerate(self._network.variables):
            name, enum = (own[number], enums[number]) if number < len(own) else (item.name, None)
            while name in found:
                name += "'"
            enum = named.get(number, enum)
            found[name] = NetworkVariable(item.role, item.domain, item.step, enum)
        return MappingProxyType(found)

    def _value_names(self) -> dict[int, Enum]:
        """By variable, the names of its states, or of its letters where the spec declares them."""
        network, automaton = self._network, self._automaton
        declared = {letter.name for scan in automaton.scans for letter in scan.letters}
        letters = [Enum("letter", tuple(move.letters)) for move in network.lowered.moves]
        named = dict.fromkeys(network.states, Enum("state", automaton.states))
        for item in network.constraints:
            if item.role == "signature" and declared.issuperset(letters[item.move].members):
                named[item.outputs[0]] = letters[item.move]
        return named

    @cached_property
    def constraints(self) -> Mapping[str, NetworkConstraint]:
        """By name. Each has a `role`, a `step`, and the names of its `inputs` and `outputs`."""
        name = list(self.variables).__getitem__
        return MappingProxyType(
            {
                item.name: NetworkConstraint(
                    item.role,
                    item.step,
                    tuple(map(name, item.inputs)),
                    tuple(map(name, item.outputs)),
                )
                for item in self._network.constraints
            }
        )

    def _part(self) -> tuple[Mapping[str, NetworkVariable], Mapping[str, NetworkConstraint]]:
        positions = self._option("positions")
        if positions is None:
            return self.variables, self.constraints
        steps = sum(item.role == "transition" for item in self.constraints.values())
        if not 0 <= positions.start < min(positions.stop, steps):
            raise ArgumentError(
                f"positions {positions.start}..{positions.stop - 1} are not a range within the "
                f"{steps:,} steps of this network, which count from 0"
            )
        ends = {"start": 0, "final": steps - 1}
        constraints = {
            name: item
            for name, item in self.constraints.items()
            if ends.get(item.role, item.step) in positions
        }
        used = {name for item in constraints.values() for name in item.inputs + item.outputs}
        return {name: v for name, v in self.variables.items() if name in used}, constraints

    def _dot(self) -> str:
        variables, constraints = self._part()
        size = len(variables) + sum(1 + len(c.inputs + c.outputs) for c in constraints.values())
        style.check_size(size, "this network", f"Or draw {_RANGE}")
        shape = "Berge-acyclic" if self.is_berge_acyclic else "not Berge-acyclic"
        return network_dot(variables, constraints, _title(self._scope, [shape]))

    def _networkx(self) -> Any:
        return network_graph(*self._part())

    def __repr__(self) -> str:
        sizes = len(self._network.variables), len(self._network.constraints)
        return f"<network of {self._automaton.name}: {sizes[0]} variables, {sizes[1]} constraints>"


def result_html(result: Result) -> str:
    """A table of what was kept and what was removed."""
    return result_table(result_strips(result), _verdict(bool(result), result.exact, result.method))


def result_strips(result: Result) -> list[Strip]:
    """For each argument, the domains before and after."""
    scope = result.call.scope
    named = {name: result[name] for name in scope.names}
    kept = [EMPTY] * len(scope.sources)
    for name, position, variable in scope.occurrences():
        kept[variable] = named[name] if position is None else named[name][position]
    return _strips(scope, kept, None, {})


def _strips(
    scope: Scope,
    kept: Sequence[Domain] | None,
    positions: range | None,
    marks: Mapping[int, Domain],
) -> list[Strip]:
    given, strips = scope.domains(), []
    for name, where in scope.names.items():
        if isinstance(where, int):
            shown, variables = None, [where]
        else:
            part = slice(None) if positions is None else slice(positions.start, positions.stop)
            shown, variables = range(len(where))[part], where[part]
        after = [EMPTY if kept is None else kept[variable] for variable in variables]
        before = [given[variable] for variable in variables]
        pairs = zip(shown or [0], variables, strict=False) if marks else ()
        marked = {position: marks[variable] for position, variable in pairs if variable in marks}
        strips.append(Strip(name, scope.enums.get(name), shown, before, after, marked))
    return strips


def _verdict(possible: bool, exact: bool, method: str) -> str:
    return f"{'no solution' if not possible else 'exact' if exact else 'not exact'}, by {method}"


def _read_headings(given: Any, length: int) -> tuple[str, ...]:
    """Those past the last position are not read, so that they may go on for ever."""
    if isinstance(given, str | bytes | Mapping | Set) or not isinstance(given, Iterable):
        raise ArgumentError(
            f'headings must be a list such as ["Mon", "Tue"], not {reprlib.repr(given)}'
        )
    return tuple("" if item is None else str(item) for item in islice(given, length))


def _variables(scope: Scope, headings: Sequence[str]) -> list[Variable]:
    def heading(position: int | None) -> str:
        return "" if position is None else headings[position % len(headings)]

    positions: dict[int, int | None] = {}
    for _, position, variable in scope.occurrences():
        if positions.get(variable) is None:
            positions[variable] = position
    facts = zip(scope.labels(), scope.variable_enums(), scope.domains(), strict=True)
    return [
        Variable(name, positions[v], enum, given, heading(positions[v]))
        for v, (name, enum, given) in enumerate(facts)
    ]


def _called(scope: Scope) -> str:
    formula, words = scope.formula, ", ".join(scope.names)
    if isinstance(formula, Instance):
        arguments = [
            item.name if item.is_variable else f"{item.name}={_brief(formula.arguments[item.name])}"
            for item in formula.automaton.arguments
        ]
        words = f"{formula.automaton.name}({', '.join(arguments)})"
    return words


def _title(scope: Scope, notes: Sequence[str], highlighted: Sequence[str] = ()) -> list[Text]:
    lines = [Text(note, style.MUTED) for note in notes]
    return style.heading(_called(scope), lines + [Text(note, style.ORANGE) for note in highlighted])


def _brief(constant: Any) -> str:
    if isinstance(constant, tuple):
        return f"[{', '.join([*map(_brief, constant[:6]), *['…'][: len(constant) > 6]])}]"
    return f'"{constant}"' if isinstance(constant, str) else str(constant)
