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
from symbolic_bm.verification.claims import AsWritten, Claim, Judgement, joined, judged

_LAMBDAS = ("lamda", "lambda", "lam", "λ", "lambda_", "lmbda")
_DIGITS = 60


class Point(NamedTuple):
    """A point at which the user's expression and the closed form differ, with both values."""

    lam: int
    L: int
    yours: sympy.Expr
    ours: sympy.Expr


@dataclass(frozen=True)
class Comparison:
    """What `compare` finds. It is true if the two are equal, and prints as a sentence."""

    verdict: Literal["equal", "sign", "constant", "misprint", "different"]
    factor: sympy.Expr | None = None
    """Your expression over the closed form, if that is a constant."""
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


def _fraction(number: sympy.Expr) -> sympy.Expr:
    """What a float stands for: the simple fraction that it rounds, or else its own digits."""
    simple = sympy.nsimplify(number, rational=True)
    rounding = abs(number) / 2 ** (number._prec - 4)  # a unit in the last printed digit
    return simple if abs(simple - number) <= rounding else sympy.Rational(str(number))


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
    exact = {number: _fraction(number) for number in expression.atoms(sympy.Float)}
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


def _claim(expression: sympy.Expr) -> tuple[Claim, list[AsWritten]]:
    """The expression with its roots joined into one, and what stood under each of them."""
    outside: AsWritten = ()
    roots: list[AsWritten] = []
    terms: tuple[AsWritten, ...] = ()
    for factor in sympy.Mul.make_args(expression):
        base, exponent = factor.as_base_exp()
        if exponent.is_Rational and exponent.q == 2:
            roots.append(_as_written(base, int(exponent.p)))
        elif factor.is_Add and not terms and not factor.is_polynomial():
            terms = tuple(map(_as_written, factor.args))
        else:
            outside += _as_written(factor)
    return Claim(outside, terms, sum(roots, start=())), roots


def _judgement(expression: sympy.Expr, formula: Formula) -> Judgement | None:
    """The exact verdict, or None if the expression is not a rational function times roots."""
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

    def may_be_negative(root: AsWritten) -> bool:
        value = joined(root)
        odd = (factor for factor, power in value.powers.items() if power % 2)
        return value.constant < 0 or not all(map(non_negative, odd))

    for form in (expression, sympy.factor_terms(expression)):
        try:
            claim, roots = _claim(form)
            judgement = judged(claim, body, non_negative)
        except (sympy.PolynomialError, sympy.polys.polyerrors.CoercionFailed, ZeroDivisionError):
            continue
        # √a √b is −√(ab) where both are negative, so then the joined root proves no sign.
        is_joined_safely = sum(map(may_be_negative, roots)) < 2
        return judgement if is_joined_safely else judgement._replace(multiple=None)
    return None


def _points(domain: Domain) -> Iterator[tuple[int, int]]:
    """The (λ, L) to try: the paper's witness, the corner of the domain, its edges, and far out."""
    steps = (0, 1, 2, 5, 40, 1001)
    near = (
        (domain.lowest_lam + a + b, L)
        for a, b in product(steps, repeat=2)
        for L in (domain.lowest_L + a, domain.lowest_lam + a + b + domain.reach)
    )
    return (point for point in dict.fromkeys([(8, 4), *near]) if domain.contains(*point))


def _differ(yours: sympy.Expr, ours: sympy.Expr) -> bool:
    """Whether two numbers differ: exactly if both are roots of fractions, else to 50 digits."""
    squares = yours**2, ours**2
    if all(square.is_Rational for square in squares) and squares[0] != squares[1]:
        return True
    first, second = yours.evalf(_DIGITS), ours.evalf(_DIGITS)
    return bool(not first.is_finite or abs(first - second) > abs(second) / 10 ** (_DIGITS - 10))


def _witness(expression: sympy.Expr, formula: Formula, factor: Any = 1) -> Point | None:
    """The first point at which the expression is seen not to be `factor` times the formula."""
    for lam, L in _points(formula.key.domain):
        yours = expression.xreplace({symbols.lam: sympy.Integer(lam), symbols.L: sympy.Integer(L)})
        ours = of_surd(formula.forms[0].value(lam, L))
        if _differ(yours, factor * ours):
            return Point(lam, L, yours, ours)
    return None


def _proportional(factor: sympy.Expr, witness: Point | None, is_proved: bool) -> Comparison:
    """The verdict on an expression that is `factor` times the formula."""
    for unit in (sympy.S.One, sympy.S.NegativeOne):
        # The factor may be ±1 in disguise, as sin(1)² + cos(1)² is. None means undecided.
        is_unit = False if _differ(factor, unit) else factor.equals(unit)
        if is_unit is not False:
            is_proved = is_proved and bool(is_unit)
            if unit == 1:
                return Comparison("equal", unit, is_proved=is_proved)
            return Comparison("sign", unit, None, witness, is_proved)
    return Comparison("constant", factor, None, witness, is_proved)


def compared(formula: Formula, given: Any) -> Comparison:
    """The verdict on an expression. Values at points decide only what algebra leaves open."""
    expression = _in_our_symbols(given, formula)
    outer, rest = expression.as_independent(symbols.lam, symbols.L, as_Add=False)
    if (outer**2).is_Rational:  # otherwise, as with π, it can only be a constant factor
        outer, rest = sympy.S.One, expression
    judgement = _judgement(rest, formula) if outer.is_finite else None
    multiple, correction, is_refuted = judgement or Judgement(None, None)
    witness = _witness(expression, formula)
    if multiple:
        return _proportional(outer * of_surd(multiple), witness, is_proved=True)
    if not is_refuted and not correction and not witness:
        return Comparison("equal", sympy.S.One, is_proved=False)
    if not is_refuted and witness and witness.ours and witness.yours.is_real:
        factor = witness.yours / witness.ours
        if factor and not _witness(expression, formula, factor):
            return _proportional(factor, witness, is_proved=False)
    if correction and outer == 1:
        wrong, right = (symbols.of_poly(poly, symbols.lam, symbols.L) for poly in correction)
        return Comparison("misprint", None, (wrong, right), witness)
    return Comparison("different", witness=witness)
