"""Each mistake gets its place, its cause and the likely fix. An @ marks where the caret goes."""

import re
from random import Random

import pytest
import treille
from spec_texts import assert_reported, mistake, spec
from treille.grammar.syntax.tokens import KEYWORDS, SIGNS

ARGUMENTS = "n: var, x: var[], k: int, rel: op, values: set"

IN_A_BODY = {
    "names": [
        ("on any { @totl += 1 }", "no counter 'totl'", "Did you mean 'total'?"),
        ("on any if @totl > 1", "'totl' is not defined", "Did you mean 'total'?"),
        ("on any if a in @valeus", "'valeus' is not defined", "Did you mean 'values'?"),
        ("on any if @sofar > 1", "'sofar' is not defined", "counter sofar = 0"),
        ("letter up: a > 0\non @upp", "no letter 'upp'", "Did you mean 'up'?"),
        ("on @up", "no letter or value 'up'", "letter up: ..."),
        ("on any if @abz(a)", "not a function", "Did you mean 'abs'?"),
        ("on any\n@acept if total > 1", "no statement starts with", "Did you mean 'accept'?"),
        ("on any\nreturn @m = total", "no argument 'm'", "kind var are: n"),
        ("counter @k = 0\non any", "already a constant argument", "another name"),
        ("counter @total = 1\non any", "already a counter", ""),
        ("counter s[] = 0\non any if max(@s)", "values or its indices", "max(s[v] for v in s)"),
        ("letter p: a\nletter @p: else\non p", "already a letter", "another name"),
    ],
    "states": [
        ("start low\naccept low\nlow -> @lwo on 0", "never left", "Did you mean 'low'?"),
        ("start @lo\naccept low\nlow -> low on 0", "in no transition", "Did you mean 'low'?"),
        ("start rise\naccept rise\nrise -> rise on 0\n@rsie -> rise on 1", "never entered", "rise"),
        ("start p\naccept p\np -> @0 on 1", "a name, not a number", "q0"),
        ("start p@, q\naccept p", "one start state", ""),
        ("start p\naccept p\np@, q -> p on 1", "leaves one state", "a line for each"),
        ("start p\naccept p\np @=> p on 1", "expected '->'", "A transition reads"),
        ("start p\naccept p\np -> p @if a", "needs `on`", "on any if"),
        ("start p\naccept p\np -> p on 0\n@on 1", "each transition needs two", "p -> p"),
        ("start p(0)\naccept p\np(i) -> @p on 0", "1 parameter elsewhere", "p(i)"),
        ("start p(0)\naccept p\np(@x) -> p(1) on 0", "cannot name a parameter", "new name"),
        ("start p(0)\naccept p(@a)\np(_) -> p(1) on 0", "cannot name a parameter", "new name"),
        ("on any\n@on 1", "never taken", "nondeterministic"),
        ("on 0..2\non 3..5\n@on 2, 3", "never taken", "move it up"),
    ],
    "habits": [
        ("letter one: a @= 1\non one", "this compares", "Write ==."),
        ("on any if a @= 1", "this compares", "Write ==."),
        ("on any { total @== 1 }", "gives a value", "Write =."),
        ("on any if a > 0 @&& a < 3", "'&&'", "`and`"),
        ("on any if @!a", "'!'", "`not`"),
        ("on any if a @/ 2", "'/'", "//"),
        ("on any if a @≤ 2", "'≤'", "<="),
        ("on any if a > @0.5", "not an integer", "whole numbers"),
        ("on any if @True", "not defined", "Write 1"),
        ("on any if a in @range(3)", "not a function", "0..n - 1"),
        ("on any if a in (1@, 2)", "no tuples", "{1, 2}"),
        ("on any if a @is 3", "no 'is'", "=="),
        ("on any if x[@-1]", "never from the end", "x[len(x) - 1]"),
        ("on any if sum(x[1@:3])", "no slices", "for k in"),
        ("on any { total@++ }", "'++'", "+= 1"),
        ("on any { total @*= 2 }", "'*='", "n = n * 2"),
        ("on any { total += 1@, total += 2 }", "separated by ';'", ""),
        ("on any @// the rest", "starts no comment", "#"),
        ("on any\n@sofar = 0", "cannot stand alone", "counter sofar = 0"),
        ("on any\n@for b in x:", "no statement starts with 'for'", "scan"),
        ("on any if a > 0 and@\n  a < 3", "expected a value", "in ( )"),
        ("counter seen = @[0] * 3\non any", "starts as one integer", "counter seen[] = 0"),
        ("counter p = 0@, q = 0\non any", "one counter", "a line for each"),
    ],
    "labels": [
        ("on 1 @| 2", "separated by commas", "on 1, 2"),
        ("on 1 @2", "separated by commas", "on 1, 2"),
        ("on @1-3", "is a subtraction", "1..3"),
        ("on @3..1", "holds no value", "low..high"),
        ("on @1 // 0", "has no value", ""),
        ("on a @> 2", "not a condition", "on any if"),
        ("on distinct(@3)", "is an integer", "{3}"),
        ("on 1 // @zero", "not defined", ""),
        ("on @sum(0..9999999)", "a fixed value", "on any if"),
        ("on @k", "a fixed value", "on any if a == k"),
        ("on @else", "no letter or value", "`on any`"),
        ("on @*", "not a label", "`on any`"),
        ("on any @when a > 2", "starts with `if`", ""),
        ("on 1: @total += 1", "between braces", "{ total += ... }"),
        ("letter up: a > 0\non @1", "labels are letters", "up"),
        ("letter p: else\nletter @q: a\non p, q", "never read", "`else` last"),
    ],
    "kinds": [
        ("on any if @x > 0", "`x` is an array", "x[k]"),
        ("on any if a == @values", "is a set", "a in values"),
        ("on any if a in @k", "is an integer", "{k}"),
        ("on any if @rel", "is an operator", "rel(a, b)"),
        ("on any if @x(0)", "not a function", "x[k]"),
        ("on any { @n += 1 }", "only a counter can change", "return"),
        ("on any { @total[a] = 1 }", "not an array", "counter total[] = 0"),
        ("letter big: @total > 2\non big", "a letter reads only", "guard"),
        ("on any\nrequire @n > 0", "only constants and lengths", "accept if"),
        ("on any\naccept if @a > 2", "the scan has ended", "counter"),
        ("on any\naccept @total > 2", "needs `if`", "accept if"),
        ("on any\nreturn @total", "names the argument", "return count = turns"),
        ("on any\nreturn @k = total", "only an argument of kind var", "accept if"),
        ("on any if a < @9223372036854775808", "64 bits", ""),
    ],
    "brackets": [
        ("on 1 @{ total += 1\non 0", "never closed", "'}'"),
        ("on 1 if @(a > 0\non 0", "never closed", "')'"),
        ("on 1 if a in @{1, 2)", "never closed", "'}'"),
        ("on 1 if a@)", "closes nothing", "Remove it"),
        ('@"The rule\non any', "string is never closed", "same line"),
    ],
    "patterns": [
        ('match "0 @(0 | 1"', "never closed", ""),
        ('match """0\n  1 @late"""', "'late' stands for no value", "enum"),
        ('letter up: a > 0\nmatch "up @upp"', "no letter 'upp'", "Did you mean 'up'?"),
        ('match "1{@k}"', "needs a number", "use a counter"),
        ("match @0*1", "a string in quotes", 'match "0*'),
        ('match "1"\n@on 1', "cannot join it", "p(x) and q(x)"),
    ],
    "examples": [
        ("on any\n@holds x = [1]", "no value for n, k", "every argument"),
        ("on any\nholds @valeus = {1}", "no argument 'valeus'", "Did you mean 'values'?"),
        ('on any\nholds n=0, k=0, values={}, rel="<", x=@[1..2]', "a list of integers", ""),
        ("on any\nholds rel = @<=, n = 0", "needs quotes", '"<="'),
        ('on any\nholds rel = @"="', "not an operator", '"=="'),
    ],
}


