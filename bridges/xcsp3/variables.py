"""The variables of an XCSP3 instance, and the compact lists that name them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from ...base.limits import exceeded, limit
from ...base.wording import did_you_mean
from ...runtime.core.domain import Domain
from .xml import Element

INTEGER = r"[-+]?[0-9]{1,30}"
_VALUES = re.compile(rf"({INTEGER}|-infinity)(?:\.\.({INTEGER}|\+?infinity))?")
_REFERENCE = re.compile(r"([A-Za-z_]\w*)((?:\[(?:[0-9]{1,18}(?:\.\.[0-9]{1,18})?)?\])*)")
_INFINITE = {"-infinity": -(2**63), "+infinity": 2**63 - 1, "infinity": 2**63 - 1}


def read_values(words: Sequence[str], element: Element) -> Domain:
    """From integers and ranges, as in `-2 0 3..7`."""
    intervals = []
    for word in words:
        found = _VALUES.fullmatch(word)
        if not found:
            raise element.error(f"has {word[:40]!r} where an integer or a range belongs")
        low, high = (_INFINITE.get(end) or int(end) for end in (found[1], found[2] or found[1]))
        if not -(2**63) <= low <= high < 2**63:
            raise element.error(f"has {word}, which is reversed or does not fit in 64 bits")
        intervals.append((low, high))
    return Domain.from_intervals(intervals)


class Variables:
    """`domains` has each integer variable by its full name, such as `x[2][0]`."""

    def __init__(self) -> None:
        self.domains: dict[str, Domain] = {}
        self._shapes: dict[str, list[range]] = {}
        self._declarations: dict[str, Element] = {}
        self._listed = 0

    def borrows_several(self, element: Element) -> bool:
        """Whether a <var> is declared as an array whose cells have domains of their own."""
        lender = self._declarations.get(element.attributes.get("as", ""))
        return element.tag == "var" and lender is not None and bool(lender.children)

    def declare(self, element: Element) -> None:
        name = element.attributes.get("id", "")
        if not re.fullmatch(r"[A-Za-z_]\w*", name) or name in self._shapes:
            raise element.error(f"needs an id that is a name, and new, not {name!r}")
        self._shapes[name] = self._shape(element) if element.tag == "array" else []
        lender = element.attributes.get("as")
        if lender is not None and lender not in self._declarations:
            raise element.error(f"takes its domain from {lender!r}, which is not declared above")
        source = self._declarations[name] = self._declarations[lender] if lender else element
        cells = list(self._cells(name, self._shapes[name], element))
        domains: dict[str, Domain] = {}
        for child in source.children:
            if child.tag != "domain" or "for" not in child.attributes:
                raise child.error('is not supported here: expected <domain for="...">')
            values = read_values(child.text.split(), child)
            for word in child.attributes["for"].split():
                if word == "others":
                    domains = dict.fromkeys(cells, values) | domains
                    continue
                owner, bracket, rest = word.partition("[")
                if owner != name and not lender:
                    raise child.error(f"is for {word!r}, which is no part of {name}")
                domains.update(dict.fromkeys(self._expand(name + bracket + rest, child), values))
        if not source.children:
            domains = dict.fromkeys(cells, read_values(source.text.split(), source))
        self.domains.update((cell, domains[cell]) for cell in cells if cell in domains)

    def expand(self, word: str, element: Element) -> list[str]:
        """The variables that one item of a list names, row by row."""
        cells = list(self._expand(word, element))
        if ".." not in word and "[]" not in word and cells[0] not in self.domains:
            raise element.error(f"names {word}, which has no domain")
        return [cell for cell in cells if cell in self.domains]

    def spend(self, count: int, element: Element) -> None:
        """A short file can name very many variables: all of its lists share one limit."""
        self._listed += count
        if self._listed > limit("values"):
            raise exceeded("values", f"{element.where}: the number of variables in all lists")

    def _shape(self, element: Element) -> list[range]:
        size = element.attributes.get("size", "").replace(" ", "")
        first = element.attributes.get("startIndex", "0")
        if not re.fullmatch(r"(\[0*[1-9][0-9]{0,17}\])+", size):
            raise element.error(f'needs a size such as "[4][3]", not {size!r}')
        if not re.fullmatch("[0-9]{1,17}", first):
            raise element.error(f"needs a startIndex from 0, not {first!r}")
        return [range(int(first), int(first) + int(n)) for n in re.findall("[0-9]+", size)]

    def _expand(self, word: str, element: Element) -> Iterator[str]:
        found = _REFERENCE.fullmatch(word)
        if not found:
            raise element.error(f"has {word[:40]!r}, but only variables are supported here")
        name, subscripts = found[1], re.findall(r"\[(.*?)\]", found[2])
        if name not in self._shapes:
            hint = did_you_mean(name, self._shapes)
            raise element.error(f"names {name!r}, which is no integer variable. {hint}".strip())
        shape = self._shapes[name]
        if len(subscripts) != len(shape):
            raise element.error(f"names {word}, but {name} has {len(shape)} dimensions")
        spans = []
        for subscript, whole in zip(subscripts, shape, strict=True):
            low, _, high = subscript.partition("..")
            span = range(int(low), int(high or low) + 1) if subscript else whole
            if not span or span[0] not in whole or span[-1] not in whole:
                raise element.error(f"names {word}, outside {whole[0]}..{whole[-1]}")
            spans.append(span)
        return self._cells(name, spans, element)

    def _cells(self, name: str, spans: list[range], element: Element) -> Iterator[str]:
        self.spend(prod(map(len, spans)), element)
        subscripts = [[f"[{index}]" for index in span] for span in spans]
        return map("".join, product([name], *subscripts))
