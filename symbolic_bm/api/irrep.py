"""Exact numbers for one irrep."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy

from symbolic_bm import inputs, labels
from symbolic_bm.api.long_root import of_surd
from symbolic_bm.api.selection import checked_tensor, one_copy, one_coupling
from symbolic_bm.bases import PUBLISHED, Basis, BasisName
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.bases import change_of_basis
from symbolic_bm.derivation.couplings import exact
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.labels import Phase
from symbolic_bm.tensors import Coupling, Pair, final_irrep, product_of

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Irrep:
    """The irrep (λ, μ). A method's own `phase` overrides the one given here.

    i and j are the basis's own labels: α, K or κ. The default phase of "bm" is "published".
    """

    lam: int
    mu: int
    phase: Phase | None = None
    basis: BasisName = "bm"

    def __post_init__(self) -> None:
        lam, mu = inputs.checked_irrep(self.lam, self.mu)
        object.__setattr__(self, "lam", lam)
        object.__setattr__(self, "mu", mu)
        object.__setattr__(self, "phase", self._basis().phase)

    def __repr__(self) -> str:
        choice = f"basis={self.basis!r}" if self.phase is None else f"phase={self.phase!r}"
        return f"Irrep(lam={self.lam}, mu={self.mu}, {choice})"

    @property
    def dimension(self) -> int:
        return labels.dimension(self.lam, self.mu)

    @property
    def angular_momenta(self) -> tuple[int, ...]:
        """The L that occur, each once, ascending."""
        return tuple(labels.angular_momenta(self.lam, self.mu))

    def indices(self, L: int) -> tuple[int, ...]:
        """The labels that exist at this L, ascending. They are the values of i and j."""
        L = inputs.integer("L", L)
        inputs.require_angular_momentum(self.lam, self.mu, L)
        return tuple(self._basis().labels(self.lam, self.mu, L))

    def overlap(self, L: int, alpha: int, alpha2: int) -> int:
        """⟨u_α|u_α2⟩ of the unnormalised states, eq. (bm4)."""
        L = inputs.integer("L", L)
        bra, ket = (
            _state(self.lam, self.mu, L, *item, PUBLISHED)
            for item in ((alpha, "alpha"), (alpha2, "alpha2"))
        )
        return numbers.overlap(self.lam, self.mu, L, bra, ket)

    def q(self, L: int, i: int, j: int, k: int, *, phase: Phase | None = None) -> sympy.Expr:
        """⟨j, L+k, M=L|Q_0|i, L, M=L⟩ for k = 0, 1, 2."""
        element = self._element(L, i, j, inputs.bounded("k", k, 0, 2))
        return of_surd(numbers.q(self.lam, self.mu, element, self._basis(phase)))

    def reduced(self, L: int, i: int, j: int, k: int, *, phase: Phase | None = None) -> sympy.Expr:
        """⟨j, L+k‖Q‖i, L⟩ for k = −2…2."""
        element = self._element(L, i, j, inputs.bounded("k", k, -2, 2))
        return of_surd(numbers.reduced(self.lam, self.mu, element, self._basis(phase)))

    def be2(self, L: int, i: int, j: int, k: int) -> sympy.Expr:
        """B(E2; i L → j L+k) = ⟨j, L+k‖Q‖i, L⟩²/(2L + 1), in units where T(E2) = Q."""
        element = self._element(L, i, j, inputs.bounded("k", k, -2, 2))
        return of_surd(numbers.be2(self.lam, self.mu, element, self._basis()))

    def block(self, L: int, k: int, *, phase: Phase | None = None) -> sympy.Matrix:
        """⟨j, L+k‖Q‖i, L⟩ for k = −2…2. Rows are the final states, in ascending labels."""
        L, k = inputs.integer("L", L), inputs.bounded("k", k, -2, 2)
        initial, final = self.indices(L), self.indices(L + k)
        return sympy.Matrix(
            [[self.reduced(L, i, j, k, phase=phase) for i in initial] for j in final]
        )

    def product(self, tensor: Pair) -> dict[Pair, int]:
        """The final irreps of (λ, μ) ⊗ tensor, each with its number of copies."""
        return product_of((self.lam, self.mu), checked_tensor(tensor))

    def coupling(
        self,
        L: int,
        i: int,
        j: int,
        k: int,
        *,
        tensor: Pair,
        step: Pair,
        rank: int | None = None,
        kappa: int | None = None,
        rho: int | None = None,
        phase: Phase | None = None,
    ) -> sympy.Expr:
        """⟨(λ,μ) i L; tensor kappa rank‖(λ,μ) + step, j, L+k⟩ of the copy rho.

        The rank is the highest by default. `kappa` and `rho` count from 1, and may be left out
        where there is only one.
        """
        which = one_coupling(self.lam, self.mu, tensor, step, rank, kappa, rho)
        element = self._element(L, i, j, _checked_k(k, which), which)
        return of_surd(exact.coefficient((self.lam, self.mu), element, self._basis(phase), which))

    def coupling_array(
        self,
        L: int,
        k: int,
        *,
        tensor: Pair,
        step: Pair,
        rank: int | None = None,
        rho: int | None = None,
        phase: Phase | None = None,
    ) -> "NDArray[np.float64]":
        """The values of `coupling` from L to L + k, each rounded once, as a NumPy array.

        Its entry [kappa − 1] is a matrix like that of `block`: rows are the final states.
        """
        import numpy as np

        couplings = one_copy(self.lam, self.mu, tensor, step, rank, None, rho)
        L, k, basis = inputs.integer("L", L), _checked_k(k, couplings[0]), self._basis(phase)
        kets, final = self.indices(L), final_irrep(self.lam, self.mu, couplings[0])
        inputs.require_angular_momentum(*final, L + k)
        bras = basis.labels(*final, L + k)
        values = [
            float(value)
            for which in couplings
            for value in exact.coefficients((self.lam, self.mu), L, k, basis, which, kets, bras)
        ]
        return np.reshape(values, (-1, len(kets), len(bras))).transpose(0, 2, 1).copy()

    def transformation(
        self, L: int, basis: BasisName = "bm", *, phase: Phase | None = None
    ) -> sympy.Matrix:
        """The columns are the states of the other basis along ours, both in ascending labels.

        `phase` is that of the other basis.
        """
        L, other = inputs.integer("L", L), inputs.checked_basis(basis, phase)
        inputs.require_angular_momentum(self.lam, self.mu, L)
        rows = change_of_basis.transformation(self.lam, self.mu, L, self._basis(), other)
        return sympy.Matrix([list(map(of_surd, row)) for row in rows])

    def _basis(self, phase: Phase | None = None) -> Basis:
        return inputs.checked_basis(self.basis, self.phase if phase is None else phase)

    def _element(self, L: int, i: int, j: int, k: int, coupling: Coupling | None = None) -> Element:
        L, basis = inputs.integer("L", L), self._basis()
        initial, final = basis.letters
        i = _state(self.lam, self.mu, L, i, initial, basis)
        j = _state(*final_irrep(self.lam, self.mu, coupling), L + k, j, final, basis)
        return Element(L, i, j, k)


def _checked_k(k: int, coupling: Coupling) -> int:
    return inputs.bounded("k", k, -coupling.rank, coupling.rank, f"rank {coupling.rank}")


def _state(lam: int, mu: int, L: int, label: int, name: str, basis: Basis) -> int:
    label = inputs.integer(name, label)
    inputs.require_state(lam, mu, L, label, name, basis)
    return label
