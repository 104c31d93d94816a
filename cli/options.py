"""The commands, their options and their help. It imports little, so that it starts quickly."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any, NamedTuple

from ..base.errors import ArgumentError
from ..base.wording import meant_or_all

Parser = argparse.ArgumentParser


class Command(NamedTuple):
    """It runs as `run_<name>` in `module`. Each of `options` adds some to its parser."""

    module: str
    summary: str
    options: Sequence[Callable[[Parser], object]]
    examples: Sequence[str]


def _option(*names: str, **settings: Any) -> Callable[[Parser], object]:
    return lambda parser: parser.add_argument(*names, **settings)


def _natural(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise argparse.ArgumentTypeError(f"expected a whole number from 0, not {text!r}")
    return int(text)


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if float(text) >= 0:
            return float(text)
    raise argparse.ArgumentTypeError(f"expected seconds from 0, not {text!r}")


def _price(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) < 1e15:
            return int(float(text)) if float(text).is_integer() else float(text)
    raise argparse.ArgumentTypeError(f"expected a price from 0, not {text!r}")


def _ward(parser: Parser) -> None:
    add = parser.add_argument_group(
        "demands and prices; a FILE may be ward.xlsx:Sheet"
    ).add_argument
    text = "how many should have each shift: days by shifts, or rows of Day, Shift, Who and Wanted"
    add("--wanted", metavar="FILE", action="append", required=True, help=text)
    add("--under", metavar="N|FILE", action="append", help="the price of each one too few (inf)")
    text = "the price of each one too many (0, but inf above a range)"
    add("--over", metavar="N|FILE", action="append", help=text)
    add("--costs", metavar="FILE|NAME=N", action="append", help=_COSTS)
    text = "a sheet like the roster, or rows of Name, Day, Shift and Price"
    add("--wishes", metavar="FILE", action="append", help=text)
    add("--wish-price", metavar="N", type=_price, default=1, help="of a wish that names none (1)")
    add = parser.add_argument_group("planning again").add_argument
    add("--previous", metavar="FILE", help="the roster given out, to change as little as possible")
    add("--from", dest="start", metavar="DAY", help="the first day that may change")
    text = "of each changed cell (just over the dearest wish or soft rule)"
    add("--change-price", metavar="N", type=_price, help=text)


def _call(parser: Parser) -> None:
    _spec(parser)
    _ARGUMENTS(parser)
    add = parser.add_argument_group("data files").add_argument
    text = "arguments from JSON or .dzn, or a sequence per row of CSV or .xlsx; - is standard input"
    add("--data", metavar="FILE", action="append", default=[], help=text)
    add("--encoding", metavar="NAME", help="a code page other than Windows-1252, as in cp1251")
    add("--sheet", metavar="NAME", help="which sheet of a workbook, by its name or number")
    add("--row", metavar="NAME", help="only the row with this name, or on this line")
    add("--skip", metavar="N", type=_natural, help="lines above the table")
    add("--header", metavar="N", type=_natural, help="header rows")
    add("--names", metavar="N", type=_natural, help="columns before the values")
    text = "leave out a column by its heading, a row by its name, or a range such as E:G or 7:9"
    add("--ignore", metavar="NAME", action="append", help=text)
    text = "whether each column is a sequence, as when days go down the side"
    add("--transpose", action=argparse.BooleanOptionalAction, help=text)
    text = "whether rows with the same name are one sequence, as when weeks are stacked"
    add("--join", action=argparse.BooleanOptionalAction, help=text)
    text = "what a cell's text means, as in AL=off or N/A=any"
    add("--code", metavar="CELL=VALUE", action="append", help=text)
    add("--blank", metavar="VALUE", help="what an empty cell means, if not anything")
    add("--delimiter", metavar="CHAR", help="CSV: what separates cells (a character, or tab)")


def _spec(parser: Parser) -> None:
    text = "a file, file.aut:name, file.py:function, or a catalogue name"
    parser.add_argument("spec", metavar="SPEC", help=text)
    _deriving(parser)


class Deriving(NamedTuple):
    """What the options say about a Python checker, in the words of `derive`."""

    variables: list[str] | None = None
    values: list[str] | None = None


def _deriving(parser: Parser) -> None:
    parser.add_argument(
        "--variables",
        metavar="NAME,NAME",
        type=lambda text: text.replace(",", " ").split(),
        action="extend",
        help="a Python checker's variables, if not just its first sequence",
    )
    parser.add_argument(
        "--alphabet",
        metavar="NAMES",
        type=lambda text: text.split(",") if "," in text else list(text),
        help="the values of that sequence, as in off,day,night or ACGT",
    )


_ARGUMENTS = _option(
    "arguments",
    metavar="NAME=VALUE",
    nargs="*",
    default=[],
    help="such as count=2, 'x=[1..2, 2, {1,3}]' or 'x=[0..2] * 28'",
)
_COSTS = "a table of days by shifts (CSV, a workbook or .json), or a price on a result: penalty=5"
_JSON = _option("--json", action="store_true", help="print one JSON object")
_OUTPUT = _option("-o", "--output", metavar="FILE", help="where to write; else standard output")

COMMANDS = {
    "check": Command(
        "ask",
        "say whether the constraint holds on fixed values, and if not, why",
        [_call, _JSON],
        ["inflexion count=4 'x=[3,3,1,4,5,5,6,5,5,6,3]'", "rules.aut:roster --data ward.csv"],
    ),
    "propagate": Command(
        "ask",
        "remove the values that belong to no solution",
        [
            _call,
            _option("--method", choices=["auto", "graph", "network", "kernel"], default="auto"),
            _JSON,
        ],
        [
            "inflexion count=2 'x=[1..2, 2, {1,3}, {2,5}]'",
            "rules.aut:rest --data wishes.json --json",
        ],
    ),
    "count": Command(
        "ask",
        "count the solutions exactly",
        [_call, _option("--shares", action="store_true", help="also count by value"), _JSON],
        ["rules.aut:roster 'x=[0..2] * 28'", "inflexion 'x=[1..3] * 4' --shares"],
    ),
    "sample": Command(
        "ask",
        "draw solutions uniformly",
        [
            _call,
            _option("-n", "--number", metavar="N", type=_natural, default=1, help="how many (1)"),
            _option("--seed", type=int, help="for the same draws on every run"),
            _JSON,
        ],
        ["inflexion count=3 'x=[1..4] * 8' -n 5 --seed 1"],
    ),
    "solutions": Command(
        "ask",
        "list the solutions",
        [
            _call,
            _option("-n", "--number", metavar="N", type=_natural, help="at most (all)"),
            _option("--time-limit", metavar="SECONDS", type=_seconds, help="give up after (never)"),
            _JSON,
        ],
        ["inflexion count=2 'x=[1..2] * 4'", "rules.aut:roster 'x=[0..2] * 28' -n 10"],
    ),
    "cheapest": Command(
        "cheapest",
        "find a solution of least cost",
        [
            _call,
            _option(
                "--costs",
                metavar="[NAME=]FILE|NAME=N",
                action="append",
                required=True,
                help=_COSTS,
            ),
            _option("--time-limit", metavar="SECONDS", type=_seconds, help="the best so far after"),
            _option("-o", "--output", metavar="FILE", help="where to write the filled sheet"),
            _JSON,
        ],
        [
            "rules.aut:roster 'x=[night, any]' --costs wishes.csv",
            "rules.aut:roster --data ward.csv --costs wishes.csv -o roster.csv",
        ],
    ),
    "cover": Command(
        "cover",
        "fill in a sheet so that its rows together meet a demand",
        [
            _call,
            _ward,
            _option(
                "--time-limit",
                metavar="SECONDS",
                type=_seconds,
                default=60,
                help="the best so far after (60)",
            ),
            _option("--seed", type=int, default=0, help="for another search (0)"),
            _option("--workers", metavar="N", type=_natural, default=1, help="processes (1)"),
            _OUTPUT,
            _JSON,
        ],
        [
            "rules.aut:roster --data ward.csv --wanted demand.csv -o roster.csv",
            "rules.aut:roster --data ward.csv --wanted demand.csv --under 100 --over 1",
            "rules.aut:roster --data ward.csv --wanted demand.csv --previous ward.csv --from 2",
        ],
    ),
    "explain": Command(
        "ask",
        "say why a call fails, or why a value is removed",
        [_call, _option("--why", metavar="VAR=VALUE", help="the removed value to explain"), _JSON],
        [
            "inflexion count=0 'x=[1,2,1]'",
            "inflexion count=2 'x=[1..2, 2, {1,3}, 5]' --why 'x[2]=3'",
        ],
    ),
    "repair": Command(
        "ask",
        "find a solution with the fewest changes",
        [
            _call,
            _option("--values", metavar="SET", help="the values to change to"),
            _option("--time-limit", metavar="SECONDS", type=_seconds, help="the best so far after"),
            _JSON,
        ],
        ["increasing 'x=[1,3,2,4]' --values 1..4", "rules.aut:roster --data ward.csv"],
    ),
    "render": Command(
        "render",
        "draw the automaton, or with arguments the unrolled graph",
        [
            _call,
            _option("-o", "--output", metavar="FILE", help=".svg, .png, .pdf, .dot or .html"),
            _option(
                "--format",
                choices=["svg", "png", "pdf", "dot", "html"],
                help="if not by the ending",
            ),
            _option("--view", choices=["automaton", "graph", "map", "network"]),
            _option("--positions", metavar="LOW..HIGH", help="only these, counted from 0"),
            _option("--fold", action="store_true", help="one node per state"),
            _option("--hide-pruned", action="store_true", help="leave out what is grey"),
            _option("--wrap", metavar="N", type=int, help="positions in a row, or 0 for one row"),
            _option("--headings", metavar="A,B,...", help="names of the positions; they repeat"),
            _option("--highlight", metavar="NAME=VALUE", action="append", help="a word's run"),
            _option("--explain", action="store_true", help="highlight why the call fails"),
            _option("--why", metavar="VAR=VALUE", help="highlight why this value is removed"),
            _JSON,
        ],
        [
            "inflexion -o automaton.svg",
            "inflexion --highlight 'x=[1,2,2,1]' -o run.png",
            "inflexion count=2 'x=[1..3] * 5' -o unrolled.svg",
            "inflexion 'x=[1..3] * 12' -o page.html",
            "inflexion 'x=[1..2] * 9' --fold --wrap 3 --headings early,late,night -o days.svg",
            "inflexion count=9 'x=[1..3] * 200' --fold --positions 0..7 -o start.pdf",
            "inflexion 'x=[1..3] * 4' --view network -o network.svg",
        ],
    ),
    "lint": Command(
        "author",
        "run the examples in specs, and warn of what looks wrong",
        [
            _option("specs", metavar="SPEC", nargs="+", help="a file alone means all its specs"),
            _deriving,
            _option("--strict", action="store_true", help="let a warning fail too"),
            _JSON,
        ],
        ["rules.aut", "rules.aut:roster inflexion --strict"],
    ),
    "compare": Command(
        "author",
        "find a smallest input on which two specs differ",
        [
            _spec,
            _option("other", metavar="OTHER", help="another SPEC, or checker.py:function"),
            _option("arguments", metavar="NAME=VALUE", nargs="*", default=[], help="to fix some"),
            _option("--length", metavar="N", type=_natural, help="the longest sequence to try"),
            _option("--values", metavar="SET", help="the values to try"),
            _JSON,
        ],
        [
            "increasing strictly_increasing",
            "rules.aut:rest checks.py:rest --length 8 --values 0..2",
        ],
    ),
    "list": Command(
        "author",
        "list the catalogue, or the constraints in a file",
        [
            _option("what", metavar="WORD|FILE", nargs="?", help="a word to look for, or a file"),
            _JSON,
        ],
        ["", "lex", "rules.aut"],
    ),
    "show": Command("author", "print a spec", [_spec, _JSON], ["inflexion", "among --json"]),
    "generate": Command(
        "generate",
        "write a standalone propagator: for the call, or without arguments for any length",
        [
            _call,
            _OUTPUT,
            _option("--to", choices=["python", "c"], help="the language; else by the file's name"),
            _option("--name", help="what the C functions and the module are called"),
            _option("--inexact", action="store_true", help="be sound where exact is too large"),
            _JSON,
        ],
        ["inflexion -o inflexion_propagator.py", "inflexion 'x=[0..3] * 28' -o turns.c"],
    ),
    "export": Command(
        "export",
        "write the constraint for another solver",
        [
            _call,
            _option("--to", choices=["minizinc", "xcsp3", "dimacs"], required=True),
            _OUTPUT,
            _JSON,
        ],
        ["inflexion --to minizinc -o inflexion.mzn", "inflexion count=2 'x=[1..3] * 5' --to xcsp3"],
    ),
}

_STATUS = "Exit status: 0 holds or feasible, 1 fails or infeasible, 2 an error."
_OVERVIEW = """\
Turn a constraint checker into an exact propagator.

