"""A conjunction written in the language. It keeps its parts, and makes a product on demand."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from ...automata.automaton import Automaton, Conjunction
from ...automata.transform.product.conjoin import conjoin
from ...automata.transform.product.factors import Factors, factors
from ...base.limits import limit, limits
from ...base.memo import memoised_method
from ...compiler.formulas.conjunction import Placed, Product, SideBySide
from ...compiler.formulas.instance import Compiled, Instance
from ...compiler.formulas.product import product_within, takes_call
from ...compiler.interfaces import Formula
from ..arguments import readers_for
from ..call import Call, SpecCall
from ..constraint import Constraint
from ..result import Result
from ..scope import Scope


class ConjunctionConstraint(Constraint):
    """`callees` has the constraint that each part names."""

    def __init__(self, written: Conjunction, callees: Sequence[Constraint]) -> None:
        self._written, self._callees = written, tuple(callees)
        self._factors: Factors = factors(
            written,
            [c._factors if isinstance(c, ConjunctionConstraint) else c.definition for c in callees],
        )
        self.declaration = self._factors.declaration
        self._compiled = Compiled(self.declaration)
        self._readers = readers_for(self.declaration.arguments)
        self._parts = tuple(map(Compiled, self._factors.parts))
        with limits() as in_force:
            self._limits_at_loading = in_force

    @property
    def definition(self) -> Automaton:  # pyright: ignore[reportIncompatibleVariableOverride]
        """The product automaton, or a LimitError. Limits that were raised to load it still hold."""
        raised = {name: max(most, limit(name)) for name, most in self._limits_at_loading.items()}
        with limits(**raised):
            return self._whole_product()

    @memoised_method(4)
    def _whole_product(self) -> Automaton:
        if small := self._small_product():
            return small.automaton
        return conjoin(self._written, [callee.definition for callee in self._callees])

    @memoised_method(4)
    def _small_product(self) -> Compiled | None:
        automata = []
        for callee in self._callees:
            if not isinstance(callee, ConjunctionConstraint):
                automata.append(callee.definition)
            elif inner := callee._small_product():
                automata.append(inner.automaton)
            else:
                return None
        return product_within(self._written, automata)

    @cached_property
    def _texts(self) -> tuple[str, ...]:
        texts = [self._written.source]
        for callee in self._callees:
            is_nested = isinstance(callee, ConjunctionConstraint)
            texts += callee._texts if is_nested else [callee.definition.source]
        return tuple(dict.fromkeys(texts))

    def _call(self, arguments: dict[str, Any]) -> Call:
        self._compiled.check_call(arguments)
        product = self._small_product()
        if product and takes_call(product, arguments):
            return _ProductCall(product, arguments, self._parts, self._texts)
        for part in self._parts:
            part.check_call(_own(part, arguments))
        return _SideBySideCall(self, arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return ConjunctionConstraint, (self._written, self._callees)


class _CallOfParts(SpecCall):
    def __init__(
        self,
        whole: Compiled,
        arguments: dict[str, Any],
        parts: Sequence[Compiled],
        texts: Sequence[str] = (),
    ) -> None:
        super().__init__(whole, arguments)
        self._parts, self._texts = parts, texts

    def _holds(self, ground: dict[str, Any]) -> bool:
        return all(part.judge.holds(_own(part, ground)) for part in self._parts)


class _SideBySideCall(_CallOfParts):
    def __init__(self, constraint: ConjunctionConstraint, arguments: dict[str, Any]) -> None:
        super().__init__(constraint._compiled, arguments, constraint._parts)
        self._constraint = constraint

    def propagate(self, method: str = "auto") -> Result:
        return Call.propagate(self, method)  # the declaration alone has no rules to filter by

    @cached_property
    def scope(self) -> Scope:
        declared = SpecCall(self._compiled, self._arguments).scope
        return replace(declared, formula=_WrittenParts(self._constraint, declared.formula))


class _ProductCall(_CallOfParts):
    @cached_property
    def scope(self) -> Scope:
        plain = SpecCall(self._compiled, self._arguments).scope
        whole = plain.formula
        assert isinstance(whole, Instance)
        parts = [_placed(part, whole) for part in self._parts]
        product = Product(whole.compiled, whole.arguments, whole.size, parts, whole.automaton.name)
        product.texts = self._texts
        return replace(plain, formula=product)


class _WrittenParts(SideBySide):
    """`declared` is the call of the constraint's declaration, which has only its arguments."""

    def __init__(self, constraint: ConjunctionConstraint, declared: Formula) -> None:
        assert isinstance(declared, Instance)
        parts = [_placed(part, declared) for part in constraint._parts]
        super().__init__(parts, declared.automaton.name)
        self._constraint, self._declared, self.texts = constraint, declared, constraint._texts

    @property
    def declared(self) -> Instance:
        return self._declared

    def product(self) -> Product | None:
        compiled, call = Compiled(self._constraint.definition), self._declared
        if not takes_call(compiled, call.arguments):
            return None
        return Product(compiled, call.arguments, call.size, self.parts, self.name)


def _own(part: Compiled, arguments: Mapping[str, Any]) -> dict[str, Any]:
    return {argument.name: arguments[argument.name] for argument in part.automaton.arguments}


def _placed(part: Compiled, whole: Instance) -> Placed:
    """The call of a part, with its own variables numbered from 0."""
    arguments = _own(part, whole.arguments)
    numbers: dict[int, int] = {}
    for argument in part.automaton.arguments:
        if argument.is_variable:
            own = [numbers.setdefault(v, len(numbers)) for v in whole.variables_of(argument.name)]
            arguments[argument.name] = own[0] if argument.kind == "var" else tuple(own)
    return Placed(Instance(part, arguments, len(numbers)), list(numbers))
