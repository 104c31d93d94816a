"""The command line, run in this process."""

import io
import json
import shlex
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from treille.cli.main import main

RULES = """
enum shift { off, day, night }

constraint rest(x: shift[]) {
  "No day shift follows a night."
  scan a, b in window(x, 2)
  on any if not (a == night and b == day)

  holds x = [night, off, day]
  fails x = [night, day]
}

constraint short_runs(x: var[], busy: set, limit: int) {
  scan a in x
  letter work: a in busy
  letter free: else
  counter run = 0
  on work if run < limit { run += 1 }
  on free { run = 0 }
}
"""


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def treille(line):
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with redirect_stdout(out), redirect_stderr(err):
        status = main(shlex.split(line))
    ran = Ran(status, *(stream.buffer.getvalue().decode() for stream in (out, err)))
    assert "internal error" not in ran.err
    return ran


def refusal(line):
    """The message of a command that must end in an error, and print no answer."""
    ran = treille(line)
    assert (ran.status, ran.out) == (2, "")
    return ran.err
