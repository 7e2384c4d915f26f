"""Rational functions held in factors, so that multiplying and cancelling cost nothing."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from math import prod

from flint import fmpq
from flint.utils.flint_exceptions import DomainError

from symbolic_bm.algebra.factors import Call, Factor, Plain
from symbolic_bm.algebra.polynomials import (
    LAM,
    PLANE,
    L,
    Poly,
    Ring,
    content,
    possible_linear_factors,
)

_TERMS_WORTH_FACTORING = 200


@dataclass(frozen=True)
class Product:
    """constant · Π factor^power."""

    constant: fmpq
    powers: Mapping[Factor, int] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.constant != 0

    def __mul__(self, other: "Product | fmpq | int") -> "Product":
        return product((self, other if isinstance(other, Product) else Product(fmpq(other))))

    def __truediv__(self, other: "Product") -> "Product":
        return self * other**-1

    def __neg__(self) -> "Product":
        return Product(-self.constant, self.powers)

    def __pow__(self, exponent: int) -> "Product":
        if exponent == 1:
            return self
        powers = {factor: power * exponent for factor, power in self.powers.items() if exponent}
        return Product(self.constant**exponent, powers)

    def ordered(self) -> list[tuple[Factor, int]]:
        return sorted(self.powers.items(), key=lambda item: item[0].order)

    def numerator(self) -> "Product":
        return Product(fmpq(self.constant.p), {f: n for f, n in self.powers.items() if n > 0})

    def denominator(self) -> "Product":
        return Product(fmpq(self.constant.q), {f: -n for f, n in self.powers.items() if n < 0})

    def is_plain(self) -> bool:
        return all(isinstance(factor, Plain) for factor in self.powers)

    def calls(self) -> list[Call]:
        return [factor for factor in self.powers if isinstance(factor, Call)]

    def expanded(self, ring: Ring = PLANE) -> Poly:
        """A product that has no denominator, multiplied out."""
        calls = frozenset((call, self.powers[call]) for call in self.calls())
        factors = (f.poly**power for f, power in self.powers.items() if isinstance(f, Plain))
        plain = prod(sorted(factors, key=len), start=ring.constant(self.constant))
        return plain * _expanded_calls(calls) if calls else plain

    def value(self, lam: int, L: int) -> fmpq:
        return prod((f.value(lam, L) ** n for f, n in self.powers.items()), start=self.constant)

    def mapped(self, image: Callable[[Factor], "Product"]) -> "Product":
        images = (image(f) ** n for f, n in self.powers.items())
        return product((Product(self.constant), *images))

    def shifted(self, k: int, lam_step: int = 0) -> "Product":
        """L → L + k, and λ → λ + lam_step."""
        return Product(self.constant, {_shifted(f, k, lam_step): n for f, n in self.powers.items()})


ZERO, ONE = Product(fmpq(0)), Product(fmpq(1))


@lru_cache(maxsize=8)
def _expanded_calls(calls: frozenset[tuple[Call, int]]) -> Poly:
    """The sums of one row of a matrix all have the same denominators."""
    return prod((call.poly**power for call, power in calls), start=PLANE.constant(1))


def _shifted(factor: Factor, k: int, lam_step: int) -> Factor:
    is_long = isinstance(factor, Plain) and factor.degree > 1  # kept, these fill gigabytes
    return (_shift.__wrapped__ if is_long else _shift)(factor, k, lam_step)


@lru_cache(maxsize=4096)
def _shift(factor: Factor, k: int, lam_step: int) -> Factor:
    if isinstance(factor, Call):
        return replace(factor, shift=factor.shift + k, lam_shift=factor.lam_shift + lam_step)
    return Plain(factor.poly.compose(LAM + lam_step, L + k))


def product(products: Iterable[Product]) -> Product:
    constant = fmpq(1)
    powers: dict[Factor, int] = {}
    for item in products:
        constant *= item.constant
        for factor, power in item.powers.items():
            powers[factor] = powers.get(factor, 0) + power
    return Product(constant, {f: n for f, n in powers.items() if n}) if constant != 0 else ZERO


def as_product(factor: Factor) -> Product:
    return Product(fmpq(1), {factor: 1})


def _primitive(poly: Poly) -> Product:
    constant = content(poly)
    return Product(constant, {Plain(poly / constant): 1})


@lru_cache(maxsize=8192)
def _linear(text: str, ring: Ring) -> Product:
    return _primitive(Poly(text, ring))


def unfactored(poly: Poly) -> Product:
    """The polynomial as one factor, with its content taken out."""
    if poly.is_constant():
        return Product(poly.leading_coefficient()) if poly else ZERO
    # The same few hundred linear factors come up again and again.
    return _linear(str(poly), poly.context()) if poly.total_degree() == 1 else _primitive(poly)


def divided_out(poly: Poly, candidates: Iterable[Factor]) -> tuple[Product, Poly]:
    found = []
    for factor in candidates:
        with suppress(DomainError):
            while True:
                poly /= factor.poly
                found.append(as_product(factor))
    return product(found), poly


def factored(poly: Poly) -> Product:
    """The polynomial in irreducible factors; but a large one in λ and L sheds only linear ones."""
    if poly.total_degree() <= 1:
        return unfactored(poly)
    if len(poly) > _TERMS_WORTH_FACTORING and poly.context() is PLANE and min(poly.degrees()) > 0:
        lines = product(map(unfactored, possible_linear_factors(poly)))
        linear, rest = divided_out(poly, lines.powers)
        return linear * unfactored(rest)
    return irreducibly_factored(poly)


def irreducibly_factored(poly: Poly) -> Product:
    """The polynomial in irreducible factors, however long that takes."""
    constant, factors = poly.factor()
    return product((Product(constant), *(unfactored(factor) ** power for factor, power in factors)))


def ratio(above: Iterable[Poly], below: Iterable[Poly] = ()) -> Product:
    return product(map(factored, above)) / product(map(factored, below))


def with_names(item: Product, calls: Sequence[Call]) -> Product:
    """The product with these names for the factors that they spell out, so that both cancel."""

    def named(factor: Factor) -> Product:
        if isinstance(factor, Plain):
            possible = (call for call in calls if call.degree <= factor.degree)
            found, rest = divided_out(factor.poly, possible)
            if found.powers:
                return found * factored(rest)
        return as_product(factor)

    is_linear = all(f.degree == 1 for f in item.powers if isinstance(f, Plain))
    return item if is_linear or not calls else item.mapped(named)


def common_part(products: Sequence[Product]) -> Product:
    """The gcd of the numerators over the lcm of the denominators."""
    factors = dict.fromkeys(factor for item in products for factor in item.powers)
    lowest = {factor: min(item.powers.get(factor, 0) for item in products) for factor in factors}
    constant = reduce(fmpq.gcd, (item.constant for item in products), fmpq(0))
    return Product(constant, {factor: power for factor, power in lowest.items() if power})


def sum_of(
    terms: Iterable[Product],
    finish: Callable[[Poly], Product] = factored,
    known: Iterable[Factor] = (),
) -> Product:
    """A sum over one denominator, cancelled by trial division and never by a gcd.

    Its denominators and the `known` factors are divided out; `finish` takes what is left.
    """
    present = [term for term in terms if term]
    if len(present) <= 1:
        return present[0] if present else ZERO
    common = common_part(present)
    ring = next((factor.poly.context() for term in present for factor in term.powers), PLANE)
    rest = sum(((term / common).expanded(ring) for term in present), start=ring.constant(0))
    if not rest:
        return ZERO
    candidates = (factor for factor, _ in reversed(common.denominator().ordered()))
    cancelled, rest = divided_out(rest, (*candidates, *known))
    return common * cancelled * finish(rest)
