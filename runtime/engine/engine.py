"""The propagation queue, and the two methods that make a propagator."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ALL,
        HIGHEST,
        ONE,
        as_words,
        bits_between,
        check_signals,
        flag,
        i32,
        i64,
        i64s,
        trailing_zeros,
        u64,
        u64s,
    )
    from .records import (
        COSTLY,
        FAILED,
        ON_DOMAIN,
        STABLE,
        SUBSCRIPTION_WORDS,
        SUBSUMED,
        Address,
        Subscriptions,
        address_of,
        as_subscriptions,
    )
    from .store import Store


class Propagator:
    """A subclass overrides `attach` and `propagate`, and keeps what must be undone in cells.

    An `idempotent` propagator reaches its own fixpoint in one run, so its own changes do not
    wake it. `cost` is CHEAP, LINEAR or COSTLY. `failures` is its weight for dom/wdeg.
    """

    idempotent: flag
    cost: i32
    subsumed: flag
    queued: flag
    behind: Address
    changed: u64s
    first_changed: i64
    last_changed: i64
    positions: i64
    number: i64
    failures: i64
    changed_words: Ints

    def attach(self, engine: Engine) -> flag:
        """Subscribe to variables and create cells. It runs once, when posted."""
        return True

    def propagate(self, engine: Engine) -> i32:
        """Narrow domains, and answer FAILED, STABLE or SUBSUMED."""
        return SUBSUMED

    def next_changed(self) -> i64:
        """Take the least position whose variable may have changed since it was last taken, or -1.

        Every position counts as changed at first, and may again after a pop.
        """
        while self.first_changed <= self.last_changed:
            word: u64 = self.changed[self.first_changed]
            if word:
                self.changed[self.first_changed] = word & (word - 1)
                return 64 * self.first_changed + trailing_zeros(word)
            self.first_changed += 1
        self.first_changed = HIGHEST
        self.last_changed = -1
        return -1

    def forget_changes(self) -> None:
        while self.first_changed <= self.last_changed:
            self.changed[self.last_changed] = 0
            self.last_changed -= 1
        self.first_changed = HIGHEST
        self.last_changed = -1

    def change_all(self) -> None:
        if self.positions:
            self.first_changed = 0
            self.last_changed = (self.positions - 1) >> 6
            for k in range(self.last_changed):
                self.changed[k] = ALL
            self.changed[self.last_changed] = bits_between(0, (self.positions - 1) & 63)


class PythonPropagator(Propagator):
    """The base of propagators written in Python. They see domains, and keep no state."""

    variables: tuple

    def __init__(self, variables: Iterable[int]) -> None:
        self.variables = tuple(variables)
        self.cost = COSTLY

    def filter(self, domains: list[Domain]) -> Sequence[Domain] | None:
        """What to keep of each variable's domain, or None to fail."""
        return domains

    def is_subsumed(self, domains: list[Domain]) -> bool:
        """Whether every assignment within the filtered domains is a solution."""
        return False

    def attach(self, engine: Engine) -> flag:
        for position, variable in enumerate(self.variables):
            engine.subscribe(self, variable, position, ON_DOMAIN)
        return True

    def propagate(self, engine: Engine) -> i32:
        # Python may take any time at all, so the clock is read after every run.
        engine.patience = 0
        kept = self.filter([engine.domain(variable) for variable in self.variables])
        if kept is None:
            return FAILED
        for variable, domain in zip(self.variables, kept, strict=True):
            if not engine.restrict(variable, domain):
                return FAILED
        domains = [engine.domain(variable) for variable in self.variables]
        return SUBSUMED if self.is_subsumed(domains) else STABLE


