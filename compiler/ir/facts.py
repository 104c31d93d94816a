"""What is true of a lowered automaton's registers."""

from __future__ import annotations

from .lower import Lowered


def is_sum(lowered: Lowered, register: int) -> bool:
    """Whether it is a counter that steps only add to, and that nothing reads before the end."""
    updates = (update for step in lowered.moves[1:-1] for update in step.updates)
    return (
        register in lowered.counters.values()
        and not lowered.early_reads >> register & 1
        and all(update.sign for update in updates if register in update.targets)
    )
