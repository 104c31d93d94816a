"""The command that writes a standalone propagator."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from ...base.errors import ArgumentError
from ...modeling.questions.generate import is_name
from ..data.rows import read_call
from ..specs import find
from .delivery import deliver


def run_generate(options: Namespace) -> bool:
    constraint, path = find(options.spec, options.variables), Path(options.output or "")
    language = options.to or ("c" if path.suffix.lower() == ".c" else "python")
    if options.arguments or options.data:
        name = options.name
        if name is None and language == "c" and is_name(path.stem):
            name = path.stem  # Python imports an extension by the name of its file.
        call = read_call(constraint, options)
        text = call.generate(language, name=name, exact=not options.inexact)
    elif language == "c" or options.inexact or options.name is not None:
        raise ArgumentError(
            "C, --name and --inexact are for one call: give its arguments, as in 'x=[0..3] * 28'"
        )
    else:
        text = constraint.generate()
    return deliver(options, text.encode(), language)
