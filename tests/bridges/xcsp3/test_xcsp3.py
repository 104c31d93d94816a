import lzma
import random
from itertools import product

import cpmpy
import pytest
import treille
from bridge_cases import expected
from catalog_oracles import NAMES, random_catalog_case
from harness import cases
from hypothesis import given
from published import instance_file
from running import refusal
from running import treille as run
from treille.bridges import xcsp3
from treille.bridges.imported import load_imported

GRID = '<array id="x" size="[2][3]"> 0 1 </array>'


def instance(constraints, variables=GRID):
    return (
        f'<instance format="XCSP3" type="CSP">\n<variables>{variables}</variables>\n'
        f"<constraints>{constraints}</constraints></instance>"
    )


def one_one(scope, attributes=""):
    """Exactly one variable of the list is 1."""
    return (
        f"<regular {attributes}><list> {scope} </list>"
        "<transitions>(a,0,a) (a,1,b)(b, 0, b)</transitions><start>a</start><final>b c</final>"
        "</regular>"
    )


def solutions(problem):
    model, variables = problem.model()
    return sorted(tuple(found[v] for v in variables.values()) for found in model.solutions())


def test_groups_blocks_and_compact_lists():
    rows = f'<group id="row">{one_one("%...")}<args>x[0][]</args><args>x[1][0..2]</args></group>'
    mixed = f"<group>{one_one('%1 x[1][1] %...')}<args> x[][0] x[0][2] </args></group>"
    problem = xcsp3.parse(instance(f'<block class="a"><block>{rows}</block>{mixed}</block>'))
    assert problem.find("row[1]").variables == ("x[1][0]", "x[1][1]", "x[1][2]")
    assert problem.find(2).variables == ("x[1][0]", "x[1][1]", "x[0][2]")
    assert solutions(problem) == [
        w for w in product((0, 1), repeat=6) if sum(w[:3]) == sum(w[3:]) == sum(w[2:5]) == 1
    ]


def test_domains():
    variables = (
        '<var id="a"> -2 0 3..4 </var><var id="b" as="a"/>'
        '<array id="y" size="[3]" startIndex="1"><domain for="y[2]">7</domain>'
        '<domain for="others">1..2</domain></array>'
        '<array id="z" size="[2]"><domain for="z[1]">0</domain></array>'
    )
    problem = xcsp3.parse(instance(one_one("z[] a"), variables))
    wide = {-2, 0, 3, 4}
    assert problem.variables == {
        "a": wide,
        "b": wide,
        "y[1]": {1, 2},
        "y[2]": {7},
        "y[3]": {1, 2},
        "z[1]": {0},
    }
    assert problem.find().variables == ("z[1]", "a")


def test_a_variable_twice_in_a_list_is_one_variable():
    call = xcsp3.parse(instance(one_one("x[0][0] x[0][1] x[0][0]"))).find().call
    assert list(call.solutions()) == [{"x": [0, 1, 0]}]


def test_an_mdd_finds_its_root_and_takes_sets_as_labels():
    arcs = "(m,{0,1},t)(r,0..0,m)(r,1,n)(n,0,t)"
    mdd = f"<mdd><list>x[][0]</list><transitions>{arcs}</transitions></mdd>"
    assert xcsp3.parse(instance(mdd)).find().call.count() == 3


