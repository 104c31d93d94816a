"""The transitions of a <regular> or an <mdd>, whose labels are values, sets or conditions."""

from __future__ import annotations

import re
from bisect import bisect_left
from dataclasses import replace
from functools import cache
from itertools import pairwise

from ...base.limits import exceeded, limit
from ...modeling.constraint import Constraint
from ...modeling.makers.regular import from_transitions
from ...runtime.core.domain import EVERYTHING, Domain
from .variables import read_values
from .xml import Element

_ARC = re.compile(r"\s*\(\s*([^\s,()]+)\s*,\s*([∁¬]?\{[^{}]*\}|[^\s,()]+)\s*,\s*([^\s,()]+)\s*\)")
_COMPLEMENTS = "≠∁¬"
# For each sign: whether it allows the values below its number, and the number itself.
_BOUNDS = {"≤": (True, True), "≥": (False, True)}
_BOUNDS |= dict.fromkeys("<﹤", (True, False)) | dict.fromkeys(">﹥", (False, False))


def read_automaton(element: Element) -> Constraint:
    arcs = _arcs(element.child("transitions"))
    triples, classes = _by_class(arcs, element)
    if element.tag == "regular":
        starts, finals = (element.child(tag).text.split() for tag in ("start", "final"))
    else:
        sources, targets = {t[0] for t in triples}, {t[2] for t in triples}
        starts, finals = sorted(sources - targets), sorted(targets - sources)
        if len(finals) != 1:
            raise element.error(f"needs one terminal node, which no arc leaves, not {len(finals)}")
    if len(starts) != 1:
        raise element.error(f"needs one start or root, not {len(starts)}")
    states = {state for source, _, target in triples for state in (source, target)}
    if starts[0] not in states:
        triples, states = [], set(starts)
    made = from_transitions(triples, starts[0], [state for state in finals if state in states])
    (scan,) = made.definition.scans
    whole = cache(lambda firsts: Domain.from_intervals([classes[first] for first in firsts]))
    transitions = tuple(replace(move, on=whole(move.on)) for move in scan.transitions)
    scans = (replace(scan, transitions=transitions),)
    return Constraint(replace(made.definition, name=element.tag, scans=scans))


def _arcs(element: Element) -> list[tuple[str, Domain, str]]:
    text, at = element.text.rstrip(), 0
    label = cache(lambda word: _label(word, element))
    arcs = []
    while at < len(text):
        found = _ARC.match(text, at)
        if not found:
            raise element.error(f"expects (from,value,to) at {text[at:].strip()[:40]!r}")
        arcs.append((found[1], label(found[2]), found[3]))
        at = found.end()
    return arcs


def _label(word: str, element: Element) -> Domain:
    sign = (
        word[0] if len(word) > 1 and (word[0] in f"={_COMPLEMENTS}" or word[0] in _BOUNDS) else ""
    )
    values = read_values(word[len(sign) :].strip("{}").replace(",", " ").split(), element)
    if sign not in _BOUNDS:
        return EVERYTHING - values if sign and sign in _COMPLEMENTS else values
    if values.size != 1:
        raise element.error(f"has {word[:40]!r}, but {sign} takes one integer")
    below, itself = _BOUNDS[sign]
    ends = (EVERYTHING.min, values.min) if below else (values.min, EVERYTHING.max)
    return Domain.between(*ends) if itself else Domain.between(*ends) - values


def _by_class(
    arcs: list[tuple[str, Domain, str]], element: Element
) -> tuple[list[tuple[str, int, str]], dict[int, tuple[int, int]]]:
    """A condition has too many values to list, so those that no label tells apart are one class.

    Returns a triple for the first value of each class in a label, and each class by that value.
    """
    spans = {label: label.intervals for _, label, _ in arcs}
    cuts = sorted({cut for some in spans.values() for low, high in some for cut in (low, high + 1)})
    triples = []
    for source, label, target in arcs:
        for low, high in spans[label]:
            firsts = cuts[bisect_left(cuts, low) : bisect_left(cuts, high + 1)]
            triples += [(source, first, target) for first in firsts]
        if len(triples) > limit("values"):
            raise exceeded("values", f"{element.where}: the number of transitions")
    return triples, {low: (low, end - 1) for low, end in pairwise(cuts)}
