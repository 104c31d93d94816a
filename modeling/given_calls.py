"""What a bridge or `cover` first does with the call that it is given."""

from __future__ import annotations

import reprlib

from ..base.errors import ArgumentError
from .call import Call
from .constraint import Constraint
from .scope import Scope


def scope_of(call: object) -> Scope:
    if isinstance(call, Constraint):
        arguments = ", ".join(call.arguments)
        raise ArgumentError(f"expected a call, not the constraint: write {call.name}({arguments})")
    if not isinstance(call, Call):
        raise ArgumentError(f"expected the call of a constraint, not {reprlib.repr(call)}")
    return call.scope
