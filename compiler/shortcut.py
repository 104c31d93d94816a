"""What a dedicated filtering algorithm offers, for the specs of one shape."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from ..runtime.engine.engine import Engine


class Kernel(Protocol):
    """Exact, provided that no variable occurs twice. Either method may raise LimitError."""

    def filter(self, arguments: Mapping[str, Any]) -> dict[str, Any] | None:
        """From a Domain for each `var`, Domains for each `var[]`, and the constants, the
        filtered Domain or Domains of each variable argument; None if there is no solution."""
        ...

    def post(self, engine: Engine, arguments: Mapping[str, Any]) -> None:
        """Add a propagator. Each variable in `arguments` is its number in the engine."""
        ...
