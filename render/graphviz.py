"""From DOT text to SVG, PNG or PDF, with the `dot` program or the Graphviz inside pygraphviz."""

from __future__ import annotations

import shutil
import subprocess
import sys
from importlib.util import find_spec

from ..base.errors import ArgumentError, Error

FORMATS = ("svg", "png", "pdf", "dot", "html")

# Two dots per point suit a slide. The size, in inches, keeps a bitmap within 8,000 pixels.
_BITMAP = ["-Gdpi=144", "-Gsize=55,55"]

# pygraphviz runs in a process of its own, as `dot` does: Graphviz keeps global state, and would
# neither stop for Ctrl-C nor leave the caller alive if it crashed.
_BUNDLED = """
import sys, pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
engine, format, options = graph.graph_attr["layout"], sys.argv[1][2:], " ".join(sys.argv[2:])
sys.stdout.buffer.write(graph.draw(format=format, prog=engine, args=options))
"""


def check_format(format: str, path: object = None) -> str:
    if format not in FORMATS:
        subject = repr(format) if path is None else f"the ending of {path}"
        endings = ".svg, .png, .pdf, .dot or .html"
        raise ArgumentError(f"{subject} is not a picture format: use {endings}")
    return format


def draw(source: str, format: str) -> bytes:
    """The picture that `source` describes. Its `layout` attribute names the engine."""
    return source.encode() if check_format(format) == "dot" else run(source, format)


def run(source: str, format: str) -> bytes:
    """What Graphviz writes in any of its formats."""
    options = [f"-T{format}", *(_BITMAP if format == "png" else [])]
    complaints = []
    for name, command in _programs():
        try:
            done = subprocess.run([*command, *options], input=source.encode(), capture_output=True)
        except OSError as error:
            complaints.append(f"{name} does not start: {error.strerror}")
            continue
        if done.returncode == 0 and done.stdout:
            return done.stdout
        said = done.stderr.decode(errors="replace").strip().splitlines()
        complaints.append(f"{name} failed: {said[-1] if said else f'status {done.returncode}'}")
    if complaints:
        raise Error(f"cannot draw the {format.upper()}. {'; '.join(complaints)}")
    raise Error(
        f"drawing {format.upper()} needs Graphviz: install its `dot` program, or run "
        "`pip install 'treille[render]'`. A .dot file needs neither"
    )


def _programs() -> list[tuple[str, list[str]]]:
    found = []
    if program := shutil.which("dot"):
        found.append((program, [program]))
    if find_spec("pygraphviz"):
        found.append(("pygraphviz", [sys.executable, "-P", "-c", _BUNDLED]))
    return found
