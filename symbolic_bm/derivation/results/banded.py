"""Steps 4 to 6 on the numbers of one irrep, in the two bases whose blocks are banded."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import fmpq

from symbolic_bm.algebra.polynomials import quotient, substitute
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import PUBLISHED, Basis
from symbolic_bm.derivation.other_bases.elliott import Coordinates
from symbolic_bm.derivation.other_operators import couplings
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.gram_schmidt import Diagonals, Orthogonal, orthogonalise
from symbolic_bm.derivation.paper.matrix_elements import Block
from symbolic_bm.derivation.paper.multiplets import numeric_multiplet
from symbolic_bm.derivation.paper.overlaps import overlap_row
from symbolic_bm.tensors import Coupling, final_irrep


@lru_cache(maxsize=64)
def overlaps(lam: int, mu: int, L: int, bra: int, basis: Basis, anchor: int) -> dict[int, fmpq]:
    """⟨u_bra|u_α⟩/F(L, n − anchor)."""
    row = overlap_row(numeric_multiplet(lam, mu, L, basis), bra, anchor)
    scale = quotient(row.above, row.below)
    return {alpha: entry * scale for alpha, entry in row.entries.items()}


@lru_cache(maxsize=16)
def orthogonal_basis(lam: int, mu: int, L: int, basis: Basis = PUBLISHED) -> Orthogonal[fmpq]:
    """Step 5 at one L. The norms leave out a factor F, whose digits grow with λ itself."""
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


@dataclass(frozen=True)
class BandedBlock:
    """The kernel's block, in the labels and with the signs of a basis."""

    kernel: Block[fmpq, fmpq]
    basis: Basis
    coupling: Coupling | None
    initial: dict[int, int]
    final: dict[int, int]
    """The α of each label, in ascending labels."""
    present: tuple[range, range]

    def rational(self, i: int, j: int) -> fmpq:
        """M_ji."""
        initial, final = self.present
        sign = self.basis.element_sign(i, initial, j, final, self.kernel.operator.k, self.coupling)
        return sign * sum(self.kernel.terms(self.initial[i], self.final[j]), start=fmpq(0))

    def radicand(self, i: int, j: int) -> fmpq:
        return self.kernel.radicand(self.initial[i], self.final[j])

    def element(self, i: int, j: int) -> Surd:
        rational = self.rational(i, j)
        return Surd.of(rational, self.radicand(i, j)) if rational else Surd(rational)

    @cached_property
    def columns(self) -> list[Coordinates]:
        """The image of each y, along the final y."""
        return [
            {row: entry for row, j in enumerate(self.final) if (entry := self.rational(i, j))}
            for i in self.initial
        ]


@lru_cache(maxsize=32)
def block(
    lam: int, mu: int, L: int, k: int, basis: Basis, coupling: Coupling | None
) -> BandedBlock:
    ends = (lam, mu, L), (*final_irrep(lam, mu, coupling), L + k)
    initial, final = (numeric_multiplet(*end, basis) for end in ends)
    kets, bras = (orthogonal_basis(*end, basis) for end in ends)
    operator = couplings.operator(coupling, basis, initial.beta, k)
    present = basis.labels(*ends[0]), basis.labels(*ends[1])
    return BandedBlock(
        Block(operator, initial, final, kets, bras, quotient),
        basis,
        coupling,
        {i: basis.alpha(initial.mu, i) for i in present[0]},
        {j: basis.alpha(final.mu, j) for j in present[1]},
        present,
    )
