"""A user's SymPy expression, held against a closed form."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal, NamedTuple

import sympy
from flint import fmpq

from symbolic_bm.algebra.factors import Factor
from symbolic_bm.algebra.polynomials import PLANE, Poly
from symbolic_bm.algebra.products import factored
from symbolic_bm.api import symbols
from symbolic_bm.api.long_root import of_surd
from symbolic_bm.derivation.domains import Domain
from symbolic_bm.derivation.one_mu.fixed_mu import Formula
from symbolic_bm.errors import InputError
from symbolic_bm.verification.claims import AsWritten, Claim, Judgement, judged

_LAMBDAS = ("lamda", "lambda", "lam", "λ", "lambda_", "lmbda")
_DIGITS = 60


class Point(NamedTuple):
    """Where the two differ."""

    lam: int
    L: int
    yours: sympy.Expr
    ours: sympy.Expr


@dataclass(frozen=True)
class Comparison:
    """What `compare` finds. It is true if the two are equal, and prints as a sentence."""

    verdict: Literal["equal", "sign", "constant", "misprint", "different"]
    factor: sympy.Expr | None = None
    """Yours over ours, if that is a constant."""
    correction: tuple[sympy.Expr, sympy.Expr] | None = None
    """A factor of yours, and what it should read."""
    witness: Point | None = None
    is_proved: bool = True
    """False if the two could be compared at points only."""

    def __bool__(self) -> bool:
        return self.verdict == "equal"

    def __str__(self) -> str:
        text = {
            "equal": "Equal on the domain.",
            "sign": "Equal up to a sign: yours is minus ours.",
            "constant": f"Equal up to a constant: yours is {self.factor} times ours.",
            "misprint": "A misprint: the factor ({}) should read ({}).".format(
                *self.correction or "  "
            ),
            "different": "Different.",
        }[self.verdict]
        if self.witness and self.factor is None:
            lam, L, yours, ours = self.witness
            text += f" At lambda = {lam}, L = {L} yours gives {yours.evalf(6)},"
            text += f" and ours {ours.evalf(6)}."
        return text if self.is_proved else f"{text} This was seen at points, and is not proved."


def _in_our_symbols(expression: Any, formula: Formula) -> sympy.Expr:
    if isinstance(expression, str | bytes | bool):
        raise TypeError("compare takes a SymPy expression: parse the text first")
    try:
        expression = sympy.sympify(expression, strict=True)
    except sympy.SympifyError:
        expression = None
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise TypeError("compare takes a SymPy expression")
    key = formula.key
    known = dict.fromkeys(_LAMBDAS, symbols.lam) | dict.fromkeys(("mu", "μ"), sympy.Integer(key.mu))
    known["l"] = symbols.L if key.at is None else symbols.lam + key.at
    names = {symbol: symbol.name.lower() for symbol in expression.free_symbols}
    unknown = [str(symbol) for symbol, name in names.items() if name not in known]
    unknown += [str(call.func) for call in expression.atoms(sympy.core.function.AppliedUndef)]
    if unknown:
        raise InputError(
            f"the expression may have lambda, mu and L only; write out {', '.join(sorted(unknown))}"
        )
    if len({str(s) for s, name in names.items() if name == "l"}) > 1:
        raise InputError("the expression has both l and L: name the first one lambda")
    exact = {
        number: sympy.nsimplify(number, rational=True) for number in expression.atoms(sympy.Float)
    }
    return expression.xreplace({symbol: known[name] for symbol, name in names.items()} | exact)


def _poly(expression: sympy.Expr) -> Poly:
    terms = sympy.Poly(expression, symbols.lam, symbols.L, domain=sympy.QQ).terms()
    return PLANE.from_dict({powers: fmpq(int(c.p), int(c.q)) for powers, c in terms})


def _as_written(expression: sympy.Expr, power: int = 1) -> AsWritten:
    factors: list[tuple[Poly, int]] = []
    for base, exponent in (factor.as_base_exp() for factor in sympy.Mul.make_args(expression)):
        if not exponent.is_Integer:
            raise sympy.PolynomialError
        above, below = (base, 1) if base.is_polynomial() else sympy.together(base).as_numer_denom()
        factors += [(_poly(above), power * int(exponent)), (_poly(below), -power * int(exponent))]
    return tuple(factor for factor in factors if not factor[0].is_one())


def _claim(expression: sympy.Expr) -> Claim:
    outside: AsWritten = ()
    radicand: AsWritten = ()
    terms: tuple[AsWritten, ...] = ()
    for factor in sympy.Mul.make_args(expression):
        base, exponent = factor.as_base_exp()
        if exponent.is_Rational and exponent.q == 2:
            radicand += _as_written(base, int(exponent.p))
        elif factor.is_Add and not terms and not factor.is_polynomial():
            terms = tuple(map(_as_written, factor.args))
        else:
            outside += _as_written(factor)
    return Claim(outside, terms, radicand)


def _judgement(expression: sympy.Expr, formula: Formula) -> Judgement | None:
    """None if the expression is not a rational function times roots."""
    body = formula.forms[0]
    calls = (call for part in body.products() for call in part.calls())
    ys = {
        f
        for call in calls
        if call.named.name.letter == "Y"
        for f in factored(call.poly).powers
        if len(f.poly) == len(call.poly)
    }

    def non_negative(factor: Factor) -> bool:
        return factor in ys or formula.key.domain.is_non_negative(factor)

    for form in (expression, sympy.factor_terms(expression)):
        try:
            return judged(_claim(form), body, non_negative)
        except (sympy.PolynomialError, sympy.polys.polyerrors.CoercionFailed, ZeroDivisionError):
            continue
    return None


def _points(domain: Domain) -> Iterator[tuple[int, int]]:
    """The paper's witness first; then the corner of the domain, its edges, and far out."""
    steps = (0, 1, 2, 5, 40, 1001)
    near = (
        (domain.lowest_lam + a + b, L)
        for a, b in product(steps, repeat=2)
        for L in (domain.lowest_L + a, domain.lowest_lam + a + b + domain.reach)
    )
    return (point for point in dict.fromkeys([(8, 4), *near]) if domain.contains(*point))


