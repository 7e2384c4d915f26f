"""A formula in a form that doubles evaluate without overflow, and without losing digits."""

from dataclasses import replace
from functools import partial
from math import prod
from typing import NamedTuple

from flint import fmpq

from symbolic_bm import inputs
from symbolic_bm.algebra.factors import Call, Factor, Named, Plain
from symbolic_bm.algebra.polynomials import LAM, L, Poly
from symbolic_bm.algebra.products import Product
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.derivation.domains import Domain
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.derivation.one_mu.fixed_mu import Formula
from symbolic_bm.notation import expressions
from symbolic_bm.notation.collecting import collected
from symbolic_bm.notation.expressions import Writer
from symbolic_bm.notation.shortest_form import derived_form, shortest_form
from symbolic_bm.notation.spelling import LAMBDA, MOMENTUM, plus
from symbolic_bm.notation.tree import Node, Number, Root, add, over, power, times

_EXACT_BELOW, _FINITE_BELOW = 2**53, 10**300
_FAR = inputs.MAX_LAMBDA + 2 * inputs.MAX_MU_FORMULAS
"""No argument of a polynomial is larger."""
_HARMLESS_CANCELLATION = 8


class InDoubles(NamedTuple):
    body: Node
    named: set[Named]
    momentum: Node | None = None
    """The value of L, where a general formula stands in for one in λ alone."""


def _size(poly: Poly, first: int = _FAR, second: int = _FAR) -> fmpq:
    """The sum of the absolute values of the terms."""
    terms = (abs(c) * first**m * second**n for (m, n), c in poly.terms())
    return sum(terms, start=fmpq(0))


def _stays_finite(product: Product) -> bool:
    def size(factor: Factor) -> fmpq:
        return _size(factor.named.body, _FAR**2) if isinstance(factor, Call) else _size(factor.poly)

    return all(
        prod((size(f) ** n for f, n in side.powers.items()), start=abs(side.constant))
        < _FINITE_BELOW
        for side in (product.numerator(), product.denominator())
    )


def _is_safe(body: Radical) -> bool:
    """Whether this is one product, which stays finite, and whose integers are exact as doubles."""
    integers = [int(n) for part in body.products() for n in (part.constant.p, part.constant.q)]
    plain = (f for part in body.products() for f in part.powers if isinstance(f, Plain))
    integers += (coefficient for factor in plain for _, coefficient in factor.terms)
    is_exact = max(map(abs, integers)) < _EXACT_BELOW
    return not body.terms and is_exact and all(map(_stays_finite, body.products()))


def _polynomial(domain: Domain, factor: Plain) -> Node:
    """The polynomial as printed, or in λ minus its least value if its terms cancel there."""
    if _size(factor.poly) < _EXACT_BELOW:
        return collected(factor)
    if domain.band_end or domain.fixed_L:
        least = domain.lowest_lam
        moved, distance = factor.poly.compose(LAM + least, L), plus(LAMBDA, -least)
    else:
        least = _FAR
        moved, distance = factor.poly.compose(LAM + L, L), add([(1, LAMBDA), (-1, MOMENTUM)])
    if _size(factor.poly, least) <= _HARMLESS_CANCELLATION * _size(moved, 1):
        return collected(factor)
    return collected(Plain(moved), distance)


def _written(body: Radical, domain: Domain) -> InDoubles:
    writer = Writer(partial(_polynomial, domain))
    if _stays_finite(body.radicand):
        return InDoubles(writer.radical(body), body.named())
    # The named polynomials are positive, so each may have a root of its own.
    names = Product(fmpq(1), {call: body.radicand.powers[call] for call in body.radicand.calls()})
    above, below = (
        times(*(Root(power(expressions.call(call), side.powers[call])) for call in side.calls()))
        for side in (names.numerator(), names.denominator())
    )
    rest = replace(body, radicand=body.radicand / names)
    return InDoubles(writer.radical(rest, over(above, below)), body.named())


def in_doubles(formula: Formula) -> InDoubles:
    """The shortest form where that is safe, and otherwise the separate terms with their names.

    At a fixed L, or on a row inside the general domain, those are the general formula's: written
    out in λ alone, the polynomials multiply to more than a double holds.
    """
    key = formula.key
    for body in (shortest_form(formula), formula.forms[0]):
        if _is_safe(body):
            return _written(body, key.domain)
    general = replace(key, at=None, L=None)
    if key == general or (key.at is not None and key.at > general.domain.reach):
        return _written(derived_form(formula), key.domain)
    found = in_doubles(fixed_mu.formula(formula.quantity, general))
    return found._replace(momentum=plus(LAMBDA, key.at or 0) if key.L is None else Number(key.L))
