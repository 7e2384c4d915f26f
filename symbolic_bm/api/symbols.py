"""The SymPy symbols, and the package's own formulas as SymPy expressions."""

from collections.abc import Callable
from functools import lru_cache
from itertools import zip_longest
from typing import Any, TypeAlias

import sympy
from flint import fmpq
from sympy.printing.pycode import SymPyPrinter

from symbolic_bm.algebra.factors import Call, Factor, Plain
from symbolic_bm.algebra.polynomials import Poly, by_powers
from symbolic_bm.algebra.products import Product
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.api.expansion import series_at_infinity
from symbolic_bm.api.long_root import rational
from symbolic_bm.api.ordinary import OrdinaryProduct
from symbolic_bm.notation import tree
from symbolic_bm.notation.collecting import collected
from symbolic_bm.notation.spelling import LAMBDA

Spell: TypeAlias = Callable[[Factor], sympy.Expr]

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
    """A Y or Z in powers of L + 1/2 and of w = (λ + c)² − (L + 1/2)², with w as a product.

    Towards the end of a band no digits then cancel, and the halves turn integers into floats.
    """
    s, x = call.named.body.context().gens()
    first, second = call.arguments(lam, L)
    half = second + sympy.S.Half
    w = (first + call.named.offset - half) * (first + call.named.offset + half)
    rows = by_powers(call.named.body.compose(s + x**2, x - fmpq(1, 2)), 0)
    return sympy.Add(*(w**n * of_poly(row, w, half) for n, row in enumerate(rows)))


def _of_tree(node: tree.Node) -> sympy.Expr:
    """A written polynomial in λ and L, with its brackets kept."""
    inner = list(map(_of_tree, tree.children(node)))
    match node:
        case tree.Number(value):
            return sympy.Integer(value)
        case tree.Symbol():
            return lam if node == LAMBDA else L
        case tree.Sum(terms):
            return sympy.Add(*(sign * term for (sign, _), term in zip(terms, inner, strict=True)))
        case tree.Power(_, exponent):
            return inner[0] ** int(exponent)
    return sympy.Mul(*inner)


@lru_cache(maxsize=1024)
def _of_factor(factor: Factor) -> sympy.Expr:
    if isinstance(factor, Call) and factor.named.body.degrees()[0] > 1:
        return _of_large_call(factor)
    return of_poly(factor.poly, *(_BY_NAME[name] for name in factor.poly.context().names()))


def as_printed(factor: Factor) -> sympy.Expr:
    """A factor of a formula in λ and L, collected as it is on the page."""
    return _of_tree(collected(factor)) if isinstance(factor, Plain) else _of_factor(factor)


def of_product(product: Product, spell: Spell = _of_factor) -> sympy.Expr:
    factors = (spell(factor) ** power for factor, power in product.powers.items())
    return sympy.Mul(rational(product.constant), *factors)


def of_radical(body: Radical, spell: Spell = _of_factor) -> sympy.Expr:
    # The number joins last, since SymPy would multiply it into a sum that is its only partner.
    number = body.outside.constant
    outside = of_product(Product(fmpq(1), body.outside.powers), spell)
    *terms, radicand = (of_product(part, spell) for part in (*body.terms, body.radicand))
    bracket = sympy.Add(*terms) ** body.power if terms else 1
    return sympy.Mul(rational(number), outside, bracket, sympy.sqrt(radicand))


def _degree(node: sympy.Expr) -> Any:
    """The total degree of an expression, found without expanding it."""
    if node.is_Pow:
        return node.exp * _degree(node.base)
    return (max if node.is_Add else sum)([int(node.is_Symbol), *map(_degree, node.args)])


def _in_turns(product: sympy.Expr, printer: Any) -> str:
    """Python for a product as a/b*c/d, in falling degree: two Y's may overflow a double."""
    factors = sympy.Mul.make_args(product)
    powers = [f.args if f.is_Pow and f.exp.is_Integer else (f, 1) for f in factors]
    if all(exponent > 0 for _, exponent in powers):
        return "*".join(_code(factor, printer) for factor in factors)
    above: list[str] = []
    below: list[str] = []
    for base, exponent in sorted(powers, key=lambda power: -_degree(power[0])):
        (above if exponent > 0 else below).extend([_code(base, printer)] * abs(exponent))
    pairs = zip_longest(above, below, fillvalue=1)
    return "*".join(f"{a}/{b}" for a, b in pairs)


def _code(node: sympy.Expr, printer: Any) -> str:
    """Python in brackets that never divides one plain integer by another, which would round."""
    if node.is_Mul:
        number, rest = node.as_coeff_Mul(rational=True)
        return f"({_in_turns(rest, printer)}{f'*{number}' * (number != 1)})"
    if node.is_Add:
        number, rest = node.as_coeff_Add(rational=True)
        terms = " + ".join(_code(term, printer) for term in sympy.Add.make_args(rest))
        if number.is_Integer:
            return f"({terms} + {number})" if number else f"({terms})"
        return f"((({terms})*{number.q} + {number.p})/{number.q})"
    in_sympy = isinstance(printer, SymPyPrinter)
    if node.is_Symbol:
        # This division makes floats of NumPy's integers, and leaves fractions and SymPy's exact.
        one = printer._module_format("sympy.Integer") + "(1)" if in_sympy else "1"
        return f"({printer._print(node)}/{one})"
    if node.is_Pow:
        base = _code(node.base, printer)
        stays_exact = in_sympy or node.exp.is_Integer  # NumPy takes no root of a fraction
        node = sympy.Symbol(base if stays_exact else f"(1.0*{base})") ** node.exp
    return f"({printer._print(node)})"


class _Promoting(OrdinaryProduct):
    """A product whose Python code overflows no integer, and rounds no exact number.

    Its series for a large label is quick, however many roots it has.
    """

    __slots__ = ()

    def _pythoncode(self, printer: Any) -> str:
        return _code(self, printer)

    _numpycode = _pythoncode

    def series(self, x: Any = None, x0: Any = 0, n: Any = 6, *more: Any, **options: Any) -> Any:
        is_for_large_label = x0 is sympy.oo and x in self.free_symbols
        if is_for_large_label and isinstance(n, int) and n >= 0:
            found = series_at_infinity(self.ordinary(), x, n)
            if found is not None:
                return found
        return super().series(x, x0, n, *more, **options)

    def _eval_power(self, exponent: sympy.Expr) -> sympy.Expr | None:
        """None leaves this very product under a root, as when a pickle builds the root again."""
        plain = self.ordinary() ** exponent
        return None if isinstance(plain, sympy.Pow) and plain.args == (self, exponent) else plain


def for_lambdify(expression: sympy.Expr) -> sympy.Expr:
    """An equal expression that `sympy.lambdify` turns into code which is safe for integers."""
    if not expression.free_symbols or expression.is_Symbol:
        return expression
    if expression.is_Mul:
        return _Promoting.of(*expression.args)
    # A bare root, or a sum. Its own constructor would make plain products of the arguments again.
    made = sympy.Expr.__new__(expression.func, *map(for_lambdify, expression.args))
    made.is_commutative = True
    return made
