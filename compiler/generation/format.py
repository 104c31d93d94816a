"""Lines of Python that `ruff format` leaves alone, whether it allows 88 columns or more."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

WIDTH = 88
INDENT = "    "

# Where an expression may be broken, from the loosest binding to the tightest.
_BREAKS = [
    re.compile(pattern)
    for pattern in (
        r" (?=for )",
        r" (?=if |else )",
        r" (?=or )",
        r" (?=and )",
        r"(?<!not) (?=[=!<>]= |[<>] |in |not in )",
        r" (?=[-+] )",
        r" (?=\* |// |% )",
    )
]
_TARGETS = re.compile(r"(?<=\bfor ).*? in ")
_COMMA = re.compile(r", ?")
_STRING = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'""")


def indented(lines: Iterable[str]) -> list[str]:
    return [INDENT + line if line else line for line in lines]


def quoted(text: str) -> str:
    quote = "'" if text.count('"') > text.count("'") else '"'
    return quote + _escaped(text).replace(quote, "\\" + quote) + quote


def _escaped(text: str) -> str:
    plain = text.replace("\\", "\\\\")
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in plain)


def _in_docstring(line: str) -> str:
    return _escaped(line.rstrip()).replace('"""', '\\"\\"\\"')


def tupled(items: Sequence[str]) -> str:
    return f"({items[0]},)" if len(items) == 1 else f"({', '.join(items)})"


def function(name: str, parameters: Sequence[str], returns: str, body: Sequence[str]) -> list[str]:
    return [f"def {name}({', '.join(parameters)}) -> {returns}:", *indented(body)]


def docstring(*paragraphs: str, depth: int = 0) -> list[str]:
    """Prose is filled. A paragraph that starts with a space keeps its lines."""
    lines: list[str] = []
    for paragraph in filter(str.strip, paragraphs):
        if paragraph.startswith(" "):
            lines += [*map(_in_docstring, paragraph.split("\n")), ""]
        else:
            words = _in_docstring(" ".join(paragraph.split()))
            width = WIDTH - len(INDENT) * depth - 3
            filler = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
            lines += [*filler.wrap(words), ""]
    if len(lines) == 2 and len(lines[0]) + len(INDENT) * depth + 6 <= WIDTH:
        return [f'"""{lines[0]}"""']
    return [f'"""{lines[0]}', *lines[1:-1], '"""']


def fitted(lines: Iterable[str]) -> Iterator[str]:
    """The lines, with each statement that is too long broken over several."""
    for line in lines:
        if len(line) <= WIDTH or line.lstrip().startswith("#"):
            yield line
            continue
        text = line.lstrip()
        margin = line[: len(line) - len(text)]
        yield from (margin + part for part in _statement(text, WIDTH - len(margin)))


def _statement(text: str, room: int) -> list[str]:
    """A trailing comma keeps a list open at any width; other breaks need the formatter's leave."""
    if header := re.fullmatch(r"(def \w+\()(.*?)(\) -> .*)", text):
        listed = [item + "," for item in _split(header[2], _COMMA)]
        return [header[1], *indented(listed), header[3]]
    parts = re.fullmatch(
        r"(if |for .*? in |(?:return|yield|raise|\w+(?:: \S+)? \+?=) |)(.*?)(:?)", text
    )
    assert parts is not None
    head, body, tail = parts.groups()
    if head in ("return ", "yield ") and len(_split(body, _COMMA)) > 1:
        body = f"({body})"
    opened = _opened(body)
    if opened and not any(len(_split(body, pattern)) > 1 for pattern in _BREAKS):
        start, inner, end = opened
        items = _split(inner, _COMMA)
        simple = re.fullmatch(r"[\w.]*[(\[{]", start) and len(_split(inner, _BREAKS[0])) == 1
        fit = all(len(item) + len(INDENT) < room for item in items)
        if simple and fit and 1 < len(items) <= 12 and len(head + start) <= room:
            return [head + start, *indented(item + "," for item in items), end + tail]
        lines = [head + start, *indented(_broken(inner, room - len(INDENT))), end + tail]
    elif opened or " " in _masked(body) or head:
        lines = [head + "(", *indented(_broken(body, room - len(INDENT))), ")" + tail]
    else:
        return [text]
    return [*lines[:-1], lines[-1] + "  # fmt: skip"]


def _broken(text: str, room: int) -> list[str]:
    if len(text) <= room:
        return [text]
    items = _split(text, _COMMA)
    if len(items) > 1 or text.endswith(","):
        rows = [""]
        for item in items:
            if rows[-1] and len(rows[-1]) + len(item) + 2 > room:
                rows.append("")
            rows[-1] = f"{rows[-1]} {item},".lstrip()
        return [line for row in rows for line in _item(row, room)]
    for pattern in _BREAKS:
        if len(parts := _split(text, pattern)) > 1:
            return [line for part in parts for line in _broken(part, room)]
    if _STRING.fullmatch(text) and room > 20:
        words = re.findall(rf"(?:\\[xuU][0-9a-f]+|\\.|.){{1,{room - 12}}}(?: |$)|.+", text[1:-1])
        return [text[0] + word + text[0] for word in words]
    if opened := _opened(text):
        start, inner, end = opened
        return [start, *indented(_broken(inner, room - len(INDENT))), end]
    return [text]


def _item(row: str, room: int) -> list[str]:
    if len(row) <= room:
        return [row]
    lines = _broken(row[:-1], room - 1)
    return [*lines[:-1], lines[-1] + ","]


def _masked(text: str) -> str:
    """The text, with strings, the insides of brackets and the names of loops blotted out."""
    depth, kept = 0, []
    for character in _STRING.sub(lambda string: "_" * len(string[0]), text):
        depth -= character in ")]}"
        kept.append("_" if depth else character)
        depth += character in "([{"
    return _TARGETS.sub(lambda names: "_" * len(names[0]), "".join(kept))


def _split(text: str, pattern: re.Pattern[str]) -> list[str]:
    cuts = [0, *(end for found in pattern.finditer(_masked(text)) for end in found.span())]
    ends = zip(cuts[::2], [*cuts[1::2], len(text)], strict=True)
    return [text[start:stop] for start, stop in ends if start < stop]


def _opened(text: str) -> tuple[str, str, str] | None:
    """The text before, inside and after its longest brackets."""
    groups = list(re.finditer(r"[(\[{](_+)[)\]}]", _masked(text)))
    if not groups:
        return None
    start, stop = max(groups, key=lambda group: len(group[0])).span(1)
    return text[:start], text[start:stop], text[stop:]
