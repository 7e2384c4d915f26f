"""Steps 4 and 5 on the numbers of one multiplet: its overlaps, and its orthogonal states.

`overlaps.overlap_row` gives ⟨u_αmax|u_α⟩ for every α, and `coefficients.raising` the ã_s^(0). From
those two, `gram_schmidt.orthogonalise` finds each N_p = G_p/G_{p+1} and R_p.
"""

from functools import lru_cache

from flint import fmpq

from symbolic_bm.algebra.polynomials import quotient, substitute
from symbolic_bm.bases import PUBLISHED, Basis
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.gram_schmidt import Diagonals, Orthogonal, orthogonalise
from symbolic_bm.derivation.paper.multiplets import numeric_multiplet
from symbolic_bm.derivation.paper.overlaps import overlap_row


@lru_cache(maxsize=64)
def overlaps(lam: int, mu: int, L: int, bra: int, basis: Basis, anchor: int) -> dict[int, fmpq]:
    """The overlaps ⟨u_bra|u_α⟩ by α, each over the common factor F(L, n − anchor)."""
    row = overlap_row(numeric_multiplet(lam, mu, L, basis), bra, anchor)
    scale = quotient(row.above, row.below)
    return {alpha: entry * scale for alpha, entry in row.entries.items()}


@lru_cache(maxsize=16)
def orthogonal_basis(lam: int, mu: int, L: int, basis: Basis = PUBLISHED) -> Orthogonal[fmpq]:
    """The N_p and R_p of one L. The norms leave out a factor F, whose digits grow with λ itself."""
    if basis.phase == "positive":
        return orthogonal_basis(lam, mu, L, PUBLISHED)
    multiplet = numeric_multiplet(lam, mu, L, basis)
    alphas = multiplet.alphas
    action = coefficients.raising(multiplet.beta, 0)
    exponents = [multiplet.exponents(alpha) for alpha in alphas]
    q0 = Diagonals(*([substitute(action.numerator(s), e).p for e in exponents] for s in (-1, 0, 1)))
    # Once λ is reflected, F(L, n − α) has a pole for each α that has dropped out.
    anchor = alphas[-1] * basis.reflected
    row = overlaps(lam, mu, L, alphas[-1], basis, anchor)
    count = len(basis.labels(lam, mu, L))
    return orthogonalise(alphas, [row[alpha] for alpha in alphas], q0, count, anchor)
