"""The entry point. It turns every way of ending into an exit status and a short message."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from ..base.errors import ArgumentError, Error
from ..base.limits import limits
from .options import COMMANDS, parse

FAILURE = 2
INTERRUPTED, PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. 0: holds or feasible. 1: fails or infeasible. 2: an error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(sys.argv[1:] if argv is None else argv)
        print(end="", flush=True)
    except KeyboardInterrupt:
        return _end(INTERRUPTED, "interrupted")
    except BrokenPipeError:
        return _end(PIPE_CLOSED)
    except Error as error:
        return _end(FAILURE, f"error: {error}")
    except MemoryError:
        return _end(FAILURE, "error: out of memory. Narrow the domains, or lower a --limit")
    except OSError as error:
        return _end(FAILURE, f"error: {error.filename or 'input or output'}: {error.strerror}")
    except Exception as error:
        if os.environ.get("TREILLE_TRACEBACK"):
            raise
        advice = "This is a fault in treille; TREILLE_TRACEBACK=1 shows where"
        return _end(FAILURE, f"internal error: {type(error).__name__}: {error}. {advice}")
    return status


def _run(argv: Sequence[str]) -> int:
    try:
        name, options = parse(argv)
    except SystemExit as done:  # argparse has printed help, the version or a usage error
        return done.code if isinstance(done.code, int) else FAILURE
    with limits(**dict(map(_limit, options.limit))):
        module = import_module(f".commands.{COMMANDS[name].module}", __package__)
        return 0 if getattr(module, f"run_{name}")(options) else 1


def _limit(setting: str) -> tuple[str, int]:
    name, _, value = setting.partition("=")
    try:
        return name.strip().replace("-", "_"), int(value.replace(",", ""))
    except ValueError:
        raise ArgumentError(
            f"--limit takes a name and a whole number, as in graph_size=50000000, not {setting!r}"
        ) from None


def _end(status: int, message: str = "") -> int:
    try:
        print(end="", flush=True)
    except OSError:
        # Python would try again as it exits, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if message:
        with suppress(OSError):
            print(f"treille: {message}", file=sys.stderr)
    return status
