"""lark's LALR parser for language.lark, made on first use.

Computing its tables takes longer than all else in a first check, so they are kept in the user's
own cache folder. lark's default, the shared temporary folder, is no place to unpickle from.
"""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING
from zlib import crc32

from .tree import Builder

if TYPE_CHECKING:
    from lark import Lark

_GRAMMAR = Path(__file__).parents[1] / "language.lark"
_lock = Lock()


def parser() -> Lark:
    with _lock:
        return _kept_parser()


@cache
def _kept_parser() -> Lark:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return build(Path(home, "treille"))


def build(folder: Path) -> Lark:
    """The parser, from the tables in `folder` if they are there, and leaving them there if not."""
    import lark

    text = _GRAMMAR.read_text(encoding="utf-8")
    version = f"{crc32(text.encode()):08x}.{sys.implementation.cache_tag}.{lark.__version__}"
    kept = folder / f"language.{version}.tables"

    def made(tables: Path | None) -> Lark:
        options = {"start": ["file", "literal"], "cache": str(tables) if tables else False}
        return lark.Lark(text, parser="lalr", lexer="basic", transformer=Builder(), **options)

    if not folder.is_absolute():  # the user has no home
        return made(None)
    if os.path.exists(kept):
        return made(kept)
    # Another process may look at any time, so the file gets its name only once it is whole.
    draft = kept.with_suffix(f".{os.getpid()}")
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        return made(None)
    built = made(draft)
    with suppress(OSError):
        draft.replace(kept)
    return built
