"""The one choice of method: for `propagate`, `Model.add` and `lint`, and for the other questions.

The order is the formula's shortcuts, its graph, the checker where every variable is
fixed, and the network. "auto" takes the first that answers, and a named method skips the others.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from functools import partial
from typing import Any, NamedTuple

from ..base.errors import ArgumentError, LimitError, Overflow
from ..base.shares import EACH_NODE
from ..base.wording import meant_or_all
from ..runtime.core.domain import Domain
from ..runtime.core.ints import Ints
from ..runtime.core.sequence import Domains
from ..runtime.engine.engine import Engine
from ..runtime.propagators.arc_groups import GroupedGraph
from .interfaces import Formula, PostedNetwork, Unsettled
from .ir.binding import Binding
from .ir.outline import NO_VARIABLE, Legend, Outline
from .network.fallback import Filter, Refiltering
from .shortcut import Answer, Blueprint, GraphBlueprint, Plans, Shortcut, Site

METHODS = ("auto", "graph", "network", "kernel")


class Filtered(NamedTuple):
    """`domains` has one Domain per variable, or is None where there is no solution."""

    domains: list[Domain] | None
    exact: bool
    method: str
    path: str


class Posting(NamedTuple):
    """`network` is there when the method is "network". The other two methods are exact.

    `blueprint` is there if it was all that was posted.
    """

    method: str
    network: PostedNetwork | None = None
    blueprint: Blueprint | None = None


def check_method(method: str) -> None:
    if not isinstance(method, str) or method not in METHODS:
        hint = meant_or_all(method, METHODS, "The methods are")
        raise ArgumentError(f"there is no method {method!r}. {hint}")


def forecast(shortcuts: Sequence[Shortcut]) -> Shortcut | None:
    """The shortcut that "auto" filters by, where the spec alone tells. Else it is the graph."""
    return next((shortcut for shortcut in shortcuts if shortcut.reason), None)


def filter_packed(
    shortcuts: Sequence[Shortcut], arguments: Mapping[str, Any], method: str
) -> Answer | None:
    """The answer of the first shortcut that has one. A plain call needs no more than this."""
    for shortcut in shortcuts:
        if method == "auto" or method == shortcut.method:
            try:
                if answer := shortcut.filter(arguments):
                    return answer
            except LimitError:
                if method == "kernel":
                    raise
    return None


def filter_formula(formula: Formula, domains: Sequence[Domain], method: str) -> Filtered:
    check_method(method)
    return filter_after(_by_shortcut(formula, domains, method), formula, domains, method)


def filter_after(
    answer: Answer | None, formula: Formula, domains: Sequence[Domain], method: str
) -> Filtered:
    """Go on from what the shortcuts answered."""
    check_method(method)
    if answer:
        kept = _unpacked(answer, formula, domains)
        if kept is None or answer.exact:
            return Filtered(kept, True, answer.method, answer.path)
        domains, method = kept, "network" if method == "auto" else "graph"
    if method in ("network", "kernel"):
        return _by_engine(formula, domains, method)
    try:
        return Filtered(formula.filtered(domains), True, "graph", formula.graph_path)
    except Overflow:  # a run has it, so no other method avoids it
        raise
    except LimitError as error:
        if all(domain.low >= domain.high for domain in domains):
            holds = all(domains) and formula.holds([domain.low for domain in domains])
            return Filtered(list(domains) if holds else None, True, "graph", "checker")
        if method == "graph":
            raise
        domains = error.domains if isinstance(error, Unsettled) else domains
    return _by_engine(formula, domains, "network")


def narrowed(formula: Formula, domains: Sequence[Domain]) -> Sequence[Domain] | None:
    """What can be removed cheaply enough for every node of a search."""
    verdict = formula.verdict(domains)
    if verdict is not None:
        return domains if verdict else None
    if not formula.has_network:  # it would only come back here
        return modestly(formula.filtered, domains)
    return modestly(lambda given: filter_formula(formula, given, "auto").domains, domains)


def modestly(narrow: Filter, domains: Sequence[Domain]) -> Sequence[Domain] | None:
    """What `narrow` leaves within a small budget."""
    with EACH_NODE.held():
        return soundly(narrow, domains)


def soundly(narrow: Filter, domains: Sequence[Domain]) -> Sequence[Domain] | None:
    """What `narrow` leaves, or has left when it meets a limit."""
    try:
        return narrow(domains)
    except Overflow:
        raise
    except LimitError as error:
        return error.domains if isinstance(error, Unsettled) else domains


def best_outline(formula: Formula, domains: Sequence[Domain]) -> tuple[Outline, LimitError | None]:
    """The formula's outline. Where that does not fit: one that has every solution and may have
    more, which is that of the largest formula that it implies, or of no rule; and the reason."""
    try:
        return formula.outline(domains), None
    except Overflow:
        raise
    except LimitError as error:
        return _rough_outline(formula, domains), copy(error)  # without all that a traceback holds


def _rough_outline(formula: Formula, domains: Sequence[Domain]) -> Outline:
    if rough := formula.rough_outline(domains):
        return rough
    largest, size = None, 1  # that of the graph of no rule, before it has its layers
    for part, own in formula.implied():
        within = [domains[variable] for variable in own]
        try:
            inner = part.outline(within)
        except LimitError:
            inner = _rough_outline(part, within)
        if (weight := inner.problem.graph.node_count * (1 + inner.problem.totals)) > size:
            variables = [v if v == NO_VARIABLE else own[v] for v in inner.legend.variables]
            largest, size = (
                (inner.problem, Legend(variables, inner.legend.letters, domains)),
                weight,
            )
    return Outline(*largest, False) if largest else Outline.of_no_rule(domains)


def post(
    formula: Formula,
    engine: Engine,
    variables: Sequence[int],
    method: str = "auto",
    plans: Plans | None = None,
) -> Posting:
    """Add the propagators of `formula`, whose variable v is the engine's `variables[v]`."""
    check_method(method)
    site = Site(formula, engine, variables, plans or Plans())
    if method in ("auto", "kernel") and _post_kernel(site, method):
        return Posting("kernel", None, site.blueprint)
    if method == "kernel":
        method = _instead_of_kernel(formula)
    if method == "graph" or (method == "auto" and formula.wants_graph):
        try:
            return _post_graph(site)
        except LimitError as error:
            if posting := _post_refiltering(site, method):
                return posting
            if method == "graph" or (isinstance(error, Overflow) and not formula.has_wide_sums):
                raise
    if formula.refilters and _filters(formula, engine.domains(variables)):
        engine.post(Refiltering(formula.holds, variables, partial(soundly, formula.filtered)))
        return Posting("network", PostedNetwork())
    return Posting("network", formula.post_network(engine, variables))


