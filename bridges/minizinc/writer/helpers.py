"""The MiniZinc functions that an exported predicate may call.

All are total: MiniZinc makes only the nearest comparison false where a value is missing, whereas
a spec makes the whole condition false. The predicate therefore tests for that on its own.
"""

from __future__ import annotations

import re

from .text import Code

_HELPERS = {
    "div": r"""
% Python's quotient, which rounds down. Not every solver has `div` and `mod` on negative values.
function var int: @div(var int: a, var int: b) :: promise_total =
  if is_fixed(a) /\ is_fixed(b) then
    let { int: d = fix(b) + bool2int(fix(b) = 0) } in (fix(a) - (fix(a) mod d + d) mod d) div d
  else let {
    var int: d = b + bool2int(b = 0);
    var if has_bounds(a) then -ub(abs(a))..ub(abs(a)) else -infinity..infinity endif: q;
    var int: r = a - d * q;
    constraint (d > 0 -> 0 <= r /\ r < d) /\ (d < 0 -> d < r /\ r <= 0);
  } in q endif;""",
    "mod": r"""
% Python's remainder, which has the sign of the divisor.
function var int: @mod(var int: a, var int: b) :: promise_total =
  let {
    var if has_bounds(b) then min(0, lb(b) + 1)..max(0, ub(b) - 1) else -infinity..infinity endif:
      r = a - (b + bool2int(b = 0)) * @div(a, b);
  } in r;""",
    "at": r"""
% The element at an index from 0.
function var int: @at(array[int] of var int: a, var int: k) =
  if length(a) = 0 then 0 else array1d(a)[max(1, min(k + 1, length(a)))] endif;""",
    "compares": r"""
predicate @compares(string: name, var int: a, var int: b) =
  if name = "==" then a = b elseif name = "!=" then a != b
  elseif name = "<" then a < b elseif name = "<=" then a <= b
  elseif name = ">" then a > b elseif name = ">=" then a >= b
  else abort("an operator is one of == != < <= > >=, not \(name)") endif;""",
    "row_of": r"""
% `table`, whose own reified form lists every tuple that is not a row.
predicate @row_of(array[int] of var int: a, array[int, int] of int: rows) = table(a, rows);

predicate @row_of_reif(array[int] of var int: a, array[int, int] of int: rows,
    var bool: b) =
  b <-> exists(r in index_set_1of2(rows))(forall(c in index_set(a))(a[c] = rows[r, c]));""",
    "least": r"""
function var int: @least(array[int] of var int: a, array[int] of var bool: there, var int: none) =
  if length(a) = 0 then none
  elseif exists(there) then min(k in index_set(a))(if there[k] then a[k] else max(a) endif)
  else none endif;""",
    "most": r"""
function var int: @most(array[int] of var int: a, array[int] of var bool: there, var int: none) =
  if length(a) = 0 then none
  elseif exists(there) then max(k in index_set(a))(if there[k] then a[k] else min(a) endif)
  else none endif;""",
    "differ": r"""
predicate @differ(array[int] of var int: a) =
  forall(j, k in index_set(a) where j < k)(a[j] != a[k]);""",
    "distinct": r"""
predicate @distinct(array[int] of var int: a, array[int] of var bool: there) =
  forall(j, k in index_set(a) where j < k)(there[j] /\ there[k] -> a[j] != a[k]);""",
    "until": r"""
% Whether each term has a value, up to the one that settles an `any` or an `all`.
predicate @until(array[int] of var bool: valued, array[int] of var bool: settles) =
  forall(k in index_set(valued))(valued[k] \/ exists(j in 1..k - 1)(settles[j]));""",
    "cell": r"""
% An array of counters has a cell for each of `keys`. All others keep their first value.
function var int: @cell(array[int] of int: keys, array[int] of var int: cells,
    int: first, var int: key) =
  ([first] ++ cells)[1 + sum(k in index_set(keys))(k * bool2int(keys[k] = key))];""",
    "with": r"""
function array[int] of var int: @with(array[int] of int: keys,
    array[int] of var int: cells, var int: key, var int: value) =
  [if keys[k] = key then value else cells[k] endif | k in index_set(keys)];""",
    "lengths": r"""
% Short rows are filled up with <>.
function array[int] of int: @lengths(array[int, int] of opt int: rows) =
  [sum(c in index_set_2of2(rows))(occurs(rows[r, c])) | r in index_set_1of2(rows)];""",
    "entries": r"""
function array[int] of int: @entries(array[int, int] of opt int: rows) =
  [if occurs(entry) then deopt(entry) else 0 endif | entry in array1d(rows)];""",
    "size": r"""
% Sets bound the values of expressions. One that reaches 1000000000 stands for all integers.
function int: @size(set of int: s) =
  if s = {} then 0 else min(1000000000, max(abs(min(s)), abs(max(s)))) endif;""",
    "around": r"""
function set of int: @around(int: size) =
  -min(size, 1000000000)..min(size, 1000000000);""",
    "values": r"""
function set of int: @values(array[int] of var int: a) =
  if forall(v in a)(has_bounds(v)) then array_union([dom(v) | v in a])
  else @around(1000000000) endif;""",
    "plus": r"""
function set of int: @plus(set of int: a, set of int: b) =
  if a = {} \/ b = {} then {}
  elseif @size(a) + @size(b) >= 1000000000 then @around(1000000000)
  elseif card(a) * card(b) <= 1000 then {v + w | v in a, w in b}
  else min(a) + min(b)..max(a) + max(b) endif;""",
    "hull": r"""
function set of int: @hull(set of int: s) =
  if s = {} then {} else min(s)..max(s) endif;""",
    "minus": r"""
function set of int: @minus(set of int: a) =
  if card(a) <= 1000 then {-v | v in a} else -max(a)..-min(a) endif;""",
    "either_sign": r"""
function set of int: @either_sign(set of int: s) = s union @minus(s);""",
    "gaining": r"""
% What `s` can become by adding one of `gains`, up to `times` times.
function set of int: @gaining(set of int: s, int: times, set of int: gains) =
  @plus(s, times * min(gains union {0})..times * max(gains union {0}));""",
    "grown": r"""
% A bound after `times` updates, none of which gives more than factor * size ^ degree.
function int: @grown(int: size, int: factor, int: degree, int: times) =
  if times = 0 \/ size >= 1000000000 then size
  elseif degree * log2(size) > 30 then 1000000000
  else @grown(max(2, factor) * pow(size, degree), factor, degree, times - 1) endif;""",
    "range": r"""
function set of int: @range(set of int: s) =
  if @size(s) >= 1000000000 then -infinity..infinity
  elseif s = {} then 0..0 else min(s)..max(s) endif;""",
    "listed": r"""
function array[int] of int: @listed(set of int: s) =
  assert(card(s) <= 1000000, "too many values to list: give the variables tighter bounds",
    set2array(s));""",
}

