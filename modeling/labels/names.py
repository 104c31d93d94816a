"""Which of some names a label is: a value of an enum, a person, or a group."""

from __future__ import annotations

from collections.abc import Sequence

from ...base.errors import ArgumentError


def folded(label: str) -> str:
    """Without what does not tell labels apart: letter case, and the kind of space."""
    return " ".join(label.replace("_", " ").casefold().split())


def find_name(label: str, names: Sequence[str]) -> int | None:
    """Its place among the names. Letter case counts only where it tells two of them apart."""
    if label in names:
        return names.index(label)
    alike = [k for k, name in enumerate(names) if folded(name) == folded(label)]
    if len({names[k] for k in alike}) > 1:
        meant = " or ".join(names[k] for k in alike)
        raise ArgumentError(f"{label!r} is ambiguous: it may be {meant}")
    return alike[0] if alike else None
