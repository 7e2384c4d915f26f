"""The SymPy symbols, and the package's own values as SymPy expressions."""

from functools import lru_cache

import sympy
from flint import fmpq

from symbolic_bm.algebra.factors import Factor
from symbolic_bm.algebra.polynomials import integer_terms
from symbolic_bm.algebra.products import Product
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.api.long_root import LongRoot

# "lamda" is SymPy's spelling: it prints as λ and, unlike "lambda", can be parsed again.
lam, mu, L, alpha, beta = sympy.symbols("lamda mu L alpha beta")
_BY_NAME = {"lambda": lam, "mu": mu, "L": L, "alpha": alpha, "beta": beta}

_BITS_THAT_SYMPY_SIMPLIFIES = 1500


def rational(number: fmpq) -> sympy.Expr:
    return sympy.Rational(int(number.p), int(number.q))


def of_surd(number: Surd) -> sympy.Expr:
    front, radicand = number.parts()
    if radicand.bit_length() <= _BITS_THAT_SYMPY_SIMPLIFIES:
        return rational(front) * sympy.sqrt(int(radicand))
    square = number.signed_square
    return (1 if square > 0 else -1) * LongRoot(abs(int(square.p)), int(square.q))


@lru_cache(maxsize=1024)
def _of_factor(factor: Factor) -> sympy.Expr:
    symbols = [_BY_NAME[name] for name in factor.poly.context().names()]
    return sympy.Poly.from_dict(dict(integer_terms(factor.poly)), *symbols).as_expr()


def of_product(product: Product) -> sympy.Expr:
    factors = (_of_factor(factor) ** power for factor, power in product.powers.items())
    return sympy.Mul(rational(product.constant), *factors)


def of_radical(body: Radical) -> sympy.Expr:
    bracket = sympy.Add(*map(of_product, body.terms)) if body.terms else 1
    return sympy.Mul(of_product(body.outside), bracket, sympy.sqrt(of_product(body.radicand)))