def _witness(expression: sympy.Expr, formula: Formula, factor: Any = 1) -> Point | None:
    for lam, L in _points(formula.key.domain):
        yours = expression.xreplace({symbols.lam: sympy.Integer(lam), symbols.L: sympy.Integer(L)})
        ours = of_surd(formula.forms[0].value(lam, L))
        first, second = yours.evalf(_DIGITS), (factor * ours).evalf(_DIGITS)
        if not first.is_finite or abs(first - second) > abs(second) / 10 ** (_DIGITS - 10):
            return Point(lam, L, yours, ours)
    return None


def compared(formula: Formula, given: Any) -> Comparison:
    expression = _in_our_symbols(given, formula)
    witness = _witness(expression, formula)
    outer, rest = expression.as_independent(symbols.lam, symbols.L, as_Add=False)
    if (outer**2).is_Rational:  # otherwise, as with π, it can only be a constant factor
        outer, rest = sympy.S.One, expression
    judgement = _judgement(rest, formula)
    is_proved = bool(judgement and judgement.multiple)
    if not witness and not (judgement and judgement.correction):
        return Comparison("equal", sympy.S.One, is_proved=is_proved)
    if judgement and judgement.multiple:
        factor = outer * of_surd(judgement.multiple)
    else:
        is_usable = witness and witness.ours and witness.yours.is_real
        factor = witness.yours / witness.ours if witness and is_usable else 0
    if factor and not _witness(expression, formula, factor):
        return Comparison("sign" if factor == -1 else "constant", factor, None, witness, is_proved)
    if judgement and judgement.correction and outer == 1:
        wrong, right = (
            symbols.of_poly(poly, symbols.lam, symbols.L) for poly in judgement.correction
        )
        return Comparison("misprint", None, (wrong, right), witness)
    return Comparison("different", witness=witness)
