import re
import sys
import tomllib
from importlib.metadata import EntryPoint
from pathlib import Path

import treille
from pygments.token import Comment, Error, Keyword, Name, String
from treille.cli.main import main
from treille.grammar.syntax.tokens import KEYWORDS
from treille.render.lexer import SpecLexer

ROOT = Path(__file__).resolve().parents[2]


def kinds(text):
    return {word: kind for kind, word in SpecLexer().get_tokens(text)}


def test_the_catalogue_comes_through_whole_and_without_errors():
    files = list((ROOT / "checkers").glob("*.aut"))
    assert files
    for path in files:
        text = path.read_text(encoding="utf-8")
        tokens = list(SpecLexer().get_tokens(text))
        assert "".join(word for _, word in tokens) == text
        assert [word for kind, word in tokens if kind is Error] == []


def test_words_are_coloured_by_their_place():
    assert {kinds(word)[word] for word in KEYWORDS} == {Keyword}
    found = kinds('constraint c(at: var) { "# doc" # note\n start -> b on any if abs(a) ? }')
    assert [found[word] for word in ("c", "at", "var", '"# doc"', "# note")] == [
        *(Name.Function, Name, Keyword.Type, String, Comment.Single)
    ]
    assert [found[word] for word in ("start", "abs", "?")] == [Name.Label, Name.Builtin, Error]


def test_the_plug_in_names_the_lexer():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (target,) = project["entry-points"]["pygments.lexers"].values()
    assert EntryPoint("treille", target, "pygments.lexers").load() is SpecLexer


def test_show_colours_only_on_a_terminal(capsys, monkeypatch):
    def shown():
        main(["show", "inflexion"])
        return capsys.readouterr().out

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    plain = shown()
    assert plain.strip() == treille.catalog["inflexion"].declaration.source.strip()
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert shown() != plain == re.sub("\x1b.*?m", "", shown())
    monkeypatch.setenv("NO_COLOR", "1")
    assert shown() == plain
