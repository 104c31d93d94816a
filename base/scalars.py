"""NumPy's scalars as Python's own, without importing NumPy."""

from __future__ import annotations

import sys
from typing import Any


def plain(value: Any) -> Any:
    """Python's `bool`, `int` or `str` for one of NumPy's. Anything else is left as it is."""
    numpy = sys.modules.get("numpy")
    if isinstance(value, getattr(numpy, "generic", ())) and value.dtype.kind in "biuU":
        return value.item()
    return value
