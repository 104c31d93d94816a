"""A counter automaton as its author wrote it: the one model that all else grows from.

The classes check nothing: the grammar has checked names and kinds before it builds them.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from ..base.errors import Place
from ..runtime.core.domain import Domain
from .expressions import Expression, Number
from .spelling import in_quotes, spelled

Kind = Literal["var", "var[]", "int", "int[]", "int[][]", "set", "op"]
Shape = Literal["items", "window", "circular", "padded", "backward", "pairs"]

ONLY_STATE = ""  # the state of a spec that names none


@dataclass(frozen=True, eq=False)  # or subclasses compared by identity would inherit "all equal"
class Declared:
    place: Place | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Enum(Declared):
    """Names for 0, 1, 2 and so on.

    `quoted` has the names that were declared in quotes, and are no words of the spec. `objects`
    has a Python program's own value for each name, where it gave members of an Enum.
    """

    name: str
    members: tuple[str, ...]
    quoted: frozenset[str] = field(default=frozenset(), compare=False, repr=False, kw_only=True)
    objects: tuple[Any, ...] = field(default=(), compare=False, repr=False, kw_only=True)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {member: number for number, member in enumerate(self.members)}

    def spelling(self, value: int) -> str:
        """How an expression writes a value."""
        member = self.members[value]
        return in_quotes(member) if member in self.quoted else spelled(member)

    def spells(self, text: str) -> bool:
        """Whether a string that is given for a sequence stands for its characters, as "ACGT"."""
        is_longer_name = len(text) > 1 and text in self.numbers
        return not is_longer_name and any(len(member) == 1 for member in self.members)


@dataclass(frozen=True)
class Argument(Declared):
    """A `var` or `var[]` with an `enum` is limited to that enum's values."""

    name: str
    kind: Kind
    enum: Enum | None = None

    @property
    def is_variable(self) -> bool:
        return self.kind in ("var", "var[]")


@dataclass(frozen=True)
class Counter(Declared):
    """An array has a cell for every integer, and each starts at `first`.

    As a collection, an array is the indices of the cells that differ from `first`, in order.
    `first` reads the arguments only; that of an array reads constants and lengths only.
    """

    name: str
    first: Expression
    array: bool = False


@dataclass(frozen=True)
class Reading(Declared):
    """What one step takes from one sequence, `of`: a var[] argument or a constant collection.

    items     each element in turn
    window    `width` neighbours from every `step`-th position, while they fit
    circular  `width` neighbours from every `step`-th position, wrapping round
    padded    the `width` elements that end at each position, the first standing in for those
              before it (products use it to keep windows of different widths in step)
    pairs     every two elements, the earlier first: (0, 1), (0, 2), ..., (1, 2), ...

    With `whole`, the one name is the window as an array; otherwise each element has a name.
    """

    names: tuple[str, ...]
    of: Expression
    shape: Shape = "items"
    width: Expression = Number(1)
    step: Expression = Number(1)
    whole: bool = False


@dataclass(frozen=True)
class Letter(Declared):
    """`condition` is None for `else`."""

    name: str
    condition: Expression | None


@dataclass(frozen=True)
class Update(Declared):
    """`counter op value`, or `counter[index] op value`."""

    counter: str
    op: Literal["=", "+=", "-="]
    value: Expression
    index: Expression | None = None


@dataclass(frozen=True)
class Transition(Declared):
    """`on` is letter names, or values where the scan has no letters, or None for `any`."""

    source: str
    target: str
    on: tuple[str, ...] | Domain | None
    guard: Expression | None = None
    updates: tuple[Update, ...] = ()


@dataclass(frozen=True)
class Scan(Declared):
    """One pass. Its readings advance together, and must make the same number of steps.

    `position` names the index, from 0, at which the first reading stands: that of a window's
    first element, of a padded window's last, or the two indices of a pair.
    """

    readings: tuple[Reading, ...]
    letters: tuple[Letter, ...]
    transitions: tuple[Transition, ...]
    position: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for reading in self.readings for name in reading.names)


@dataclass(frozen=True)
class Acceptance(Declared):
    states: tuple[str, ...]
    condition: Expression | None = None


@dataclass(frozen=True)
class Return(Declared):
    """An accepting run must make the `var` named `argument` equal to `value`."""

    argument: str
    value: Expression


@dataclass(frozen=True)
class Example(Declared):
    """A `holds` or `fails` line, with its arguments as the Python API takes them."""

    holds: bool
    arguments: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Automaton(Declared):
    """The scans run one after another; the state and the counters carry over.

    A state with parameters, such as `run(length)`, keeps them in counters: `parameters` maps
    the state to those counters' names, and the transitions into it set them.
    """

    name: str
    arguments: tuple[Argument, ...]
    scans: tuple[Scan, ...]
    states: tuple[str, ...]
    start: str
    accepts: tuple[Acceptance, ...]
    counters: tuple[Counter, ...] = ()
    returns: tuple[Return, ...] = ()
    requires: tuple[Expression, ...] = ()
    nondeterministic: bool = False
    parameters: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    doc: str = ""
    examples: tuple[Example, ...] = ()
    source: str = ""  # the spec's text, where it has one

    def expressions(self) -> Iterator[Expression]:
        """Every expression that a run evaluates."""
        found: list[Expression | None] = [counter.first for counter in self.counters]
        for scan in self.scans:
            found += [letter.condition for letter in scan.letters]
            for transition in scan.transitions:
                found.append(transition.guard)
                for update in transition.updates:
                    found += [update.index, update.value]
        found += [acceptance.condition for acceptance in self.accepts]
        found += [result.value for result in self.returns]
        return (expression for expression in found if expression is not None)


@dataclass(frozen=True)
class Part(Declared):
    """`name(values..., keyword=value...)` in a conjunction.

    A value is the Name of an argument, or an expression over constants and lengths; for an
    argument of kind `op` it may also be the operator as a string.
    """

    name: str
    values: tuple[Expression | str, ...]
    keywords: tuple[tuple[str, Expression | str], ...] = ()

    def by_name(self, arguments: Sequence[Argument]) -> dict[str, Expression | str]:
        """What it gives to each of `arguments`, which are those of the constraint that it names."""
        names = (argument.name for argument in arguments)
        return dict(zip(names, self.values, strict=False)) | dict(self.keywords)


@dataclass(frozen=True, eq=False)
class Conjunction(Declared):
    """`constraint name(...) = p(...) and q(...)`, before the parts' names are resolved."""

    name: str
    arguments: tuple[Argument, ...]
    parts: tuple[Part, ...]
    requires: tuple[Expression, ...] = ()
    doc: str = ""
    examples: tuple[Example, ...] = ()
    source: str = ""
