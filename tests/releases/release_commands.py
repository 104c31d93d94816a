"""The command line of the installed treille: its commands, their flags and their JSON."""

import argparse
import io
import json
import re
import shlex
import shutil
import tempfile
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from unittest import mock

from treille.cli.main import main

# The keys whose values follow from the question. Texts, methods and ties may change.
SETTLED = {"holds", "feasible", "domains", "count", "shares", "cost", "passed", "same", "format"}
SETTLED |= {"file", "kind", "line", "name"}


def run(line):
    """The exit status, and what went to standard output and standard error."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as errors:
        status = main(shlex.split(line))
    return status, out.getvalue(), errors.getvalue()


@contextmanager
def among_files(release):
    """Work in a copy of the users' files of a release, because some commands write."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(release / "files/users", folder, dirs_exist_ok=True)
        yield


def commands():
    listed = run("--help")[1].partition("commands:\n")[2].partition("\n\n")[0]
    return re.findall(r"^  (\w+)", listed, re.MULTILINE)


def flags(command):
    """The flags of a command, or for "" of the program. Positional arguments go by number."""
    with mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help:
        run(f"{command} --help")
    found, position = {}, 0
    for action in print_help.call_args.args[0]._actions if print_help.called else ():
        position += not action.option_strings
        for name in action.option_strings or [f"argument {position}"]:
            found[name] = {
                "values": action.nargs,
                "repeats": isinstance(action, argparse._AppendAction),
                "default": action.default,
                "choices": dict.fromkeys(action.choices or (), True),
                "required": action.required and action.nargs != "*",
            }
    return found


def newly_required(released, current):
    return [name for name, flag in current.items() if flag["required"] and name not in released]


def json_output(line):
    """A command's exit status, the keys of its output with their types, and its settled values."""
    status, out, errors = run(f"{line} --json")
    assert status in (0, 1), errors
    printed = json.loads(out)
    return {"status": status, "keys": dict.fromkeys(_keys(printed), True), **_settled(printed)}


def _keys(value, path=""):
    """Such as `.rows[].holds` and `.rows[].holds: bool`. A null gives its key alone."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _keys(item, f"{path}[]")
    elif value is not None:
        yield f"{path}: {type(value).__name__}"


def _settled(printed):
    found = {key: value for key, value in printed.items() if key in SETTLED}
    if "rows" in printed:
        found["rows"] = list(map(_settled, printed["rows"]))
    return found
