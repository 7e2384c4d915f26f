"""The formulas for every μ, checked against the tables of one μ and against the integer route."""

import random
from collections.abc import Callable
from functools import cache

from flint import fmpq

from symbolic_bm import labels
from symbolic_bm.algebra.factors import Factor
from symbolic_bm.algebra.polynomials import LAM, L, Poly
from symbolic_bm.algebra.products import ONE, ZERO, Product, factored, ratio, sum_of, unfactored
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import Basis
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.every_mu import nine_elements, recurrence
from symbolic_bm.derivation.every_mu.recurrence import GENERAL_RING, Band, Use, at_parities
from symbolic_bm.derivation.paper.minors import minors
from symbolic_bm.derivation.paper.multiplets import symbolic_multiplet
from symbolic_bm.derivation.paper.overlaps import base_norm_ratio
from symbolic_bm.labels import Parity
from symbolic_bm.tensors import Coupling
from symbolic_bm.verification.identities import Comparisons

# Above this μ, a multiplet far from every edge takes minutes in exact arithmetic.
_WHOLE_MULTIPLETS_UP_TO = 60


def _derived(mu: int, parity: Parity, K: int, use: Use) -> Product:
    """The Y, H or R that the interpolation gave, at the labels that `use` steps to."""
    mu, K, parity = mu + use.mu, K + use.K, labels.shifted_parity(parity, use.L)
    if use.letter == "H":
        here = (_derived(mu, parity, K, Use("Y", 0, step, 0)) for step in (0, -2))
        return (next(here) / next(here)).shifted(use.L)
    found, p = minors(mu, parity), (mu - K) // 2
    if use.letter == "R":
        return found.orthogonal.projections.get(p, ZERO).shifted(use.L)
    y = found.y.get(p, ONE) * (recurrence.Y_BELOW_K_0 if K == -2 else 1)
    for call in y.calls():
        y *= 1 / call.named.body.leading_coefficient()
    return y.shifted(use.L)


def _for_one_mu(value: Product, mu: int, parity: Parity, K: int) -> Product:
    """A formula for every μ, at this μ and K, with the tables' polynomials for Y, H and R."""

    def image(factor: Factor) -> Product:
        if isinstance(factor, Use):
            return _derived(mu, parity, K, factor)
        return factored(factor.poly.compose(LAM, L, *(LAM * 0 + n for n in (mu, K, 0, 0))))

    return at_parities(value, labels.beta_of(mu, parity), labels.PARITIES.index(parity)).mapped(
        image
    )


def _of_uses(*uses: Use) -> Product:
    return Product(fmpq(1), dict.fromkeys(uses, 1))


def tables(mu: int) -> Comparisons:
    """Check that the interpolated Y, N and R are the theorem's. Rule (B) alone fixes every Y."""
    zero = GENERAL_RING.constant(0)
    sides = zip(recurrence.relation(1), recurrence.relation_uses(1), strict=True)
    left, *right = (coefficient * _of_uses(*uses) for coefficient, uses in sides)
    own, lower = _of_uses(Use("R", 0, 0, 0)), _of_uses(Use("R", -1, -1, -1))
    relations = {"Y": (-left, *right), "R": (-own, lower, nine_elements.projection_step())}
    for tau, parity in enumerate(labels.PARITIES):
        for p, norm in minors(mu, parity).orthogonal.norms.items():
            K = mu - 2 * p
            bands = Band(zero + mu, zero + K, recurrence.L, tau), Band(zero, zero, recurrence.L, 0)
            stated = recurrence.norm_ratio(recurrence.LAM, *bands) * _of_uses(Use("H", 0, 0, 0)) * 2
            base = ratio(*base_norm_ratio(L, symbolic_multiplet(mu, parity).n, 0, -p))
            yield _for_one_mu(stated, mu, parity, K) * base == norm, ("N", mu, parity, p)
            for letter, terms in relations.items() if p else ():
                rest = sum_of((_for_one_mu(term, mu, parity, K) for term in terms), unfactored)
                yield not rest, (letter, mu, parity, p)


