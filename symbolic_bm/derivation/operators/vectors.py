"""The six vector operators, each of which takes the states of one irrep to those of a neighbour.

With χ = (x_10, x_1−1, x_0−1) and F = Σ η_m ∂/∂ξ_m, they are

    tensor (1,0)                          tensor (0,1)
    (1,0)    ξ_m                          (−1,0)   (−1)^m (∂/∂ξ_−m + F ∂/∂η_−m/(λ + 1))
    (−1,1)   η_m − F ξ_m/(λ + 1)          (1,−1)   −(−1)^m ∂/∂η_−m
    (0,−1)   (−1)^m χ_−m†                 (0,1)    χ_m

The two of a row are adjoint: V_m† = ±(−1)^m V′_−m. By the Wigner–Eckart theorem one component
fixes the others. We take m = −1, which reaches every final L from M = L.
"""

from functools import cache

from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.coefficients import Action
from symbolic_bm.derivation.paper.substitution import (
    ETA,
    EXPONENT_RING,
    XI,
    Expression,
    annihilator,
    c3_adjoint,
    exchange,
    lam_of,
    state,
    times,
    x,
)
from symbolic_bm.tensors import Pair

_OVER_LAMBDA_PLUS_1 = (-1, 1), (-1, 0)


def _image(step: Pair, beta: int) -> Expression:
    """V_−1 u_α for the vector of this step, times λ + 1 if V has that in a denominator."""
    u, size = state(beta), lam_of(beta) + 1
    match step:
        case (1, 0):
            return times(XI[-1], u)
        case (-1, 1):
            return times(size * ETA[-1], u) - exchange(times(XI[-1], u))
        case (0, -1):
            return -c3_adjoint(u)
        case (0, 1):
            return times(x(0, -1), u)
        case (1, -1):
            return annihilator(ETA[1])(u)
    return -times(size, annihilator(XI[1])(u)) - exchange(annihilator(ETA[1])(u))


@cache
def actions(step: Pair, beta: int) -> dict[int, Action]:
    """The actions of the vector that takes this step, by k.

    Each is the part of V_−1 u_α(L) along (L_−1)^(k+1) u_{α+s}(L + k) of the final irrep.
    """
    n0, _, n2, _ = EXPONENT_RING.gens()
    divisor = n0 + 2 * n2 + beta + 1 if step in _OVER_LAMBDA_PLUS_1 else 1
    return {
        lowerings - 1: Action(action.numerators, action.denominator * divisor)
        for lowerings, action in coefficients.expand(_image(step, beta)).items()
    }
