"""Handing over what a command has made: to a file, or to standard output."""

from __future__ import annotations

import os
import sys
from argparse import Namespace

from ...base.errors import ArgumentError
from ...base.files import write_atomically
from ..output import print_json
from ..specs import split


def deliver(options: Namespace, content: bytes, format: str) -> bool:
    path = None if options.output == "-" else options.output
    if path is not None:
        for source in filter(None, [split(options.spec)[0], *getattr(options, "data", ())]):
            if os.path.isfile(path) and os.path.isfile(source) and os.path.samefile(path, source):
                raise ArgumentError(f"-o {path} would overwrite this command's own input")
        write_atomically(path, content)
    elif format in ("png", "pdf") and (options.json or sys.stdout.isatty()):
        raise ArgumentError(f"a {format.upper()} is not text: name a file for it with -o")
    if options.json:
        print_json({"format": format, "file": path, "text": None if path else content.decode()})
    elif path is None:
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
    return True
