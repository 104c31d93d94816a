"""Pieces of MiniZinc: names that are free, literals and brackets."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ....runtime.core.domain import EVERYTHING, Domain

IMPLIES, OR, AND, COMPARE, UNION, SPAN, SUM, PRODUCT, ATOM = range(9)

# Keywords, and the standard library's constants.
_RESERVED = re.compile(
    "ann|annotation|any|array|bool|case|constraint|default|diff|div|else|elseif|endif|enum|false|"
    "float|function|if|in|include|infinity|int|intersect|let|list|maximize|minimize|mod|not|of|op|"
    "opt|output|par|predicate|record|satisfy|set|solve|string|subset|superset|symdiff|test|then|"
    "true|tuple|type|union|var|variant_record|where|xor|add_to_output|annotated_expression|"
    "(anti_)?first_fail|array_check_form|bounds|cache_result|complete|debug_mode|dom_w_deg|domain|"
    "domain_change_constraint|empty_annotation|impact|input_order|is_defined_var|is_reverse_map|"
    "random|(afc|activity)(_size)?_(min|max)|"
    "largest|max_regret|maybe_partial|most_constrained|no_cse|no_output|occurrence|restart_none|"
    r"output_(only|var)|smallest|var_is_introduced|(bounds|domain|value)_propagation|"
    r"(ctx|mzn|promise)_\w*[^_]|(in|out)domain\w*(?<!_)"
)
# The standard library's functions and global constraints, which a predicate would overload.
_TAKEN = re.compile(
    "(abort|abs|absent|all_?different(_except(_0)?)?|all_disjoint|all_equal|alternative|among(_seq)?|"
    "arg_(max|min|sort)|array[1-6NX]d|assert|at_?(least|most)1?|bin_packing(_capa|_load)?|"
    "bool2int|card|ceil|circuit|clause|col|concat|connected|cost_(mdd|regular)|cumulatives?|"
    "count(_(eq|geq|gt|leq|lt|neq))?|dag|deopt|diffn|disjoint|disjunctive(_strict)?|distribute|"
    r"dom(_array|_size)?|element|exactly|exists|exp|fix|floor|forall|format|fzn_\w+|geost|"
    r"global_cardinality\w*|has_bounds|(strictly_)?(in|de)creasing|index_set|inverse(_set)?|join|"
    r"knapsack|[lu]b(_array)?|length|lex2|lex_(chain_)?(less|greater)(eq)?|link_set_to_booleans|"
    "ln|log|max(imum)?|mdd|member|min(imum)?|network_flow|normal|nvalue|occurs|partition_set|path|"
    "pow|product|range|reachable|regular(_nfa)?|reverse|roots|round|row|seq_precede_chain|"
    "set2array|show|sliding_sum|sort|span|sqrt|subcircuit|sum(_pred|_set)?|table|trace|tree|"
    "symmetric_all_different|uniform|value_precede(_chain)?|writes?|(int|bool)_(eq|le|lt|ne))(?<!_)"
    r"|\w*_(reif|imp)"
)


class Code(NamedTuple):
    """An expression, and how tightly it binds."""

    text: str
    level: int = ATOM

    def at(self, level: int) -> str:
        return f"({self.text})" if self.level < level else self.text

    def __str__(self) -> str:
        return self.text


TRUE, FALSE = Code("true"), Code("false")


def number(value: int) -> Code:
    if value == EVERYTHING.min:
        return Code(f"{value + 1} - 1", SUM)
    return Code(str(value), SUM if value < 0 else ATOM)


def all_of(parts: Iterable[Code]) -> Code:
    return _joined(parts, " /\\ ", AND, TRUE, FALSE)


def any_of(parts: Iterable[Code]) -> Code:
    return _joined(parts, " \\/ ", OR, FALSE, TRUE)


def _joined(parts: Iterable[Code], word: str, level: int, neutral: Code, final: Code) -> Code:
    kept = [part for part in dict.fromkeys(parts) if part != neutral]
    if final in kept:
        return final
    if len(kept) < 2:
        return kept[0] if kept else neutral
    return Code(word.join(p.text if p.level == level else p.at(COMPARE) for p in kept), level)


def implies(premise: Code, conclusion: Code) -> Code:
    if TRUE in (premise, conclusion):
        return conclusion
    return Code(f"{premise.at(COMPARE)} -> {conclusion.at(COMPARE)}", IMPLIES)


def negation(test: Code) -> Code:
    return Code(f"not {test.at(ATOM)}", AND)


def compared(left: Code, op: str, right: Code) -> Code:
    return Code(f"{left.at(UNION)} {'=' if op == '==' else op} {right.at(UNION)}", COMPARE)


def among(item: Code, options: Sequence[str]) -> Code:
    if len(options) == 1:
        return compared(item, "==", Code(options[0]))
    return compared(item, "in", Code(f"{{{', '.join(options)}}}")) if options else FALSE


def choice(test: Code, then: Code, otherwise: Code) -> Code:
    return then if test == TRUE else Code(f"if {test} then {then} else {otherwise} endif")


def span(low: Code, high: Code) -> Code:
    return Code(f"{low.at(SUM)}..{high.at(SUM)}", SPAN)


def union_of(sets: Iterable[Code]) -> Code:
    kept = [part for part in dict.fromkeys(sets) if part.text != "{}"]
    listed = [part.text[1:-1] for part in kept if re.fullmatch(r"\{[^{}|]*\}", part.text)]
    kept = [part for part in kept if not re.fullmatch(r"\{[^{}|]*\}", part.text)]
    kept += [Code(f"{{{', '.join(dict.fromkeys(listed))}}}")] if listed or not kept else []
    return kept[0] if len(kept) == 1 else Code(" union ".join(p.at(UNION) for p in kept), UNION)


def domain_literal(domain: Domain) -> Code:
    ends = {EVERYTHING.min: Code("-infinity", SUM), EVERYTHING.max: Code("infinity")}
    return union_of(
        Code(f"{{{number(low)}}}") if low == high else span(*(ends.get(v, number(v)) for v in both))
        for both in domain.intervals
        for low, high in [both]
    )


def quoted(text: str) -> str:
    plain = "".join(c if c.isprintable() else " " for c in text)
    return '"' + plain.replace("\\", "\\\\").replace('"', '\\"') + '"'


class Names:
    """Gives out identifiers that are distinct, and that MiniZinc has not taken."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def fresh(self, name: str) -> str:
        wanted = re.sub(r"\W+", "_", name, flags=re.ASCII)
        wanted = wanted if re.match("[A-Za-z]", wanted) else f"n{wanted}"
        wanted += "_" * bool(_RESERVED.fullmatch(wanted))
        identifier, copies = wanted, 1
        while identifier in self._taken:
            copies += 1
            identifier = f"{wanted}{'_' * wanted[-1].isdigit()}{copies}"
        self._taken.add(identifier)
        return identifier


def predicate_name(name: str) -> str:
    identifier = Names().fresh(name)
    return identifier + "_" * bool(_TAKEN.fullmatch(identifier))
