"""The shape of every formula: factors, times a short sum, times one root."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from flint import fmpq

from symbolic_bm.algebra.factors import Call, Factor, Named, Plain
from symbolic_bm.algebra.polynomials import PLANE
from symbolic_bm.algebra.products import (
    ONE,
    ZERO,
    Product,
    common_part,
    factored,
    product,
    sum_of,
    with_names,
)
from symbolic_bm.algebra.surds import Surd, split_square


@dataclass(frozen=True)
class Radical:
    """outside · (Σ terms)^power · √radicand. The sum is absent if there are no terms."""

    outside: Product
    terms: tuple[Product, ...] = ()
    radicand: Product = ONE
    power: int = 1

    def __bool__(self) -> bool:
        return bool(self.outside)

    def times(self, factor: Product | int) -> "Radical":
        return self if factor == 1 else replace(self, outside=self.outside * factor)

    def without_root(self) -> "Radical":
        return replace(self, radicand=ONE)

    def squared(self) -> "Radical":
        return Radical(self.outside**2 * self.radicand, self.terms, ONE, 2 * self.power)

    def mapped(self, image: Callable[[Product], Product]) -> "Radical":
        terms = tuple(map(image, self.terms))
        return Radical(image(self.outside), terms, image(self.radicand), self.power)

    def summands(self) -> list[Product]:
        """What multiplies the root, term by term."""
        choices = itertools.product(self.terms, repeat=self.power if self.terms else 0)
        return [product((self.outside, *terms)) for terms in choices]

    def products(self) -> tuple[Product, ...]:
        return (self.outside, *self.terms, self.radicand)

    def calls(self) -> list[Call]:
        """Each use of a named polynomial, once."""
        return list(dict.fromkeys(call for part in self.products() for call in part.calls()))

    def named(self) -> set[Named]:
        return {call.named for call in self.calls()}

    def value(self, lam: int, L: int) -> Surd:
        rational = self.outside.value(lam, L)
        if self.terms:
            rational *= (
                sum((term.value(lam, L) for term in self.terms), start=fmpq(0)) ** self.power
            )
        return Surd.of(rational, self.radicand.value(lam, L))


def _gathered(terms: Iterable[Product]) -> Radical:
    """Add up the terms without names. Keep the rest apart: one fraction doubles the degree."""
    present = [term for term in terms if term]
    merged = sum_of(term for term in present if term.is_plain())
    present = [term for term in (merged, *(t for t in present if not t.is_plain())) if term]
    if len(present) <= 1:
        return Radical(present[0] if present else ZERO)
    common = common_part(present)
    sign = 1 if present[0].constant > 0 else -1
    written: dict[Factor, int] = {f: n for f, n in common.powers.items() if isinstance(f, Plain)}
    outside = Product(common.constant * sign, written)
    return Radical(outside, tuple(term / outside for term in present))


def radical(
    terms: Iterable[Product], radicand: Product, is_non_negative: Callable[[Factor], bool]
) -> Radical:
    """Σ terms · √radicand in normal form.

    A factor crosses the root only if it is never negative on the domain, so no sign is lost.
    """
    gathered = _gathered(terms)
    if not gathered or not radicand:
        return Radical(ZERO)
    outside, inside = dict(gathered.outside.powers), dict(radicand.powers)
    for factor in filter(is_non_negative, radicand.powers):
        twice = 2 * outside.get(factor, 0) + inside[factor]
        outside[factor] = int(twice / 2)
        inside[factor] = twice - 2 * outside[factor]
    constant = gathered.outside.constant
    front, under = split_square(constant**2 * radicand.constant)
    return Radical(
        Product(front if constant > 0 else -front, {f: n for f, n in outside.items() if n}),
        gathered.terms,
        Product(under, {f: n for f, n in inside.items() if n}),
    )


def as_one_fraction(body: Radical, is_non_negative: Callable[[Factor], bool]) -> Radical:
    """The radical with its sum taken over one denominator, factored and cancelled.

    No denominator is new, so it has no 0/0 where the separate terms have none.
    """
    calls = body.calls()
    total = sum_of(body.terms, known=calls) ** body.power if body.terms else ONE
    outside, radicand = (with_names(part, calls) for part in (body.outside, body.radicand))
    return radical([outside * total], radicand, is_non_negative)


def with_whole_part(body: Radical, is_non_negative: Callable[[Factor], bool]) -> Radical:
    """The radical with each fraction of its sum divided out, as polynomials in λ.

    Its sum is then one polynomial, which is the limit of large λ, and a remainder over each name.
    """
    whole, remainders = PLANE.constant(0), []
    for term in body.terms:
        below = Product(fmpq(1), term.denominator().powers)
        quotient, remainder = divmod((term * below).expanded(), below.expanded())
        whole += quotient
        remainders.append(factored(remainder) / below)
    total = _gathered([factored(whole), *remainders])
    front = radical([body.outside * total.outside**body.power], body.radicand, is_non_negative)
    return replace(front, terms=total.terms, power=body.power if total.terms else 1)
