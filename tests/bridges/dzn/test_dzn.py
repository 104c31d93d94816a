import pytest
import treille
from published import DATA, instance_file
from treille import Domain
from treille.bridges import dzn


@pytest.mark.parametrize(
    ("literal", "value"),
    [
        ("-3", -3),
        ("0x1F", 31),
        ("0o17", 15),
        ("007", 7),
        ("2.5e1", 25.0),
        ("true", True),
        ("<>", None),
        ('"a; \\"b\\" % c"', 'a; "b" % c'),
        ("night", "night"),
        ("'late night'", "late night"),
        ("{}", set()),
        ("{3, 1,}", {1, 3}),
        ("-1..2", {-1, 0, 1, 2}),
        ("3..1", set()),
        ("1..<4", {1, 2, 3}),
        ("1..2 union {7} ∪ (9..9)", {1, 2, 7, 9}),
        ("{off, day}", ("off", "day")),
        ("[]", []),
        ("[1, <>, {2},]", [1, None, {2}]),
        ("[||]", []),
        ("[| 2,0 | 1,2 |]", [[2, 0], [1, 2]]),
        ("[| 2,0, | 1,2, |]", [[2, 0], [1, 2]]),
        ("array2d({}, 1..2, [])", []),
        ("array2d(1..2, {}, [])", [[], []]),
        ("array3d(1..2, 1..1, 0..1, [1, 2, 3, 4])", [[[1, 2]], [[3, 4]]]),
        ("0XFF", 255),
        ("0x1.8p1", 3.0),
        ("-infinity", float("-inf")),
        ("1..infinity", Domain.between(1, 2**63 - 1)),
        ("-infinity..<0", Domain.between(-(2**63), -1)),
        ("0.0..1", dzn.FloatRange(0.0, 1.0)),
        ("{true}", {True}),
        ("false..true", {False, True}),
        ("{0.5, 2}", {0.5, 2}),
        ("[1, _, <>]", [1, ..., None]),
        ("[1] ++ [2, 3]", [1, 2, 3]),
        ("{a} union {} union {b}", ("a", "b")),
        ("{none} ++ St(1..2) ++ W({a})", ("none", "St(1)", "St(2)", "W(a)")),
        ("[St(2), W(a)]", ["St(2)", "W(a)"]),
        ("anon_enum(2)", {1, 2}),
        ("_(4..5)", {1, 2}),
        ("to_enum({a, b}, 2)", "b"),
        ("[(1, 1): 3, (1, 2): 4]", [[3, 4]]),
        ("[| |1, 2|3, 4|, |5, 6|7, 8| |]", [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]),
        ("[(4, true), (5,)]", [{1: 4, 2: True}, {1: 5}]),
        ("(size: 2, days: [1])", {"size": 2, "days": [1]}),
        ("array2d(DAYS, 1..2, [1, 2, 3, 4])", [[1, 2], [3, 4]]),
        ("/* a; */ 1 % b;\n", 1),
    ],
)
def test_literals(literal, value):
    assert dzn.parse(f"v = {literal}; last = 0") == {"v": value, "last": 0}


@pytest.mark.parametrize(
    ("literal", "indices"),
    [
        ("[0: 4, 5]", ({0, 1},)),
        ("[a: 4, b: 5]", (("a", "b"),)),
        ("[| 0: 1: | 5: 2,0 | 6: 1,2 |]", ({5, 6}, {0, 1})),
        ("[| 0: 1: | 2,0 |]", ({1}, {0, 1})),
        ("array2d(1..n, E, [1, 2, 3, 4])", ({1, 2}, ("a", "b"))),
    ],
)
def test_arrays_keep_their_indices_and_may_name_later_items(literal, indices):
    assert dzn.parse(f"v = {literal}; n = 2; E = {{a, b}};")["v"].indices == indices


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a = 1;\nb = 2 + 3;", r"<dzn>:2:7: .*Only literals"),
        ("a = [i | i in 1..3];", "Only literals"),
        ("a = card({1});", r"card\(...\) is not a literal"),
        ("a = 1\nb = 2", "2:1: expected `;`"),
        ("a = 1; a = 2", "a is given twice"),
        ("a = b; b = a", "in terms of itself"),
        ("a = 1..n", "integers given in this file"),
        ("a = [| 1, 2 | 3 |]", "1 entries, but the first has 2"),
        ("a = array2d(1..2, 1..2, [1])", "do not fill 2 x 2"),
        ("a = [1: 4, 3: 5]", "consecutive"),
        ("a = [(1, 2): 4, (1, 1): 5]", "consecutive"),
        ("a = [(1, 1): 4, (2, 2): 5]", "an index for every entry"),
        ("a = [| |1, 2|, |3| |]", "differ in size"),
        ("a = array2d(D, S, [1, 2])", "index set D is not"),
        ("a = p..q", "members of an enum"),
        ("a = [[1], [2]]", "cannot hold arrays"),
        ("a = [1, 2", "the end of the file"),
        ("a = -", "expected a value"),
        ("a = 1; /* b", "never closed"),
        ('a = "b;\nc = 1', "not closed"),
        ("a = " + "9" * 5000, "64 bits"),
        ("int: a = 1", "expected `=`"),
    ],
)
def test_the_rest_is_refused_with_its_place(text, message):
    with pytest.raises(treille.ArgumentError, match=message):
        dzn.parse(text)


@pytest.mark.parametrize(
    "literal", ["(" * 5000, "St(1..1000000000)", "array2d(1..1000000000, {}, [])"]
)
def test_limits(literal):
    with pytest.raises(treille.LimitError):
        dzn.parse(f"a = {literal}")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_files_as_editors_save_them(tmp_path, encoding):
    path = tmp_path / "data.dzn"
    path.write_bytes("% café\r\nF = 1..3;\r\n".encode(encoding))
    assert dzn.read(path) == {"F": Domain([1, 2, 3])}


def test_a_range_of_names_follows_their_whole_enum():
    found = dzn.parse("part = {r, p}; F = p..r; G = p<..r; H = r..p; E = {p, q, r, s};")
    assert [found[name] for name in "FGH"] == [("p", "q", "r"), ("q", "r"), set()]


@pytest.mark.parametrize(
    "other", ["2 * n", "[i | i in 1..3]", "let { int: a = 1; } in a", "n == 2", "f(1)", "{1, a}"]
)
def test_only_an_item_that_is_looked_up_can_fail(tmp_path, other):
    path = tmp_path / "data.dzn"
    path.write_text(f"other = {other}; x = a..b; E = {{a, b}};")
    items = dzn.items(path)
    for _ in range(2):
        with pytest.raises(treille.ArgumentError, match="data.dzn:1:(?!.*itself)"):
            items["other"]
        assert list(items) == ["other", "x", "E"] and items["x"] == ("a", "b")


@pytest.mark.parametrize("other", ["1\n", "[1;", '"a;', "1 /* a;"])
def test_an_item_that_hides_the_next_is_never_passed_over(tmp_path, other):
    path = tmp_path / "data.dzn"
    path.write_text(f"other = {other} x = 2;")
    with pytest.raises(treille.ArgumentError, match="data.dzn:"):
        dzn.items(path)


def test_published_files():
    instance_file("rotating/musliu-12.dzn")
    instance_file("regular/pentominoes-05.dzn")
    found = {path.name: dzn.read(path) for path in DATA.glob("*/*.dzn")}
    assert found["musliu-12.dzn"]["requirements"][1] == [7, 7, 7, 7, 7, 3, 7]
    assert len(found["pentominoes-05.dzn"]["dfa"]) == found["pentominoes-05.dzn"]["size"]
