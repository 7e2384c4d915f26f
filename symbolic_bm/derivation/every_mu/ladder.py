"""The vector operators between orthogonal states whose norms are unknown, as in proof.tex.

A vector V takes (λ, μ) to (λ, μ) + step, and its adjoint V′ goes back. The proof climbs the ladder
of the irreps at one λ with V = χ, whose step is (0, 1). T_k is the part of V that takes a state
with M = L to one with M = L + k. It raises K by Δ at most: T_k u_K = a_k u_{K+Δ} + lower K. The
adjoint raises K by 2 − Δ at most, so between the orthogonal y_K only two elements are left:

    ⟨y_{K+Δ}|T_k y_K⟩ = a_k N(final),        ⟨y_{K+Δ−2}|T_k y_K⟩ = ε ω_k a′_−k N(initial).

Here a′_−k belongs to V′ and the final state. The letters are those of the proof.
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
from symbolic_bm.tensors import Pair

KS = (1, 0, -1)
UP, DOWN = (0, 1), (0, -1)
"""The steps of χ and of χ′."""


class VectorOperator(NamedTuple):
    """What the proof states of one of the six vectors, and then confirms by the calculus."""

    rise: int
    """Δ, the most that it adds to K."""
    adjoint_sign: int
    """ε, with (−1)^m (V_−m)† = ε V′_m."""
    square: Product
    """Λ_V, the value of Σ V_m V_m† on the final irrep, in λ and μ of the initial one."""


VECTORS = {
    (1, 0): VectorOperator(0, 1, ratio([LAM + 1, LAM + MU + 2], [LAM + 2])),
    (-1, 1): VectorOperator(1, -1, ratio([MU + 1])),
    (0, -1): VectorOperator(1, 1, ratio([MU + 1, LAM + MU + 2])),
    (0, 1): VectorOperator(1, 1, ratio([MU + 1, LAM + MU + 2])),
    (1, -1): VectorOperator(1, -1, ratio([LAM + 1, MU + 1], [LAM + 2])),
    (-1, 0): VectorOperator(2, 1, ratio([LAM + MU + 2])),
}
"""By their steps. `operators/vectors.py` defines them."""


def overlap_factor(k: int, L: Poly) -> Product:
    """The ratio ⟨g|T_k f⟩/⟨g|V_k f⟩, for f with M = L and g with M = L + k."""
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
    """θ, the weight with which rule (A) or (B) enters the normalisation at K = μ."""
    M = L if step < 0 else -L - 1
    return ratio([M + MU, LAM + M + MU + 1], [2 * M + 1, LAM + 2 * MU])


def degree(mu: Poly, K: Poly, beta: int | Poly, tau: int | Poly) -> Poly:
    """δ, the degree of Y in λ and L."""
    return (mu - K) * (K + 2 - beta - tau) / 2


def highest_parts(tau: int) -> list[Product]:
    """The ratio of the highest parts, in λ and L, of the three coefficients of rule (A)."""
    return [ONE * 2, switched(LAM**2 - L**2, "beta", 0), ratio([LAM]) ** (2 - 2 * tau)]


def by_change_in_K(action: Action, of: Neighbourhood, mu_step: int = 0) -> dict[int, Product]:
    """The coefficients of an action on these states that are not 0, by the change in K."""
    action = action.at(of)
    numerators = action.numerators.items()
    return {mu_step - 2 * s: ratio([n], [action.denominator]) for s, n in numerators if n}


def vector_part(step: Pair, k: int, of: Neighbourhood) -> dict[int, Product]:
    """The coefficients of T_k u_K, for the vector of this step, by the change in K."""
    # The calculus gives the part of V_−1 u along (L_−1)^(k+1), and T_k is a multiple of that.
    scale = overlap_factor(k, of.L) * ratio(lowering_norm(of.L - 1, k + 1))
    parts = by_change_in_K(vectors.actions(step, of.beta)[k], of, step[1])
    return {change: scale * part for change, part in parts.items()}


def quadrupole_part(k: int, of: Neighbourhood) -> dict[int, Product]:
    """The coefficients of Q^(k) u_K, by the change in K: e_k at 2, and d_k at 0."""
    action = coefficients.raising(of.beta, k) if k >= 0 else coefficients.lowering(of.beta, -k)
    return by_change_in_K(action, of)


class Offset(NamedTuple):
    """A state, by its steps in μ, K, L and λ from an origin."""

    mu: int
    K: int
    L: int
    lam: int = 0

    @staticmethod
    def of(use: Use) -> "Offset":
        return Offset(use.mu, use.K, use.L, use.lam)


HERE = Offset(0, 0, 0)


class Origin(NamedTuple):
    """A state whose μ and K are symbols or numbers. Each Y around it is a free symbol."""

    beta: int
    tau: int
    mu: Poly = MU
    K: Poly = K

    def states(self, at: Offset) -> Neighbourhood:
        beta = (self.beta + at.lam + at.mu + at.L) % 2
        return Neighbourhood(LAM + at.lam, self.mu + at.mu, L + at.L, beta, self.K + at.K)

    def band(self, at: Offset) -> Band:
        return Band(self.mu + at.mu, self.K + at.K, L + at.L, (self.tau + at.lam + at.L) % 2)

    def is_below_beta(self, at: Offset) -> bool:
        """Whether K is a number below β there, so that Y has a starting value."""
        states = self.states(at)
        return any((states.K - lower).is_zero() for lower in range(-2, states.beta))

    def y(self, at: Offset) -> Product:
        """Y of that state: its starting value, or a free symbol."""
        if self.is_below_beta(at):
            return ONE * (recurrence.Y_BELOW_K_0 if (self.K + at.K + 2).is_zero() else 1)
        return as_product(Use("Y", *at))

    def h(self, at: Offset) -> Product:
        """H = Y(K)/Y(K − 2) of that state."""
        return self.y(at) / self.y(at._replace(K=at.K - 2))

    def norm(self, at: Offset) -> Product:
        """The squared norm N = D H of that state, in units of the D at the origin."""
        n2_step = (at.lam + at.K - at.L + self.beta - self.states(at).beta) // 2
        base = ratio(*base_norm_ratio(L, self.states(HERE).n, at.L, n2_step))
        return (
            base * recurrence.norm_ratio(LAM, self.band(at), self.band(HERE), at.lam) * self.h(at)
        )

    def in_ys(self, value: Product) -> Product:
        """A printed formula, at the parities of the origin and with each H as two Y's."""

        def image(factor: Factor) -> Product:
            if not isinstance(factor, Use):
                return factored(factor.poly)
            return self.h(Offset.of(factor)) if factor.letter == "H" else as_product(factor)

        return recurrence.at_parities(value, self.beta, self.tau).mapped(image)

    def leading(self, step: Pair, k: int, at: Offset) -> Product:
        """a_k, the coefficient of the highest K in T_k u_K, for the vector of this step."""
        return vector_part(step, k, self.states(at))[VECTORS[step].rise]

    def bracket(self, bra: Offset, ket: Offset) -> Product:
        """⟨y_bra|T y_ket⟩, where it is one of the two elements of a vector that are not 0."""
        step, k = (bra.lam - ket.lam, bra.mu - ket.mu), bra.L - ket.L
        vector = VECTORS[step]
        if vector.rise > bra.K - ket.K:
            return adjoint_factor(k, L + ket.L) * vector.adjoint_sign * self.bracket(ket, bra)
        return self.leading(step, k, ket) * self.norm(bra)

    def path(self, bra: Offset, between: Offset, ket: Offset) -> Product:
        """The term of ⟨y_bra|T T y_ket⟩ that goes through the state `between`."""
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
        """The factor that the four paths from (μ − 2, K, L + step) to the origin share."""
        between = Offset(-1, 1, step)
        first = self.in_ys(recurrence.relation(step).first) * self.h(between)
        return self.path(HERE, between, Offset(-2, 0, step)) / first


def moment_node(k: int) -> Product:
    """r_k, with T′_k c5 u_0 = −r_k T_k u_0 for the state K = 0 of μ − 2."""
    origin = Origin(0, 0, K=K * 0)
    return -origin.leading(DOWN, k, HERE) / origin.leading(UP, k, Offset(-2, 0, 0))
