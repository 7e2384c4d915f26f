"""A polynomial in two variables from its values, by Newton's divided differences."""

from collections.abc import Sequence
from functools import reduce

from flint import fmpq, fmpq_mat, fmpq_poly

from symbolic_bm.algebra.polynomials import Poly, Ring


def _divided_differences(nodes: Sequence[int]) -> fmpq_mat:
    """The matrix whose row k takes the values to the k-th divided difference."""
    matrix = fmpq_mat(len(nodes), len(nodes))
    for column, node in enumerate(nodes):
        weight = 1
        for row, other in enumerate(nodes):
            weight *= node - other or 1
            if row >= column:
                matrix[row, column] = fmpq(1, weight)
    return matrix


def _newton_basis(nodes: Sequence[int]) -> fmpq_mat:
    """The matrix whose row k holds the coefficients of (x − x_0)…(x − x_{k−1})."""
    matrix = fmpq_mat(len(nodes), len(nodes))
    basis = fmpq_poly([1])
    for row, node in enumerate(nodes):
        for column, coefficient in enumerate(basis.coeffs()):
            matrix[row, column] = coefficient
        basis *= fmpq_poly([-node, 1])
    return matrix


def interpolate(
    target: Ring, xs: Sequence[int], ys: Sequence[int], values: Sequence[Sequence[fmpq]]
) -> Poly:
    """The polynomial with values[a][b] at (xs[a], ys[b]), and x^a y^b for just those (a, b).

    The rows must not grow longer. A divided difference then needs no point off this staircase.
    """
    xs, ys = xs[: len(values)], ys[: len(values[0])]

    def padded(rows: Sequence[Sequence[fmpq]]) -> fmpq_mat:
        zeros = [fmpq(0)] * len(ys)
        pairs = zip(rows, map(len, values), strict=True)
        return fmpq_mat([[*row[:length], *zeros[length:]] for row, length in pairs])

    # Without their common factor, the values have far fewer digits.
    common = reduce(fmpq.gcd, (value for row in values for value in row)) or fmpq(1)
    along_y = padded((padded(values) / common * _divided_differences(ys).transpose()).tolist())
    newton = padded((_divided_differences(xs) * along_y).tolist())
    coefficients = (_newton_basis(xs).transpose() * newton * _newton_basis(ys)).tolist()
    return common * target.from_dict(
        {(a, b): c for a, row in enumerate(coefficients) for b, c in enumerate(row) if c != 0}
    )
