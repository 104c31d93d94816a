"""How the language writes an enum's name: as a bare word, or in quotes with escapes."""

from __future__ import annotations

import re

from ..base.files import normalised

WORD = re.compile(r"[^\W\d]\w*")
RESERVED = ("not", "else")

_SHORT = {"\\": "\\", '"': '"', "'": "'", "n": "\n", "r": "\r", "t": "\t"}
_SHORT_FOR = {character: letter for letter, character in _SHORT.items() if letter != "'"}
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0\w|10)[0-9a-fA-F]{4}|.?)", re.S)


def is_word(name: str) -> bool:
    """Whether the name can be written without quotes."""
    is_one_token = bool(WORD.fullmatch(name)) and name.isidentifier()
    return is_one_token and name not in RESERVED and normalised(name) == name


def spelled(name: str) -> str:
    """The name as a literal has it: bare if it can be."""
    return name if is_word(name) else in_quotes(name)


def literal(value: int, name: str) -> str:
    """A named value as a literal. A name that is its own number needs no quotes."""
    return name if name == str(value) else spelled(name)


def in_quotes(name: str) -> str:
    """The name as a string of the language, on one line and safe to print."""
    text = "".join(_escaped(c) if c in _SHORT_FOR or not c.isprintable() else c for c in name)
    if normalised(text) != text:  # reading it back would compose its accents
        text = "".join(c if c.isascii() else _escaped(c) for c in text)
    return f'"{text}"'


def unescaped(text: str) -> str:
    """What stands between double quotes, as a name. A ValueError holds a faulty escape."""

    def character(found: re.Match[str]) -> str:
        if len(found[1]) > 1 and re.fullmatch(r"[0-9a-fA-F]+", found[1][1:]):
            return chr(int(found[1][1:], 16))
        if found[1] not in _SHORT:
            raise ValueError(found[0])
        return _SHORT[found[1]]

    return _ESCAPE.sub(character, text)


def _escaped(character: str) -> str:
    if character in _SHORT_FOR:
        return "\\" + _SHORT_FOR[character]
    code = ord(character)
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"
