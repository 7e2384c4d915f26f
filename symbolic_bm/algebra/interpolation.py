"""A polynomial in two variables from its values, by Newton's divided differences.

The matrices are held in integers, since a product of rational ones takes a gcd for every entry.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly

from symbolic_bm.algebra.polynomials import Poly, Ring


@lru_cache(maxsize=32)
def _divided_differences(nodes: tuple[int, ...]) -> tuple[fmpz_mat, fmpz]:
    """The matrix whose row k takes the values to the k-th divided difference, and its divisor."""
    matrix = fmpq_mat(len(nodes), len(nodes))
    for column, node in enumerate(nodes):
        weight = 1
        for row, other in enumerate(nodes):
            weight *= node - other or 1
            if row >= column:
                matrix[row, column] = fmpq(1, weight)
    return matrix.numer_denom()


@lru_cache(maxsize=32)
def _newton_basis(nodes: tuple[int, ...]) -> fmpz_mat:
    """The matrix whose row k holds the coefficients of (x − x_0)…(x − x_{k−1})."""
    rows, basis = [], fmpz_poly([1])
    for node in nodes:
        rows.append(basis.coeffs())
        basis *= fmpz_poly([-node, 1])
    return fmpz_mat(_padded(rows, len(nodes)))


def _padded(rows: Sequence[Sequence[Any]], width: int) -> list[list[Any]]:
    return [[*row, *[0] * (width - len(row))] for row in rows]


def interpolate(
    target: Ring, xs: Sequence[int], ys: Sequence[int], values: Sequence[Sequence[fmpq]]
) -> Poly:
    """The polynomial with values[a][b] at (xs[a], ys[b]), and x^a y^b for just those (a, b).

    The rows must not grow longer. A divided difference then needs no point off this staircase.
    """
    xs, ys = tuple(xs[: len(values)]), tuple(ys[: len(values[0])])

    def on_staircase(matrix: fmpz_mat, divisor: fmpz) -> tuple[fmpz_mat, fmpq]:
        """matrix/divisor with zeros off the staircase, as coprime integers and their factor.

        Without that common factor, the entries have far fewer digits.
        """
        rows = [row[: len(given)] for row, given in zip(matrix.tolist(), values, strict=True)]
        common = fmpz_poly([entry for row in rows for entry in row]).content() or fmpz(1)
        return fmpz_mat(_padded(rows, len(ys))) / common, fmpq(common, divisor)

    (in_x, x_divisor), (in_y, y_divisor) = map(_divided_differences, (xs, ys))
    table, scale = on_staircase(*fmpq_mat(_padded(values, len(ys))).numer_denom())
    table, y_scale = on_staircase(table * in_y.transpose(), y_divisor)
    table, x_scale = on_staircase(in_x * table, x_divisor)
    coefficients = (_newton_basis(xs).transpose() * table * _newton_basis(ys)).tolist()
    return (scale * y_scale * x_scale) * target.from_dict(
        {(a, b): c for a, row in enumerate(coefficients) for b, c in enumerate(row) if c}
    )
