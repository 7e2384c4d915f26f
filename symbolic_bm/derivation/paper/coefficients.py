"""Solve for the ã_s^(k) (Step 6), and for their like for other operators. They are defined by

    Q_0 u_α(L) = Σ_{k=0,1,2} Σ_{s=0,±1} ã_s^(k) (L_−1)^k u_{α+s}(L + k),

which is eq. (bm2n). `substitution` writes both sides in c1…c5 and ξ_0. As in eq. (bm6n), the
coefficients of each monomial must then agree, and `expand` solves those linear equations.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, reduce

from flint import fmpq

from symbolic_bm.algebra.polynomials import Poly, content
from symbolic_bm.derivation.paper import substitution
from symbolic_bm.derivation.paper.multiplets import Neighbourhood
from symbolic_bm.derivation.paper.substitution import EXPONENT_RING, Expression, Monomial, Vector
from symbolic_bm.errors import CheckError

_ZERO, _ONE = EXPONENT_RING.constant(0), EXPONENT_RING.constant(1)


@dataclass(frozen=True)
class Action:
    """u_α → Σ_s numerators[s]/denominator · u_{α+s}, in the exponents (n0, n1, n2, α) of u_α.

    The u_{α+s} may have another λ, μ and L. The denominator is common to a whole multiplet.
    """

    numerators: dict[int, Poly]
    denominator: Poly

    def numerator(self, s: int) -> Poly:
        return self.numerators.get(s, self.denominator * 0)

    def at(self, states: Neighbourhood, alpha: int = 0) -> "Action":
        """The action on u_alpha of these states, with their variables for the exponents."""
        exponents = states.exponents(alpha)
        numerators = {s: n.compose(*exponents) for s, n in self.numerators.items()}
        return Action(numerators, self.denominator.compose(*exponents))

    def times(self, above: Poly | fmpq | int, below: Poly | int = 1) -> "Action":
        """The action times above/below, in lowest terms."""
        numerators = {s: n * above for s, n in self.numerators.items()}
        return _lowest_terms(numerators, self.denominator * below)

    def then(self, second: "Action", between: Neighbourhood) -> "Action":
        """This action, which leads to the multiplet `between`, and the second one after it."""
        numerators: dict[int, Poly] = {}
        for s, first in self.numerators.items():
            for t, following in second.at(between, s).numerators.items() if first else ():
                numerators[s + t] = first * following + numerators.get(s + t, 0)
        below = second.denominator.compose(*between.exponents(0))
        return Action(numerators, self.denominator * below)


def total_of(actions: Iterable[Action]) -> Action:
    """The sum of actions that lead to the same multiplet, in lowest terms."""

    def added(a: Action, b: Action) -> Action:
        numerators = {
            s: a.numerator(s) * b.denominator + b.numerator(s) * a.denominator
            for s in sorted(a.numerators | b.numerators)
        }
        return _lowest_terms(numerators, a.denominator * b.denominator)

    return reduce(added, actions).times(fmpq(1))


@cache
def _generic_lowered(beta: int, k: int) -> Vector:
    return substitution.coefficients(substitution.lowered_state(beta, k))


def lowered(target: Monomial, k: int) -> Vector:
    """(L_−1)^k applied to the basis state `target`, with coefficients in the exponents of u_α."""
    steps = target[2:]
    exponents = [n + step for n, step in zip(EXPONENT_RING.gens(), steps, strict=True)]
    return {
        Monomial(m.xi0, m.c1, *(a + b for a, b in zip(m[2:], steps, strict=True))): c.compose(
            *exponents
        )
        for m, c in _generic_lowered(target.c1, k).items()
    }


def _lowest_terms(numerators: dict[int, Poly], denominator: Poly) -> Action:
    """The action with common factors cancelled, and integer coefficients above the line."""
    common = reduce(Poly.gcd, numerators.values(), denominator)
    common *= reduce(fmpq.gcd, (content(n / common) for n in numerators.values()), fmpq(0)) or 1
    return Action({s: n / common for s, n in numerators.items() if n}, denominator / common)


def expand(vector: Expression) -> dict[int, Action]:
    """The ã_s^(k), by k, with which a vector is Σ_k (L_−1)^k Σ_s ã_s^(k) u_{α+s}.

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


@cache
def _q0_expansion(beta: int) -> dict[int, Action]:
    return expand(substitution.q0(substitution.state(beta)))


def raising(beta: int, k: int) -> Action:
    """ã_s^(k): the part of Q_0 u_α(L) along (L_−1)^k u_{α+s}(L + k)."""
    return _q0_expansion(beta)[k]


@cache
def lowering(beta: int, k: int) -> Action:
    """The way back: the part of Q_0 (L_−1)^k u_α(L) along u_{α+s}(L − k)."""
    if k == 0:
        return raising(beta, 0)
    return expand(substitution.q0(substitution.lowered_state(beta, k)))[0]


@cache
def removing_c5(beta: int) -> Action:
    """The expansion of c5† u_α in the states of (λ, μ − 2) at L."""
    return expand(substitution.c5_adjoint(substitution.state(beta)))[0]


@cache
def removing_c3(beta: int) -> Action:
    """The part of c3† u_α along the states of (λ, μ − 1) at L − 1."""
    return expand(substitution.c3_adjoint(substitution.state(beta)))[0]


@cache
def removing_c1() -> Action:
    """The part of c1† u_0 of (λ, 1) along the state of (λ − 1, 0) at L − 1."""
    vector = substitution.without_c3_and_c5(substitution.c1_adjoint(substitution.state(1)))
    action = expand(vector)[0]
    return Action(action.numerators, action.denominator.subs({"n1": 0, "alpha": 0}))
