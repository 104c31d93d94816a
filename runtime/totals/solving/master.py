"""The small linear program behind the multipliers: the cheapest mix of the paths met so far.

It is solved by the revised simplex method, with a dense inverse. Its answers are only advice:
no bound depends on their being right, so rounding errors can cost time and nothing else.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from ...core.ints import Ints, zeros
    from ...core.native import flag, i64, memcpy
    from ..inline import INFINITY, as_reals, f64, f64s


class Master:
    """A row for each side (a bound of a total), and a last one by which the shares add up to 1.

    A path's column has its excess over each side. Column j is the slack of side j, and column
    `sides + j` its overrun. Their costs hold its multiplier, `-duals[j]`, in `lower[j]..upper[j]`.
    The paths follow, and each is stored as its excesses and then its cost.
    """

    sides: i64
    size: i64
    count: i64
    pivots: i64
    columns: Ints
    basis: Ints
    storage: Ints
    inverse: f64s
    duals: f64s
    direction: f64s
    lower: f64s
    upper: f64s

    def __init__(self, sides: i64) -> None:
        self.sides, self.size = sides, sides + 1
        self.columns, self.basis = zeros(0), zeros(self.size)
        self.storage = zeros(self.size * (self.size + 4))
        self.inverse = as_reals(self.storage.data)
        self.duals = self.inverse + self.size * self.size
        self.direction = self.duals + self.size
        self.lower = self.direction + self.size
        self.upper = self.lower + self.size

    def add(self, excesses: f64s, cost: f64) -> flag:
        """Add a path. The first makes a basis, with the slack or the overrun of each side."""
        sides, size = self.sides, self.size
        self.columns.resize((self.count + 1) * size)
        column = as_reals(self.columns.data) + self.count * size
        memcpy(column, excesses, 8 * sides)
        column[sides] = cost
        self.count += 1
        if self.count == 1:
            for side in range(sides):
                sign: f64 = -1 if excesses[side] > 0 else 1
                self.basis.data[side] = side if sign > 0 else sides + side
                self.inverse[side * size + side] = sign
                self.inverse[side * size + sides] = -sign * excesses[side]
            self.basis.data[sides] = 2 * sides
            self.inverse[size * size - 1] = 1
        return True

    def solve(self, tolerance: f64) -> f64:
        """Go on from the last basis, and return the cost. A cap on the pivots ends any cycle."""
        self._find_duals()
        self.pivots = 0
        while self.pivots < 4 * self.size + 20:
            column: i64 = self._entering(tolerance)
            if column < 0 or not self._pivot(column):
                break
            self.pivots += 1
            self._find_duals()
        return self.duals[self.sides]

    def share(self, path: i64) -> f64:
        """The part that a path has in the last mix."""
        for row in range(self.size):
            if self.basis.data[row] == 2 * self.sides + path:
                return min(1.0, max(0.0, self.inverse[row * self.size + self.sides]))
        return 0

    def confined(self) -> flag:
        """Whether the last answer would be different if the multipliers had more room."""
        for row in range(self.size):
            column: i64 = self.basis.data[row]
            used: flag = self.inverse[row * self.size + self.sides] > 1e-9
            if column < 2 * self.sides and used and self._cost(column):
                return True
        return False

    def _cost(self, column: i64) -> f64:
        if column < self.sides:
            return -self.lower[column]
        if column < 2 * self.sides:
            return self.upper[column - self.sides]
        return as_reals(self.columns.data)[(column - 2 * self.sides) * self.size + self.sides]

    def _find_duals(self) -> None:
        size, duals = self.size, self.duals
        for k in range(size):
            duals[k] = 0
        for row in range(size):
            cost: f64 = self._cost(self.basis.data[row])
            if cost:
                for k in range(size):
                    duals[k] += cost * self.inverse[row * size + k]

    def _entering(self, tolerance: f64) -> i64:
        """The column of least reduced cost, or -1 if none is below `-tolerance`."""
        sides, duals = self.sides, self.duals
        least: f64 = -tolerance
        chosen: i64 = -1
        for column in range(2 * sides + self.count):
            cost: f64 = self._cost(column)
            if column < sides:
                cost -= duals[column]
            elif column < 2 * sides:
                cost += duals[column - sides]
            else:
                excesses = as_reals(self.columns.data) + (column - 2 * sides) * self.size
                cost -= duals[sides]
                for side in range(sides):
                    cost -= duals[side] * excesses[side]
            if cost < least:
                least, chosen = cost, column
        return chosen

    def _find_direction(self, column: i64) -> None:
        sides: i64 = self.sides
        for row in range(self.size):
            inverse = self.inverse + row * self.size
            if column < 2 * sides:
                entry: f64 = inverse[column] if column < sides else -inverse[column - sides]
            else:
                excesses = as_reals(self.columns.data) + (column - 2 * sides) * self.size
                entry = inverse[sides]
                for side in range(sides):
                    entry += inverse[side] * excesses[side]
            self.direction[row] = entry

    def _pivot(self, column: i64) -> flag:
        """Bring a column into the basis. False if no other can leave it."""
        size, direction = self.size, self.direction
        self._find_direction(column)
        leaving: i64 = -1
        least: f64 = INFINITY
        for row in range(size):
            if direction[row] > 1e-9:
                # The small addend prefers the larger pivot among equal ratios.
                share: f64 = max(0.0, self.inverse[row * size + self.sides]) + 1e-12
                if share < least * direction[row]:
                    least, leaving = share / direction[row], row
        if leaving < 0:
            return False
        pivot = self.inverse + leaving * size
        for k in range(size):
            pivot[k] /= direction[leaving]
        for row in range(size):
            factor: f64 = direction[row]
            if row != leaving and factor:
                for k in range(size):
                    self.inverse[row * size + k] -= factor * pivot[k]
        self.basis.data[leaving] = column
        return True
