"""The rotational scalars X3 = Σ L_a Q_ab L_b and X4 = Σ L_a Q_ab Q_bc L_c, and A†A = c5 c5†.

The vector V_a = Σ Q_ab L_b changes L by at most 1, and X4 = V·V. So X4 is a weighted sum of the
three ways out of a multiplet and back, and the actions of Q_0 give its action on the u_α.
"""

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from symbolic_bm.algebra.polynomials import Poly, ring, substitute
from symbolic_bm.algebra.products import Product, common_part, ratio, sum_of, unfactored
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.coefficients import Action
from symbolic_bm.derivation.paper.matrix_elements import wigner_eckart
from symbolic_bm.derivation.paper.multiplets import Neighbourhood
from symbolic_bm.derivation.paper.substitution import EXPONENT_RING
from symbolic_bm.errors import CheckError

_RING = ring("lambda", "mu", "L", "K")

Column: TypeAlias = dict[int, Product]
"""The coefficients of u_{α+s}, by s."""


def x3_over_q(L: Any) -> tuple[list[Any], list[Any]]:
    """X3 is this multiple of the block q_ij0, by the Wigner–Eckart theorem."""
    return [L + 1, 2 * L + 3], [L * 0 + 6]


def x4_weight(L: Any, k: int) -> Any:
    """X4 = Σ_k x4_weight · ⟨L+k‖Q‖L⟩ᵀ⟨L+k‖Q‖L⟩/(2L + 1) over k = −1, 0, 1."""
    return {-1: 3 * (L - 1) * (L + 1), 0: (2 * L - 1) * (2 * L + 3), 1: 3 * L * (L + 2)}[k] / 36


def _column(action: Action, states: Neighbourhood, alpha: int = 0) -> Column:
    exponents = states.exponents(alpha)
    below = [substitute(action.denominator, exponents)]
    return {s: ratio([substitute(n, exponents)], below) for s, n in action.numerators.items()}


def _q0_step(beta: int, k: int) -> Action:
    return coefficients.raising(beta, k) if k >= 0 else coefficients.lowering(beta, -k)


@cache
def x4(beta: int) -> Action:
    n0, n1, n2, alpha = EXPONENT_RING.gens()
    L, K = n0 + n1 + beta, n1 + beta
    states = Neighbourhood(n0 + 2 * n2 + beta, K + 2 * alpha, L, beta, K)
    terms = defaultdict(list)
    for k in (-1, 0, 1):
        weight = ratio([x4_weight(L, k)], [2 * L + 1]) * ratio(
            *wigner_eckart(L + min(k, 0), abs(k))
        )
        between = states.shifted(k)
        for out, first in _column(_q0_step(beta, k), states).items():
            for back, second in _column(_q0_step(between.beta, -k), between, out).items():
                terms[out + back].append(weight * first * second)
    column = {s: entry for s, parts in terms.items() if (entry := sum_of(parts))}
    below = common_part(list(column.values())).denominator()
    numerators = {s: (entry * below).expanded(EXPONENT_RING) for s, entry in column.items()}
    return coefficients.tridiagonal(Action(numerators, below.expanded(EXPONENT_RING)))


class Pairing(NamedTuple):
    """A†A = a − b L² − c X3 − X4. Each is a polynomial in (λ, μ)."""

    a: Poly
    b: Poly
    c: Poly


def _pairing_at(beta: int) -> Pairing:
    lam, mu, L, K = _RING.gens()
    states = Neighbourhood(lam, mu, L, beta, K)
    x3 = _column(coefficients.raising(beta, 0), states)
    x3 = {s: entry * ratio(*x3_over_q(L)) for s, entry in x3.items()}
    pairs = _column(coefficients.removing_c5(beta), states)  # c5 then adds 1 to α
    both = {s: sum_of([pairs[s - 1], entry]) for s, entry in _column(x4(beta), states).items()}
    c = -both[-1] / x3[-1]
    rest = {s: sum_of([entry, c * x3[s]], unfactored) for s, entry in both.items()}
    if rest[1] or c.denominator().powers or rest[0].denominator().powers:
        raise CheckError("c5 c5† is not a combination of X3 and X4")
    diagonal = rest[0].expanded(_RING)
    a = diagonal.subs({"L": 0})
    b = (a - diagonal) // (L * (L + 1))
    found = Pairing(a, b, c.expanded(_RING))
    if diagonal != a - b * L * (L + 1) or any(any(poly.degrees()[2:]) for poly in found):
        raise CheckError("the coefficients of c5 c5† depend on the state")
    plane = ring("lambda", "mu")
    return Pairing(*(poly.compose(*plane.gens(), *[plane.constant(0)] * 2) for poly in found))


@cache
def pairing() -> Pairing:
    even, odd = map(_pairing_at, (0, 1))
    if even != odd:
        raise CheckError("the coefficients of c5 c5† depend on β")
    return even
