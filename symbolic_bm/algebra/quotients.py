"""Matrices and scalars over one denominator, whose entries are integers or polynomials.

A sum of fractions takes a gcd for each entry of each term. Over one denominator it takes one for
each term, and one for each entry of the result.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

from flint import fmpq_mat, fmpz, fmpz_mat, fmpz_poly

from symbolic_bm.algebra.polynomials import PLANE, Poly

_ZERO = PLANE.constant(0)


class PolyMatrix:
    """A matrix of polynomials in λ and L, with those operations of `fmpz_mat` that we use."""

    def __init__(self, rows: Sequence[Sequence[Poly]]) -> None:
        self._rows = rows

    def tolist(self) -> Sequence[Sequence[Poly]]:
        return self._rows

    def entries(self) -> list[Poly]:
        return [entry for row in self._rows for entry in row]

    def transpose(self) -> "PolyMatrix":
        return PolyMatrix(list(zip(*self._rows, strict=True)))

    def __bool__(self) -> bool:
        return any(map(any, self._rows))

    def __add__(self, other: "PolyMatrix") -> "PolyMatrix":
        pairs = zip(self._rows, other._rows, strict=True)
        return PolyMatrix([[a + b for a, b in zip(*rows, strict=True)] for rows in pairs])

    def __mul__(self, other: Any) -> "PolyMatrix":
        if not isinstance(other, PolyMatrix | fmpz_mat):
            return PolyMatrix([[entry * other for entry in row] for row in self._rows])
        columns = other.transpose().tolist()
        return PolyMatrix([[_dot(row, column) for column in columns] for row in self._rows])

    def __truediv__(self, divisor: Poly) -> "PolyMatrix":
        return PolyMatrix([[entry / divisor for entry in row] for row in self._rows])


def _dot(row: Sequence[Poly], column: Sequence[Any]) -> Poly:
    return sum((a * b for a, b in zip(row, column, strict=True) if a and b), start=_ZERO)


class Quotient(NamedTuple):
    """above/below, where `below` is an integer or a polynomial, and `above` may be a matrix."""

    above: Any
    below: Any

    def times(self, other: "Quotient") -> "Quotient":
        return Quotient(self.above * other.above, self.below * other.below)

    def over(self, scalar: "Quotient") -> "Quotient":
        """This quotient divided by a scalar one."""
        return Quotient(self.above * scalar.below, self.below * scalar.above)

    def negated(self) -> "Quotient":
        return Quotient(self.above, -self.below)


def matrix_over(rows: Sequence[Sequence[Any]], below: Any) -> Quotient:
    """The matrix with these rows, over `below`. All are fractions, or all are polynomials."""
    if isinstance(below, Poly):
        return Quotient(PolyMatrix(rows), below)
    return Quotient(*(fmpq_mat(rows) / below).numer_denom())


def scalar_over(above: Any, below: Any) -> Quotient:
    """The quotient of two fractions, or of two polynomials."""
    if isinstance(below, Poly):
        return Quotient(above, below)
    value = above / below
    return Quotient(value.p, value.q)


def lowest_terms(value: Quotient) -> Quotient:
    """The quotient, with the factor that its denominator shares with every entry cancelled."""
    above, below = value
    if isinstance(below, Poly):
        entries = above.entries() if isinstance(above, PolyMatrix) else [above]
        # A gcd of polynomials is monic, and would leave a common number to grow with each step.
        common: Any = reduce(Poly.gcd, entries, below) * below.leading_coefficient()
    else:
        content = fmpz_poly(above.entries()).content() if isinstance(above, fmpz_mat) else above
        common = below.gcd(content)
    return value if common == 1 else Quotient(above / common, below / common)


def _lcm(first: Poly, second: Poly) -> Poly:
    return first * (second / first.gcd(second)) / second.leading_coefficient()


def linear_combination(terms: Sequence[tuple[Any, Any, Any]]) -> Quotient:
    """Σ above · weight/below for the terms (above, weight, below), over one denominator."""
    belows = [below for _, _, below in terms]
    common = reduce(_lcm if isinstance(belows[0], Poly) else fmpz.lcm, belows)
    first, *rest = [above * (weight * (common / below)) for above, weight, below in terms]
    return Quotient(sum(rest, start=first), common)


def times_unit_matrix(matrix: fmpz_mat, size: int) -> fmpz_mat:
    """The Kronecker product of the matrix and the unit matrix of this size."""
    if size == 1:
        return matrix
    result = fmpz_mat(matrix.nrows() * size, matrix.ncols() * size)
    for a, row in enumerate(matrix.tolist()):
        for b, entry in enumerate(row):
            for n in range(size) if entry else ():
                result[a * size + n, b * size + n] = entry
    return result


def words_in(matrix: Quotient) -> int:
    """About how many machine words the matrix takes."""
    entries = matrix.above.entries()
    if isinstance(matrix.above, PolyMatrix):
        return 30 + sum(20 + 2 * len(entry) for entry in entries)
    return 30 + len(entries) + sum(map(fmpz.bit_length, entries)) // 64
