"""lark's LALR parser for language.lark, made on first use.

Computing its tables takes longer than all else in a first check, so they are kept where Python
keeps this package's bytecode, and trusted just as far.
"""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from functools import cache
from importlib.util import cache_from_source
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING
from zlib import crc32

from .building import Builder

if TYPE_CHECKING:
    from lark import Lark

_GRAMMAR = Path(__file__).with_name("language.lark")
_lock = Lock()


def parser() -> Lark:
    with _lock:
        return _kept_parser()


@cache
def _kept_parser() -> Lark:
    return build(Path(cache_from_source(__file__)).parent)


def build(folder: Path) -> Lark:
    """The parser, from the tables in `folder` if they are there, and leaving them there if not."""
    import lark

    text = _GRAMMAR.read_text(encoding="utf-8")
    version = f"{crc32(text.encode()):08x}.{sys.implementation.cache_tag}.{lark.__version__}"
    kept = folder / f"language.{version}.tables"

    def made(tables: Path | None) -> Lark:
        options = {"start": ["file", "literal"], "cache": str(tables) if tables else False}
        return lark.Lark(text, parser="lalr", lexer="basic", transformer=Builder(), **options)

    if kept.exists():
        return made(kept)
    # Another process may look at any time, so the file gets its name only once it is whole.
    draft = kept.with_suffix(f".{os.getpid()}")
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
    if not os.access(folder, os.W_OK):
        return made(None)
    built = made(draft)
    with suppress(OSError):
        draft.replace(kept)
    return built
