"""The SymPy symbols, and the package's own formulas as SymPy expressions."""

from functools import lru_cache, partial
from itertools import zip_longest
from typing import Any

import sympy
from flint import fmpq

from symbolic_bm.algebra.factors import Call, Factor
from symbolic_bm.algebra.polynomials import Poly, by_powers
from symbolic_bm.algebra.products import Product
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.api.long_root import rational
from symbolic_bm.api.ordinary import OrdinaryProduct

# "lamda" is SymPy's spelling: it prints as λ and, unlike "lambda", can be parsed again.
lam, mu, L, alpha, beta = sympy.symbols("lamda mu L alpha beta")
_BY_NAME = {"lambda": lam, "mu": mu, "L": L, "alpha": alpha, "beta": beta}


def of_poly(poly: Poly, *variables: sympy.Expr) -> sympy.Expr:
    return sympy.Add(
        *(
            sympy.Mul(rational(c), *(x ** int(n) for x, n in zip(variables, powers, strict=True)))
            for powers, c in poly.terms()
        )
    )


def _of_large_call(call: Call) -> sympy.Expr:
    """In w = (λ + c)² − (L + 1/2)², as a product, and in L + 1/2.

    Towards the end of a band no digits then cancel, and the halves turn integers into floats.
    """
    s, x = call.named.body.context().gens()
    first, second = call.arguments(lam, L)
    half = second + sympy.S.Half
    w = (first + call.named.offset - half) * (first + call.named.offset + half)
    rows = by_powers(call.named.body.compose(s + x**2, x - fmpq(1, 2)), 0)
    return sympy.Add(*(w**n * of_poly(row, w, half) for n, row in enumerate(rows)))


@lru_cache(maxsize=1024)
def _of_factor(factor: Factor) -> sympy.Expr:
    if isinstance(factor, Call) and factor.named.body.degrees()[0] > 1:
        return _of_large_call(factor)
    return of_poly(factor.poly, *(_BY_NAME[name] for name in factor.poly.context().names()))


def of_product(product: Product) -> sympy.Expr:
    factors = (_of_factor(factor) ** power for factor, power in product.powers.items())
    return sympy.Mul(rational(product.constant), *factors)


def of_radical(body: Radical) -> sympy.Expr:
    bracket = sympy.Add(*map(of_product, body.terms)) ** body.power if body.terms else 1
    return sympy.Mul(of_product(body.outside), bracket, sympy.sqrt(of_product(body.radicand)))


def _is_quotient(node: sympy.Expr) -> bool:
    return bool(node.is_Mul) and any(factor.is_Pow and factor.exp < 0 for factor in node.args)


def _degree(node: sympy.Expr) -> Any:
    """Without expanding anything."""
    if node.is_Pow:
        return node.exp * _degree(node.base)
    return (max if node.is_Add else sum)([int(node.is_Symbol), *map(_degree, node.args)])


def _in_turns(printer: Any, quotient: sympy.Expr) -> sympy.Expr:
    """As a/b*c/d, in falling degree: the product of two Y's may overflow a double."""
    above: list[str] = []
    below: list[str] = []
    powers = [f.args if f.is_Pow and f.exp.is_Integer else (f, 1) for f in quotient.args]
    for base, exponent in sorted(powers, key=lambda power: -_degree(power[0])):
        (above if exponent > 0 else below).extend([printer._print(base)] * abs(exponent))
    pairs = zip_longest(above, below, fillvalue=1)
    return sympy.Symbol("(" + "*".join(f"({a})/({b})" for a, b in pairs) + ")")


class _Promoting(OrdinaryProduct):
    """As numerical code it first makes floats of its symbols, since integers would overflow."""

    __slots__ = ()

    def _in_floats(self, printer: Any) -> Any:
        floats = {s: sympy.Symbol(f"(1.0*{printer._print(s)})") for s in self.free_symbols}
        in_floats = self.ordinary().xreplace(floats)
        return printer._print(in_floats.replace(_is_quotient, partial(_in_turns, printer)))

    _numpycode = _pythoncode = _in_floats


def for_lambdify(expression: sympy.Expr) -> sympy.Expr:
    return _Promoting.of(*expression.args) if expression.is_Mul else expression
