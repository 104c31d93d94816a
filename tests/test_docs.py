"""Every example in the README and in docs/ runs, page by page, in an empty directory."""

import re
import shlex
import sys
from pathlib import Path

import pytest
import treille
from treille.cli.main import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def run_console(text, capsys):
    """Run each `$ treille` line and compare its output. A line `...` stands for any lines."""
    for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, _, expected = entry.partition("\n")
        words = shlex.split(command, comments=True)
        assert words[0] == "treille", f"only treille commands can be checked: {command}"
        capsys.readouterr()
        try:
            main(words[1:])
        except SystemExit as stop:
            assert stop.code in (0, 1, 2, None)
        printed = capsys.readouterr()
        found = "".join(f"{line.rstrip()}\n" for line in (printed.out + printed.err).splitlines())
        pattern = "".join(
            r"(.*\n)*" if line == "..." else re.escape(line.rstrip() + "\n")
            for line in expected.rstrip().splitlines()
        )
        assert re.fullmatch(pattern + r"\n*", found), f"$ {command}\n{found}"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder, whose modules no other page gets to see."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    for module in tmp_path.glob("*.py"):
        sys.modules.pop(module.stem, None)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, folder, capsys):
    names = {"__name__": "manual"}
    text = page.read_text(encoding="utf-8")
    for block in BLOCK.finditer(text):
        language, title, body = block.groups()
        if title:
            Path(title).write_text(body, encoding="utf-8")
        if language == "python":
            padding = "\n" * text.count("\n", 0, block.start(3))
            exec(compile(padding + body, str(page), "exec"), names)
        elif language == "console":
            run_console(body, capsys)
        elif language == "aut":
            for constraint in treille.parse_all(body).values():
                for example in constraint.definition.examples:
                    assert constraint(**example.arguments).check() == example.holds, example


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_api_page_has_every_public_name():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in treille.__all__ if not re.search(rf"`{name}\b", page)] == []


def test_the_limits_page_has_every_default():
    page = (ROOT / "docs" / "exactness.md").read_text(encoding="utf-8")
    with treille.limits() as limits:
        assert [name for name, n in limits.items() if f"| `{name}` | {n:,} |" not in page] == []
