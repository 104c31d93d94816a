"""The command that writes a standalone propagator."""

from __future__ import annotations

from argparse import Namespace

from ..specs import find
from .delivery import deliver


def run_generate(options: Namespace) -> bool:
    return deliver(options, find(options.spec, options.variables).generate().encode(), "python")
