"""What every picture can do: be written to a file, be had as text, and show in a notebook."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from copy import copy
from types import MappingProxyType
from typing import Any, ClassVar, Self

from ..base.errors import ArgumentError, Error
from ..base.files import write_atomically
from ..base.wording import meant_or_all
from .graphviz import check_format, draw


class Picture(ABC):
    """It is immutable. Each method takes the options of `view`."""

    OPTIONS: ClassVar[dict[str, Any]] = {}  # each option's default
    _chosen: Any = MappingProxyType({})

    def view(self, **options: Any) -> Self:
        """The same picture with these options, to show in a notebook or to keep."""
        for name in options:
            if name not in self.OPTIONS:
                hint = meant_or_all(name, self.OPTIONS)
                raise ArgumentError(f"this picture has no option '{name}'. {hint}")
        positions = options.get("positions")
        if positions is not None and (not isinstance(positions, range) or positions.step != 1):
            raise ArgumentError(
                f"positions must be a range such as range(5, 10), not {positions!r}"
            )
        changed = copy(self)
        changed._chosen = {**self._chosen, **options}
        return changed

    def render(self, path: str | os.PathLike[str], **options: Any) -> None:
        """Write an .svg, .png, .pdf, .dot or .html file. On failure, an old file is untouched."""
        if not isinstance(path, str | os.PathLike):
            raise ArgumentError(f"render takes the path of a file, not {type(path).__name__}")
        format = check_format(os.path.splitext(os.fsdecode(path))[1][1:].lower(), path)
        write_atomically(path, self.to_bytes(format, **options))

    def to_bytes(self, format: str, **options: Any) -> bytes:
        """The content of a file in the format "svg", "png", "pdf", "dot" or "html"."""
        if check_format(format) == "html":
            return self.view(**options)._html().encode(errors="xmlcharrefreplace")
        return self._draw(self.to_dot(**options), format)

    def to_dot(self, **options: Any) -> str:
        """The picture in Graphviz's language. This needs no Graphviz."""
        return self.view(**options)._dot()

    def to_networkx(self, **options: Any) -> Any:
        """The same nodes and arrows as a networkx graph, with data in place of words."""
        return self.view(**options)._networkx()

    def _option(self, name: str) -> Any:
        return self._chosen.get(name, self.OPTIONS[name])

    def _draw(self, source: str, format: str) -> bytes:
        return draw(source, format)

    def _html(self) -> str:
        raise ArgumentError(
            "a page shows a call's unrolled graph, with its automaton: use call.graph(), or on "
            "the command line give the call's arguments and no --view"
        )

    @abstractmethod
    def _dot(self) -> str: ...

    @abstractmethod
    def _networkx(self) -> Any: ...

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        try:
            return {"image/svg+xml": self.to_bytes("svg").decode(), "text/plain": repr(self)}
        except Error as error:
            return {"text/plain": f"{self!r} is not drawn: {error}"}
