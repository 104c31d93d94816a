"""Every example in the README and in docs/ runs, page by page, in an empty directory."""

import re
import shlex
import sys
from collections import Counter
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
        command, _, expected = entry.replace(" \\\n", " ").partition("\n")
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
    """A working folder with only examples/ in it, whose modules no other page gets to see."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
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


def prose_of(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page):
    """The anchors that GitHub gives the headings. It numbers those that repeat."""
    anchors, seen = set(), Counter()
    for heading in re.findall(r"^#+ (.+)$", prose_of(page), re.MULTILINE):
        slug = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        anchors.add(f"{slug}-{seen[slug]}" if seen[slug] else slug)
        seen[slug] += 1
    return anchors


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", prose_of(page))
    for link in re.findall(r"\]\((?!https?:)([^)]+)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            yield link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert list(broken_links(page)) == []


def test_a_missing_file_or_heading_is_a_broken_link(tmp_path):
    (tmp_path / "other.md").write_text("## .dzn files\n## Cost\n## Cost\n```sh\n# comment\n```\n")
    good = ["#top", "other.md", "other.md#dzn-files", "other.md#cost-1"]
    bad = ["#cost", "gone.md", "other.md#top", "other.md#cost-2", "other.md#comment"]
    page = tmp_path / "page.md"
    page.write_text("# Top\n" + " ".join(f"[text]({link})" for link in good + bad))
    assert list(broken_links(page)) == bad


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
