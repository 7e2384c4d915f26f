"""The series of a product of powers of polynomials, for a large variable.

SymPy multiplies out the series of all factors before it drops a term. That takes minutes for the
ten or so roots of a coupling coefficient. Here each factor is c x^d (1 + a_1/x + a_2/x² + …), and
only the a that are needed are computed.
"""

from dataclasses import dataclass
from functools import reduce

import sympy


class _NoProductError(Exception):
    """The expression is not made of polynomials by products and rational powers alone."""


@dataclass(frozen=True)
class _Expansion:
    """leading · x^degree · Σ ratios[m]/x^m, with ratios[0] = 1."""

    leading: sympy.Expr
    degree: sympy.Expr
    ratios: list[sympy.Expr]

    def times(self, other: "_Expansion") -> "_Expansion":
        a, b = self.ratios, other.ratios
        ratios = [sympy.cancel(sum(a[k] * b[m - k] for k in range(m + 1))) for m in range(len(a))]
        return _Expansion(self.leading * other.leading, self.degree + other.degree, ratios)

    def to_the(self, power: sympy.Expr) -> "_Expansion":
        """B = A^power follows term by term from A B′ = power A′ B."""
        a, b = self.ratios, [sympy.S.One]
        for m in range(1, len(a)):
            terms = ((power * k - (m - k)) * a[k] * b[m - k] for k in range(1, m + 1))
            b.append(sympy.cancel(sum(terms) / m))
        return _Expansion(self.leading**power, self.degree * power, b)


def _expansion(node: sympy.Expr, x: sympy.Symbol, count: int) -> _Expansion:
    """The first `count` terms of the expression, from its highest power of x downwards."""
    if not node.has(x):
        return _Expansion(node, sympy.S.Zero, [sympy.S.One] + [sympy.S.Zero] * (count - 1))
    if node.is_Mul:
        return reduce(_Expansion.times, (_expansion(factor, x, count) for factor in node.args))
    if node.is_Pow and node.exp.is_Rational:
        return _expansion(node.base, x, count).to_the(node.exp)
    if (polynomial := node.as_poly(x)) is None or polynomial.is_zero:
        raise _NoProductError
    coefficients = (polynomial.all_coeffs() + [sympy.S.Zero] * count)[:count]
    ratios = [coefficient / coefficients[0] for coefficient in coefficients]
    return _Expansion(coefficients[0], sympy.Integer(polynomial.degree()), ratios)


def series_at_infinity(product: sympy.Expr, x: sympy.Symbol, n: int) -> sympy.Expr | None:
    """The series up to O(1/x^n), or None where it is left to SymPy.

    So is an expression with no root of a sum, whose series may end, and then has no O.
    """
    roots = (power.base for power in product.atoms(sympy.Pow) if not power.exp.is_Integer)
    if not any(factor.has(x) for root in roots for factor in root.atoms(sympy.Add)):
        return None
    try:
        count = int(sympy.ceiling(_expansion(product, x, 1).degree + n))
    except _NoProductError:
        return None
    found = _expansion(product, x, max(count, 1))
    terms = (found.leading * a * x ** (found.degree - m) for m, a in enumerate(found.ratios))
    return sympy.Add(*terms, sympy.Order(x**-n, (x, sympy.oo)))
