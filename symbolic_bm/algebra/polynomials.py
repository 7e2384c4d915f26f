"""Polynomials with rational coefficients, on python-flint."""

from collections.abc import Iterator, Sequence
from math import prod
from typing import Any, TypeAlias, TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

from symbolic_bm.errors import CheckError

# Not fmpz_mpoly: its factor() overflows on coefficients beyond 2³¹.
Poly: TypeAlias = fmpq_mpoly
Ring: TypeAlias = fmpq_mpoly_ctx
Exponents: TypeAlias = tuple[int, ...]

# Much of the derivation runs unchanged on numbers and on polynomials.
Scalar = TypeVar("Scalar", fmpq, fmpq_mpoly)


def ring(*names: str) -> Ring:
    return fmpq_mpoly_ctx.get(names, "lex")


PLANE = ring("lambda", "L")
LAM, L = PLANE.gens()


def substitute(poly: Poly, arguments: Sequence[Scalar]) -> Scalar:
    """The polynomial at numbers, or at polynomials of one ring."""
    values: Sequence[Any] = arguments
    result: Any = poly(*values) if isinstance(values[0], fmpq) else poly.compose(*values)
    return result  # type: ignore[no-any-return]


def content(poly: Poly) -> fmpq:
    """The number to divide by for coprime integer coefficients, the leading one positive."""
    numerator, denominator = fmpz(0), fmpz(1)
    for coefficient in poly.coeffs():
        numerator = numerator.gcd(coefficient.p)
        denominator = denominator.lcm(coefficient.q)
    return fmpq(numerator if poly.leading_coefficient() > 0 else -numerator, denominator)


def integer_terms(poly: Poly) -> tuple[tuple[Exponents, int], ...]:
    """The terms, which must have integer coefficients, from the highest power down."""
    coefficients = poly.coeffs()
    if any(coefficient.q != 1 for coefficient in coefficients):
        raise CheckError("expected integer coefficients")
    exponents = [tuple(map(int, monomial)) for monomial in poly.monoms()]
    return tuple(zip(exponents, [int(coefficient.p) for coefficient in coefficients], strict=True))


def coefficient_sign(poly: Poly) -> int:
    """+1 or −1 if all coefficients have that sign, else 0."""
    positive = {coefficient > 0 for coefficient in poly.coeffs()}
    return 0 if len(positive) != 1 else 1 if positive.pop() else -1


def along_second(poly: Poly, first: int) -> fmpq_poly:
    """A polynomial in two variables, with the first one fixed."""
    coefficients = [fmpq(0)] * (max(poly.degrees()[1], 0) + 1)
    for (_, power), coefficient in poly.subs({0: first}).terms():
        coefficients[power] = coefficient
    return fmpq_poly(coefficients)


def possible_linear_factors(poly: Poly) -> Iterator[Poly]:
    """The L + c, λ + c and λ ± L + c that vanish where the polynomial does, on two far lines."""
    far = 10**6
    for root, _ in along_second(poly, far).roots():
        slope = int((root / far + fmpq(1, 2)).floor())
        yield L - slope * LAM - (root - slope * far)
    for root, _ in along_second(poly.compose(L, LAM), far).roots():
        if abs(root) < far // 2:
            yield LAM - root


def by_powers(poly: Poly, variable: int) -> list[Poly]:
    """The coefficients of the powers 0, 1, 2, … of one variable."""
    groups: list[dict[Exponents, fmpq]] = [{} for _ in range(poly.degrees()[variable] + 1)]
    for exponents, coefficient in poly.terms():
        rest = (*exponents[:variable], 0, *exponents[variable + 1 :])
        groups[exponents[variable]][rest] = coefficient
    return [poly.context().from_dict(group) for group in groups]


def centre(poly: Poly, variable: int) -> fmpq | None:
    """The c for which the polynomial could be even in (variable + c)."""
    rows = by_powers(poly, variable)
    if len(rows) < 3:
        return None
    top = rows[-1].monoms()[0]
    return rows[-2][top] / (rows[-1][top] * (len(rows) - 1))


def in_terms_of(poly: Poly, variable: int, quadratic: Poly) -> Poly | None:
    """The polynomial with this variable standing for a quadratic in it, if that can be done."""
    generator = poly.context().gens()[variable]
    result, power = poly * 0, 0
    while poly:
        poly, remainder = divmod(poly, quadratic)
        if remainder.degrees()[variable] > 0:
            return None
        result += remainder * generator**power
        power += 1
    return result


def quotient(above: Sequence[fmpq], below: Sequence[fmpq]) -> fmpq:
    return prod(above, start=fmpq(1)) / prod(below, start=fmpq(1))
