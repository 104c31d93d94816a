import pytest
import treille
from spec_texts import assert_reported

TWO = """
constraint both(x: var[]) = ones(x) and among(values={1}, count=len(x), x=x)
constraint ones(x: var[]) { scan a in x; on 1 }
"""


def test_a_file_of_several_constraints(tmp_path):
    path = tmp_path / "two.aut"
    path.write_text(TWO)
    assert list(treille.load_all(path)) == ["both", "ones"]
    assert treille.load(str(path), "both")([[0, 1]] * 2).count() == 1
    with pytest.raises(treille.ArgumentError, match="name one: both, ones"):
        treille.load(path)
    with pytest.raises(treille.ArgumentError, match="Did you mean 'ones'"):
        treille.load(path, "once")
    with pytest.raises(treille.ArgumentError, match="Did you mean 'two.aut'"):
        treille.load(tmp_path / "tow.aut")
    with pytest.raises(treille.ArgumentError, match="cannot read"):
        treille.load(tmp_path)


@pytest.mark.parametrize(
    ("read", "given", "cause"),
    [
        (treille.load, TWO, "use parse"),
        (treille.load, 3, "the path of a file"),
        (treille.parse, TWO.encode(), "the text of a spec"),
        (treille.parse, "rules/week.aut", "use load"),
        (treille.parse, "# nothing", "holds no constraint"),
    ],
)
def test_a_wrong_thing_to_read(read, given, cause):
    with pytest.raises(treille.Error, match=cause):
        read(given)


def test_a_files_own_constraint_wins_over_the_catalogues():
    text = "constraint c(x: var[]) = among(x)\nconstraint among(x: var[]) { scan a in x; on 7 }"
    assert treille.parse(text, "c")([range(9)]).propagate()["x"][0] == {7}


@pytest.mark.parametrize(
    ("parts", "cause", "fix"),
    [
        ("@amng(1, x, {1})", "no constraint 'amng'", "Did you mean 'among'?"),
        ("@among(1, x)", "also needs values", "among(count: var, x: var[], values: set)"),
        ("@among(1, x, {1}, 2)", "takes 3 arguments, not 4", ""),
        ("@among(1, x, vals={1})", "no argument 'vals'", "Did you mean 'values'?"),
        ("@among(1, x, {1}, count=1)", "given count twice", ""),
        ("among(count=1, @x, {1})", "by position come before", ""),
        ("among(@x, 1, {1})", "x is of kind var[]", ""),
        ("among(@n + 1, x, {1})", "only as it stands", ""),
        ("@inflexion(1, x) or inflexion(2, x)", "joined by `and`", ""),
        ("@c(n, x)", "part of itself: c uses c", "Rename it"),
        ("d(n, x)\nconstraint d(n: var, x: var[]) = @c(n, x)", "c uses d uses c", ""),
        ("inflexion(n, x) { @counter k = 0 }", "holds only a docstring", "its own"),
    ],
)
def test_a_mistake_in_a_conjunction(parts, cause, fix):
    assert_reported(f"constraint c(n: var, x: var[]) = {parts}", cause, fix)
