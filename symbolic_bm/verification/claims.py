"""How a formula that someone wrote down relates to the derived one: the paper's, or a user's."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from flint import fmpq

from symbolic_bm.algebra.factors import Factor
from symbolic_bm.algebra.polynomials import Poly
from symbolic_bm.algebra.products import ONE, Product, factored, product, sum_of
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.verification.identities import same_function

AsWritten: TypeAlias = tuple[tuple[Poly, int], ...]
"""Factors and their powers, with nothing cancelled."""

_TERMS_IN_A_MISPRINT = 2


def joined(factors: AsWritten) -> Product:
    """The product of the factors, in which they may cancel."""
    return product(factored(poly) ** power for poly, power in factors)


@dataclass(frozen=True)
class Claim:
    """A formula as it was written: outside · Σ terms · √radicand."""

    outside: AsWritten
    terms: tuple[AsWritten, ...]
    radicand: AsWritten

    def radical(self) -> Radical:
        return Radical(joined(self.outside), tuple(map(joined, self.terms)), joined(self.radicand))


class Judgement(NamedTuple):
    """How a claim relates to the derived formula."""

    multiple: Surd | None
    """The claim over the derived formula, if that is proved to be a constant."""
    correction: tuple[Poly, Poly] | None
    """A factor as written, and what it should read, if that one factor is all that is wrong."""
    is_refuted: bool = False
    """True if the claim is certainly no constant multiple: not even its square is one."""


def _rational(body: Radical) -> Product:
    terms = (term.mapped(lambda factor: factored(factor.poly)) for term in body.summands())
    return sum_of(terms)


def _roots(value: Product, degree: int) -> Iterator[Product]:
    """Each product whose power of this degree is the value. There may be none."""
    value = value ** (1 if degree > 0 else -1)
    degree, constant = abs(degree), value.constant
    size = fmpq(abs(constant.p).root(degree), constant.q.root(degree))
    if all(power % degree == 0 for power in value.powers.values()):
        powers = {factor: power // degree for factor, power in value.powers.items()}
        yield from (Product(c, powers) for c in (size, -size) if c**degree == constant)


def _repairs(claim: Claim, ours: Product, radicand: Product) -> Iterator[tuple[Poly, Poly, Claim]]:
    """The ways to mend a claim by changing one factor.

    Each is the factor as written, what it must be if it is the only fault, and the claim so mended.
    """
    theirs = claim.radical()
    front, groups = _rational(theirs), [claim.outside, claim.radicand, *claim.terms]
    needed: list[tuple[int, Product]] = []  # by group: what it must be multiplied by
    if front:
        needed.append((1, ours**2 * radicand / (front**2 * theirs.radicand)))
    for root in _roots(radicand / theirs.radicand, 2):
        error = sum_of([ours * root, -front])
        parts = [
            (0, front),
            *((n, theirs.outside * t) for n, t in enumerate(theirs.terms, start=2)),
        ]
        needed += [(n, sum_of([ONE, error / part])) for n, part in parts if part]
    for n, change in needed:
        for position, (poly, power) in enumerate(groups[n] if change else ()):
            for right in (factored(poly) * root for root in _roots(change, power)):
                if not right.denominator().powers and not poly.is_constant():
                    mended, new = list(groups), right.expanded(poly.context())
                    mended[n] = (*groups[n][:position], (new, power), *groups[n][position + 1 :])
                    yield poly, new, Claim(mended[0], tuple(mended[2:]), mended[1])


def judged(claim: Claim, derived: Radical, non_negative: Callable[[Factor], bool]) -> Judgement:
    """The exact verdict on a claim. `non_negative` says which factors keep their sign."""
    theirs, ours = claim.radical(), _rational(derived)
    front, radicand = _rational(theirs), derived.radicand.mapped(lambda f: factored(f.poly))
    if not ours or not front or not theirs.radicand:
        both_vanish = not ours and not (front and theirs.radicand)
        return Judgement(Surd(fmpq(1)) if both_vanish else None, None, not both_vanish)
    plain = Radical(ours, (), radicand)
    squares = front**2 * theirs.radicand / (ours**2 * radicand)
    for sign in () if squares.powers or squares.constant < 0 else (1, -1):
        if same_function(Radical(ours * sign, (), radicand * squares), theirs, non_negative):
            return Judgement(Surd(sign * squares.constant), None)
    repairs = [
        (len(right - wrong), number, wrong, right)
        for number, (wrong, right, mended) in enumerate(_repairs(claim, ours, radicand))
        if 0 < len(right - wrong) <= _TERMS_IN_A_MISPRINT
        and 0 < right.total_degree() <= wrong.total_degree()
        and same_function(plain, mended.radical(), non_negative)
    ]
    return Judgement(None, min(repairs)[2:] if repairs else None, bool(squares.powers))
