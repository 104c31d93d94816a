"""From the arguments of `cover` to a problem, with errors that name the argument."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from ..base.errors import ArgumentError, Overflow
from ..base.wording import plural
from ..compiler.costs.cells import EXACT_FLOATS
from ..modeling.costs import CostReader
from ..modeling.given_calls import scope_of
from ..modeling.labels.frames import by_labels, position_labels
from ..modeling.scope import Handle, Scope
from ..runtime.core.domain import Domain
from .problem import Problem, Reals, Rule, Team


def read(calls: Any, wanted: Any, under: Any, over: Any, costs: Any) -> Problem:
    scopes = _scopes(calls)
    sequences = [_sequence(scope, k) for k, scope in enumerate(scopes)]
    enum = scopes[0].variable_enums()[sequences[0][0]] if sequences and sequences[0] else None
    days = position_labels(wanted, "wanted", enum, len(sequences[0]) if sequences else 0)
    wanted, over = by_labels(wanted, "wanted", enum, days), by_labels(over, "over", enum, days)
    under = by_labels(under, "under", enum, days, math.inf)
    demand = _demand(wanted, [len(variables) for variables in sequences])
    under, over = _penalty("under", under, demand), _penalty("over", over, demand)
    tables = [None] * len(scopes) if costs is None else _listed("costs", costs)
    if len(tables) != len(scopes):
        raise ArgumentError(
            f"costs needs an array for each call: it has {len(tables)} for {len(scopes)}"
        )
    rules: dict[Hashable, Rule] = {}
    alike: dict[tuple[Rule, bytes], tuple[Reals, list[int]]] = {}
    for k, (scope, variables) in enumerate(zip(scopes, sequences, strict=True)):
        reader = CostReader(scope, scope.domains())
        domains = reader.possible()
        own = by_labels(tables[k], f"costs[{k}]", enum, days)
        table = _own_costs(reader, variables, own, k, demand.shape[1])
        table[~_allowed(reader, variables, k, demand.shape[1])] = math.inf
        key = scope.formula.meaning, tuple(domains), variables
        rule = rules.setdefault(key, Rule(scope.formula, domains, variables))
        alike.setdefault((rule, table.tobytes()), (table, []))[1].append(k)
    teams = [Team(rule, table, tuple(members)) for (rule, _), (table, members) in alike.items()]
    return _with_finite_penalties(teams, demand, under, over)


def _listed(name: str, items: Any) -> list[Any]:
    if not isinstance(items, str | bytes | Mapping) and np.iterable(items):
        return list(items)
    raise ArgumentError(f"{name}: expected a list with one for each row, not {reprlib.repr(items)}")


def _scopes(calls: Any) -> list[Scope]:
    scopes, owners = [], {}
    for k, call in enumerate(_listed("calls", calls)):
        try:
            scopes.append(scope_of(call))
        except ArgumentError as error:
            raise ArgumentError(f"calls[{k}]: {error}") from None
        for source in scopes[k].sources:
            if isinstance(source, Handle) and owners.setdefault(source, k) != k:
                raise ArgumentError(
                    f"calls[{owners[source]}] and calls[{k}] share a variable, but only the demand "
                    "may tie the rows together. Give domains instead, or use a Model"
                )
    return scopes


def _sequence(scope: Scope, k: int) -> tuple[int, ...]:
    found = {tuple(where) for where in scope.names.values() if not isinstance(where, int)}
    if len(found) != 1:
        raise ArgumentError(f"calls[{k}] has {plural(len(found), 'sequence')}, and needs just one")
    return found.pop()


def _numbers(name: str, value: Any) -> Reals:
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biufO" and not any(
            item is None or isinstance(item, str) for item in array.flat
        ):
            return array.astype(np.float64)
    except (ValueError, TypeError, OverflowError):
        pass
    raise ArgumentError(
        f"{name}: expected numbers, in rows of one length, not {reprlib.repr(value)}"
    )


def _require(name: str, array: Reals, good: Any, what: str) -> None:
    if not good.all():
        place = tuple(np.argwhere(~good)[0])
        label = name + "".join(f"[{index}]" for index in place)
        raise ArgumentError(f"{label} is {array[place]:g}, and must be {what}")


def _demand(wanted: Any, lengths: Sequence[int]) -> Reals:
    for k, length in enumerate(lengths):
        if length != lengths[0]:
            raise ArgumentError(
                f"calls[{k}] has {plural(length, 'position')}, but calls[0] has {lengths[0]}"
            )
    demand = _numbers("wanted", wanted)
    if demand.ndim != 2 or not demand.size or (lengths and len(demand) != lengths[0]):
        positions = plural(lengths[0], "position") if lengths else "positions"
        raise ArgumentError(f"wanted has the shape {demand.shape}, and needs {positions} × values")
    whole = np.isfinite(demand) & (demand >= 0) & (demand == demand.round())
    _require("wanted", demand, whole, "a whole number from 0")
    return demand


def _penalty(name: str, value: Any, demand: Reals) -> Reals:
    array = _numbers(name, value)
    if array.shape not in ((), demand.shape):
        raise ArgumentError(
            f"{name} has the shape {array.shape}. It is one number, or has the shape of wanted, "
            f"{demand.shape}"
        )
    _require(name, array, array >= 0, "a number from 0, or inf")
    return np.broadcast_to(array, demand.shape)


def _allowed(reader: CostReader, variables: Sequence[int], k: int, values: int) -> Any:
    domains, columns = reader.possible(), Domain(range(values))
    masks: dict[Domain, list[bool]] = {}
    for variable in variables:
        domain = domains[variable]
        if domain in masks:
            continue
        if not domain <= columns:
            raise ArgumentError(
                f"wanted has {plural(values, 'column')}, and so none for "
                f"{reader.scope.labels()[variable]} in {domain - columns} of calls[{k}]. "
                "Column j is value j"
            )
        masks[domain] = [value in domain for value in range(values)]
    return np.array([masks[domains[variable]] for variable in variables])


def _own_costs(
    reader: CostReader, variables: Sequence[int], costs: Any, k: int, values: int
) -> Reals:
    table = np.zeros((len(variables), values))
    if costs is None:
        return table
    try:
        given = reader.given(costs)
        reader.joined(given)  # refuses NaN and -inf
    except (ArgumentError, Overflow) as error:
        raise type(error)(str(error).replace("costs", f"costs[{k}]", 1)) from None
    for one in given:
        if tuple(one.block.variables) != tuple(variables):
            raise ArgumentError(f"costs[{k}]: only the sequence can have costs, not {one.name}")
        if max(one.widths) > values:
            raise ArgumentError(
                f"costs[{k}] has {plural(max(one.widths), 'column')}, but wanted has {values}"
            )
        columns = np.array(one.block.values, np.int64)
        known = (columns >= 0) & (columns < values)
        table[:, columns[known]] += one.matrix[:, known].astype(np.float64)
    return table


def _with_finite_penalties(teams: list[Team], wanted: Reals, under: Reals, over: Reals) -> Problem:
    """Put a price on each hard demand, above all that breaking it could save."""
    rows = sum(team.size for team in teams)
    soft = [np.where(penalty < math.inf, penalty, 0) for penalty in (under, over)]
    ceiling = float(np.maximum(soft[0] * wanted, soft[1] * (rows - wanted)).sum())
    floor, size = 0.0, ceiling
    own, steps = [np.zeros(0)], [np.zeros(0)]
    for team in teams:
        live = team.costs[team.allowed.any(axis=1)]
        least, most = live.min(axis=1), live.max(axis=1, where=live < math.inf, initial=-math.inf)
        floor += team.size * float(least.sum())
        ceiling += team.size * float(most.sum())
        size += team.size * float(np.maximum(-least, most).sum())
        own.append(live[live < math.inf])
        steps.append((live - least[:, None])[live < math.inf])
    if not size < EXACT_FLOATS:
        raise Overflow(
            "costs, under and over are too large to add up exactly. Scale them down, and use inf "
            "for what must not happen"
        )
    numbers = np.concatenate([*own, soft[0].ravel(), soft[1].ravel()])
    whole = bool((numbers == numbers.round()).all())
    grain = max(1, int(np.gcd.reduce(numbers.astype(np.int64)))) if whole else 0
    kinds = [kind[kind > 0] for kind in (np.concatenate(steps), *soft)]
    unit = min((float(np.median(kind)) for kind in kinds if kind.size), default=grain or 1)
    margin = 0 if grain else 1e-9 * size  # for the rounding of these sums
    hard = ceiling - floor + 2 * margin + (grain or unit)
    under, over = (np.where(penalty < math.inf, penalty, hard) for penalty in (under, over))
    return Problem(teams, wanted, under, over, ceiling + margin, grain, unit)
