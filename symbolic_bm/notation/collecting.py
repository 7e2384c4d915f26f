"""A polynomial in λ and L as a person writes it: collected in one variable, with factored
coefficients.

That variable is L(L + c), where the polynomial is symmetric about L = −c/2. Otherwise it is L, λ
or a shifted λ, whichever is shortest. A quadratic may also take one step of Horner's rule.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TypeAlias

from flint import fmpz_poly

from symbolic_bm.algebra.factors import Plain
from symbolic_bm.algebra.polynomials import LAM, L, Poly, centre, content, in_terms_of
from symbolic_bm.notation.spelling import LAMBDA, MOMENTUM, briefest_term, expanded, plus, term
from symbolic_bm.notation.tree import Node, Sum, add, briefest, length, power, times

Coefficients: TypeAlias = tuple[int, ...]
"""Those of the powers 0, 1, 2, … of one variable."""


def _effort(node: Node) -> int:
    """The symbols in print, without brackets: so 2(λ + 1)(λ + 2) beats 2λ² + 6λ + 4."""
    return length(node, per_bracket=0)


def _starts_with_minus(node: Node) -> bool:
    return isinstance(node, Sum) and node.terms[0][0] < 0


def _in_powers(coefficients: Sequence[int], variable: Node) -> Node:
    terms = [term(int(c), power(variable, n)) for n, c in enumerate(coefficients) if c]
    return add(reversed(terms))


def _centred(coefficients: Coefficients, variable: Node) -> Iterator[Node]:
    """A polynomial in one variable around its centre, if that is an integer: 2(λ + 4)² + 4."""
    degree = len(coefficients) - 1
    if degree > 1:
        shift, remainder = divmod(coefficients[-2], degree * coefficients[-1])
        if shift and not remainder:
            centred = fmpz_poly(list(coefficients))(fmpz_poly([-shift, 1]))
            yield _in_powers(list(map(int, centred.coeffs())), plus(variable, shift))


@lru_cache(maxsize=4096)
def _irreducible(coefficients: Coefficients, variable: Node) -> Node:
    return briefest([_in_powers(coefficients, variable), *_centred(coefficients, variable)])


@lru_cache(maxsize=4096)
def _factors(coefficients: Coefficients, variable: Node) -> tuple[int, tuple[Node, ...]]:
    """The constant and the other factors of a polynomial in one variable."""
    constant, found = fmpz_poly(list(coefficients)).factor()
    factors = [(tuple(map(int, factor.coeffs())), exponent) for factor, exponent in found]
    factors.sort(key=lambda item: (len(item[0]), item[0][::-1]))
    return int(constant), tuple(power(_irreducible(f, variable), n) for f, n in factors)


def _of_one_variable(factor: Plain) -> Coefficients:
    by_power = {sum(exponents): coefficient for exponents, coefficient in factor.terms}
    return tuple(by_power.get(n, 0) for n in range(factor.degree + 1))


def _rows(poly: Poly, variable: int) -> dict[int, Coefficients]:
    """The coefficient of each power of one variable, from the highest power down."""
    rows: dict[int, dict[int, int]] = {}
    for exponents, coefficient in zip(poly.monoms(), poly.coeffs(), strict=True):
        row = rows.setdefault(int(exponents[variable]), {})
        row[int(exponents[1 - variable])] = int(coefficient.p)
    return {
        exponent: tuple(row.get(n, 0) for n in range(max(row) + 1))
        for exponent, row in sorted(rows.items(), reverse=True)
    }


def _sum_of_rows(rows: dict[int, Coefficients], variable: Node, other: Node) -> Node:
    terms = []
    for exponent, row in rows.items():
        constant, factors = _factors(row, other)
        options = [term(constant, power(variable, exponent), *factors)]
        if exponent == 0 and len(factors) == 1:  # which needs no bracket of its own
            options += ((1, centred) for centred in _centred(row, other))
        terms.append(briefest_term(options))
    return add(terms)


def _along_momentum(poly: Poly, variable: Node, lam: Node) -> Node:
    """The sum of powers of the second variable, from the end that has the highest power of λ."""
    rows = _rows(poly, 1)
    first, last = rows[max(rows)], rows[min(rows)]
    if (last[-1] > 0, len(last)) > (first[-1] > 0, len(first)):
        rows = dict(reversed(rows.items()))
    leading = next((exponent for exponent, row in rows.items() if row[-1] > 0), max(rows))
    rows = {leading: rows[leading], **rows}  # no sum starts with a minus
    return _sum_of_rows(rows, variable, lam)


def _shifts(poly: Poly) -> set[int]:
    """0, and the c for which λ + c is nearest to the centre of a leading coefficient."""
    rows = [row for row in _rows(poly, 1).values() if len(row) > 1]
    return {0, *(round(row[-2] / (row[-1] * (len(row) - 1))) for row in (rows[0], rows[-1]))}


def _digits(poly: Poly) -> int:
    return sum(len(str(coefficient)) + 2 for coefficient in poly.coeffs())


def _folded(poly: Poly, lam: Node) -> Node | None:
    """The polynomial in powers of L(L + c), if it is symmetric about L = −c/2."""
    middle = centre(poly, 1)
    if middle is None or (2 * middle).q != 1:
        return None
    c = int(2 * middle)
    folded = in_terms_of(poly, 1, L * (L + c))
    variable = times(MOMENTUM, plus(MOMENTUM, c)) if c else power(MOMENTUM, 2)
    return None if folded is None else _along_momentum(folded, variable, lam)


def _nested(poly: Poly, variable: int, variables: tuple[Node, Node]) -> Node:
    """A quadratic with one variable taken out of the terms that have it: 6λ − L(2λ + L + 9)."""
    linear, rest = divmod(poly, (LAM, L)[variable])
    constant = content(linear)
    terms = [term(int(constant), variables[variable], expanded(linear / constant, variables))]
    if rest:
        others = _sum_of_rows(_rows(rest, variable), variables[variable], variables[1 - variable])
        terms.insert(int(variable == 0), (1, others))  # the terms with λ come first
    return add(terms)


def _spellings(poly: Poly, lam: Node) -> Iterator[Node]:
    yield _along_momentum(poly, MOMENTUM, lam)
    yield _sum_of_rows(_rows(poly, 0), lam, MOMENTUM)
    shifted = {shift: poly.compose(LAM - shift, L) for shift in sorted(_shifts(poly), key=abs)}
    if best := min(shifted, key=lambda shift: _digits(shifted[shift])):
        yield _sum_of_rows(_rows(shifted[best], 0), plus(lam, best), MOMENTUM)
    if poly.total_degree() == 2:
        nested = (_nested(poly, variable, (lam, MOMENTUM)) for variable in (1, 0))
        yield from (node for node in nested if not _starts_with_minus(node))


@lru_cache(maxsize=4096)
def collected(factor: Plain, lam: Node = LAMBDA) -> Node:
    """The written form of a polynomial in λ and L, with `lam` for its first variable."""
    poly = factor.poly
    if factor.degree <= 1:
        return expanded(poly, (lam, MOMENTUM))
    if poly.degrees()[1] == 0:
        return _irreducible(_of_one_variable(factor), lam)
    if folded := _folded(poly, lam):
        return folded
    if poly.degrees()[0] == 0:
        return _irreducible(_of_one_variable(factor), MOMENTUM)
    return min(_spellings(poly, lam), key=_effort)
