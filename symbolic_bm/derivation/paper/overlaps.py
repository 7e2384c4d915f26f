"""The overlaps ⟨u_α|u_α′⟩ (Step 4), by recursion in μ.

The paper multiplies both states out in the six bosons, and sums over their monomials in eq. (bm5).
We get the same number from ⟨c v|u⟩ = ⟨v|c† u⟩, which moves one factor c of the bra onto the ket:

    ⟨c v|u_α⟩ = Σ_s (the coefficient of u′_{α+s} in c† u_α) · ⟨v|u′_{α+s}⟩.

The u′ are the states of v's multiplet. Removing c5 lowers μ by 2, removing c3 lowers μ and L by 1,
and removing c1 lowers λ, μ and L by 1. What is left at μ = 0 is c2^n0 c4^n2, of squared norm

    F(n0, n2) = n0! (2 n2)!! (2 n2 + 2 n0 + 1)!! / (2 n0 + 1)!!.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Generic

from flint import fmpz

from symbolic_bm.algebra.polynomials import Scalar, substitute
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.coefficients import Action
from symbolic_bm.derivation.paper.multiplets import Multiplet


@dataclass(frozen=True)
class OverlapRow(Generic[Scalar]):
    """⟨u_bra|u_α⟩ = F(L, n − anchor) · entries[α] · Π above/Π below. Only the entries are large."""

    entries: dict[int, Scalar]
    above: list[Scalar]
    below: list[Scalar]


def _removals(multiplet: Multiplet[Scalar], bra: int) -> Iterator[tuple[Multiplet[Scalar], Action]]:
    """For each factor of the bra, the multiplet that its adjoint acts on, and that action."""
    for _ in range(bra):
        yield multiplet, coefficients.removing_c5(multiplet.beta)
        kets = multiplet.alphas
        kets = range(max(kets.start - 1, 0), kets.stop - 1)
        multiplet = replace(multiplet, mu=multiplet.mu - 2, alphas=kets)
    while multiplet.mu > multiplet.beta:
        yield multiplet, coefficients.removing_c3(multiplet.beta)
        mu = multiplet.mu - 1
        kets = range(min(multiplet.alphas.stop, (mu - multiplet.beta) // 2 + 1))
        multiplet = replace(multiplet, mu=mu, L=multiplet.L - 1, alphas=kets)
    if multiplet.beta:
        yield multiplet, coefficients.removing_c1()


def overlap_row(multiplet: Multiplet[Scalar], bra: int, anchor: int = 0) -> OverlapRow[Scalar]:
    """The overlaps of u_bra with every u_α of the multiplet, built up from μ = 0."""
    zero = multiplet.L * 0
    entries = {0: zero + 1}
    denominators = []
    for stage, action in reversed(list(_removals(multiplet, bra))):
        lower, entries = entries, {}
        for alpha in stage.alphas:
            exponents = stage.exponents(alpha)
            entries[alpha] = zero
            for s, numerator in action.numerators.items():
                if alpha + s in lower:
                    entries[alpha] += substitute(numerator, exponents) * lower[alpha + s]
        denominators.append(substitute(action.denominator, stage.exponents(0)))
    above, below = base_norm_ratio(
        multiplet.L, multiplet.n - anchor, 2 * bra - multiplet.mu, anchor - bra
    )
    return OverlapRow(entries, above, below + denominators)


def base_norm_ratio(
    n0: Scalar, n2: Scalar, n0_step: int, n2_step: int
) -> tuple[list[Scalar], list[Scalar]]:
    """The linear factors above and below the line in F(n0 + n0_step, n2 + n2_step)/F(n0, n2)."""
    above: list[Scalar] = []
    below: list[Scalar] = []
    for start, stride, steps, (grows, shrinks) in (
        (n0, 1, n0_step, (above, below)),
        (2 * n2, 2, n2_step, (above, below)),
        (2 * n2 + 2 * n0 + 1, 2, n0_step + n2_step, (above, below)),
        (2 * n0 + 1, 2, n0_step, (below, above)),
    ):
        grows += [start + stride * (step + 1) for step in range(steps)]
        shrinks += [start - stride * step for step in range(-steps)]
    return above, below


def base_norm(n0: int, n2: int) -> fmpz:
    """F(n0, n2), with its double factorials written as factorials."""

    def factorial(n: int) -> fmpz:
        return fmpz.fac_ui(fmpz(n))

    above = factorial(n0) ** 2 * factorial(n2) * factorial(2 * (n0 + n2) + 1)
    return above / (factorial(n0 + n2) * factorial(2 * n0 + 1))
