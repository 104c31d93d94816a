"""Arguments from a JSON file: an object by argument name."""

from __future__ import annotations

import json
import reprlib
from decimal import Decimal
from typing import Any

from ...base.errors import ArgumentError
from ..output import at
from .values import Signature


def is_json(path: str, text: str) -> bool:
    if path.lower().endswith((".json", ".csv", ".tsv")):
        return path.lower().endswith(".json")
    start = text.lstrip()
    return start.startswith("{") and start[1:].lstrip().startswith(('"', "}"))


def read_json(path: str, text: str, signature: Signature) -> dict[str, Any]:
    try:
        with at(path):
            data = json.loads(
                text,
                object_pairs_hook=_without_repeats,
                parse_float=_whole,
                parse_int=lambda digits: int(digits) if len(digits) < 19 else _whole(digits),
            )
    except json.JSONDecodeError as error:
        place = f"{path}:{error.lineno}:{error.colno}"
        raise ArgumentError(f"{place}: this is not JSON: {_json_fault(error)}") from None
    except RecursionError:
        raise ArgumentError(f"{path}: its brackets nest far too deeply") from None
    with at(path):
        if not isinstance(data, dict):
            example = ", ".join(f'"{name}": ...' for name in signature.arguments)
            raise ArgumentError(f"expected an object by argument name, as in {{{example}}}")
        return {name: signature.value(name, value) for name, value in data.items()}


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise ArgumentError(f"{reprlib.repr(name)} is given twice")
        found[name] = value
    return found


def _whole(digits: str) -> int:
    """2.0 or 1e3, exactly: through a float, a large value would lose its last digits."""
    if len(digits) < 40 and len(digits.lower().partition("e")[2]) < 4:
        number = Decimal(digits)
        if number.adjusted() < 20 and number == int(number):
            return int(number)
    raise ArgumentError(f"{digits[:40]} is not a 64-bit integer")


def _json_fault(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if not error.doc.strip():
        return "the file is empty"
    if after.startswith(("//", "/*", "#")):
        return "JSON has no comments"
    if after.startswith(("'", "“", "”", "‘")):
        return 'a string needs straight double quotes, as in "x"'
    if before.endswith(",") and after.startswith(("]", "}")):
        return "remove the comma before this bracket"
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at")
