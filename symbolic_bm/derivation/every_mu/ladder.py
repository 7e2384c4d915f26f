"""The ladder of irreps (λ, μ) at one λ, with its norms unknown, as proof.tex climbs it.

χ takes μ to μ + 1, and its adjoint χ′ goes back. T_k is the part of either that takes M = L to
M = L + k. The letters are those of the proof.
"""

from typing import NamedTuple

from flint import fmpq

from symbolic_bm.algebra.factors import Factor
from symbolic_bm.algebra.polynomials import Poly
from symbolic_bm.algebra.products import ONE, Product, as_product, factored, product, ratio
from symbolic_bm.derivation.every_mu import recurrence
from symbolic_bm.derivation.every_mu.recurrence import BETA, LAM, MU, TAU, Band, K, L, Use, switched
from symbolic_bm.derivation.operators import vectors
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.coefficients import Action
from symbolic_bm.derivation.paper.matrix_elements import lowering_norm
from symbolic_bm.derivation.paper.multiplets import Neighbourhood
from symbolic_bm.derivation.paper.overlaps import base_norm_ratio

KS = (1, 0, -1)


def overlap_factor(k: int, L: Poly) -> Product:
    """⟨g|T_k f⟩/⟨g|V_k f⟩, for f with M = L and g with M = L + k."""
    return ratio({1: [], 0: [L + 1], -1: [L, 2 * L + 1]}[k])


def adjoint_factor(k: int, L: Poly) -> Product:
    """ω_k, with ⟨g|T_k f⟩ = ω_k ⟨T′_−k g|f⟩."""
    return overlap_factor(k, L) / overlap_factor(-k, L + k) * fmpq(-1) ** k


def weight(k: int, L: Poly) -> Product:
    """w_k, with Σ_m ‖V_m f‖² = Σ_k w_k ‖T_k f‖²."""
    stretch = {1: [], 0: [L, L + 1], -1: [L, L, 2 * L - 1, 2 * L + 1]}[k]
    return ratio([2 * L + 2 * k + 1], [2 * L + 1, *stretch])


def capelli(mu: Poly) -> Product:
    """Λ = Σ χ_m χ_m† on (λ, μ). In the other order it is Λ of μ + 2."""
    return ratio([mu, LAM + mu + 1])


def share(step: int) -> Product:
    """θ: how much of rule (A) or (B) the normalisation at K = μ holds."""
    M = L if step < 0 else -L - 1
    return ratio([M + MU, LAM + M + MU + 1], [2 * M + 1, LAM + 2 * MU])


def degree(mu: Poly, K: Poly, beta: int | Poly, tau: int | Poly) -> Poly:
    """δ, the degree of Y in λ and L."""
    return (mu - K) * (K + 2 - beta - tau) / 2


def highest_parts(tau: int) -> list[Product]:
    """The ratio of the highest parts, in λ and L, of the three coefficients of rule (A)."""
    return [ONE * 2, switched(LAM**2 - L**2, "beta", 0), ratio([LAM]) ** (2 - 2 * tau)]


def by_change_in_K(action: Action, of: Neighbourhood, mu_step: int = 0) -> dict[int, Product]:
    action = action.at(of)
    numerators = action.numerators.items()
    return {mu_step - 2 * s: ratio([n], [action.denominator]) for s, n in numerators if n}


def vector_part(mu_step: int, k: int, of: Neighbourhood) -> dict[int, Product]:
    """T_k u_K, by the change in K."""
    # The calculus gives the part of V_−1 u along (L_−1)^(k+1), and T_k is a multiple of that.
    scale = overlap_factor(k, of.L) * ratio(lowering_norm(of.L - 1, k + 1))
    parts = by_change_in_K(vectors.actions((0, mu_step), of.beta)[k], of, mu_step)
    return {change: scale * part for change, part in parts.items()}


def quadrupole_part(k: int, of: Neighbourhood) -> dict[int, Product]:
    """Q^(k) u_K, by the change in K."""
    action = coefficients.raising(of.beta, k) if k >= 0 else coefficients.lowering(of.beta, -k)
    return by_change_in_K(action, of)


class Offset(NamedTuple):
    """A state, by its steps in μ, K and L from an origin."""

    mu: int
    K: int
    L: int


