"""The arrays that hold the state and each counter, before the first step and after each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ....automata.automaton import Automaton
from . import values as v
from .expressions import Writer
from .text import TRUE, Code, all_of, among, compared


@dataclass(frozen=True)
class Trail:
    automaton: Automaton
    writer: Writer

    @property
    def has_state(self) -> bool:
        return len(self.automaton.states) > 1

    def array(self, name: str) -> str:
        return self.writer.identifier(f"<{name} at>")

    def state(self, name: str) -> str:
        return self.writer.identifier(f"<{name}> state")

    def is_among(self, states: Sequence[str], time: str) -> Code:
        if set(states) >= set(self.automaton.states):
            return TRUE
        return among(Code(f"{self.array('<state>')}[{time}]"), list(map(self.state, states)))

    def at(self, time: str, named: bool = True) -> tuple[dict[str, str], dict[str, v.Value]]:
        """The counters at this time, after the declarations that give them their own names.

        Unless they are to be `named`, only the arrays are declared.
        """
        lines, bound = {}, {}
        for counter in self.automaton.counters:
            name, array = self.writer.identifier(counter.name), self.array(counter.name)
            if counter.array:
                keys, k = self.keys(counter.name), self.writer.identifier("<k>")
                row = f"[{array}[{time}, {k}] | {k} in index_set({keys})]"
                lines[name] = f"array[int] of var int: {name} = {row};"
                bound[counter.name] = v.Cells(keys, name, self.writer.number(counter.first))
            else:
                lines |= {name: f"var int: {name} = {array}[{time}];"} if named else {}
                bound[counter.name] = v.Integer(Code(name if named else f"{array}[{time}]"), False)
        return lines, bound

    def keys(self, counter: str) -> str:
        return self.writer.identifier(f"<{counter} keys>")

    def becomes(self, time: str, state: str, counters: dict[str, v.Value]) -> Code:
        tests, k = [self.is_among([state], time)], self.writer.identifier("<k>")
        for name, value in counters.items():
            if isinstance(value, v.Cells):
                cell = f"{self.array(name)}[{time}, {k}] = {value.cells}[{k}]"
                tests.append(Code(f"forall({k} in index_set({value.keys}))({cell})"))
            elif isinstance(value, v.Integer):
                tests.append(compared(Code(f"{self.array(name)}[{time}]"), "==", value.code))
        return all_of(tests)
