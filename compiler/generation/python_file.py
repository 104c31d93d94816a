"""The Python module for one call: its tables, and the part of the kit that runs them."""

from __future__ import annotations

import ast
import re
import textwrap
from collections.abc import Iterable, Sequence

from ...base.limits import limit
from .format import INDENT, WIDTH, docstring, fitted, function, indented, quoted, tupled
from .link import names_in, needed
from .names import Naming
from .request import Parameter, Request, kept_lines
from .tables import Arcs, Kind, Pairs, progressions, stretches

_FORMS = {"nodes": "_NodeSets", "sums": "_SumSets", "witnesses": "_Witnesses"}
_LIMITS = ("graph_size", "states", "values")


def python_module(request: Request) -> str:
    writer = _Writer(request)
    constants = "\n\n".join("\n".join(fitted(block)) for block in writer.constants() if block)
    interface = "\n\n\n".join("\n".join(fitted(block)) for block in writer.interface())
    call = "\n".join(fitted(writer.call()))
    imports, kit = needed(names_in(ast.parse(f"{interface}\n{call}")) | {"_Arcs", "_Kind"})
    paragraphs = [*request.introduction(), *writer.usage(), *request.appendix()]
    preamble = [
        "# The spec keeps its own lines.\n# ruff: noqa: E501, RUF100\n"
        + "\n".join(docstring(*paragraphs)),
        "from __future__ import annotations",
        imports,
        constants,
    ]
    sections = [
        "\n\n".join(preamble),
        "# The machinery that this call needs. Its functions and its tables are at the end.",
        kit,
        interface,
        "\n".join(_tables(request)) + "\n\n" + call,
    ]
    return "\n\n\n".join(sections) + "\n"


class _Writer:
    def __init__(self, request: Request) -> None:
        self.request, self.parameters = request, request.parameters
        self.naming = Naming(parameter.name for parameter in self.parameters)
        self.enums: dict[Sequence[str], str] = {}
        for parameter in self.parameters:
            if parameter.names and parameter.names not in self.enums:
                self.enums[parameter.names] = self.naming.own(f"{parameter.name} names".upper())

    def usage(self) -> list[str]:
        name, passed = self.request.name, self._passed()
        lines = [
            (f"{name}.check({passed})", "whether these values are a solution"),
            (f"{name}.propagate({passed})", "the values that belong to one, or None"),
            *[(f"{name}.filter(mask)", "the same, in place")] * bool(self.request.masked),
            (f"{name}.Propagator({passed})", "for a search: fix, remove, changed, undo"),
        ]
        width = max(len(code) for code, _ in lines)
        table = "\n".join(f"{code:{width}}  # {meaning}" for code, meaning in lines)
        note = "A variable that is left out has its domain in the call."
        return [f"It needs only the standard library. {note}", kept_lines(table)]

    def constants(self) -> list[list[str]]:
        request, naming = self.request, self.naming
        limits = ", ".join(f'"{name}": {limit(name):_}' for name in _LIMITS)
        members = {
            naming.member(member, value): value
            for names in self.enums
            for value, member in enumerate(names)
            if member.isascii() and member.isidentifier()
        }
        shape = request.masked and [
            "# The shape of a mask.",
            f"POSITIONS = {len(request.masked.rows)}",
            f"VALUES = {request.width}",
        ]
        return [
            [f"EXACT = {request.form.exact}"],
            shape or [],
            [f"LIMITS = {{{limits}}}"],
            [f"{name} = {tupled(list(map(quoted, names)))}" for names, name in self.enums.items()],
            [f"{name} = {value}" for name, value in members.items()],
        ]

    def interface(self) -> list[list[str]]:
        passed, request = self._passed(), self.request
        check = [
            *docstring("Whether the call has a solution with these values.", depth=1),
            f"return _CALL.check({passed})",
        ]
        propagate = docstring(
            "The values that belong to a solution, by argument; None if there is none.",
            "A variable gets a sorted list, and a sequence of variables a list of those.",
            depth=1,
        )
        propagate.append(f"return Propagator({passed}).domains()")
        filtering = docstring(
            "Clear the cells of the values that belong to no solution.",
            "The mask has a byte for each position and value. False, with the mask as it was, "
            "if there is no solution.",
            depth=1,
        )
        filtering.append(
            f"return _CALL.filter(mask, {quoted(request.masked.name)}, VALUES)"
            if request.masked
            else f"raise ArgumentError({quoted(request.no_mask)})"
        )
        about = docstring(
            "Keeps the graph, and the domains, while a search removes values.",
            "It has `feasible`, `domains`, `domain`, `remove`, `fix`, `changed`, `undo` and "
            "`branch`.",
            depth=1,
        )
        graph = self.naming.own("filtered")
        body = [
            f"{graph} = _CALL.graph(_CALL.read([{passed}], ground=False))",
            f"super().__init__(*{graph}, _CALL.arguments)",
        ]
        start = self._public("__init__", False, "None", body, "self")
        return [
            self._public("check", True, "bool", check),
            self._public("propagate", False, "dict[str, Any] | None", propagate),
            function("filter", ["mask: Any"], "bool", filtering),
            ["class Propagator(_Search):", *indented([*about, "", *start])],
        ]

    def call(self) -> list[str]:
        form = self.request.form
        arguments = [f"{quoted(p.name)}: {self._argument(p)}" for p in self.parameters]
        bounds = ", ".join(map(str, form.layers.bounds))
        order = [
            f"*{pattern} * {repeats}" if repeats > 1 else str(pattern)[1:-1]
            for pattern, repeats in stretches(form.layers.order)
        ]
        operands = [_FORMS[form.method], "[_KINDS[k] for k in _ORDER]", "_BOUNDS", "_ARGUMENTS"]
        return [
            "# The kind of each layer, the bounds of each total, and the layers of each variable.",
            f"_ORDER = [{', '.join(order)}]",
            f"_BOUNDS = [{bounds}]",
            f"_ARGUMENTS = {{{', '.join(arguments)}}}",
            f"_CALL = _Call({', '.join(operands + ['decides=False'] * (not form.decides))})",
        ]

    def _argument(self, parameter: Parameter) -> str:
        layers = parameter.layers
        parts = [str(layers) if isinstance(layers, int) else _listed(progressions(layers))]
        parts += [self.enums[parameter.names]] if parameter.names else []
        return f"_Argument({', '.join(parts)})"

    def _passed(self) -> str:
        return ", ".join(self.naming(parameter.name) for parameter in self.parameters)

    def _public(
        self, name: str, ground: bool, returns: str, body: list[str], *first: str
    ) -> list[str]:
        declared = list(first)
        for parameter in self.parameters:
            if parameter.names:
                one = "int | str | Enum" if ground else "NamedDomain"
            else:
                one = "int" if ground else "Domain"
            annotation = one if isinstance(parameter.layers, int) else f"Iterable[{one}]"
            declared.append(f"{self.naming(parameter.name)}: {annotation} | None = None")
        decorator = self.naming.aliasing(parameter.name for parameter in self.parameters)
        return decorator + function(name, declared, returns, body)


