"""The states of one L, with λ and L either numbers or symbols. They are those of eq. (bm1n),

    u_α = c1^β c2^n0 c3^n1 c4^n2 c5^α |0⟩,

with n0 = L − μ + 2α, n1 = μ − 2α − β and n2 = (λ + μ − L − 2α − β)/2.
"""

from dataclasses import dataclass
from typing import Generic

from flint import fmpq

from symbolic_bm import labels
from symbolic_bm.algebra.polynomials import LAM, L, Poly, Scalar
from symbolic_bm.bases import PUBLISHED, Basis
from symbolic_bm.derivation.paper.substitution import EXPONENT_RING
from symbolic_bm.labels import Parity
from symbolic_bm.tensors import Pair


@dataclass(frozen=True)
class Multiplet(Generic[Scalar]):
    """The u_α that share λ, μ and L = M."""

    lam: Scalar
    mu: int
    L: Scalar
    beta: int
    alphas: range

    @property
    def n(self) -> Scalar:
        """The number (λ + μ − L − β)/2, which is n2 + α for every state."""
        return (self.lam - self.L + (self.mu - self.beta)) / 2

    def exponents(self, alpha: int) -> tuple[Scalar, Scalar, Scalar, Scalar]:
        """The exponents (n0, n1, n2, α) of u_alpha."""
        zero = self.L * 0
        return (
            self.L + (2 * alpha - self.mu),
            zero + (self.mu - 2 * alpha - self.beta),
            self.n - alpha,
            zero + alpha,
        )


@dataclass(frozen=True)
class Neighbourhood:
    """A multiplet with μ a symbol too. Its α count from the state with μ − 2α = K."""

    lam: Poly
    mu: Poly
    L: Poly
    beta: int
    K: Poly

    @property
    def n(self) -> Poly:
        """The n2 of the state K."""
        return (self.lam - self.L + self.K - self.beta) / 2

    def exponents(self, alpha: int) -> tuple[Poly, Poly, Poly, Poly]:
        """The exponents (n0, n1, n2, α) of the state K − 2 · alpha."""
        K = self.K - 2 * alpha
        return self.L - K, K - self.beta, self.n - alpha, (self.mu - K) / 2

    def shifted(self, k: int, step: Pair = (0, 0)) -> "Neighbourhood":
        """The multiplet at L + k in the irrep (λ, μ) + step, with α counted from the same value."""
        lam, mu, beta = self.lam + step[0], self.mu + step[1], (self.beta + k + sum(step)) % 2
        return Neighbourhood(lam, mu, self.L + k, beta, self.K + step[1])


def in_exponents(beta: int) -> Neighbourhood:
    """The multiplet of any u_α, with its exponents as the symbols."""
    n0, n1, n2, alpha = EXPONENT_RING.gens()
    return Neighbourhood(n0 + 2 * n2 + beta, n1 + 2 * alpha + beta, n0 + n1 + beta, beta, n1 + beta)


def numeric_multiplet(lam: int, mu: int, L: int, basis: Basis = PUBLISHED) -> Multiplet[fmpq]:
    """The multiplet of these numbers, at the λ that the basis computes with.

    In a reflected basis n2 is half an odd number, so only n0 and n1 bound α.
    """
    beta = labels.beta_of(mu, basis.reflected_parity(mu, labels.parity_of(lam - L)))
    alphas = labels.alphas(L + mu + beta if basis.reflected else lam, mu, L)
    return Multiplet(fmpq(basis.reflected_lambda(lam, mu)), mu, fmpq(L), beta, alphas)


def symbolic_multiplet(
    mu: int, parity: Parity, k: int = 0, basis: Basis = PUBLISHED, lam_step: int = 0
) -> Multiplet[Poly]:
    """The multiplet at λ + lam_step and L + k, where λ − L has this parity."""
    own = basis.reflected_parity(mu, labels.shifted_parity(parity, k - lam_step))
    lam = basis.reflected_lambda(LAM + lam_step, mu)
    return Multiplet(lam, mu, L + k, labels.beta_of(mu, own), labels.general_alphas(mu, own))