HERE = Offset(0, 0, 0)


class Origin(NamedTuple):
    """A state whose μ and K are symbols or numbers. Each Y around it is a free symbol."""

    beta: int
    tau: int
    mu: Poly = MU
    K: Poly = K

    def states(self, at: Offset) -> Neighbourhood:
        beta = (self.beta + at.mu + at.L) % 2
        return Neighbourhood(LAM, self.mu + at.mu, L + at.L, beta, self.K + at.K)

    def band(self, at: Offset) -> Band:
        return Band(self.mu + at.mu, self.K + at.K, L + at.L, (self.tau + at.L) % 2)

    def is_below_beta(self, at: Offset) -> bool:
        states = self.states(at)
        return any((states.K - lower).is_zero() for lower in range(-2, states.beta))

    def y(self, at: Offset) -> Product:
        if self.is_below_beta(at):
            return ONE * (recurrence.Y_BELOW_K_0 if (self.K + at.K + 2).is_zero() else 1)
        return as_product(Use("Y", *at))

    def h(self, at: Offset) -> Product:
        return self.y(at) / self.y(at._replace(K=at.K - 2))

    def norm(self, at: Offset) -> Product:
        """N = D H, in units of the D at the origin."""
        n2_step = (at.K - at.L + self.beta - self.states(at).beta) // 2
        base = ratio(*base_norm_ratio(L, self.states(HERE).n, at.L, n2_step))
        return base * recurrence.norm_ratio(LAM, self.band(at), self.band(HERE)) * self.h(at)

    def in_ys(self, value: Product) -> Product:
        """A printed formula at these parities, with each H as two Y's."""

        def image(factor: Factor) -> Product:
            if not isinstance(factor, Use):
                return factored(factor.poly)
            at = Offset(factor.mu, factor.K, factor.L)
            return self.h(at) if factor.letter == "H" else as_product(factor)

        return recurrence.at_parities(value, self.beta, self.tau).mapped(image)

    def leading(self, mu_step: int, k: int, at: Offset) -> Product:
        """a_k or a′_k, the coefficient of u_{K+1} in T_k u_K."""
        return vector_part(mu_step, k, self.states(at))[1]

    def bracket(self, bra: Offset, ket: Offset) -> Product:
        """⟨y_bra|T y_ket⟩, where the two differ by 1 in μ and in K."""
        k = bra.L - ket.L
        if bra.K < ket.K:
            return adjoint_factor(k, L + ket.L) * self.bracket(ket, bra)
        return self.leading(bra.mu - ket.mu, k, ket) * self.norm(bra)

    def path(self, bra: Offset, between: Offset, ket: Offset) -> Product:
        return self.bracket(bra, between) * self.bracket(between, ket) / self.norm(between)

    def rule(self, step: int, at: Offset = HERE) -> list[Product]:
        """The three terms of rule (A) or (B) for Y at `at`, with the sum 0."""
        states, tau = self.states(at), (self.tau + at.L) % 2

        def moved(factor: Factor) -> Product:
            return factored(factor.poly.compose(LAM, states.L, states.mu, states.K, BETA, TAU))

        def ys(uses: tuple[Use, Use]) -> Product:
            offsets = (Offset(at.mu + use.mu, at.K + use.K, at.L + use.L) for use in uses)
            return product(map(self.y, offsets))

        sides = zip(recurrence.relation(step), recurrence.relation_uses(step), strict=True)
        left, *right = (
            recurrence.at_parities(side, states.beta, tau).mapped(moved) * ys(uses)
            for side, uses in sides
        )
        return [-left, *right]

    def path_factor(self, step: int) -> Product:
        """What the four paths to this state from (μ − 2, K, L + step) have in common."""
        between = Offset(-1, 1, step)
        first = self.in_ys(recurrence.relation(step).first) * self.h(between)
        return self.path(HERE, between, Offset(-2, 0, step)) / first


def moment_node(k: int) -> Product:
    """r_k, with T′_k c5 u_0 = −r_k T_k u_0 for the state K = 0 of μ − 2."""
    origin = Origin(0, 0, K=K * 0)
    return -origin.leading(-1, k, HERE) / origin.leading(1, k, Offset(-2, 0, 0))