@pytest.mark.parametrize(
    ("lines", "cause", "fix"), [case for group in IN_A_BODY.values() for case in group]
)
def test_a_mistake_in_a_body(lines, cause, fix):
    text = spec("scan a in x", "counter total = 0", lines, arguments=ARGUMENTS)
    assert_reported(text, cause, fix)


@pytest.mark.parametrize(
    ("scan", "cause", "fix"),
    [
        ("a, b in window(x, @3)", "3 wide, but the scan has 2 names", "Make the width 2"),
        ("a, @b in x", "one value of x", "window(x, 2)"),
        ("a, b in @window(x)", "a sequence and a width", "window(x, 2)"),
        ("a, b in @windows(x, 2)", "cannot read 'windows'", "Did you mean 'window'?"),
        ("a, b in window(x, 2, @stride=2)", "takes no 'stride'", "step=2"),
        ("a, b in window(x, 2, step=@0)", "at least 1", ""),
        ("w in window(x, @n)", "only constants and lengths", ""),
        ("a in @zip(x, x)", "2 sequences, but the scan has 1 name", ""),
        ("i, a in @enumerate(x)", "cannot read", "at i"),
        ("a, b in pairs(x) at @i", "two positions", "at i, j"),
        ("a in @y", "'y' is not defined", "The names here are: n, x"),
        ("a in @n", "one integer", "var[]"),
        ("a in x@:", "found ':'", "scan a, b in"),
        ("a in x\non any\n@scan b in x", "a scan already", "then scan"),
    ],
)
def test_a_mistake_in_a_scan(scan, cause, fix):
    assert_reported(spec(f"scan {scan}", "on any", arguments="n: var, x: var[]"), cause, fix)


