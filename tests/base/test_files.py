"""A spec reads the same however it was saved."""

import gzip

import pytest
import treille
from spec_texts import mistake, spec
from treille.grammar.syntax import lalr as tables

TEXT = spec('"Zoë’s rule"', "scan a in x  # été", "letter été: a == 1", 'match "été été?"')
SAVED = {
    "mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 without a mark": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "windows": TEXT.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old mac line ends": TEXT.replace("\n", "\r").encode(),
    "a stray byte": TEXT.encode() + b"# caf\xe9",
    "tabs": TEXT.replace("  ", "\t").encode(),
    "no-break spaces": TEXT.replace(" ", "\u00a0").encode(),
    "blank lines": ("\n" + TEXT.replace("\n", " \n\n")).encode(),
    "no final newline": TEXT.rstrip().encode(),
    "accents apart": TEXT.replace("é", "e\u0301").replace("ë", "e\u0308").encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_saved_spec(how, tmp_path):
    (tmp_path / "rule.aut").write_bytes(SAVED[how])
    rule = treille.load(tmp_path / "rule.aut")
    assert rule.doc == "Zoë’s rule"
    assert [rule([1] * n).check() for n in range(4)] == [False, True, True, False]


def test_places_count_what_an_editor_shows(tmp_path):
    (tmp_path / "rule.aut").write_bytes("\r\n\r\nconstraint é(x) {}".encode("utf-16"))
    error = mistake(tmp_path / "rule.aut", treille.load)
    assert (error.line, error.column) == (3, 14)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04", "zip archive"),
        (b"{\\rtf1", "rich text"),
        (gzip.compress(b"text", mtime=0), "compressed"),
        (b"\x7fELF\0\0\0", "not a text file"),
        (TEXT.encode("utf-16")[:-1], "starts as UTF-16"),
    ],
)
def test_what_is_not_text(content, cause, tmp_path):
    (tmp_path / "rule.aut").write_bytes(content)
    with pytest.raises(treille.ArgumentError, match=cause):
        treille.load(tmp_path / "rule.aut")


def test_the_parser_survives_damaged_or_unwritable_tables(tmp_path):
    tables.build(tmp_path / "cache")
    (kept,) = (tmp_path / "cache").iterdir()
    kept.write_bytes(kept.read_bytes()[:500])
    for folder in (tmp_path / "cache", kept / "below a file"):
        assert tables.build(folder).parse_interactive(start="file").accepts() == {
            "ENUM",
            "CONSTRAINT",
            "$END",
        }
