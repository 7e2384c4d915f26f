"""The states of one L, with λ and L either numbers or symbols."""

from dataclasses import dataclass
from typing import Generic

from flint import fmpq

from symbolic_bm import labels
from symbolic_bm.algebra.polynomials import LAM, L, Poly, Scalar
from symbolic_bm.labels import Parity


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
        """(λ + μ − L − β)/2, which is n2 + α."""
        return (self.lam - self.L + (self.mu - self.beta)) / 2

    def exponents(self, alpha: int) -> tuple[Scalar, Scalar, Scalar, Scalar]:
        """(n0, n1, n2, α) of eq. (bm1n)."""
        zero = self.L * 0
        return (
            self.L + (2 * alpha - self.mu),
            zero + (self.mu - 2 * alpha - self.beta),
            self.n - alpha,
            zero + alpha,
        )


def numeric_multiplet(lam: int, mu: int, L: int) -> Multiplet[fmpq]:
    return Multiplet(fmpq(lam), mu, fmpq(L), (lam + mu - L) % 2, labels.alphas(lam, mu, L))


def symbolic_multiplet(mu: int, parity: Parity, k: int = 0) -> Multiplet[Poly]:
    """The multiplet at L + k, where λ − L has this parity."""
    own = labels.shifted_parity(parity, k)
    return Multiplet(LAM, mu, L + k, labels.beta_of(mu, own), labels.general_alphas(mu, own))