@pytest.mark.parametrize(
    ("text", "cause", "fix"),
    [
        ("constraint c(x: @vars[]) {}", "not a kind", "Did you mean 'var[]'?"),
        ("constraint c(@x) {}", "has no kind", "x: var[]"),
        ("constraint c(@var[] x) {}", "kind comes after", "x: var[]"),
        ("constraint c(x: var[@7]) {}", "stay empty", "require len(x) == 7"),
        ("constraint c(k: int @= 3) {}", "no default", "conjunction"),
        ("constraint c(k: int, @k: int) {}", "already an argument", ""),
        ("constraint c() {}\nconstraint @c() {}", "already a constraint", "another name"),
        ("@constriant c() {}", "expected 'constraint' or 'enum'", "Did you mean 'constraint'?"),
        ("constraint c(x: var[])@:\n  scan a in x", "expected '{' or '='", "{ ... }"),
        ("constraint c(x: var[]) @{\n  scan a in x\n  on any\n", "never closed", "'}'"),
        ("constraint c() @{\n\nconstraint d() {}", "never closed", "'}'"),
        ("constraint c(v: var) { accept if v @= 1 }", "this compares", "=="),
        ('constraint c() { """a\nb""" @c }', "found 'c'", ""),
        ("constraint c() {}\n@}", "closes nothing", "Remove it"),
        ("constraint @c(y: var[]) { on any }", "no `scan`", "scan a in y"),
        ("constraint c(x: var[]) { @scan a in x }", "no transitions", "`on any`"),
        ("constraint @c(x: var[]) { scan a in x; accept p; p -> p on 0 }", "`start`", "start p"),
        ("constraint @c(x: var[]) { scan a in x; start p; p -> p on 0 }", "`accept`", "accept p"),
        ("enum shift { off @= 1 }", "take no values", "0, 1, 2"),
        ("enum shift { off, @off }", "already an enum's name", ""),
        ("enum shift { off }\nconstraint c(@off: int) {}", "already an enum's name", ""),
        ("enum shift { off }\nconstraint c(v: shift) { accept if v == @Off }", "'Off'", "'off'"),
    ],
)
def test_a_mistake_in_a_declaration(text, cause, fix):
    assert_reported(text, cause, fix)


def test_the_text_of_an_error_has_the_file_the_line_and_a_caret(tmp_path):
    path = tmp_path / "rule.aut"
    path.write_text(spec("scan a in x", "counter total = 0", "on any\t{ totl += a }"))
    assert str(mistake(path, treille.load)).splitlines() == [
        f"{path}:4:12: there is no counter 'totl'",
        "      on any { totl += a }",
        "               ^",
        "Did you mean 'total'?",
    ]


@pytest.mark.parametrize(
    "lines",
    [
        ("letter one: a = 1", "letter two: a == 2 && a", "on one { n++ }"),
        ("letter one: b == 1", "on onne", "on one { n += 1 }"),
    ],
    ids=["syntax", "names"],
)
def test_several_mistakes_are_reported_at_once(lines):
    error = mistake(spec("scan a in x", *lines) + spec("scan a in x", lines[0], "on any"))
    assert [each.line for each in (error, *error.others) if each.line != 7] == [3, 4, 5, 9]
    assert str(error).count("^") == 1 + len(error.others)


def test_a_flood_of_mistakes_is_cut_short():
    assert len(mistake(spec("scan a in x", *["on any if a = 1"] * 500)).others) == 19


def test_no_damage_to_a_spec_shows_the_names_of_tokens():
    jargon = {*KEYWORDS.values(), *SIGNS.values(), "NAME", "NUMBER", "_NEWLINE", "END", "STRAY"}
    random, refused = Random(0), 0
    for name in ("inflexion", "global_cardinality", "cumulative", "sequence_folding"):
        words = re.findall(r"\w+|[^ ]", treille.catalog[name].definition.source)
        for _ in range(60):
            damaged, at = list(words), random.randrange(len(words))
            damaged[at : at + random.randint(0, 2)] = random.sample(words, random.randint(0, 1))
            try:
                treille.parse(re.sub(r"(?<=[-+=<>.\"]) (?=[=>.\"])", "", " ".join(damaged)))
            except treille.SpecError as error:
                refused += 1
                assert error.line and not jargon & set(re.findall(r"\w+", str(error)))
    assert 100 < refused < 240
