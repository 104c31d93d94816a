"""Further processes that search the same problem, and exchange plans and bounds with the first.

They are plain subprocesses: a fork is unsafe beside HiGHS's threads, and `multiprocessing` would
run the user's script again.
"""

from __future__ import annotations

import math
import os
import pickle
import signal
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any

import numpy as np

from ...base.limits import DEFAULTS, limit, limits
from ..problem.problem import posed
from .effort import Effort, OutOfTime
from .incumbent import Incumbent
from .search import Campaign
from .turns import NoRow, first_rows

_ROUND = 1e6  # of work, between two exchanges in step
_EARLY = 0.2  # seconds, by which a partner ends first, so that its last plan arrives
_START = f"""
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
from {__name__} import serve
serve()
"""


class Link:
    """Pickles to and from another process. Threads carry them, so that a full pipe stops nobody."""

    def __init__(
        self, incoming: IO[bytes], outgoing: IO[bytes], ended: Callable[[], object]
    ) -> None:
        self._outgoing, self._writer = outgoing, ThreadPoolExecutor(1)
        self._inbox: SimpleQueue[Any] = SimpleQueue()
        self.is_open = True
        Thread(target=self._read, args=(incoming, ended), daemon=True).start()

    def _read(self, incoming: IO[bytes], ended: Callable[[], object]) -> None:
        try:
            with suppress(EOFError, pickle.UnpicklingError), incoming:
                while True:
                    self._inbox.put(pickle.load(incoming))
        finally:
            self._inbox.put(None)
            ended()

    def send(self, message: bytes) -> None:
        self._writer.submit(self._outgoing.write, message)
        self._writer.submit(self._outgoing.flush)

    def receive(self, seconds: float | None) -> Any:
        """The next message, or None if none comes within so long."""
        with suppress(Empty):
            message = self._inbox.get(timeout=seconds)
            self.is_open = message is not None
            return message
        return None

    def close(self) -> None:
        self._writer.shutdown()
        with suppress(OSError):
            self._outgoing.close()


class Exchange:
    """Without a time limit, news passes at fixed counts of work and each side waits for it, so a
    seed gives one plan. With a limit nobody waits."""

    def __init__(self, links: Sequence[Link], best: Incumbent, effort: Effort) -> None:
        self._links, self._best, self._effort = list(links), best, effort
        self._told, self._rounds = (math.inf, -math.inf), 0

    def __call__(self) -> None:
        if self._effort.seconds < math.inf:
            for link in self._links:
                while link.is_open and (news := link.receive(0)):
                    self._take(*news)
            if (self._best.cost, self._best.bound) != self._told:
                self.tell()
        else:
            while self._effort.work > (self._rounds + 1) * _ROUND and not self._best.proved:
                self._in_step()
        if not all(link.is_open for link in self._links) and not self._best.proved:
            self._links = [link for link in self._links if link.is_open]
            warnings.warn("a worker of cover has failed, and the others go on", stacklevel=2)

    def _in_step(self) -> None:
        """What is taken is one round old, and so has usually arrived."""
        self._rounds += 1
        self.tell()
        for link in self._links if self._rounds > 1 else ():
            while link.is_open:
                if news := link.receive(0.2):
                    self._take(*news)
                    break
                self._effort.left()

    def tell(self) -> None:
        best = self._best
        self._told = best.cost, best.bound
        for link in self._links:
            link.send(pickle.dumps((best.rows, best.bound, best.tolls)))

    def _take(self, rows: Any, bound: float, tolls: Any) -> None:
        """The rows come first, since the bound is only on plans that beat them."""
        best = self._best
        if best.problem.cost(rows) < best.cost:
            best.offer(rows)
        if bound > best.bound:
            best.tolls = tolls
            best.raise_bound(bound)


@contextmanager
def partners(count: int, given: tuple[Any, ...], effort: Effort, seed: int) -> Iterator[list[Link]]:
    """Start so many on the problem that `posed(*given)` makes. They end with the block."""
    in_force = {name: limit(name) for name in DEFAULTS}
    job = pickle.dumps((given, in_force, effort.seconds, effort.elapsed)) if count else b""
    with ExitStack() as stack:
        links = []
        for number in range(count):
            command, pipe = [sys.executable, "-P", "-c", _START], subprocess.PIPE
            child = subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)
            assert child.stdin and child.stdout
            links.append(link := Link(child.stdout, child.stdin, lambda: None))
            for ending in (link.close, child.wait, child.kill):  # the last comes first
                stack.callback(ending)
            link.send(pickle.dumps(sys.path) + job + pickle.dumps([seed, number + 1]))
        yield links


def serve() -> None:
    """A partner's life. It ends as soon as the first process does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    given, in_force, seconds, spent = pickle.load(sys.stdin.buffer)
    rng = np.random.default_rng(pickle.load(sys.stdin.buffer))
    link = Link(sys.stdin.buffer, sys.stdout.buffer, lambda: os._exit(0))
    effort = Effort(seconds, spent + time.process_time() + _EARLY)
    with limits(**in_force), suppress(OutOfTime, NoRow):
        problem = posed(*given)
        best = Incumbent(problem, effort, first_rows(problem, effort), None)
        exchange = Exchange([link], best, effort)
        with suppress(OutOfTime):
            Campaign(best, effort, rng, branching=0).run(between=exchange)
        exchange.tell()
    while True:  # so that only a failure closes the link
        link.receive(None)
