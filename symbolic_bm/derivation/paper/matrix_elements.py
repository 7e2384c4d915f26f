"""q_ijk from the Gram–Schmidt results and the ã_s^(k), eq. (qijk), for numbers and symbols alike.

With Q_0 y_i(L) = Σ M_ji (L_−1)^k y_j(L + k) and κ = ‖(L_−1)^k |L+k, L+k⟩‖²,

    q_ijk = M_ji √(κ N_j(L + k)/N_i(L))    in the positive phase.

Both bases are triangular, so the paper's double sum leaves one term of M, or three.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Protocol, TypeVar

from flint import fmpq

from symbolic_bm.algebra.polynomials import Scalar, substitute
from symbolic_bm.algebra.products import Product
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.coefficients import Action
from symbolic_bm.derivation.paper.gram_schmidt import Orthogonal
from symbolic_bm.derivation.paper.overlaps import base_norm_ratio

Value = TypeVar("Value", fmpq, Product)


def lowering_norm(L: Scalar, k: int) -> list[Scalar]:
    """The factors of κ, which is the square of the ratio a/ã in eq. (bm7n)."""
    return [(2 * L + (2 * k - step)) * (step + 1) / 2 for step in range(k)]


def wigner_eckart(L: Any, k: int) -> tuple[list[Any], list[Any]]:
    """(⟨j L+k‖Q‖i L⟩/q_ijk)² = (2L + 2k + 1)/(L L 2 0|L+k L)², as factors above and below.

    The Clebsch–Gordan coefficient is positive, except that it vanishes at L = k = 0.
    """
    if k == 0:
        return [L + 1, 2 * L + 1, 2 * L + 3], [L, 2 * L - 1]
    if k == 1:
        return [L + 1, L + 2, 2 * L + 3], [3 * L]
    return [L + 2, 2 * L + 3, 2 * L + 5], [L * 0 + 6]


Label = TypeVar("Label", covariant=True)


class States(Protocol[Label]):
    """A multiplet, of one μ or of any."""

    @property
    def L(self) -> Label: ...
    @property
    def n(self) -> Label: ...
    @property
    def beta(self) -> int: ...
    def exponents(self, alpha: int) -> tuple[Label, Label, Label, Label]: ...


@dataclass(frozen=True)
class Block(Generic[Scalar, Value]):
    """The elements from the multiplet at L to the one at L + k."""

    k: int
    initial: States[Scalar]
    final: States[Scalar]
    initial_orthogonal: Orthogonal[Value]
    final_orthogonal: Orthogonal[Value]
    ratio: Callable[[Sequence[Scalar], Sequence[Scalar]], Value]
    scalar: Action | None = None
    """A Hermitian operator that keeps L, in the place of Q_0."""

    def _coefficient(self, action: Action, s: int, of: States[Scalar], alpha: int) -> Value:
        exponents = of.exponents(alpha)
        return self.ratio(
            [substitute(action.numerator(s), exponents)],
            [substitute(action.denominator, exponents)],
        )

    def raising(self, s: int, alpha: int) -> Value:
        action = self.scalar or coefficients.raising(self.initial.beta, self.k)
        return self._coefficient(action, s, self.initial, alpha)

    @cached_property
    def _common_ratio(self) -> Value:
        """κ, times the ratio of the factors F that the norms leave out."""
        n_step = (self.initial.beta - self.final.beta - self.k) // 2
        start = self.initial_orthogonal.anchor
        n_step += start - self.final_orthogonal.anchor
        above, below = base_norm_ratio(self.initial.L, self.initial.n - start, self.k, n_step)
        return self.ratio(above + lowering_norm(self.initial.L, self.k), below)

    def element(self, i: int, j: int) -> tuple[list[Value], Value]:
        """The terms of M_ji, and the radicand."""
        radicand = (
            self._common_ratio * self.final_orthogonal.norms[j] / self.initial_orthogonal.norms[i]
        )
        terms = []
        if j == i - 1:
            terms.append(self.raising(-1, i))
        elif j == i + 1:
            # Q_0 is Hermitian: let it act on y_j instead.
            action = self.scalar or coefficients.lowering(self.final.beta, self.k)
            terms.append(self._coefficient(action, -1, self.final, j) / radicand)
        elif j == i:
            terms.append(self.raising(0, i))
            if i in self.final_orthogonal.projections:
                terms.append(self.raising(-1, i) * self.final_orthogonal.projections[i])
            if i + 1 in self.initial_orthogonal.projections:
                terms.append(-self.raising(-1, i + 1) * self.initial_orthogonal.projections[i + 1])
        return terms, radicand
