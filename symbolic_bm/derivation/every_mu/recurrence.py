"""What Step 5 comes to for every μ at once. templates/latex/proof.tex.j2 has the proof.

Write K = μ − 2p. Let τ be the parity of λ − L, and β that of μ + τ. The paper's determinant G_p
is known factors times a polynomial Y(μ, K, L), whose leading coefficient in λ is 1. So the squared
norm N_p = G_p/G_{p+1} holds H = Y(μ, K, L)/Y(μ, K − 2, L). With the F of Step 4,

    N_p = F(L, n2) · p! (μ − p)! 2^(μ − 2K + 1) (L + K)! (L − K)!/L!²
          · (λ + K + 1 − τ)!/(λ + 1)! · H.

Y is 1 at K = μ and for K < β, except that it is 2 at K = −2. No determinant is needed for the rest,
since with L′ = L − 1 in rule (A), and L′ = L + 1 in rule (B),

    E_0 Y(μ, K, L) Y(μ − 2, K, L′)
        = E_1 Y(μ − 1, K + 1, L′) Y(μ − 1, K − 1, L) + E_2 Y(μ − 1, K + 1, L) Y(μ − 1, K − 1, L′).

`relation` gives the E's, which are products of linear factors.
"""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from flint import fmpq

from symbolic_bm.algebra.factors import Factor, Opaque, Plain
from symbolic_bm.algebra.polynomials import Poly, ring
from symbolic_bm.algebra.products import ONE, Product, as_product, product, ratio, unfactored

GENERAL_RING = ring("lambda", "L", "mu", "K", "beta", "tau")
LAM, L, MU, K, BETA, TAU = GENERAL_RING.gens()
Y_BELOW_K_0 = 2
"""Y at K = −2. It halves the norm at K = 0."""
Factorials: TypeAlias = list[tuple[Poly, int]]
"""A product of factorials, as pairs of an argument and a power."""


@dataclass(frozen=True)
class Use(Opaque):
    """A Y, H or R in a formula, whose labels are these steps away from μ, K, L and λ."""

    letter: str
    mu: int
    K: int
    L: int
    lam: int = 0

    @property
    def order(self) -> tuple[int, ...]:
        return (10**9, ord(self.letter), -self.mu, -self.K, self.L, self.lam)


@dataclass(frozen=True)
class Switched(Opaque):
    """A factor that is there only where β or τ has one of its two values."""

    factor: Plain
    variable: str
    where: int

    @property
    def order(self) -> tuple[int, ...]:
        return (10**8, *self.factor.order)


def switched(factor: Poly, variable: str, where: int) -> Product:
    """The factor to the power `variable` if `where` is 1, and to 1 − `variable` if it is 0."""
    return as_product(Switched(Plain(factor), variable, where))


def at_parities(value: Product, beta: int, tau: int) -> Product:
    """The value with numbers put in for β and τ."""

    def image(factor: Factor) -> Product:
        if isinstance(factor, Switched):
            is_there = {"beta": beta, "tau": tau}[factor.variable] == factor.where
            return unfactored(factor.factor.poly) if is_there else ONE
        if isinstance(factor, Plain):
            return unfactored(factor.poly.subs({"beta": beta, "tau": tau}))
        return as_product(factor)

    return value.mapped(image)


class Relation(NamedTuple):
    """The coefficients E_0, E_1 and E_2 of a rule."""

    divisor: Product
    first: Product
    second: Product


def relation(step: int) -> Relation:
    """The rule with L′ = L + step. Rule (A) steps down, and (B) is (A) with −L − 1 for L."""
    x, M = LAM + K + 2, L if step < 0 else -L - 1
    sides = (
        ratio([2 * M]) * switched(LAM + MU + 1, "tau", 1) * switched(LAM + M + MU + 1, "beta", 1),
        ratio([M - K - 1, x + M + MU]) * switched(x - M, "beta", 0) * switched(x, "tau", 1),
        ratio([M + K + 1, x + MU]) * switched(x + M, "beta", 1) * switched(x, "tau", 0),
    )
    return Relation(*(side * -step for side in sides))


def takes_rule_a(lam: int, K: int, L: int) -> bool:
    """Whether to use rule (A) or (B), so that the two terms have one sign, at a reflected λ too."""
    return L > K and lam + L + K + 2 >= 0


def relation_uses(step: int) -> tuple[tuple[Use, Use], ...]:
    """The Y's beside the divisor, the first and the second coefficient, with L′ = L + step."""
    return (
        (Use("Y", 0, 0, 0), Use("Y", -2, 0, step)),
        (Use("Y", -1, 1, step), Use("Y", -1, -1, 0)),
        (Use("Y", -1, -1, step), Use("Y", -1, 1, 0)),
    )


class Band(NamedTuple):
    """The labels that a norm depends on."""

    mu: Poly
    K: Poly
    L: Poly
    tau: int | Poly

    @property
    def power_of_2(self) -> Poly:
        return self.mu - 2 * self.K + 1

    def factorials(self, lam: Poly) -> Factorials:
        """The factorials in N_p, apart from those of F."""
        mu, K, L, tau = self
        arguments = (mu - K) / 2, (mu + K) / 2, L + K, L - K, lam + 1 + K - tau
        return [*((argument, 1) for argument in arguments), (L, -2), (lam + 1, -1)]


def _number(poly: Poly) -> int:
    return int(unfactored(poly).constant)


def factorial_ratio(above: Factorials, below: Factorials) -> Product:
    """The ratio of two products of factorials whose arguments differ, one by one, by numbers."""
    ratios = []
    for (top, power), (bottom, _) in zip(above, below, strict=True):
        steps = _number(top - bottom)
        rising = ratio([top - n for n in range(steps)], [bottom - n for n in range(-steps)])
        ratios.append(rising**power)
    return product(ratios)


def norm_ratio(lam: Poly, above: Band, below: Band, lam_step: int = 0) -> Product:
    """The ratio of two N_p without their F and H. The upper one is at λ + lam_step.

    Their labels must differ by numbers.
    """
    factorials = factorial_ratio(above.factorials(lam + lam_step), below.factorials(lam))
    return factorials * fmpq(2) ** _number(above.power_of_2 - below.power_of_2)