def _listed(spans: Iterable[range]) -> str:
    parts = [f"*{span}" if len(span) > 3 else ", ".join(map(str, span)) for span in spans]
    parts = [re.sub(r"range\(0, (\d+)\)", r"range(\1)", part) for part in parts]
    return parts[0][1:] if len(parts) == 1 and parts[0][0] == "*" else f"[{', '.join(parts)}]"


def _tables(request: Request) -> list[str]:
    lines = ["# Each kind of layer: the nodes that it leads to, and its arcs.", "_KINDS = ["]
    for kind in request.form.layers.kinds:
        lines += indented(_kind(kind))
    return [*lines, "]  # fmt: skip"]


def _kind(kind: Kind) -> list[str]:
    inner = [line for arcs in kind.arcs for line in _arcs(arcs)]
    inner += _with_text("links=", kind.links, ",") if kind.links else []
    return [f"_Kind({kind.width},", *indented(inner), "),"]


def _arcs(arcs: Arcs) -> list[str]:
    values = _listed(range(low, high + 1) for low, high in arcs.values.intervals)
    return _with_text(f"_Arcs({values}, {list(arcs.gains)}, ", arcs.pairs, "),")


def _with_text(before: str, pairs: Pairs, after: str) -> list[str]:
    room = WIDTH - 3 * len(INDENT)
    words = [f"{source}>{target}" for source, target in pairs]
    if len(before) + len(text := " ".join(words)) < room:
        return [f'{before}"{text}"{after}']
    each = room // (1 + max(map(len, words)))
    rows = [" ".join(words[k : k + each]) for k in range(0, len(words), each)]
    head = textwrap.wrap(f'{before}"""', room, subsequent_indent=INDENT, break_on_hyphens=False)
    return [*head, *indented(rows), f'"""{after}']