class Engine(Store):
    """Runs propagators to their common fixpoint. `pop` undoes all since the matching `push`.

    `watch`, if set, is called every few hundred microseconds of work, and may raise to stop it.
    An exception leaves the queue as it was, so the next `propagate` carries on.
    """

    propagators: list
    propagations: i64
    watch: Callable[[], object] | None
    subscriptions: Ints
    retired: Ints
    postponed: Ints
    marks: Ints
    heads: list[Address]
    tails: list[Address]
    running: Address
    patience: i64

    def __init__(self) -> None:
        Store.__init__(self)
        self.propagators = []
        self.subscriptions = Ints()
        self.retired = Ints()
        self.postponed = Ints()
        self.marks = Ints()

    def post(self, propagator: Propagator) -> flag:
        """Add a propagator. It first runs at the next `propagate`."""
        if propagator.changed_words is not None:
            raise ValueError("a propagator can be posted only once")
        propagator.changed_words = zeros(1)
        propagator.changed = as_words(propagator.changed_words.data)
        propagator.last_changed = -1
        propagator.number = len(self.propagators)
        self.propagators.append(propagator)
        # Should attach raise, the propagator stays subsumed, and so never runs.
        propagator.subsumed = True
        propagator.attach(self)
        propagator.subsumed = False
        propagator.change_all()
        self.schedule(propagator)
        return True

    def has(self, propagator: Propagator) -> bool:
        """Whether a propagator is posted here, and no pop has dropped it."""
        number: i64 = propagator.number
        return number < len(self.propagators) and self.propagators[number] is propagator

    def subscribe(self, propagator: Propagator, variable: i64, position: i64, event: i32) -> flag:
        """Within `attach`: wake `propagator` at `event`, and mark `position` as changed."""
        self.check(variable)
        if position >= propagator.positions:
            propagator.positions = position + 1
            propagator.changed_words.resize((position >> 6) + 1)
            propagator.changed = as_words(propagator.changed_words.data)
        if self.variables[variable].bits == 1:
            return True
        index: i64 = self.subscriptions.size // SUBSCRIPTION_WORDS
        self.subscriptions.resize((index + 1) * SUBSCRIPTION_WORDS)
        added: Subscriptions = as_subscriptions(self.subscriptions.data) + index
        added.propagator = address_of(propagator)
        added.position = position
        added.events = event
        added.variable = variable
        added.following = self.variables[variable].subscription
        self.variables[variable].subscription = index
        return True

    def notify(self, variable: i64, events: i32) -> flag:
        subscriptions: Subscriptions = as_subscriptions(self.subscriptions.data)
        index: i64 = self.variables[variable].subscription
        while index >= 0:
            entry: Subscriptions = subscriptions + index
            index = entry.following
            if entry.events & events and entry.propagator != self.running:
                woken: Propagator = cython.cast(Propagator, entry.propagator)
                if not woken.subsumed:
                    word: i64 = entry.position >> 6
                    woken.changed[word] |= ONE << (entry.position & 63)
                    woken.first_changed = min(woken.first_changed, word)
                    woken.last_changed = max(woken.last_changed, word)
                    if not woken.queued:
                        self.schedule(woken)
        return True

    def schedule(self, propagator: Propagator) -> None:
        if propagator.queued:
            return
        propagator.queued = True
        propagator.behind = cython.NULL
        address: Address = address_of(propagator)
        if self.heads[propagator.cost]:
            cython.cast(Propagator, self.tails[propagator.cost]).behind = address
        else:
            self.heads[propagator.cost] = address
        self.tails[propagator.cost] = address

    def propagate(self) -> flag:
        """Run to the fixpoint. False if the engine has failed, which only `pop` undoes."""
        runs: i64 = 0
        while not self.failed and self.run_queue():
            runs += 1
            if runs & 0xFFF == 0 and runs > limit("propagations"):
                raise exceeded("propagations", "the number of steps towards one fixpoint")
        return not self.failed

    def run_queue(self) -> flag:
        """Run the first of the cheapest propagators that wait. False if there is none."""
        cost: i32 = 0
        while not self.heads[cost]:
            if cost == COSTLY:
                return False
            cost += 1
        propagator: Propagator = cython.cast(Propagator, self.heads[cost])
        self.spend(4 + propagator.positions)
        self.heads[cost] = propagator.behind
        propagator.queued = False
        if propagator.subsumed:
            propagator.forget_changes()
            return True
        if propagator.idempotent:
            self.running = address_of(propagator)
        self.propagations += 1
        try:
            status: i32 = propagator.propagate(self)
        except BaseException:
            propagator.change_all()
            self.schedule(propagator)
            raise
        finally:
            self.running = cython.NULL
        if status == FAILED or self.failed:
            self.failed = True
            propagator.failures += 1
        elif status == SUBSUMED:
            self.retired.push(propagator.number)
            propagator.subsumed = True
        if not propagator.queued:
            propagator.forget_changes()
        return True

    def spend(self, work: i64) -> flag:
        """Count work done, and now and then give Ctrl-C and `watch` their turn."""
        self.patience -= work
        if self.patience < 0:
            self.patience = 20_000
            check_signals()
            if self.watch is not None:
                self.watch()
        return True

    def clear_queue(self) -> None:
        for cost in range(COSTLY + 1):
            while self.heads[cost]:
                waiting: Propagator = cython.cast(Propagator, self.heads[cost])
                self.heads[cost] = waiting.behind
                waiting.queued = False
                waiting.forget_changes()

    def push(self) -> flag:
        self.open_level()
        # What waits now will have to run again once its work is undone.
        for cost in range(COSTLY + 1):
            address: Address = self.heads[cost]
            while address:
                self.postponed.push(cython.cast(Propagator, address).number)
                address = cython.cast(Propagator, address).behind
        return True

    def open_level(self) -> flag:
        self.marks.reserve(self.marks.size + 4)
        self.save()
        mark: i64s = self.marks.data + self.marks.size
        mark[0] = self.retired.size
        mark[1] = self.postponed.size
        mark[2] = self.subscriptions.size
        mark[3] = len(self.propagators)
        self.marks.size += 4
        return True

    def atomically(self, work: Callable[..., Any], *arguments: Any) -> Any:
        """Call `work`, and undo all that it did to the engine if it raises."""
        self.open_level()
        try:
            result = work(*arguments)
        except BaseException:
            self.pop()
            propagator: Propagator
            for propagator in self.propagators:
                propagator.change_all()
                self.schedule(propagator)
            raise
        self.marks.size -= 4
        self.merge_level()
        return result

    def pop(self) -> flag:
        if not self.depth:
            raise IndexError("pop without push")
        self.clear_queue()
        self.marks.size -= 4
        mark: i64s = self.marks.data + self.marks.size
        propagator: Propagator
        while self.retired.size > mark[0]:
            self.retired.size -= 1
            propagator = self.propagators[self.retired.data[self.retired.size]]
            propagator.subsumed = False
        for k in range(mark[1], self.postponed.size):
            propagator = self.propagators[self.postponed.data[k]]
            propagator.change_all()
            self.schedule(propagator)
        self.postponed.size = mark[1]
        while self.subscriptions.size > mark[2]:
            self.subscriptions.size -= SUBSCRIPTION_WORDS
            last: Subscriptions = as_subscriptions(
                self.subscriptions.data + self.subscriptions.size
            )
            self.variables[last.variable].subscription = last.following
        if len(self.propagators) > mark[3]:
            del self.propagators[mark[3] :]
        return self.restore()