def test_other_constructs_are_refused_by_name_or_listed():
    others = "<group><sum/><args/><args/></group><slide/>" + one_one("x[0][]", 'reifiedBy="b"')
    text = instance(one_one("x[1][]") + others, GRID + '<var id="s" type="symbolic">a</var>')
    with pytest.raises(treille.ArgumentError, match=r"<xcsp3>:2: .*sum \(2\), slide \(1\)"):
        xcsp3.parse(text)
    problem = xcsp3.parse(text, only_automata=True)
    assert len(problem.automata) == 1
    assert problem.left_out == {
        "symbolic var": 1,
        "sum": 2,
        "slide": 1,
        "regular with reifiedBy": 1,
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<a/>", "not the root"),
        (b"<a/>", "as a str, not bytes"),
        ("<instance>", "1:11: bad XML"),
        ('<!DOCTYPE a [<!ENTITY e "0">]><a>&e;</a>', "entities"),
        (instance(one_one("y[0]")), "no integer variable"),
        (instance(one_one("x[0][3]")), "outside 0..2"),
        (instance(one_one("x[0]")), "2 dimensions"),
        (instance(one_one("add(x[0][0],1)")), "only variables"),
        (instance(one_one("%0")), "0 arguments for 1"),
        (instance(one_one("x[0][]").replace("(a,1,b)", "(a,b)")), r"\(from,value,to\)"),
        (instance(one_one("x[0][]").replace("(a,1,b)", "(a,*,b)")), r"'\*' where an integer"),
        (instance("<regular><list/></regular>"), "needs one <transitions>"),
        (instance("<mdd><list/><transitions>(r,0,a)(r,1,b)</transitions></mdd>"), "one terminal"),
        (instance("", GRID * 2), "and new"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(treille.ArgumentError, match=message):
        xcsp3.parse(text)


@pytest.mark.parametrize(
    "text", [instance("", '<array id="x" size="[99999][99999]">0</array>'), "<a>" * 5000]
)
def test_limits(text):
    with pytest.raises(treille.LimitError):
        xcsp3.parse(text)


def test_archives_and_encodings(tmp_path):
    path = tmp_path / "rule.xml.lzma"
    text = instance(one_one("x[0][]", 'id="é"'))
    latin = '<?xml version="1.0" encoding="ISO-8859-1"?>' + text
    archive = lzma.compress((text + " " * 5000).encode(), lzma.FORMAT_ALONE)
    for data in (text.encode("utf-16"), latin.encode("latin-1"), archive):
        path.write_bytes(data)
        assert load_imported(path, "é")([[0, 1]] * 5).count() == 5
    with treille.limits(file_size=4000), pytest.raises(treille.LimitError, match="decompressed"):
        xcsp3.read(path)
    path.write_bytes(archive[:60])
    with pytest.raises(treille.ArgumentError, match="not a whole LZMA archive"):
        xcsp3.read(path)


TOURNAMENT = {"allDifferent", "cardinality", "element", "extension", "intension", "objectives"}
PUBLISHED = {
    "Nonogram-001-regular": set(),
    "MagicSquare-6-mdd": {"allDifferent"},
    "BinPacking-mdd-n1c1w4a": {"cardinality", "count", "lex", "objectives"},
    "NurseRostering-00_c18": {
        "count",
        "extension",
        "instantiation",
        "intension",
        "sum",
        "objectives",
    },
    "TravelingTournament-a3-galaxy04_c18": TOURNAMENT,
    "TravelingTournament-galaxy06_c24": TOURNAMENT,
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_files(name):
    problem = xcsp3.read(instance_file(f"regular/{name}.xml.lzma"), only_automata=True)
    assert set(problem.left_out) == PUBLISHED[name]
    # Each instance has a solution, so its automata alone have one.
    model, variables = problem.model()
    found = model.solve()
    assert problem.automata
    for rule in problem.automata:
        assert rule.constraint([found[variables[name]] for name in rule.variables]).check()


def test_published_answers():
    assert len(solutions(xcsp3.read(instance_file("regular/Nonogram-001-regular.xml.lzma")))) == 1
    magic = xcsp3.read(instance_file("regular/MagicSquare-6-mdd.xml.lzma"), only_automata=True)
    assert (len(magic.automata), magic.left_out) == (14, {"allDifferent": 1})
    assert {sum(row["x"]) for row in magic.find(0).call.sample(20, seed=1)} == {111}


def assert_reads_back(case):
    found = solutions(xcsp3.parse(xcsp3.to_xcsp3(case.call())))
    # A call without variables is exported with one that is fixed.
    size = len(case.call().scope.sources)
    assert [values[:size] for values in found] == expected(case)


@given(cases())
def test_an_export_reads_back_with_the_same_solutions(case):
    assert_reads_back(case)


@pytest.mark.parametrize("name", NAMES)
def test_the_catalogue_reads_back(name):
    assert_reads_back(random_catalog_case(name, random.Random(name)))


def test_the_command_line_exports_and_reads(tmp_path):
    path = tmp_path / "out.xml"
    assert run(f"export inflexion 'x=[1..3] * 4' count=1..2 --to xcsp3 -o {path}").status == 0
    assert run(f"count {path} 'x=[1..3] * 5'") == (0, "54\n", "")
    assert "x is missing" in refusal(f"export inflexion --to xcsp3 -o {path}")
    assert xcsp3.read(path).find().call.count() == 54


def test_the_command_line_says_what_it_leaves_out(tmp_path):
    path = tmp_path / "rule.xml"
    path.write_text(instance(one_one("x[0][]") + "<sum/><sum/><lex/>"))
    ran = run(f"count {path} 'x=[0..1] * 3'")
    assert ran.out == "3\n"
    assert "left out sum (2), lex (1)" in ran.err


def test_an_export_bounds_results_renames_keywords_and_declares_repeats_once():
    spec = "constraint c(max: var, x: var[]) {\n return max = sum(x)\n}"
    a, b = treille.Model().vars([range(2)] * 2)
    problem = xcsp3.parse(xcsp3.to_xcsp3(treille.parse(spec)(x=[a, b, a])))
    assert problem.variables == {"max_": {0, 1, 2, 3}, "x_0": {0, 1}, "x_1": {0, 1}}
    assert solutions(problem) == [(0, 0, 0), (1, 0, 1), (2, 1, 0), (3, 1, 1)]


def test_another_solvers_variables_cannot_be_exported():
    with pytest.raises(treille.ArgumentError, match="not another solver's"):
        xcsp3.to_xcsp3(treille.regex("0*")(cpmpy.boolvar(shape=2)))


def test_an_unbounded_variable_cannot_be_exported():
    with pytest.raises(treille.ArgumentError, match="n stays unbounded"):
        xcsp3.to_xcsp3(treille.parse("constraint c(n: var) {\n accept if n > 0\n}")())


def looping(label):
    arcs = f"<transitions>(a,{label},a)(a,2..3,b)</transitions>"
    rule = f"<regular><list>v</list>{arcs}<start>a</start><final>a</final></regular>"
    return instance(rule, '<var id="v">-1..4</var>')


@pytest.mark.parametrize(
    ("label", "values"),
    [
        ("≠1", {-1, 0, 2, 3, 4}),
        ("=1", {1}),
        ("≤2", {-1, 0, 1, 2}),
        ("≥-0", {0, 1, 2, 3, 4}),
        ("﹤0", {-1}),
        ("﹥2", {3, 4}),
        ("&lt;1", {-1, 0}),
        ("∁{0, 3}", {-1, 1, 2, 4}),
        ("∁0..2", {-1, 3, 4}),
        ("3..999999999999", {3, 4}),
    ],
)
def test_a_label_may_be_a_condition(label, values):
    assert xcsp3.parse(looping(label)).find().call.propagate()["x"] == [values]


def test_a_condition_holds_beyond_the_files_domains():
    assert xcsp3.parse(looping("≠1")).find().constraint([[1, 10**12, -7]]).count() == 2
    with pytest.raises(treille.ArgumentError, match="takes one integer"):
        xcsp3.parse(looping("≤1..2"))


def test_aliases():
    variables = (
        '<array id="x" size="[3]"><domain id="d" for="x[0]">0 1</domain>'
        '<domain as="d" for="others"/></array>'
    )
    first = one_one("x[]")
    for tag in ("list", "transitions", "start", "final"):
        first = first.replace(f"<{tag}>", f'<{tag} id="{tag}">')
    second = '<list id="m" as="list"/><transitions as="transitions"/><start as="start"/>'
    second = f'<regular>{second}<final as="final"/></regular>'
    group = f'<group>{one_one("%...")}<args as="m"/></group>'
    problem = xcsp3.parse(instance(second + first + group, variables))
    assert [rule.call.count() for rule in problem.automata] == [3, 3, 3]


@pytest.mark.parametrize(
    "scope", ['<list as="none"/>', '<list id="l" as="l"/>', '<list as="x">x[0][]</list>']
)
def test_an_alias_that_leads_nowhere_is_not_empty(scope):
    with pytest.raises(treille.ArgumentError, match="<list> is as="):
        xcsp3.parse(instance(one_one("?").replace("<list> ? </list>", scope)))


def test_a_borrowed_domain_that_cannot_be_read_blocks_only_its_own_variable():
    variables = (
        '<array id="p" size="[2]"><domain for="p[0]">0 1</domain><domain for="others">1 2</domain>'
        '</array><var id="q" as="p"/><var id="s" type="symbolic">a</var><var id="t" as="s"/>'
    )
    problem = xcsp3.parse(instance(one_one("p[]"), variables), only_automata=True)
    assert problem.find().call.count() == 1 and sum(problem.left_out.values()) == 3
    with pytest.raises(treille.ArgumentError, match="'q', which is no integer variable"):
        xcsp3.parse(instance(one_one("q"), variables), only_automata=True)
