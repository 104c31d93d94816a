"""Building and running the C++ drivers that stand for Gecode."""

from __future__ import annotations

import subprocess
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
LIBRARIES = ["minimodel", "search", "int", "kernel", "support"]
MISSING = (
    "Gecode is missing, so there is nothing to compare with. "
    "Install it with `apt-get install g++ libgecode-dev`."
)


@cache
def available() -> bool:
    probe = ["g++", "-E", "-x", "c++", "-"]
    try:
        found = subprocess.run(probe, input=b"#include <gecode/int.hh>", capture_output=True)
    except FileNotFoundError:
        return False
    return found.returncode == 0


def run_driver(name: str, text: str, *arguments: object, timeout: float = 600) -> str:
    """What drivers/NAME.cpp prints, given `text` on its standard input."""
    source = HERE / "drivers" / f"{name}.cpp"
    program = HERE.parent / "build" / "drivers" / name
    newest = max(path.stat().st_mtime for path in [source, *source.parent.glob("*.hpp")])
    if not program.exists() or program.stat().st_mtime < newest:
        program.parent.mkdir(parents=True, exist_ok=True)
        links = [f"-lgecode{library}" for library in LIBRARIES]
        subprocess.run(["g++", "-O3", "-DNDEBUG", source, "-o", program, *links], check=True)
    command = [program, *map(str, arguments)]
    return subprocess.run(
        command, input=text, stdout=subprocess.PIPE, text=True, check=True, timeout=timeout
    ).stdout
