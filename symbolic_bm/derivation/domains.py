"""Where in the (λ, L) plane a formula holds."""

from dataclasses import dataclass
from functools import lru_cache

from symbolic_bm import labels
from symbolic_bm.algebra.factors import Call, Factor
from symbolic_bm.algebra.polynomials import Poly, coefficient_sign, ring
from symbolic_bm.labels import Parity

COORDINATE_RING = ring("a", "b")


@dataclass(frozen=True)
class Domain:
    """λ − L has this parity, and lowest_L ≤ L ≤ λ + reach. At a band end, L = λ + reach."""

    parity: Parity
    lowest_L: int
    reach: int
    band_end: bool = False

    @property
    def lowest_lam(self) -> int:
        return self.lowest_L - self.reach

    def __str__(self) -> str:
        top = f"lambda {'+-'[self.reach < 0]} {abs(self.reach)}" if self.reach else "lambda"
        if self.band_end:
            return f"L = {top} and lambda >= {max(self.lowest_lam, 0)}"
        return f"lambda - L {self.parity} and {self.lowest_L} <= L <= {top}"

    def contains(self, lam: int, L: int) -> bool:
        if self.band_end and lam + self.reach != L:
            return False
        return labels.parity_of(lam - L) == self.parity and self.lowest_L <= L <= lam + self.reach

    def coordinates(self) -> tuple[Poly, Poly]:
        """λ and L in a = (λ + reach − L)/2 and b = L − lowest_L, which run over 0, 1, 2, …"""
        a, b = COORDINATE_RING.gens()
        return self.lowest_lam + b + (0 if self.band_end else 2 * a), self.lowest_L + b

    def is_non_negative(self, factor: Factor) -> bool:
        """True only where that is certain."""
        if isinstance(factor, Call):
            return True
        if factor.degree > 1:
            return coefficient_sign(factor.poly.compose(*self.coordinates())) == 1
        a, b, c = factor.linear
        return a >= 0 and a + b >= 0 and a * self.lowest_lam + b * self.lowest_L + c >= 0


@lru_cache(maxsize=4096)
def existence(mu: int, parity: Parity, i: int, j: int, k: int) -> Domain:
    """Where (i, L) and (j, L + k) both exist: their n0 and n2 are non-negative."""
    beta, final_beta = (labels.beta_of(mu, labels.shifted_parity(parity, n)) for n in (0, k))
    return Domain(
        parity,
        lowest_L=max(mu - 2 * i, mu - 2 * j - k),
        reach=min(mu - 2 * i - beta, mu - 2 * j - final_beta - k),
    )
