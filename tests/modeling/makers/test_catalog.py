import pickle
import runpy
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import treille
from catalog_definitions import DEFINITIONS
from treille import catalog
from treille.checkers.index import entries
from treille.modeling.makers import catalog as shipped
from treille.modeling.makers.catalog import Catalog

ROOT = Path(__file__).parents[3]


def test_it_is_a_mapping_of_main_names():
    assert list(catalog) == sorted(DEFINITIONS)
    assert len(catalog) == 101
    assert catalog.get("nothing") is None
    assert [] not in catalog


def test_an_alias_gives_the_same_constraint():
    assert "≤lex" in catalog
    assert catalog["≤lex"] is catalog["lex_lesseq"]
    assert catalog.family("between") == "lex"
    assert catalog.aliases("top") == catalog.aliases("peak") == ("top",)
    assert catalog.aliases("valley") == ()


@pytest.mark.parametrize("ask", [catalog.__getitem__, catalog.family, catalog.aliases])
@pytest.mark.parametrize(
    ("name", "hint"),
    [("inflection", "Did you mean 'inflexion'"), ("zzz", "treille list"), ([3], "treille list")],
)
def test_an_unknown_name(ask, name, hint):
    with pytest.raises(treille.ArgumentError, match=f"^the catalogue has no .*{hint}") as caught:
        ask(name)
    assert isinstance(caught.value, KeyError)


def test_only_the_spec_asked_for_is_parsed_and_only_once(monkeypatch):
    texts, parse_specs = [], shipped.parse_specs

    def recording(text, file):
        texts.append(text.strip())
        return parse_specs(text, file)

    monkeypatch.setattr(shipped, "parse_specs", recording)
    fresh = Catalog()
    assert "peak" in fresh and "peak" in list(fresh) and fresh.family("peak") == "peaks"
    assert texts == []
    assert fresh["peak"] is fresh["top"]
    assert texts == [fresh["peak"].definition.source.strip()]


def test_the_users_limits_do_not_apply_to_reading_a_shipped_spec():
    with treille.limits(spec_size=10, nesting=1, states=1):
        peak = Catalog()["peak"]
    assert peak(1, [0, 1, 0]).check()


def test_threads_get_the_same_constraint():
    fresh = Catalog()
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(fresh.__getitem__, ["group"] * 16))
    assert all(constraint is fresh["group"] for constraint in found)


def test_a_constraint_can_be_pickled():
    assert pickle.loads(pickle.dumps(catalog["nvalue"]))(2, [4, 0, 4]).check()


def test_the_index_finds_every_spec_at_its_place_in_its_file():
    for path in {entry.path for entry in entries().values()}:
        for name, constraint in treille.load_all(path).items():
            assert catalog.family(name) == path.stem
            assert catalog[name].definition.place == constraint.definition.place
            assert catalog[name].definition.source == constraint.definition.source


@pytest.mark.parametrize("name", catalog)
def test_a_spec_explains_itself(name):
    spec = catalog[name].definition
    assert spec.doc
    assert {example.holds for example in spec.examples} == {True, False}
    for example in spec.examples:
        assert catalog[name](**example.arguments).check() == example.holds, example


def test_the_reference_page_is_current():
    script = runpy.run_path(str(ROOT / "docs" / "catalogue.py"))
    current = script["PAGE"].read_text(encoding="utf-8") == script["page"]()
    assert current, "run: python docs/catalogue.py"
