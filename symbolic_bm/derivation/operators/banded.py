"""An operator's blocks on the numbers of one irrep, in the two bases where they are banded.

With T y_i = Σ_j M_ji y′_j, an element is M_ji √(scale · N′_j/N_i), as in the kernel.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeAlias

from flint import fmpq

from symbolic_bm.algebra.polynomials import quotient
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import Basis
from symbolic_bm.derivation.operators import vector_products
from symbolic_bm.derivation.paper.exact_basis import orthogonal_basis
from symbolic_bm.derivation.paper.matrix_elements import Block
from symbolic_bm.derivation.paper.multiplets import numeric_multiplet
from symbolic_bm.tensors import Coupling, final_irrep

Coordinates: TypeAlias = dict[int, fmpq]
"""A vector along unnormalised orthogonal states, which count from 0 in ascending labels."""


@dataclass(frozen=True)
class BandedBlock:
    """The kernel's block, in the labels and with the signs of a basis."""

    kernel: Block[fmpq, fmpq]
    basis: Basis
    coupling: Coupling | None
    initial: dict[int, int]
    final: dict[int, int]
    """The α of each initial and of each final label, in ascending labels."""
    present: tuple[range, range]
    """The labels that exist at L, and at L + k."""

    def rational(self, i: int, j: int) -> fmpq:
        """M_ji, the coefficient of y′_j in T y_i, with the sign that the basis gives it."""
        initial, final = self.present
        sign = self.basis.element_sign(i, initial, j, final, self.kernel.operator.k, self.coupling)
        return sign * sum(self.kernel.terms(self.initial[i], self.final[j]), start=fmpq(0))

    def radicand(self, i: int, j: int) -> fmpq:
        """scale · N′_j/N_i, whose root takes M_ji to the element."""
        return self.kernel.radicand(self.initial[i], self.final[j])

    def element(self, i: int, j: int) -> Surd:
        rational = self.rational(i, j)
        return Surd.of(rational, self.radicand(i, j)) if rational else Surd(rational)

    @cached_property
    def columns(self) -> list[Coordinates]:
        """The image T y_i of each initial y, as coordinates along the final y."""
        return [
            {row: entry for row, j in enumerate(self.final) if (entry := self.rational(i, j))}
            for i in self.initial
        ]


@lru_cache(maxsize=32)
def block(
    lam: int, mu: int, L: int, k: int, basis: Basis, coupling: Coupling | None
) -> BandedBlock:
    """The block of Q, or of a simple coupling, from L to L + k."""
    ends = (lam, mu, L), (*final_irrep(lam, mu, coupling), L + k)
    initial, final = (numeric_multiplet(*end, basis) for end in ends)
    kets, bras = (orthogonal_basis(*end, basis) for end in ends)
    operator = vector_products.operator(coupling, basis, initial.beta, k)
    present = basis.labels(*ends[0]), basis.labels(*ends[1])
    return BandedBlock(
        Block(operator, initial, final, kets, bras, quotient),
        basis,
        coupling,
        {i: basis.alpha(initial.mu, i) for i in present[0]},
        {j: basis.alpha(final.mu, j) for j in present[1]},
        present,
    )
