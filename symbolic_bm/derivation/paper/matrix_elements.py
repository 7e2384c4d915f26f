"""The kernel: an operator's elements between two multiplets, for numbers and symbols alike.

The paper's eq. (qijk) is the double sum q_ijk = Σ_{α,s} A_iα a_s^(k) Ã_{j,α+s}. We carry it out for
Q_0, and for any operator T whose action T u_α = Σ_s t_s(α) u′_{α+s} is known. A prime marks the
final states. With T y_i = Σ_j M_ji y′_j, an element in the positive phase is

    M_ji √(scale · N′_j/N_i).

Both A and Ã are triangular, so the sum leaves one term of M, or three. Let s be the lowest that
occurs, which is −1 for Q_0. With y_i = u_i − R_{i+1} u_{i+1} + … and
u′_{j−1} = y′_{j−1} + R′_j y′_j + …,

    M_ji = t_s(i)                                            for j = i + s,
    M_ji = t_{s+1}(i) + t_s(i) R′_j − t_s(i + 1) R_{i+1}     for j = i + s + 1.

The highest j − i is the lowest of the adjoint, which acts on y′_j. There M_ji is the one
coefficient of that action, over scale · N′_j/N_i.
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
    """The factors of κ = ‖(L_−1)^k |L+k, L+k⟩‖². With it a_s^(k) = √κ ã_s^(k).

    Eq. (bm7n) prints the factor √κ on the other side.
    """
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
    """What the kernel needs of a multiplet, whose μ may be a number or a symbol."""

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
    """The part of Q_0 that takes a state with M = L to L + k. Its scale is κ."""
    forward, backward = coefficients.raising(beta, k), coefficients.lowering((beta + k) % 2, k)
    return Operator(k, (0, 0), forward, backward, lowering_norm(in_exponents(beta).L, k))


@dataclass(frozen=True)
class Block(Generic[Scalar, Value]):
    """The elements of an operator between two multiplets, as Σ terms · √radicand."""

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
        """t_s(α), the coefficient of u′_{α+s} in T u_α."""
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
        """What stands under the root of the element from i to j: scale · N′_j/N_i."""
        norms = self.final_orthogonal.norms[j] / self.initial_orthogonal.norms[i]
        return self._common_ratio * norms

    def terms(self, i: int, j: int) -> list[Value]:
        """The terms of M_ji: none, one, or up to three."""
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
