"""How the reduced element, B(E2), X3 and X4 follow from q, and from one another.

L may be a float, an array, a fraction or a polynomial. `ratio` divides one list of factors by
another, and so decides whether a number comes back or a factored product.
"""

from collections.abc import Callable, Sequence
from math import prod
from typing import Any, TypeAlias

from symbolic_bm.derivation.paper.matrix_elements import wigner_eckart

Ratio: TypeAlias = Callable[[Sequence[Any], Sequence[Any]], Any]


def _divided(above: Sequence[Any], below: Sequence[Any]) -> Any:
    return prod(above) / prod(below)


def squared_reduced_over_q(L: Any, k: int, ratio: Ratio = _divided) -> Any:
    """(⟨j, L+k‖Q‖i, L⟩/q_ijk)², whose positive root takes q to the reduced element."""
    return ratio(*wigner_eckart(L, k))


def squared_q_over_reduced(L: Any, k: int, ratio: Ratio = _divided) -> Any:
    """(q_ijk/⟨j, L+k‖Q‖i, L⟩)², which unlike its inverse is finite at L = 0."""
    above, below = wigner_eckart(L, k)
    return ratio(below, above)


def be2(squared_reduced: Any, L: Any, ratio: Ratio = _divided) -> Any:
    """B(E2) from the initial L: ⟨j, L+k‖Q‖i, L⟩²/(2L + 1)."""
    return ratio([squared_reduced], [2 * L + 1])


def x3_over_q(L: Any, ratio: Ratio = _divided) -> Any:
    """The factor that takes the block q_ij0 to X3, by the Wigner–Eckart theorem."""
    return ratio([L + 1, 2 * L + 3], [L * 0 + 6])


def x4_weight(L: Any, k: int, ratio: Ratio = _divided) -> Any:
    """The w_k of X4 = Σ w_k ⟨L+k‖Q‖L⟩ᵀ⟨L+k‖Q‖L⟩, where k is −1, 0 or 1."""
    above = {-1: [3 * (L - 1), L + 1], 0: [2 * L - 1, 2 * L + 3], 1: [3 * L, L + 2]}[k]
    return ratio(above, [L * 0 + 36, 2 * L + 1])