class GeneralFormulas:
    """The formulas for every μ, evaluated exactly in one irrep as `general` tells its reader to."""

    def __init__(self, lam: int, mu: int, basis: Basis) -> None:
        self._lam, self._mu, self._basis = basis.reflected_lambda(lam, mu), mu, basis
        # A step in the λ of the formulas, which a reflection turns round.
        self._beside = cache(
            lambda n: type(self)(lam - n if basis.reflected else lam + n, mu, basis)
        )
        self._flip = int(basis.reflected)  # a reflected λ − L has the other parity
        self._ys: dict[tuple[int, int, int], fmpq] = {}
        self._rules = {step: recurrence.relation(step) for step in (-1, 1)}
        self._polynomials: Callable[[int, int, int], list[Poly]] = cache(self._expanded_rule)

    def _parities(self, mu: int, L: int) -> tuple[int, int]:
        tau = (self._lam - L + self._flip) % 2
        return (mu + tau) % 2, tau

    def _expanded_rule(self, step: int, beta: int, tau: int) -> list[Poly]:
        return [at_parities(side, beta, tau).expanded(GENERAL_RING) for side in self._rules[step]]

    def _y(self, mu: int, K: int, L: int) -> fmpq:
        if (known := self._ys.get((mu, K, L))) is not None:
            return known
        beta, tau = self._parities(mu, L)
        if mu == K or beta > K:
            return fmpq(recurrence.Y_BELOW_K_0 if K == -2 else 1)
        step = -1 if recurrence.takes_rule_a(self._lam, K, L) else 1
        divisor, *right = (c(self._lam, L, mu, K, 0, 0) for c in self._polynomials(step, beta, tau))
        (_, old), *uses = recurrence.relation_uses(step)
        total = fmpq(0)
        for coefficient, (a, b) in zip(right, uses, strict=True):
            if coefficient:
                first = self._y(mu + a.mu, K + a.K, L + a.L)
                total += coefficient * first * self._y(mu + b.mu, K + b.K, L + b.L)
        self._ys[mu, K, L] = total / (divisor * self._y(mu + old.mu, K + old.K, L + old.L))
        return self._ys[mu, K, L]

    def _named(self, letter: str, mu: int, K: int, L: int) -> fmpq:
        if letter == "H":
            return self._y(mu, K, L) / self._y(mu, K - 2, L)
        steps = range(K - self._parities(mu, L)[0] + 1)
        gains = (self._value(nine_elements.projection_step(), mu - t, K - t, L - t) for t in steps)
        return sum(gains, start=fmpq(0))

    def _value(self, value: Product, mu: int, K: int, L: int) -> fmpq:
        value = at_parities(value, *self._parities(mu, L))
        result = value.constant
        for factor, power in value.ordered():  # the names come last, and not at all after a 0
            if not isinstance(factor, Use):
                result *= factor.poly(self._lam, L, mu, K, 0, 0) ** power
            elif result:
                labels_there = mu + factor.mu, K + factor.K, L + factor.L
                own = self._beside(factor.lam) if factor.lam else self
                result *= own._named(factor.letter, *labels_there) ** power
        return result

    def reduced(self, L: int, K: int, step: int, k: int, coupling: Coupling | None = None) -> Surd:
        """The reduced element of Q, or the W of a vector, from (K, L) to (K + step, L + k)."""
        body = nine_elements.element(k, step, self._basis, coupling)
        front = sum((self._value(t, self._mu, K, L) for t in body.summands()), start=fmpq(0))
        return Surd.of(front, self._value(body.radicand, self._mu, K, L))


def _points(mu: int, basis: Basis) -> list[tuple[int, int, int]]:
    """Seeded points (λ, L, lowest K to try): far from the edges, at low L and at a band end."""
    generator = random.Random(f"every mu {mu}")
    small = mu <= _WHOLE_MULTIPLETS_UP_TO
    lam = generator.randrange(3 * mu + 4, 10**6 if mu <= 24 else 1000)
    narrow = mu + generator.randrange(3) if basis.reflected else generator.randrange(1, 8)
    end = generator.randrange(mu + 1) if small else mu - generator.randrange(3, 7)
    return [
        (lam, generator.randrange(mu + 1, lam - 2), 0 if small else mu - 4),
        (mu + generator.randrange(9), generator.randrange(1, mu + 2 if small else 6), 0),
        (narrow, narrow + end, 0),
        *[(narrow, narrow + mu // 2, 0)] * (not basis.reflected),
    ]


def general_formulas(mu: int, basis: Basis) -> Comparisons:
    """Hold the formulas for every μ against exact numbers, in the positive phase or Vergados's."""
    for lam, momentum, lowest in _points(mu, basis):
        general = GeneralFormulas(lam, mu, basis)
        for element in numbers.elements(lam, mu, momentum, basis=basis):
            K, final = (mu - 2 * basis.alpha(mu, label) for label in (element.i, element.j))
            if abs(final - K) <= 2 and lowest <= K and momentum:
                found = general.reduced(momentum, K, final - K, element.k)
                yield found == numbers.reduced(lam, mu, element, basis), (lam, mu, element)
