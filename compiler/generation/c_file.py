"""The C file for one call: its tables, and the pieces of the kit's twin that run them."""

from __future__ import annotations

import re
import textwrap
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from itertools import accumulate, chain, compress

from ...base import shares
from ...base.limits import exceeded, limit
from ...runtime.core.domain import Domain, union
from . import twin
from .c_text import WIDTH, array, braced, comment, encoded, integer, string, unsigned
from .request import Request, kept_lines
from .tables import Kind, Pairs, progressions, stretches

_MOST_IMAGE_BYTES = 2**22  # of look-up tables, which past this are slower than the arcs


def c_file(request: Request) -> str:
    tables, name = _Tables(request), request.name

    def piece(file: str) -> str:
        def renamed(found: re.Match[str]) -> str:
            own = name if found[1] == "rule" else name.upper()
            return f"{own}_{found[2]}" if found[2] else own

        return re.sub(r"(?:\b|(?<=PyInit_))(rule|RULE)_(\w*)", renamed, _source(file))

    moves = [] if tables.passes == "subsets" else ["moves"]
    sections = [
        "\n".join(comment([*request.introduction(), *_usage(request), *request.appendix()])),
        "#ifdef TREILLE_PYTHON\n#define PY_SSIZE_T_CLEAN\n#include <Python.h>\n#endif",
        "\n".join(tables.macros()),
        piece("public"),
        "#ifndef TREILLE_HEADER",
        piece("types"),
        "\n".join(tables.sizes()),
        "\n".join(tables.arrays()),
        *map(piece, ["layout", *moves, tables.passes, "filters"]),
        "#ifdef TREILLE_PYTHON",
        "\n".join(tables.for_python()),
        piece("extension"),
        "#endif /* TREILLE_PYTHON */\n#endif /* TREILLE_HEADER */",
    ]
    return "\n\n".join(sections) + "\n"


@cache
def _source(file: str) -> str:
    """A piece of the twin, without the lines that let it compile where it lies."""
    text = (files(twin) / f"{file}.h").read_text(encoding="utf-8")
    text, guards = re.subn(r"#ifndef TREILLE_\w+_H\n#define .*\n", "", text)
    text = text.removesuffix("#endif\n") if guards else text
    return re.sub(r'#include "\w+\.h"\n', "", text).replace("\n\n\n", "\n\n").strip()


def _usage(request: Request) -> list[str]:
    name = request.name
    flags = "-O3 -shared -fPIC -DTREILLE_PYTHON $(python3-config --includes)"
    return [
        "It is C99, and C++ too. Its functions are declared below. Compile it with your program, "
        "which gets the declarations alone if it defines TREILLE_HEADER and includes this file:",
        kept_lines(f"cc -O3 -c {name}.c"),
        "Or build a module for Python, which has check, propagate, filter and EXACT:",
        kept_lines(f"cc {flags} {name}.c -o {name}.so"),
    ]