commands:
{}

SPEC is a file, file.aut:name, file.py:function, or a catalogue name. Arguments are
name=value in the language's own literals, or come from --data FILE.
`treille COMMAND --help` says more."""


def parse(argv: Sequence[str]) -> tuple[str, argparse.Namespace]:
    """The command's name and its options. Raises SystemExit once argparse has printed."""
    name, *rest = argv or [""]
    if name == "help":
        name, rest = rest[0] if rest else "--help", ["--help"]
    if name in COMMANDS:
        options = _parser(name).parse_intermixed_args(rest)
        if "alphabet" in options and (options.variables or options.alphabet is not None):
            options.variables = Deriving(options.variables, options.alphabet)  # both go to `find`
        return name, options
    if name and not name.startswith("-"):
        hint = meant_or_all(name, COMMANDS, "The commands are")
        raise ArgumentError(f"there is no command {name!r}. {hint}")
    parser = _overview()
    parser.parse_known_args(argv)
    raise parser.exit(2, f"{parser.format_help()}\ntreille: error: name a command first\n")


def _with_examples(examples: Sequence[str], **settings: Any) -> Parser:
    lines = "\n".join(f"  treille {example}".rstrip() for example in examples)
    return Parser(
        epilog=f"examples:\n{lines}\n\n{_STATUS}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
        **settings,
    )


def _overview() -> Parser:
    listed = "\n".join(f"  {name:<10} {command.summary}" for name, command in COMMANDS.items())
    parser = _with_examples(
        [f"{name} {COMMANDS[name].examples[0]}" for name in ("check", "propagate", "render")],
        prog="treille",
        usage="treille COMMAND SPEC [NAME=VALUE ...] [options]",
        description=_OVERVIEW.format(listed),
    )
    package = import_module("..", __package__)
    parser.add_argument("--version", action="version", version=f"treille {package.__version__}")
    return parser


def _parser(name: str) -> Parser:
    command = COMMANDS[name]
    parser = _with_examples(
        [f"{name} {example}" for example in command.examples],
        prog=f"treille {name}",
        description=f"{command.summary[0].upper()}{command.summary[1:]}.",
    )
    for add in command.options:
        add(parser)
    text = "raise or lower a limit, as in graph_size=50000000"
    parser.add_argument("--limit", metavar="NAME=N", action="append", default=[], help=text)
    return parser
