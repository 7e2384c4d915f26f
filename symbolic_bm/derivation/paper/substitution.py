"""The calculus: operators on the u_α, in c1…c5 and with symbolic exponents (Step 6).

A vector is held as f · P, where P = c2^n0 c3^n1 c4^n2 c5^α, and f is a Laurent polynomial in c1…c5
and ξ_0. A first-order operator X, such as Q_0 or L_−1, acts on it by the chain rule:

    X(f P) = P Σ_z (X z) (∂f/∂z + f ∂(ln P)/∂z),        z = c1, …, c5, ξ_0.

Each X z is a polynomial in the bosons. As the paper does below eq. (bm1n), we replace those by the
c's, and reduce the powers of c1 with c1² = c3² c4 − c2² c5.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import symengine as se
from flint import fmpq

from symbolic_bm.algebra.polynomials import Exponents, Poly, ring

Expression: TypeAlias = Any  # SymEngine has no type information
Derivative: TypeAlias = Callable[[Expression], Expression]

EXPONENT_RING = ring("n0", "n1", "n2", "alpha")

XI = {1: se.Symbol("xi_p"), 0: se.Symbol("xi_0"), -1: se.Symbol("xi_m")}
ETA = {1: se.Symbol("eta_p"), 0: se.Symbol("eta_0"), -1: se.Symbol("eta_m")}
C1, C2, C3, C4, C5 = se.symbols("c1 c2 c3 c4 c5")
_EXPONENTS = se.symbols("n0 n1 n2 alpha")
_POWERS = C2 ** _EXPONENTS[0] * C3 ** _EXPONENTS[1] * C4 ** _EXPONENTS[2] * C5 ** _EXPONENTS[3]


class Monomial(NamedTuple):
    """The monomial ξ_0^xi0 c1^c1 c2^(n0+c2) c3^(n1+c3) c4^(n2+c4) c5^(α+c5)."""

    xi0: int
    c1: int
    c2: int
    c3: int
    c4: int
    c5: int


Vector: TypeAlias = dict[Monomial, Poly]


def x(m: int, n: int) -> Expression:
    """The minor x_mn = ξ_m η_n − ξ_n η_m of eq. (bm1a)."""
    return XI[m] * ETA[n] - XI[n] * ETA[m]


# Eq. (bm1a).
_DEFINITIONS = {
    C1: XI[1] * x(1, -1) - XI[0] * x(1, 0),
    C2: XI[1],
    C3: x(1, 0),
    C4: XI[0] ** 2 - 2 * XI[-1] * XI[1],
    C5: 2 * x(1, 0) * x(0, -1) - x(1, -1) ** 2,
}


@cache
def _bosons_in_c() -> dict[Expression, Expression]:
    """Five bosons in the c's and ξ_0, at η_1 = 0. Each of c2, c3, c4, c1 is linear in a new one."""
    solved: dict[Expression, Expression] = {ETA[1]: se.Integer(0)}
    for c, boson in ((C2, XI[1]), (C3, ETA[0]), (C4, XI[-1]), (C1, ETA[-1])):
        definition = se.expand(_DEFINITIONS[c].subs(solved))
        solved[boson] = se.expand((c - definition.subs({boson: 0})) / definition.diff(boson))
    return solved


def _in_c(expression: Expression) -> Expression:
    return se.expand(expression.xreplace(_bosons_in_c()))


@cache
def c1_squared() -> Expression:
    """The square of c1 in the other c's, found by writing c5 in the first four."""
    relation = _in_c(_DEFINITIONS[C5]) - C5
    return se.expand(-relation.subs({C1: 0}) / (relation.diff(C1).diff(C1) / 2))


