"""What the module of one call does with its arguments."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

from .errors import ArgumentError, LimitError
from .inputs import _domain, _domains, _integer, _integers, _refusal
from .search import _Argument
from .tables import _Kind, _Tabled


class _Call(NamedTuple):
    """Unless it `decides`, the tables have more paths than the call has solutions."""

    form: type[_Tabled]
    layers: Sequence[_Kind]
    bounds: Sequence[tuple[int, int]]
    arguments: Mapping[str, _Argument]
    decides: bool = True

    def read(self, given: Sequence[Any], ground: bool) -> Iterator[tuple[int, Any]]:
        """The layer and the domain of each variable that is given."""
        for name, one in zip(self.arguments, given, strict=True):
            layers, names = self.arguments[name]
            if one is None:
                continue
            if isinstance(layers, int):
                read = [_integer(name, one, names)] if ground else one
                yield layers, _domain(name, read, names)
                continue
            read = _integers(name, one, names) if ground else one
            domains = list(zip(read)) if ground else _domains(name, read, names)
            if len(domains) != len(layers):
                wanted = f"{len(layers)} positions"
                raise ArgumentError(f"{name}: expected {wanted}, not {len(domains)}")
            yield from zip(layers, domains, strict=True)

    def graph(self, given: Iterator[tuple[int, Any]]) -> tuple[_Tabled, bool]:
        """The filtered graph, and whether it has a solution."""
        own: dict[int, Sequence[int]] = {}
        for layer, domain in given:
            values = self.layers[layer].within(domain)
            if layer in own:  # One variable in two places.
                values = tuple(sorted(set(values).intersection(own[layer])))
            own[layer] = values
        domains = [own.get(k, kind.values) for k, kind in enumerate(self.layers)]
        graph = self.form(self.layers, self.bounds, domains)
        return graph, all(domains) and graph.start()

    def check(self, *given: Any) -> bool:
        holds = self.graph(self.read(given, ground=True))[1]
        if holds and not self.decides:
            raise LimitError("this is a relaxation: it cannot confirm a solution")
        return holds

    def filter(self, mask: Any, name: str, width: int) -> bool:
        layers = self.arguments[name].numbers
        assert not isinstance(layers, int)
        with _cells(mask, len(layers), width) as cells:
            old, values = cells.tobytes(), range(width)
            rows = (old[k * width : (k + 1) * width] for k in range(len(layers)))
            domains = [tuple(compress(values, row)) for row in rows]
            graph, feasible = self.graph(zip(layers, domains, strict=True))
            for position, layer in enumerate(layers if feasible else ()):
                given, left = domains[position], graph.domains[layer]
                if len(left) < len(given):
                    for value in set(given).difference(left):
                        cells[position * width + value] = 0
        return feasible


def _cells(mask: Any, positions: int, width: int) -> memoryview:
    """The bytes of a mask, row after row."""
    try:
        view = memoryview(mask)
    except (TypeError, ValueError):
        raise _refusal("mask", mask, "a bytearray or an array of bytes") from None
    with view:
        if view.format.lstrip("@=<>!") not in ("?", "B", "b", "c"):
            raise _refusal("mask", view.format, "a format of one byte for each cell")
        if view.shape not in ((positions, width), (positions * width,)):
            raise _refusal("mask", view.shape, f"the shape ({positions}, {width})")
        if not view.c_contiguous:
            raise ArgumentError("mask: its rows must follow each other, without gaps")
        if view.readonly:
            raise ArgumentError("mask: it is read-only, and filter writes to it")
        return view.cast("B") if view.nbytes else memoryview(b"")
