"""Any call as a global constraint of CPMpy."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...base.extras import optional
from ...modeling.call import Call
from ...modeling.given_calls import scope_of

if TYPE_CHECKING:
    from .wrapper import AutomatonConstraint

__all__ = ["constraint"]


def constraint(call: Call, *, method: str = "auto") -> AutomatonConstraint:
    """A global constraint on the call's CPMpy expressions, which may be negated and nested.

    An argument given as a domain, or left out, stands for some value of it. `method` may force
    the "graph" or the "network" decomposition.
    """
    scope = scope_of(call)
    optional("cpmpy", "cpmpy")
    from .wrapper import AutomatonConstraint

    return AutomatonConstraint(scope, method)
