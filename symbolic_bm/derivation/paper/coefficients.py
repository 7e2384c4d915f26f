"""Match coefficients and solve for the ã_s^(k) of eq. (bm2n), and for their like (Step 6)."""

from dataclasses import dataclass
from functools import cache, reduce

from flint import fmpq

from symbolic_bm.algebra.polynomials import Poly, content
from symbolic_bm.derivation.paper import substitution
from symbolic_bm.derivation.paper.substitution import EXPONENT_RING, Expression, Monomial, Vector
from symbolic_bm.errors import CheckError

_ZERO, _ONE = EXPONENT_RING.constant(0), EXPONENT_RING.constant(1)


@dataclass(frozen=True)
class Action:
    """u_α → Σ_s numerators[s]/denominator · u_{α+s}, in the exponents (n0, n1, n2, α) of u_α.

    The numerators have integer coefficients. The denominator depends on L alone, so it is
    common to a whole multiplet.
    """

    numerators: dict[int, Poly]
    denominator: Poly

    def numerator(self, s: int) -> Poly:
        return self.numerators.get(s, _ZERO)


@cache
def _generic_lowered(beta: int, k: int) -> Vector:
    return substitution.coefficients(substitution.lowered_state(beta, k))


def lowered(target: Monomial, k: int) -> Vector:
    """(L_−1)^k on the basis state `target`, in the exponents of u_α."""
    steps = target[2:]
    exponents = [n + step for n, step in zip(EXPONENT_RING.gens(), steps, strict=True)]
    return {
        Monomial(m.xi0, m.c1, *(a + b for a, b in zip(m[2:], steps, strict=True))): c.compose(
            *exponents
        )
        for m, c in _generic_lowered(target.c1, k).items()
    }


def _lowest_terms(numerators: dict[int, Poly], denominator: Poly) -> Action:
    common = reduce(Poly.gcd, numerators.values(), denominator)
    common *= reduce(fmpq.gcd, (content(n / common) for n in numerators.values()), fmpq(0)) or 1
    return Action({s: n / common for s, n in numerators.items()}, denominator / common)


def _expand(vector: Expression) -> dict[int, Action]:
    """Write a vector as Σ_k (L_−1)^k Σ_s ã_s^(k) u_{α+s}, as in eq. (bm6n).

    The equations are triangular: (L_−1)^k u is a multiple of (ξ_0/c2)^k u plus lower powers
    of ξ_0, so the terms with ξ_0^k fix the ã^(k) once the higher k are subtracted.
    """
    residual = substitution.coefficients(vector)
    denominator = _ONE
    actions = {}
    for k in range(max(m.xi0 for m in residual), -1, -1):
        leading = {m: c for m, c in residual.items() if m.xi0 == k and c}
        images = {m: lowered(m._replace(xi0=0, c2=m.c2 + k), k) for m in leading}
        pivot = next((image[m] for m, image in images.items()), _ONE)
        denominator *= pivot
        actions[k] = _lowest_terms({m.c5: c for m, c in leading.items()}, denominator)
        residual = {m: c * pivot for m, c in residual.items()}
        for m, image in images.items():
            for monomial, coefficient in image.items():
                residual[monomial] = residual.get(monomial, _ZERO) - leading[m] * coefficient
    if any(residual.values()):
        raise CheckError("the vector is not a combination of basis states")
    return actions


def tridiagonal(action: Action) -> Action:
    # y_i is made of the u_α with α ≥ i. So q_ijk = 0 for j < i − 1 if raising L never takes
    # more than one from α, and for j > i + 1 if lowering L never does.
    if min(action.numerators) < -1:
        raise CheckError("Q_0 lowers α by more than one")
    return action


@cache
def _q0_expansion(beta: int) -> dict[int, Action]:
    return _expand(substitution.q0(substitution.state(beta)))


def raising(beta: int, k: int) -> Action:
    """ã_s^(k): the part of Q_0 u_α(L) along (L_−1)^k u_{α+s}(L + k)."""
    return tridiagonal(_q0_expansion(beta)[k])


@cache
def lowering(beta: int, k: int) -> Action:
    """The way back: the part of Q_0 (L_−1)^k u_α(L) along u_{α+s}(L − k)."""
    if k == 0:
        return raising(beta, 0)
    return tridiagonal(_expand(substitution.q0(substitution.lowered_state(beta, k)))[0])


@cache
def removing_c5(beta: int) -> Action:
    """c5† u_α in the states of (λ, μ − 2) at L."""
    return _expand(substitution.c5_adjoint(substitution.state(beta)))[0]


@cache
def removing_c3(beta: int) -> Action:
    """The part of c3† u_α along the states of (λ, μ − 1) at L − 1."""
    return _expand(substitution.c3_adjoint(substitution.state(beta)))[0]


@cache
def removing_c1() -> Action:
    """The part of c1† u_0 of (λ, 1) along the state of (λ − 1, 0) at L − 1."""
    vector = substitution.without_c3_and_c5(substitution.c1_adjoint(substitution.state(1)))
    action = _expand(vector)[0]
    return Action(action.numerators, action.denominator.subs({"n1": 0, "alpha": 0}))
