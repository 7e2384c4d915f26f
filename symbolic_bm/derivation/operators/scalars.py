"""The rotational scalars X3 = Σ L_a Q_ab L_b and X4 = Σ L_a Q_ab Q_bc L_c, and A†A = c5 c5†.

The vector V_a = Σ Q_ab L_b changes L by at most 1, and X4 = V·V. So X4 is a weighted sum of the
three ways out of a multiplet and back, and the actions of Q_0 give its action on the u_α.
"""

from collections.abc import Sequence
from functools import cache
from math import prod
from typing import Any, NamedTuple

from symbolic_bm.algebra.polynomials import Poly, ring
from symbolic_bm.derivation import quantities
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.coefficients import Action, total_of
from symbolic_bm.derivation.paper.matrix_elements import Operator
from symbolic_bm.derivation.paper.multiplets import Neighbourhood, in_exponents
from symbolic_bm.errors import CheckError

_RING = ring("lambda", "mu", "L", "K")


def _above_and_below(above: Sequence[Poly], below: Sequence[Poly]) -> tuple[Any, Any]:
    return prod(above), prod(below)


def _q0_step(beta: int, k: int) -> Action:
    return coefficients.raising(beta, k) if k >= 0 else coefficients.lowering(beta, -k)


@cache
def x4(beta: int) -> Operator:
    """X4 as an operator for the kernel, on the states with this β.

    It is Σ_k w_k ⟨L+k‖Q‖L⟩ᵀ⟨L+k‖Q‖L⟩, where k is −1, 0 or 1 and w_k is `quantities.x4_weight`.
    """
    states, ways = in_exponents(beta), []
    for k in (-1, 0, 1):
        between = states.shifted(k)
        lower = states.L + min(k, 0)
        way = _q0_step(beta, k).then(_q0_step(between.beta, -k), between)
        way = way.times(*quantities.squared_reduced_over_q(lower, abs(k), _above_and_below))
        ways.append(way.times(*quantities.x4_weight(states.L, k, _above_and_below)))
    action = total_of(ways)
    return Operator(0, (0, 0), action, action)


class Pairing(NamedTuple):
    """The coefficients in A†A = a − b L² − c X3 − X4. Each is a polynomial in λ and μ."""

    a: Poly
    b: Poly
    c: Poly


def _pairing_at(beta: int) -> Pairing:
    """Solve for a, b and c on the states with this β. The part along u_{α−1} fixes c."""
    lam, mu, L, K = _RING.gens()
    states = Neighbourhood(lam, mu, L, beta, K)
    above, below = quantities.x3_over_q(L, _above_and_below)
    x3 = coefficients.raising(beta, 0).at(states).times(above, below)
    removed = coefficients.removing_c5(beta).at(states)  # c5 then adds 1 to α
    pairs = Action({s + 1: n for s, n in removed.numerators.items()}, removed.denominator)
    both = total_of([pairs, x4(beta).forward.at(states)])
    c = (-both.numerator(-1) * x3.denominator) // (x3.numerator(-1) * both.denominator)
    rest = total_of([both, x3.times(c)])
    if set(rest.numerators) != {0} or not rest.denominator.is_constant():
        raise CheckError("c5 c5† is not a combination of X3 and X4")
    diagonal = rest.numerator(0) / rest.denominator
    a = diagonal.subs({"L": 0})
    b = (a - diagonal) // (L * (L + 1))
    found = Pairing(a, b, c)
    if diagonal != a - b * L * (L + 1) or any(any(poly.degrees()[2:]) for poly in found):
        raise CheckError("the coefficients of c5 c5† depend on the state")
    plane = ring("lambda", "mu")
    return Pairing(*(poly.compose(*plane.gens(), *[plane.constant(0)] * 2) for poly in found))


@cache
def pairing() -> Pairing:
    """The coefficients of A†A, which must come out the same for both β."""
    even, odd = map(_pairing_at, (0, 1))
    if even != odd:
        raise CheckError("the coefficients of c5 c5† depend on β")
    return even
