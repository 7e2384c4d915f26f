"""Step 6 as the paper states it: six operator actions, and nine a_s^(k) in λ, μ, L, α and β.

The actions are those of Q_0, L_−1 and (L_−1)², for each β. The a_s^(k) of eq. (A2.4) are defined by
eq. (Q0-ask), in which every state has M = L:

    Q_0 u_α(L) = Σ_{k,s} a_s^(k) u_{α+s}(L + k),        a_s^(k) = √κ ã_s^(k).

Lowering a state k times multiplies its squared norm by κ, which is 1, L + 1 or (L + 2)(2L + 3).
"""

from dataclasses import replace
from functools import cache

from symbolic_bm.algebra.polynomials import Poly, ring
from symbolic_bm.algebra.products import Product, common_part, factored, ratio
from symbolic_bm.algebra.radicals import Radical, radical
from symbolic_bm.derivation.paper import coefficients, substitution
from symbolic_bm.derivation.paper.matrix_elements import lowering_norm
from symbolic_bm.derivation.paper.substitution import Monomial, Vector

LABEL_RING = ring("lambda", "L", "mu", "alpha", "beta")
_LAM, _L, _MU, _ALPHA, _BETA = LABEL_RING.gens()


def action(beta: int, k: int) -> Vector:
    """The vector Q_0 u_α(L) for k = 0, else (L_−1)^k u_α(L + k), in the exponents of u_α(L)."""
    if k == 0:
        return substitution.coefficients(substitution.q0(substitution.state(beta)))
    final_beta = (beta + k) % 2
    step = beta - final_beta
    return coefficients.lowered(Monomial(0, final_beta, k, step, (step - k) // 2, 0), k)


def relation() -> Vector:
    """The square of c1, written in the other c's."""
    return substitution.coefficients(substitution.c1_squared())


def _exponents(beta: Poly | int) -> tuple[Poly, ...]:
    n1 = _MU - 2 * _ALPHA - beta
    return _L - _MU + 2 * _ALPHA, n1, (_LAM - _L + n1) / 2, _ALPHA


def _fraction(beta: int, k: int, s: int, beta_in_numerator: Poly | int) -> tuple[Poly, Poly]:
    """The numerator and denominator of ã_s^(k). In the first, β may be left a symbol."""
    solved = coefficients.raising(beta, k)
    return (
        solved.numerator(s).compose(*_exponents(beta_in_numerator)),
        solved.denominator.compose(*_exponents(beta)),
    )


def _with_root(rational: Product, k: int) -> Radical:
    return radical([rational], ratio(lowering_norm(_L, k)), lambda factor: True)


@cache
def coefficient(k: int, s: int) -> Radical:
    """The coefficient a_s^(k), as one formula for both values of β."""
    even, odd = (ratio([a], [b]) for a, b in (_fraction(beta, k, s, _BETA) for beta in (0, 1)))
    if even == odd:  # β enters through the exponents alone
        return _with_root(even, k)
    if not even:
        return _with_root(odd * factored(_BETA), k)
    (a, b), (c, d) = (_fraction(beta, k, s, beta) for beta in (0, 1))
    terms = [ratio([a], [b]), ratio([_BETA, c * b - a * d], [b, d])]
    common = common_part(terms) * (1 if terms[0].constant > 0 else -1)
    return replace(_with_root(common, k), terms=tuple(term / common for term in terms))


def all_coefficients() -> dict[tuple[int, int], Radical]:
    """The nine a_s^(k), by k and s."""
    return {(k, s): coefficient(k, s) for k in range(3) for s in (-1, 0, 1)}
