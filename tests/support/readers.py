"""Each reader as a function of bytes, with samples from the repository. For tests/fuzz."""

import io
import re
from contextlib import redirect_stderr, suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import treille
from treille.automata.automaton import Enum
from treille.base.files import decode
from treille.bridges import dzn, minizinc
from treille.cli.data.rows import read_rows
from treille.cli.options import parse
from treille.grammar.literals import parse_literal
from treille.modeling.makers.load import parse_all

ROOT = Path(__file__).resolve().parents[2]
SHIFT = Enum("shift", ("off", "day", "night"))
# Low enough that reaching a limit is quick, so that a slow input is a fault.
LIMITS = {"values": 1000, "states": 500, "repeat": 50, "graph_size": 5000, "expression_size": 5000}


def read_spec(data, folder):
    for constraint in parse_all(decode(data)).values():
        constraint.automaton.to_dot()
        for example in constraint.definition.examples:
            call = constraint(**example.arguments)
            assert call.check() == bool(call.propagate())


def read_regex(data, folder):
    call = treille.regex(decode(data))([0, 1, 1])
    assert call.check() == bool(call.propagate())


def read_literal(data, folder):
    parse_literal(decode(data), [SHIFT])


def read_dzn(data, folder):
    if "d" in dzn.parse(decode(data)):
        (folder / "table.dzn").write_bytes(data)
        minizinc.load(folder / "table.dzn")([1, 2]).check()


def read_machine(data, folder):
    path = folder / ("m.jff" if data.startswith(b"<") else "m.att")
    path.write_bytes(data)
    call = treille.regular(path)([0, 1])
    assert call.check() == bool(call.propagate())


def read_csv(data, folder):
    """Without an ending, the file may also turn out to be JSON."""
    (folder / "data").write_bytes(data)
    constraints, options = _takers(folder / "data")
    for constraint in constraints:
        with suppress(treille.Error), redirect_stderr(io.StringIO()):
            read_rows(constraint, options)


@cache
def _takers(path):
    named = "enum shift { off, day, night }\nconstraint c(x: shift[]) { scan a in x; on any }"
    constraints = treille.parse(named), treille.catalog["inflexion"], treille.catalog["lex_less"]
    return constraints, parse(["check", "inflexion", "--data", str(path)])[1]


def _found(files, pattern):
    assert all(any(ROOT.glob(glob)) for glob in files), f"one of {files} finds no file"
    texts = [path.read_text(encoding="utf-8") for glob in files for path in ROOT.glob(glob)]
    return sorted({it for text in texts for it in re.findall(pattern, text, re.MULTILINE)})


class Reader(NamedTuple):
    """`samples` is a pattern that finds inputs in `files`, and `more` adds forms that they lack."""

    read: object
    files: tuple
    samples: str
    more: tuple = ()

    def seeds(self):
        return [text.encode() for text in (*_found(self.files, self.samples), *self.more)]

    def feed(self, data, folder):
        """Raises only if the reader has a fault."""
        with suppress(treille.Error), treille.limits(**LIMITS):
            self.read(data, folder)


_SPECS = ("checkers/*.aut", "examples/*.aut", "docs/language.md")
_PATTERNS = ("(0|1+ 2?){2,3}", "[^1 4-6] [-3--1]? .{0} .*", "[1 -3]{2,} | -3")
_TABLES = (
    "d = [| 2, 0 | 1, 2 |]; q0 = 1; F = {1} union 2..<3; % a table",
    "Q = {A, B}; d = array2d(Q, 0..1, [B, <>, A, B]); q0 = A; F = {B} /* named */",
    "d = [| 0: 1: | 1: {1, 2}, {} | 2: 1..2, {0x1} |]; q0 = 1; F = 1..2",
    'S = 2; d = [1: 2, 0, 1, 2]; q0 = 1; F = {}; note = "a\\n"; rate = 1.5e3',
)
_SHEETS = (
    'sep=;\r\nx;1;2..3;"1, 2"\r\ny;0;;2.0\r\n',
    "id\tcount\t1\t2\t3\n7\t1\t0\t{1, 2}\t0\nTotal\t1\t0\t1\t0\n",
)
_JFLAP = (
    '<structure><type>fa</type><automaton><state id="0" name="p"><initial/><final/></state>'
    "<transition><from>0</from><to>0</to><read>{}</read></transition></automaton></structure>"
)
_MACHINES = (
    *map(_JFLAP.format, ["", "ab", "[0-2]"]),
    "0 1 a\n1 0 <eps>\n1 Infinity\n0\n",
    "0\t1\t \t \t0.0\n1\t1\t@_TAB_@\t@_TAB_@\t0\n1\t0.0\n",
    "2 1 1 1\n1\n",
)
READERS = {
    "machines": Reader(read_machine, (), "", _MACHINES),
    "specs": Reader(read_spec, _SPECS, r"^(?:enum .*\n+)?constraint (?:.*\n)+?\}"),
    "regexes": Reader(read_regex, ("docs/*.md",), r'regex\("([^"]+)"\)', _PATTERNS),
    "literals": Reader(read_literal, ("docs/*.md", "cli/options.py"), r"'\w+=([^'\n]+)'", ('"<"',)),
    "dzn": Reader(read_dzn, ("examples/data/*.dzn",), r"(?s)\A.+", _TABLES),
    "csv": Reader(read_csv, ("docs/command-line.md",), r'^(?:Ward 3\n[^`]+|\{"count.*)', _SHEETS),
}
