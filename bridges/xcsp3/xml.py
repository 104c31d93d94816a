"""XML files, plain or compressed, read without entities and within the limit on size."""

from __future__ import annotations

import io
import lzma
import re
from dataclasses import dataclass, field
from os import PathLike
from typing import NoReturn
from xml.parsers import expat

from ...base.errors import ArgumentError, LimitError
from ...base.files import decode, read_bytes
from ...base.limits import exceeded, limit

_ARCHIVES = (b"\x5d\x00", b"\xfd7zXZ\x00")  # how .lzma and .xz files begin
_DECLARED = re.compile(rb"""<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)["']""")


@dataclass
class Element:
    tag: str
    attributes: dict[str, str]
    where: str  # file:line
    children: list[Element] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        if "as" in self.attributes:
            raise self.error(
                f"is as={self.attributes['as']!r}, so it must be empty, and an element with that "
                "id must hold its text"
            )
        return "".join(self.pieces)

    def error(self, message: str) -> ArgumentError:
        return ArgumentError(f"{self.where}: <{self.tag}> {message}")

    def child(self, tag: str) -> Element:
        found = [child for child in self.children if child.tag == tag]
        if len(found) != 1:
            raise self.error(f"needs one <{tag}>, but has {len(found)}")
        return found[0]


def resolve_aliases(root: Element) -> None:
    """Give each empty element the text of the one that its `as` names, and drop the attribute.

    One that cannot be resolved keeps it, and fails if its text is asked for. Declarations of
    variables keep it too, as they borrow more than text.
    """
    elements = [root]
    for element in elements:
        elements.extend(element.children)
    borrowers: dict[str, list[Element]] = {}
    for element in elements:
        empty = not element.children and not "".join(element.pieces).strip()
        if "as" in element.attributes and empty and element.tag not in ("var", "array"):
            borrowers.setdefault(element.attributes["as"], []).append(element)
    lenders = [e for e in elements if "as" not in e.attributes and not e.children]
    for lender in lenders:
        for element in borrowers.pop(lender.attributes.get("id", ""), ()):
            element.pieces = lender.pieces
            del element.attributes["as"]
            lenders.append(element)


def read_xml(path: str | PathLike[str]) -> str:
    data = read_bytes(path)
    if data.startswith(_ARCHIVES):
        data = _decompressed(data, str(path))
    declared = _DECLARED.match(data)
    if not declared or declared[1].lower().startswith(b"utf"):
        return decode(data, str(path))
    try:
        return data.decode(declared[1].decode())
    except (LookupError, UnicodeError):
        raise ArgumentError(
            f"{path} cannot be read as {declared[1].decode()}, as it declares"
        ) from None


def _decompressed(data: bytes, file: str) -> bytes:
    try:
        with lzma.open(io.BytesIO(data)) as archive:
            data = archive.read(limit("file_size") + 1)
    except (lzma.LZMAError, EOFError) as error:
        raise ArgumentError(f"{file} is not a whole LZMA archive: {error}") from None
    except MemoryError:
        raise LimitError(f"{file} needs more memory to decompress than there is") from None
    if len(data) > limit("file_size"):
        raise exceeded("file_size", f"the size of {file}, once decompressed,")
    return data


def parse_xml(text: str, file: str) -> Element:
    if not isinstance(text, str):
        raise ArgumentError(
            f"expected XML as a str, not {type(text).__name__}. For a file use read"
        )
    if len(text) > limit("file_size"):
        raise exceeded("file_size", f"the length of {file}")
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    stack = [Element("", {}, file)]
    elements = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal elements
        element = Element(tag, attributes, f"{file}:{parser.CurrentLineNumber}")
        elements += 1
        if len(stack) > limit("nesting"):
            raise exceeded("nesting", f"{element.where}: the depth of elements")
        if 10 * elements > limit("values"):
            raise exceeded("values", f"the number of elements in {file}, at ten values each,")
        stack[-1].children.append(element)
        stack.append(element)

    def refuse_doctype(*_: object) -> NoReturn:
        raise ArgumentError(
            f"{file}:{parser.CurrentLineNumber}: a DOCTYPE is refused, as it can define entities. "
            "Remove it, and write out what its entities stand for"
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.CharacterDataHandler = lambda piece: stack[-1].pieces.append(piece)
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(text.encode("utf-8", "replace"), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise ArgumentError(f"{file}:{error.lineno}:{error.offset + 1}: bad XML: {cause}") from None
    return stack[0].children[0]
