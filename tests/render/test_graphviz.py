import os
import stat

import pytest
import treille
from treille.base.files import write_atomically
from treille.render import graphviz as drawing

AUTOMATON = treille.regex("1 2*").automaton


@pytest.fixture
def dot(tmp_path, monkeypatch):
    """Makes a shell script the only program on the path, under the name `dot`."""

    def install(script):
        (tmp_path / "dot").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "dot").chmod(0o755)

    monkeypatch.setenv("PATH", str(tmp_path))
    return install


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.svg", b"<?xml"), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.dot", b"digraph")],
)
def test_each_format_without_a_dot_program(dot, tmp_path, name, start):
    AUTOMATON.render(tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_dot_program_is_preferred(dot):
    dot('read first; echo "$1 $first"')
    assert AUTOMATON.to_bytes("pdf") == b"-Tpdf digraph picture {\n"


def test_a_broken_dot_program_falls_back_or_is_quoted(dot, monkeypatch):
    dot("echo no such plugin >&2; exit 1")
    assert AUTOMATON.to_bytes("svg").startswith(b"<?xml")
    monkeypatch.setattr(drawing, "find_spec", lambda name: None)
    with pytest.raises(treille.Error, match="dot failed: no such plugin"):
        AUTOMATON.to_bytes("svg")


def test_without_graphviz_only_dot_text_works(dot, monkeypatch):
    monkeypatch.setattr(drawing, "find_spec", lambda name: None)
    assert AUTOMATON.to_bytes("dot").startswith(b"digraph")
    with pytest.raises(treille.Error, match=r"treille\[render\]"):
        AUTOMATON.to_bytes("png")
    assert "treille[render]" in AUTOMATON._repr_mimebundle_()["text/plain"]


def test_writing_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_atomically(link, "né")
    assert link.is_symlink() and real.read_bytes() == "né".encode()
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "file").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(treille.ArgumentError, match="No space left"):
        write_atomically(tmp_path / "file", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