@cache
def _powers_of_c1() -> dict[Expression, Expression]:
    return {C1**n: C1 ** (n % 2) * c1_squared() ** (n // 2) for n in range(2, 6)}


def _reduced(vector: Expression) -> Expression:
    """The vector with c1 brought down to the powers 0 and 1."""
    return se.expand(se.expand(vector).xreplace(_powers_of_c1()))


def _first_order(field: dict[Expression, Expression]) -> Derivative:
    """The operator Σ field[x] ∂/∂x over bosons x, as a function on vectors.

    Σ ξ ∂/∂η annihilates the states, their derivatives in η, and the result of every whole operator.
    Such a vector does not change when a multiple of ξ is added to η, so η_1 may be 0 throughout.
    """
    coordinates = {**_DEFINITIONS, XI[0]: XI[0]}
    rates = {
        name: _reduced(_in_c(se.Add(*(rate * value.diff(x) for x, rate in field.items()))))
        for name, value in coordinates.items()
    }
    on_powers = se.expand(se.Add(*(r * _POWERS.diff(c) for c, r in rates.items())) / _POWERS)

    def apply(vector: Expression) -> Expression:
        return _reduced(se.Add(on_powers * vector, *(r * vector.diff(c) for c, r in rates.items())))

    return apply


@cache
def _q0() -> Derivative:
    return _first_order({b[m]: (2 if m == 0 else -1) * b[m] for b in (XI, ETA) for m in b})


@cache
def _lowering() -> Derivative:
    return _first_order({b[m]: b[m - 1] for b in (XI, ETA) for m in (1, 0)})


@cache
def annihilator(boson: Expression) -> Derivative:
    """The derivative by one boson, which is the adjoint of multiplying by it."""
    return _first_order({boson: se.Integer(1)})


@cache
def _exchange() -> Derivative:
    return _first_order({XI[m]: ETA[m] for m in XI})


def exchange(vector: Expression) -> Expression:
    """The image of a vector under F = Σ η_m ∂/∂ξ_m."""
    return _exchange()(vector)


def times(bosons: Expression, vector: Expression) -> Expression:
    """The vector times a polynomial in the bosons."""
    return _reduced(_in_c(bosons) * vector)


def lam_of(beta: int) -> Expression:
    """The λ of u_α, in its exponents."""
    return _EXPONENTS[0] + 2 * _EXPONENTS[2] + beta


def state(beta: int) -> Expression:
    """The state u_α of eq. (bm1n), as its factor f = c1^β."""
    return C1**beta


def q0(vector: Expression) -> Expression:
    """The image of a vector under Q_0 = 2N_0 − N_1 − N_−1, where N_m counts ξ_m and η_m."""
    return _q0()(vector)


@cache
def lowered_state(beta: int, k: int) -> Expression:
    """The vector (L_−1)^k u_α, where L_−1 takes ξ_1 → ξ_0 → ξ_−1, and η likewise."""
    return _lowering()(lowered_state(beta, k - 1)) if k else state(beta)


def _x_adjoint(m: int, n: int, vector: Expression) -> Expression:
    first, second = (annihilator(XI[a])(annihilator(ETA[b])(vector)) for a, b in ((m, n), (n, m)))
    return se.expand(first - second)


def c1_adjoint(vector: Expression) -> Expression:
    first = annihilator(XI[1])(_x_adjoint(1, -1, vector))
    return se.expand(first - annihilator(XI[0])(_x_adjoint(1, 0, vector)))


def c3_adjoint(vector: Expression) -> Expression:
    return _x_adjoint(1, 0, vector)


def c5_adjoint(vector: Expression) -> Expression:
    first = _x_adjoint(0, -1, _x_adjoint(1, 0, vector))
    return se.expand(2 * first - _x_adjoint(1, -1, _x_adjoint(1, -1, vector)))


def without_c3_and_c5(vector: Expression) -> Expression:
    """The vector at n1 = α = 0."""
    return vector.subs({_EXPONENTS[1]: 0, _EXPONENTS[3]: 0})


def coefficients(vector: Expression) -> Vector:
    """The polynomial in the exponents that multiplies each monomial."""
    position = {symbol: n for n, symbol in enumerate((XI[0], C1, C2, C3, C4, C5, *_EXPONENTS))}
    collected: dict[Monomial, dict[Exponents, Any]] = defaultdict(dict)
    for term, number in se.expand(vector).as_coefficients_dict().items():
        if number == 0:
            continue
        powers = [0] * len(position)
        if not term.is_Number:
            for symbol, power in term.as_powers_dict().items():
                powers[position[symbol]] = int(power)
        number = se.sympify(number)
        collected[Monomial(*powers[:6])][tuple(powers[6:])] = fmpq(int(number.p), int(number.q))
    return {monomial: EXPONENT_RING.from_dict(terms) for monomial, terms in collected.items()}
