"""The command that writes a model for another solver."""

from __future__ import annotations

from argparse import Namespace

from ..data.rows import read_call
from ..specs import find
from .delivery import deliver


def run_export(options: Namespace) -> bool:
    constraint = find(options.spec, options.variables)
    if options.to == "xcsp3":
        from ...bridges.xcsp3 import to_xcsp3

        text = to_xcsp3(read_call(constraint, options))
    elif options.to == "dimacs":
        from ...bridges.sat import to_dimacs

        text = to_dimacs(read_call(constraint, options))
    else:
        from ...bridges.minizinc import to_minizinc, to_minizinc_model

        if options.arguments or options.data:
            text = to_minizinc_model(read_call(constraint, options))
        else:
            text = to_minizinc(constraint)
    return deliver(options, text.encode(), options.to)
