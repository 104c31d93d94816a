"""HiGHS, as a guest in a program that may use it too."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from ...base.extras import optional


class Highs:
    """`model` is a `highspy.Highs`. Solve it with `run` here, never with its own.

    HiGHS keeps a scheduler for each thread that calls it. The first run fixes its number of
    workers, and any later run that asks for another number fails. So ours run on a thread of their
    own: the host's setting stays, and the host can still make one afterwards.
    """

    def __init__(self) -> None:
        highspy = optional("highspy", "cover", "treille.cover")
        self.statuses: Any = highspy.HighsModelStatus
        self.model: Any = highspy.Highs()
        self.model.setOptionValue("output_flag", False)
        self.model.setOptionValue("threads", 1)
        self._thread = ThreadPoolExecutor(1, "treille HiGHS")  # ends when it is collected

    def run(self) -> None:
        self._thread.submit(self.model.run).result()
