"""The kernel: an operator's elements between two multiplets, for numbers and symbols alike.

It is eq. (qijk), for Q_0 and for any operator T whose action on the u_α is known. With
T y_i = Σ M_ji y′_j, where y′ are the final states, an element in the positive phase is

    M_ji √(scale · N′_j/N_i).

Both bases are triangular, so the paper's double sum leaves one term of M, or three.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Generic, Protocol, TypeVar

from flint import fmpq

from symbolic_bm.algebra.polynomials import Poly, Scalar, substitute
from symbolic_bm.algebra.products import Product
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.coefficients import Action
from symbolic_bm.derivation.paper.gram_schmidt import Orthogonal
from symbolic_bm.derivation.paper.multiplets import in_exponents
from symbolic_bm.derivation.paper.overlaps import base_norm_ratio
from symbolic_bm.errors import CheckError
from symbolic_bm.tensors import Pair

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
class Operator:
    """The part T of an operator that leads from L to L + k, and from (λ, μ) to (λ, μ) + step."""

    k: int
    step: Pair
    forward: Action
    backward: Action
    """Of the adjoint, on the final states: ⟨backward y′|y⟩ = scale · ⟨y′|forward y⟩."""
    above: Sequence[Poly] = ()
    below: Sequence[Poly] = ()
    """The factors of the scale, in the exponents of an initial state."""

    @cached_property
    def diagonals(self) -> range:
        """The j − i of the elements that may not be 0, since y_i is made of the u_α with α ≥ i."""
        found = range(min(self.forward.numerators), 1 - min(self.backward.numerators))
        if len(found) > 3:
            raise CheckError("a block has more than three diagonals")
        return found


@cache
def quadrupole(beta: int, k: int) -> Operator:
    """Q_0 at M = L. Its scale is κ = ‖(L_−1)^k |L+k, L+k⟩‖²."""
    forward, backward = coefficients.raising(beta, k), coefficients.lowering((beta + k) % 2, k)
    return Operator(k, (0, 0), forward, backward, lowering_norm(in_exponents(beta).L, k))


@dataclass(frozen=True)
class Block(Generic[Scalar, Value]):
    operator: Operator
    initial: States[Scalar]
    final: States[Scalar]
    initial_orthogonal: Orthogonal[Value]
    final_orthogonal: Orthogonal[Value]
    ratio: Callable[[Sequence[Scalar], Sequence[Scalar]], Value]

    def _coefficient(self, action: Action, s: int, of: States[Scalar], alpha: int) -> Value:
        exponents = of.exponents(alpha)
        return self.ratio(
            [substitute(action.numerator(s), exponents)],
            [substitute(action.denominator, exponents)],
        )

    def forward(self, s: int, alpha: int) -> Value:
        return self._coefficient(self.operator.forward, s, self.initial, alpha)

    @cached_property
    def _common_ratio(self) -> Value:
        """The scale, times the ratio of the factors F that the norms leave out."""
        operator, start = self.operator, self.initial_orthogonal.anchor
        n_step = (sum(operator.step) + self.initial.beta - self.final.beta - operator.k) // 2
        n_step += start - self.final_orthogonal.anchor
        above, below = base_norm_ratio(self.initial.L, self.initial.n - start, operator.k, n_step)
        exponents = self.initial.exponents(0)
        above += [substitute(factor, exponents) for factor in operator.above]
        below += [substitute(factor, exponents) for factor in operator.below]
        return self.ratio(above, below)

    def radicand(self, i: int, j: int) -> Value:
        norms = self.final_orthogonal.norms[j] / self.initial_orthogonal.norms[i]
        return self._common_ratio * norms

    def terms(self, i: int, j: int) -> list[Value]:
        """Those of M_ji."""
        s, diagonals = j - i, self.operator.diagonals
        if s not in diagonals:
            return []
        if s == diagonals[0]:
            return [self.forward(s, i)]
        if s == diagonals[-1]:  # let the adjoint act on y′_j instead
            backward = self._coefficient(self.operator.backward, -s, self.final, j)
            return [backward / self.radicand(i, j)]
        terms = [self.forward(s, i)]
        if j in self.final_orthogonal.projections:
            terms.append(self.forward(s - 1, i) * self.final_orthogonal.projections[j])
        if i + 1 in self.initial_orthogonal.projections:
            terms.append(-self.forward(s - 1, i + 1) * self.initial_orthogonal.projections[i + 1])
        return terms