def _filters(formula: Formula, domains: Sequence[Domain]) -> bool:
    """Whether `filtered` answers within the limits."""
    try:
        formula.filtered(domains)
    except Overflow:
        raise
    except LimitError:
        return False
    return True


def _offered(formula: Formula) -> Sequence[Shortcut]:
    """A shortcut cannot see that two positions are one variable."""
    return () if isinstance(formula, Binding) and formula.has_repeats else formula.shortcuts()


def _instead_of_kernel(formula: Formula) -> str:
    """The graph stands in for a kernel that only a repeated variable rules out."""
    if forecast(formula.shortcuts()):
        return "graph"
    raise ArgumentError(
        'this call has no exact kernel. The method "kernel" is for the shape of seq_bin, a '
        'monotone slide, a count of steps over close values, and exact primitives. Use "auto"'
    )


def _by_shortcut(formula: Formula, domains: Sequence[Domain], method: str) -> Answer | None:
    shortcuts = _offered(formula)
    if not shortcuts or method == "network" or not isinstance(formula, Binding):
        return None
    arguments = {
        name: Domains(value) if isinstance(value, list) else value
        for name, value in formula.with_items(domains).items()
    }
    return filter_packed(shortcuts, arguments, method)


def _unpacked(answer: Answer, formula: Formula, domains: Sequence[Domain]) -> list[Domain] | None:
    if answer.domains is None:
        return None
    assert isinstance(formula, Binding)
    kept = list(domains)
    for name, value in answer.domains.items():
        values = value.tolist() if isinstance(value, Domains) else [value]
        for variable, domain in zip(formula.variables_of(name), values, strict=True):
            kept[variable] = domain
    return kept


def _by_engine(formula: Formula, domains: Sequence[Domain], method: str) -> Filtered:
    """The fixpoint of what a model would post: the network, or a kernel that only propagates."""
    if method == "network" and not all(domains):
        return Filtered(None, True, method, method)
    engine = Engine()
    variables = [engine.new_variable(domain) for domain in domains]
    network = formula.post_network(engine, variables) if method == "network" else None
    if network is None and not _post_kernel(Site(formula, engine, variables, Plans()), method):
        return filter_formula(formula, domains, _instead_of_kernel(formula))
    if not engine.propagate():
        return Filtered(None, True, method, method)
    kept = engine.domains(variables)
    exact = network is None or all(d.low == d.high for d in kept) or network.is_exact()
    return Filtered(kept, exact, method, method)


def _post_kernel(site: Site, method: str) -> bool:
    for shortcut in _offered(site.formula):
        try:
            if shortcut.method == "kernel" and shortcut.post(site):
                return True
        except LimitError:
            if method == "kernel":
                raise
    return False


def _post_graph(site: Site) -> Posting:
    if not any(one.post(site) for one in _offered(site.formula) if one.method == "graph"):
        site.post_planned(_grouped)
    return Posting("graph", None, site.blueprint)


def _grouped(formula: Formula, domains: list[Domain]) -> GraphBlueprint:
    unrolled = formula.unroll(domains)
    grouped = GroupedGraph(unrolled.graph, unrolled.classes, unrolled.deterministic)
    return GraphBlueprint(grouped, Ints(unrolled.variables))


def _post_refiltering(site: Site, method: str) -> Posting | None:
    """A shortcut's filter keeps no arcs, and so reaches sizes that the graph cannot."""
    formula, engine, variables = site.formula, site.engine, site.variables
    domains = engine.domains(variables)
    answer = _by_shortcut(formula, domains, method)
    if answer is None:
        return None
    kept = _unpacked(answer, formula, domains)
    if kept is None or answer.exact:
        engine.post(Refiltering(formula.holds, variables, partial(_exactly, formula, method), True))
        return Posting(answer.method)
    for variable, domain in zip(variables, kept, strict=True):
        engine.restrict(variable, domain)  # the network starts from these
    return None


def _exactly(formula: Formula, method: str, domains: Sequence[Domain]) -> list[Domain] | None:
    return filter_after(_by_shortcut(formula, domains, method), formula, domains, "graph").domains
