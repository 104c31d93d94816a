"""The .jff files of JFLAP 4 to 7, whose labels are read as JFLAP's simulator reads them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from os import PathLike

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...base.wording import quoted
from ...modeling.constraint import Constraint
from ..xcsp3.xml import Element, parse_xml, read_xml
from .machine import Machine, Move, State

_NOT_REGULAR = "and only a finite automaton can be read"
_OTHER_TYPES = {
    "pda": f"a pushdown automaton, {_NOT_REGULAR}",
    "turing": f"a Turing machine, {_NOT_REGULAR}",
    "turingbb": f"a Turing machine, {_NOT_REGULAR}",
    "mealy": "a Mealy machine, which writes output and accepts nothing",
    "moore": "a Moore machine, which writes output and accepts nothing",
    "grammar": "a grammar. If it is right-linear, JFLAP can convert it to a finite automaton",
    "re": "a regular expression. JFLAP can convert it to an NFA",
}
_RANGE = re.compile(r"\[(.)-(.)\]")
_LIST = re.compile(r"[^,\s](\s*,\s*[^,\s])+")


def read_jflap(path: str | PathLike[str], enum: Enum | None) -> Constraint:
    """A label that is a name in `enum` is one symbol. Any other is a string of characters."""
    root = parse_xml(read_xml(path), str(path))
    if root.tag != "structure" or not _all(root, "type"):
        raise root.error("is not how JFLAP 4 to 7 begin a file, with <structure> and <type>")
    if (kind := root.child("type").text.strip()) != "fa":
        what = _OTHER_TYPES.get(kind, f"a structure of type {quoted(kind)}, {_NOT_REGULAR}")
        raise ArgumentError(f"{path} holds {what}")
    body = root.child("automaton") if _all(root, "automaton") else root  # as before version 6
    for block in _all(body, "block"):
        raise block.error("is a building block, which a finite automaton cannot have")
    states, marked = _states(body)
    if len(marked["initial"]) != 1:
        raise body.error(f"needs one initial state, but has {len(marked['initial'])}")
    moves: list[Move] = []
    for transition in _all(body, "transition"):
        moves += _moves(transition, states, enum.numbers if enum else ())
        if len(moves) > limit("values"):
            raise exceeded("values", f"{transition.where}: the number of transitions")
    return Machine(moves, marked["initial"][0], marked["final"]).constraint(enum)


def _all(element: Element, tag: str) -> list[Element]:
    return [child for child in element.children if child.tag == tag]


def _states(body: Element) -> tuple[dict[str, State], dict[str, list[State]]]:
    """The states by id, and those that are initial and final."""
    states: dict[str, State] = {}
    marked: dict[str, list[State]] = {"initial": [], "final": []}
    for element in _all(body, "state"):
        key = element.attributes.get("id", "").strip()
        if not key or key in states:
            raise element.error(f"has the id {quoted(key)} of another" if key else "has no id")
        names = [element.attributes.get("name"), *(child.text for child in _all(element, "name"))]
        states[key] = State(key, next(filter(None, names), f"q{key}"))
        for tag, found in marked.items():
            found += [states[key]] * bool(_all(element, tag))
    return states, marked


def _moves(transition: Element, states: dict[str, State], names: Collection[str]) -> Iterator[Move]:
    ends = [transition.child(tag).text.strip() for tag in ("from", "to")]
    if unknown := [key for key in ends if key not in states]:
        raise transition.error(f"joins the state {quoted(unknown[0])}, which is not in the file")
    source, target, where = states[ends[0]], states[ends[1]], transition.where
    label = transition.child("read").text if _all(transition, "read") else ""
    if not label or label in names:
        yield Move(source, label or None, target, where)
    elif (span := _RANGE.fullmatch(label)) and span[1] <= span[2]:
        for code in range(ord(span[1]), ord(span[2]) + 1):
            yield Move(source, chr(code), target, where)
    else:
        _refuse_slips(label, transition)
        if len(label) > limit("states"):
            raise exceeded("states", f"{where}: the length of this label")
        inner = [State((id(transition), k), f"{source}+{k}") for k in range(1, len(label))]
        for before, character, after in zip([source, *inner], label, [*inner, target], strict=True):
            yield Move(before, character, after, where)


def _refuse_slips(label: str, transition: Element) -> None:
    """Labels that JFLAP runs in another way than their authors mean."""
    if _LIST.fullmatch(label):
        advice = "JFLAP takes for one string, commas and all. Draw a transition for each symbol"
    elif label in ("λ", "ε", "ϵ"):
        advice = "JFLAP takes for a letter. For an empty move, leave the label blank"
    elif "[" in label and len(label) > 1:
        advice = "is no range. A range stands alone, and is written as [a-z]"
    else:
        return
    raise transition.error(f"reads {quoted(label)}, which {advice}")
