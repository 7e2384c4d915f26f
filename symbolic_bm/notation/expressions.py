"""Products and radicals as written formulas: one sign in front, one root, no nested fraction."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import lru_cache

from symbolic_bm.algebra.factors import Call, Factor, Name, Named, Opaque, Plain
from symbolic_bm.algebra.polynomials import L, Poly
from symbolic_bm.algebra.products import Product
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.notation import spelling
from symbolic_bm.notation.collecting import collected
from symbolic_bm.notation.spelling import LAMBDA, MOMENTUM, plus
from symbolic_bm.notation.tree import (
    UNIT,
    Apply,
    Factorial,
    Node,
    Number,
    Root,
    Sum,
    Symbol,
    Times,
    add,
    over,
    power,
    times,
)


def name(named: Name) -> Symbol:
    letter = named.letter + "\N{COMBINING TILDE}" * named.tilde
    return Symbol(f"{letter}_{{{','.join(map(str, named.subscript))}}}", named.identifier)


def call(use: Call) -> Apply:
    second = plus(LAMBDA if use.band_end else MOMENTUM, use.shift)
    return Apply(name(use.named.name), (plus(LAMBDA, use.lam_shift), second))


@lru_cache(maxsize=4096)
def _expanded(factor: Plain) -> Node:
    return spelling.expanded(factor.poly)


def factorial(argument: Poly, marks: str) -> Node:
    return Factorial(spelling.expanded(argument), marks)


@dataclass(frozen=True)
class Writer:
    polynomial: Callable[[Plain], Node] = spelling.shortest
    written_out: Collection[Named] = ()
    opaque: Callable[[Opaque], Node] = lambda factor: Symbol(str(factor))

    def _factor(self, factor: Factor) -> Node:
        if isinstance(factor, Plain):
            return self.polynomial(factor)
        if isinstance(factor, Opaque):
            return self.opaque(factor)
        return (
            self.polynomial(Plain(factor.poly))
            if factor.named in self.written_out
            else call(factor)
        )

    def _side(self, side: Product) -> Node:
        factors = (power(self._factor(factor), exponent) for factor, exponent in side.ordered())
        return spelling.term(int(side.constant), *factors)[1]

    def sides(self, product: Product) -> tuple[Node, Node]:
        """Numerator and denominator, without the sign."""
        return self._side(product.numerator()), self._side(product.denominator())

    def signed(self, product: Product) -> tuple[int, Node]:
        return 1 if product.constant > 0 else -1, over(*self.sides(product))

    def radical(self, body: Radical, last: Node = UNIT) -> Node:
        """The radical, times a last factor."""
        if not body:
            return Number(0)
        above, below = self.sides(body.outside)
        inside_above, inside_below = self.sides(body.radicand)
        bracket = power(add(map(self.signed, body.terms)), body.power) if body.terms else UNIT
        root: Node = UNIT
        if inside_above == UNIT and inside_below != UNIT:
            below = times(below, Root(inside_below))
        elif inside_below == UNIT and inside_above != UNIT and not body.terms:
            above = times(above, Root(inside_above))
        elif inside_above != UNIT:
            root = Root(over(inside_above, inside_below))
        sign = 1 if body.outside.constant > 0 else -1
        unsigned = times(over(above, below), bracket, root, last)
        return add(
            [(sign, Times((unsigned,)) if sign < 0 and isinstance(unsigned, Sum) else unsigned)]
        )


class _ByHand(Writer):
    """A writer with two habits of a person, which a program has no use for."""

    def _side(self, side: Product) -> Node:
        """A product in which L stays with the brackets in L alone: (2λ + 3)L(L + 1)."""
        if _BARE_L in side.powers and sum(map(_is_in_L_alone, side.powers)) == 1:
            return super()._side(side)  # which takes the lone L to the front
        factors = (power(self._factor(factor), exponent) for factor, exponent in side.ordered())
        return times(Number(abs(int(side.constant))), *factors)

    def radical(self, body: Radical, last: Node = UNIT) -> Node:
        """The radical, with √(P/3)/Y as √(3P)/(3Y): a mere number opens no second fraction."""
        is_over_a_number = body.radicand.constant.q > 1 and not _has_divisors(body.radicand)
        if is_over_a_number and _has_divisors(body.outside) and not body.terms:
            number = body.radicand.denominator().constant
            body = replace(body, radicand=body.radicand * number**2).times(Product(1 / number))
        return super().radical(body, last)


def _has_divisors(product: Product) -> bool:
    return min(product.powers.values(), default=0) < 0


def _is_in_L_alone(factor: Factor) -> bool:
    return isinstance(factor, Plain) and factor.degree == 1 and factor.linear[0] == 0


_BARE_L = Plain(L)

FOR_ELEMENTS: Writer = _ByHand(collected)
"""For the formulas in λ and L. Each can be read alone, since it has no abbreviation."""
FOR_PROGRAMS = Writer(_expanded)
"""Multiplies every polynomial out, with no search for a short form and no abbreviation."""