# The helpers that are defined another way on constants.
_ON_CONSTANTS = {
    "div": r"""
% Python's quotient, which rounds down.
function int: @div(int: a, int: b) =
  let { int: d = b + bool2int(b = 0) } in (a - (a mod d + d) mod d) div d;""",
    "mod": r"""
% Python's remainder, which has the sign of the divisor.
function int: @mod(int: a, int: b) = a - (b + bool2int(b = 0)) * @div(a, b);""",
}


class Helpers:
    """Calls helpers, and keeps those called. A prefix lets several exports share one model."""

    def __init__(self, predicate: str) -> None:
        self._prefix = predicate.rstrip("_") + "__"
        self._calls: set[tuple[str, str, bool]] = set()

    def __call__(self, name: str, *operands: Code | str, fixed: bool = False) -> Code:
        """With `fixed` operands the result is fixed too, as an assertion or a length must be."""
        call = f"{self._prefix}{name}({', '.join(map(str, operands))})"
        self._calls.add((call, name, fixed))
        return Code(call)

    def definitions(self, text: str) -> list[str]:
        """The helpers that `text` calls, and those that they call."""
        used = {(name, fixed) for call, name, fixed in self._calls if call in text}
        found = []
        for name, body in reversed(_HELPERS.items()):
            for fixed in (True, False):
                if (name, fixed) in used:
                    used |= {
                        (inner, fixed) for inner in re.findall(r"@(\w+)", body) if inner != name
                    }
                    found.append(_on_constants(name) if fixed else body)
        return [body.strip().replace("@", self._prefix) for body in reversed(found)]


def _on_constants(name: str) -> str:
    plain = _HELPERS[name].replace("var ", "").replace("\npredicate ", "\ntest ")
    return _ON_CONSTANTS.get(name, plain)
