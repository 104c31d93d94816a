"""Which specs are a SEQ_BIN, judged by their structure alone."""

from __future__ import annotations

from ..automata.automaton import Automaton
from .kernel import Kernel


def recognise(automaton: Automaton) -> Kernel | None:
    """The SEQ_BIN kernel for a spec of that shape."""
    return None
