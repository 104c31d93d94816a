"""A workbook as the zip archive of XML parts that ECMA-376 describes.

openpyxl saves only what it has read, which leaves out shapes, many drop-down lists and the results
of formulas. So a workbook is changed here, and a part that is not asked for keeps its bytes.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from typing import Any
from xml.dom import minidom

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_TYPES = "[Content_Types].xml"
# XML cannot hold these characters, and a text that looks like their escape needs one itself.
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/" in data


class Package:
    """`book` is the name of the part that lists the sheets."""

    def __init__(self, data: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
        self._trees: dict[str, minidom.Document] = {}
        self.book = self.related("", "officeDocument")[0]

    def root(self, part: str) -> Any:
        """Its XML, in which changes are saved. minidom keeps the prefixes, as Excel needs."""
        if part not in self._trees:
            self._trees[part] = minidom.parseString(self.parts[part])
        return self._trees[part].documentElement

    def _links(self, part: str) -> dict[Any, str]:
        """Each relationship of a part, with the part that it leads to."""
        folder = "/" + posixpath.dirname(part)
        links = children(self.root(_relations_of(part)), "Relationship")
        targets = (posixpath.join(folder, link.getAttribute("Target")) for link in links)
        return {link: posixpath.normpath(to)[1:] for link, to in zip(links, targets, strict=True)}

    def related(self, part: str, kind: str) -> list[str]:
        links = self._links(part).items()
        return [to for link, to in links if link.getAttribute("Type").endswith(f"/{kind}")]

    def sheets(self) -> dict[str, str]:
        """The part of each sheet, by its title."""
        parts = {link.getAttribute("Id"): to for link, to in self._links(self.book).items()}
        return {
            sheet.getAttribute("name"): parts.get(sheet.getAttributeNS(RELATIONS, "id"), "")
            for sheet in descendants(self.root(self.book), "sheet")
        }

    def declare(self, part: str, content_type: str | None) -> None:
        types = self.root(_TYPES)
        for override in children(types, "Override"):
            if override.getAttribute("PartName") == f"/{part}":
                types.removeChild(override)
        if content_type:
            add(types, "Override", PartName=f"/{part}", ContentType=content_type)

    def drop(self, kind: str) -> bool:
        """Take out the workbook's parts of this kind, and say whether there were any."""
        parts = self.related(self.book, kind)
        for link, part in self._links(self.book).items():
            if part in parts:
                link.parentNode.removeChild(link)
                self.declare(part, None)
                self.parts.pop(part, None)
                self.parts.pop(_relations_of(part), None)
        return bool(parts)

    def blank_sheet(self, title: str) -> Any:
        """A sheet without content, as the last one or in place of the one with this title."""
        part = self.sheets().get(title) or self._list_sheet(title)
        self.parts[part] = f'<worksheet xmlns="{MAIN}"/>'.encode()
        self._trees.pop(part, None)
        return self.root(part)

    def _list_sheet(self, title: str) -> str:
        sheets = children(self.root(self.book), "sheets")[0]
        number = 1 + max(int(one.getAttribute("sheetId")) for one in children(sheets, "sheet"))
        name = f"added{number}"
        while any(name in known for known in self.parts):
            name += "a"
        target = f"worksheets/{name}.xml"
        links = self.root(_relations_of(self.book))
        taken = "".join(link.getAttribute("Id") for link in children(links, "Relationship"))
        key = f"rId{1 + max(map(int, re.findall('[0-9]+', taken)), default=0)}"
        add(links, "Relationship", Id=key, Type=f"{RELATIONS}/worksheet", Target=target)
        sheet = add(sheets, "sheet", name=title, sheetId=number, **{"xmlns:r": RELATIONS})
        sheet.setAttributeNS(RELATIONS, "r:id", key)
        part = posixpath.join(posixpath.dirname(self.book), target)
        self.declare(part, f"{CONTENT}.worksheet+xml")
        return part

    def saved(self) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in self.parts.items():
                tree = self._trees.get(name)
                archive.writestr(name, tree.toxml("UTF-8", standalone=True) if tree else data)
        return stream.getvalue()


def _relations_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def children(element: Any, *tags: str) -> list[Any]:
    return [child for child in element.childNodes if child.localName in tags]


def descendants(element: Any, tag: str) -> list[Any]:
    return element.getElementsByTagNameNS(MAIN, tag)


def add(parent: Any, tag: str, before: Any = None, **attributes: object) -> Any:
    """A new child, in its parent's namespace."""
    qualified = f"{parent.prefix}:{tag}" if parent.prefix else tag
    child = parent.ownerDocument.createElementNS(parent.namespaceURI, qualified)
    for name, value in attributes.items():
        child.setAttribute(name, str(value))
    return parent.insertBefore(child, before)


def set_text(element: Any, text: str) -> None:
    for child in list(element.childNodes):
        element.removeChild(child)
    element.appendChild(element.ownerDocument.createTextNode(text))


def put(cell: Any, value: str | float) -> None:
    """The cell keeps its format. Text is never taken for a formula."""
    for child in children(cell, "f", "v", "is"):
        cell.removeChild(child)
    for name in filter(cell.hasAttribute, ("t", "cm", "vm")):
        cell.removeAttribute(name)
    if not isinstance(value, str):
        set_text(add(cell, "v", cell.firstChild), format(value, ".15g"))
    elif value:
        cell.setAttribute("t", "inlineStr")
        text = add(add(cell, "is", cell.firstChild), "t")
        set_text(text, _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