class _Tables:
    """Each argument has a cell for each row and column, and a kind of layer reads columns."""

    def __init__(self, request: Request) -> None:
        self.request, self.parameters = request, request.parameters
        self.layers = layers = request.form.layers
        self.readers = [layer for parameter in self.parameters for layer in parameter.rows]
        self.repeats = len(self.readers) - len(set(self.readers))
        self.columns = self._columns()
        sizes = [len(p.rows) * len(c) for p, c in zip(self.parameters, self.columns, strict=True)]
        self.cells = [0, *accumulate(sizes)]
        owner = {layer: k for k, p in enumerate(self.parameters) for layer in p.rows}
        distinct: dict[tuple[int, int | None], int] = {}
        keys = [(kind, owner.get(layer)) for layer, kind in enumerate(layers.order)]
        self.order = [distinct.setdefault(key, len(distinct)) for key in keys]
        self.kinds = [(layers.kinds[k], a if a is None else self.columns[a]) for k, a in distinct]
        self.moves = [_moves(kind, columns) for kind, columns in self.kinds]
        self.widest = max(kind.width for kind in layers.kinds)
        self.most_columns = max(map(len, self.columns), default=0)
        self.passes = self._passes()
        widest_row = max(self.most_columns, *map(len, self.moves))
        searched = len(self.order) * widest_row if self.passes == "witnesses" else 0
        if max(self.cells[-1], searched) > limit("values"):
            raise exceeded("values", "the number of cells in C, one for each variable and value,")

    def _columns(self) -> list[Sequence[int]]:
        """The value of each column. A variable that two arguments share needs the same in both."""
        masked = self.request.masked
        values = [
            Domain(range(self.request.width)) if p is masked else p.values for p in self.parameters
        ]
        if sum(len(set(p.rows)) for p in self.parameters) > len(set(self.readers)):
            rows = set(masked.rows) if masked else set(self.readers)
            sharing = [not rows.isdisjoint(p.rows) for p in self.parameters]
            common = union(list(compress(values, sharing)))
            values = [common if does else own for own, does in zip(values, sharing, strict=True)]
        spans = [range(v.min, v.max + 1) if v else range(0) for v in values]
        return [s if len(v.intervals) < 2 else list(v) for s, v in zip(spans, values, strict=True)]

    def _passes(self) -> str:
        if self.request.form.method == "witnesses":
            return "witnesses"
        alike = all(c is not None and len(c) == self.most_columns > 0 for _, c in self.kinds)
        images = 2 * len(self.kinds) * 256 * self.most_columns * (self.widest // 8 + 1) ** 2
        is_narrow = self.widest <= 64 and images <= _MOST_IMAGE_BYTES * self._reuse()
        return "subsets" if alike and is_narrow and not self.layers.bounds else "sums"

    def _reuse(self) -> int:
        """Tables that serve many layers each are worth more room."""
        return min(8, len(self.order) // len(self.kinds))

    def macros(self) -> list[str]:
        request = self.request
        values = {"EXACT": int(request.form.exact), "CELLS": self.cells[-1]}
        if request.masked:
            values |= {"POSITIONS": len(request.masked.rows), "VALUES": request.width}
        return [f"#define {request.name.upper()}_{key} {value}" for key, value in values.items()]

    def sizes(self) -> list[str]:
        layers, masked = self.layers, self.request.masked
        high = layers.bounds[0][1] if layers.bounds and self.passes == "sums" else 0
        bits = min(64, self.widest if self.passes == "subsets" else high + 1)
        sizes = {
            "LAYERS": len(self.order),
            "NODES": layers.nodes,
            "WIDEST": self.widest,
            "KINDS": len(self.kinds),
            "MOST_MOVES": max(map(len, self.moves)),
            "MOST_COLUMNS": self.most_columns,
            "TOTALS": len(layers.bounds),
            "WORDS": high // 64 + 1,
            "CHUNKS": (self.widest + 7) // 8,
            "ARGUMENTS": len(self.parameters),
            "STRETCHES": len(stretches(self.order)),
            "READERS": len(progressions(self.readers)),
            "REPEATS": self.repeats,
            "MASK_CELL": self.cells[self.parameters.index(masked)] if masked else 0,
            "DECIDES": int(self.request.form.decides),
        }
        listed = ", ".join(f"{name}={size}" for name, size in sizes.items())
        lines = [f"    {line.replace('=', ' = ')}" for line in textwrap.wrap(listed, WIDTH - 22)]
        types = [f"typedef {unsigned(self.widest - 1)} Node;"]
        types += [f"typedef {unsigned(2**bits - 1)} Word;"] * (self.passes != "witnesses")
        return ["enum {", *lines, "};", "", *types]

    def arrays(self) -> list[str]:
        arcs, links, gains = _Pool(), _Pool(), _Pool()
        moves, kinds = [], []
        for (kind, _), own in zip(self.kinds, self.moves, strict=True):
            kinds.append(braced(len(moves), len(moves) + len(own), kind.width, *links[kind.links]))
            moves += [braced(*span, *arcs[pairs], gains[added][0]) for span, added, pairs in own]
        bounds = self.layers.bounds or [(0, 0)]
        lines = ["/* The source and the target of each arc. */"]
        lines += array("Node arcs", list(chain.from_iterable(arcs.flat)))
        lines += array("Move moves", moves, braced(*[0] * 5)) + array("Kind kinds", kinds)
        if self.passes == "sums":
            lines += array("Node links", list(chain.from_iterable(links.flat)))
            lines += array("int32_t lows", [low for low, _ in bounds])
        if self.passes != "subsets":
            lines += array("int32_t highs", [high for _, high in bounds])
            lines += array("int32_t gains", gains.flat)
        if self.passes == "witnesses":
            lines.append(f"static const int64_t most_work = {shares.SEARCH_WORK.room()};")
        return lines + self._layout()

    def _layout(self) -> list[str]:
        pattern = _Pool()
        runs = [braced(*pattern[tuple(own)], repeats) for own, repeats in stretches(self.order)]
        lines = array("int pattern", pattern.flat) + array("Stretch stretches", runs)
        arguments = []
        for k, (parameter, columns) in enumerate(zip(self.parameters, self.columns, strict=True)):
            values = [integer(columns.start), "NULL"] if isinstance(columns, range) else []
            if not values:
                lines += array(f"int64_t values{k}", list(map(integer, columns)))
                values = [0, f"values{k}"]
            shape = [int(not isinstance(parameter.layers, int)), len(parameter.rows), len(columns)]
            arguments.append(braced(string(parameter.name), *shape, self.cells[k], *values))
        readers = [braced(span.start, span.step, len(span)) for span in progressions(self.readers)]
        lines += array("Argument arguments", arguments, braced('""', *[0] * 5, "NULL"))
        return lines + array("Readers readers", readers, braced(0, 0, 0))

    def for_python(self) -> list[str]:
        names = [name for parameter in self.parameters for name in parameter.names]
        firsts = [0, *accumulate(len(parameter.names) for parameter in self.parameters)]
        lines = array("char *const value_names", list(map(string, names)), '""')
        lines += array("int name_sizes", [len(encoded(name)) for name in names])
        lines += array("int first_names", firsts)
        no_mask = f"static const char no_mask[] = {string(self.request.no_mask)};"
        return lines if self.request.masked else [*lines, no_mask]


class _Pool(dict[tuple, tuple[int, int]]):
    """One array for many slices, of which equal ones are stored once."""

    def __init__(self) -> None:
        self.flat: list = []

    def __missing__(self, part: tuple) -> tuple[int, int]:
        self[part] = len(self.flat), len(self.flat) + len(part)
        self.flat += part
        return self[part]


def _moves(
    kind: Kind, columns: Sequence[int] | None
) -> list[tuple[tuple[int, int], tuple[int, ...], Pairs]]:
    """A move for each run of columns that some arcs read, in the columns' order."""
    found = []
    for arcs in kind.arcs:
        spans: Sequence[tuple[int, int]] = [(0, -1)]
        if columns is not None:
            ends = [(low, high + 1) for low, high in arcs.values.intervals]
            cuts = [(bisect_left(columns, low), bisect_left(columns, stop)) for low, stop in ends]
            spans = Domain.from_intervals((a, b - 1) for a, b in cuts if a < b).intervals
        found += [((low, high + 1), arcs.gains, arcs.pairs) for low, high in spans]
    return sorted(found, key=lambda move: move[0])
