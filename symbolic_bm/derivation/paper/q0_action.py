"""Step 6 as the paper states it: six operator actions, and nine a_s^(k) in λ, μ, L, α and β."""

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
    """Q_0 u_α(L) for k = 0, else (L_−1)^k u_α(L + k), in the exponents of u_α(L)."""
    if k == 0:
        return substitution.coefficients(substitution.q0(substitution.state(beta)))
    final_beta = (beta + k) % 2
    step = beta - final_beta
    return coefficients.lowered(Monomial(0, final_beta, k, step, (step - k) // 2, 0), k)


def relation() -> Vector:
    """c1², in the other c's."""
    return substitution.coefficients(substitution.c1_squared())


def _exponents(beta: Poly | int) -> tuple[Poly, ...]:
    n1 = _MU - 2 * _ALPHA - beta
    return _L - _MU + 2 * _ALPHA, n1, (_LAM - _L + n1) / 2, _ALPHA


def _fraction(beta: int, k: int, s: int, beta_in_numerator: Poly | int) -> tuple[Poly, Poly]:
    solved = coefficients.raising(beta, k)
    return (
        solved.numerator(s).compose(*_exponents(beta_in_numerator)),
        solved.denominator.compose(*_exponents(beta)),
    )


def _with_root(rational: Product, k: int) -> Radical:
    return radical([rational], ratio(lowering_norm(_L, k)), lambda factor: True)


@cache
def coefficient(k: int, s: int) -> Radical:
    """a_s^(k) = ã_s^(k) √κ, for both β at once."""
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
    return {(k, s): coefficient(k, s) for k in range(3) for s in (-1, 0, 1)}
