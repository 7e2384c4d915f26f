"""Where in the (λ, L) plane a formula holds."""

from dataclasses import dataclass, replace
from functools import lru_cache

from symbolic_bm import labels
from symbolic_bm.algebra.factors import Factor, Plain
from symbolic_bm.algebra.polynomials import Poly, coefficient_sign, ring
from symbolic_bm.bases import Basis
from symbolic_bm.labels import Parity
from symbolic_bm.tensors import Coupling, final_irrep

COORDINATE_RING = ring("a", "b")


@dataclass(frozen=True)
class Domain:
    """The points (λ, L) where λ − L has this parity, and lowest_L ≤ L ≤ λ + reach."""

    parity: Parity
    lowest_L: int
    reach: int
    band_end: bool = False
    """Whether the domain is only the line L = λ + reach."""
    fixed_L: bool = False
    """Whether the domain is only the line L = lowest_L."""
    least_lam: int = 0
    """A lower bound on λ itself, which a reflected basis or a coupling may have."""

    @property
    def lowest_lam(self) -> int:
        """The least λ of any point in the domain."""
        lowest = max(self.lowest_L - self.reach, self.least_lam)
        return lowest + (self.fixed_L and labels.parity_of(lowest - self.lowest_L) != self.parity)

    def __str__(self) -> str:
        top = f"lambda {'+-'[self.reach < 0]} {abs(self.reach)}" if self.reach else "lambda"
        bound = f"lambda >= {self.lowest_lam}"
        if self.band_end:
            return f"L = {top} and {bound}"
        if self.fixed_L:
            return f"L = {self.lowest_L}, lambda {labels.parity_of(self.lowest_lam)} and {bound}"
        text = f"lambda - L {self.parity} and {self.lowest_L} <= L <= {top}"
        return f"{text}, with lambda >= {self.least_lam}" if self.least_lam else text

    def at_L(self, L: int) -> "Domain":
        """The part of the domain on the line of this L."""
        return replace(self, lowest_L=L, fixed_L=True)

    def at_gap(self, d: int) -> "Domain":
        """The part of the domain on the line L = λ + d."""
        return replace(self, reach=d, band_end=True)

    def contains(self, lam: int, L: int) -> bool:
        if (self.band_end and lam + self.reach != L) or (self.fixed_L and self.lowest_L != L):
            return False
        inside = self.lowest_L <= L <= lam + self.reach and lam >= self.least_lam
        return inside and labels.parity_of(lam - L) == self.parity

    def coordinates(self) -> tuple[Poly, Poly]:
        """λ and L as polynomials in a and b, which cover the domain as they run over 0, 1, 2, …"""
        a, b = COORDINATE_RING.gens()
        if self.band_end or self.fixed_L:  # where formulas have λ alone
            return self.lowest_lam + b, self.lowest_L + b
        return self.lowest_L - self.reach + b + 2 * a, self.lowest_L + b

    def is_non_negative(self, factor: Factor) -> bool:
        """Whether the factor is certainly never negative in the domain. In doubt it is False."""
        if not isinstance(factor, Plain):
            return True
        if factor.degree > 1:
            return coefficient_sign(factor.poly.compose(*self.coordinates())) == 1
        a, b, c = factor.linear
        lam = self.lowest_lam
        corners = (a * lam + b * L + c for L in (self.lowest_L, lam + self.reach))
        return a >= 0 and a + b >= 0 and min(corners) >= 0


@lru_cache(maxsize=4096)
def existence(
    mu: int, parity: Parity, i: int, j: int, k: int, basis: Basis, coupling: Coupling | None
) -> Domain:
    """The domain in which the states (i, L) and (j, L + k) both exist, and are coupled."""
    lam_step, final_mu = final_irrep(0, mu, coupling)
    K, final_K, rise = basis.band(mu, i), basis.band(final_mu, j), k - lam_step
    final_reach = basis.reach(final_mu, final_K, labels.shifted_parity(parity, rise))
    least_lam = max(mu, final_mu - lam_step) if basis.reflected else 0
    return Domain(
        parity,
        lowest_L=max(K, final_K - k, coupling.lowest_L(k) if coupling else 0),
        reach=min(basis.reach(mu, K, parity), final_reach - rise),
        least_lam=max(least_lam, coupling.least_lam(mu) if coupling else 0),
    )
