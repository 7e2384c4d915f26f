"""Operator calculus in c1…c5, with symbolic exponents (Step 6).

A vector is held as (a Laurent polynomial in c1…c5 and ξ_0) × c2^n0 c3^n1 c4^n2 c5^α.
Operators act on it by the chain rule; the bosons are replaced by the c's.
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
    """ξ_0^xi0 c1^c1 c2^(n0+c2) c3^(n1+c3) c4^(n2+c4) c5^(α+c5)."""

    xi0: int
    c1: int
    c2: int
    c3: int
    c4: int
    c5: int


Vector: TypeAlias = dict[Monomial, Poly]


def x(m: int, n: int) -> Expression:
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
    """Each of c2, c3, c4, c1 is linear in one further boson: solve for it, at η_1 = 0."""
    solved: dict[Expression, Expression] = {ETA[1]: se.Integer(0)}
    for c, boson in ((C2, XI[1]), (C3, ETA[0]), (C4, XI[-1]), (C1, ETA[-1])):
        definition = se.expand(_DEFINITIONS[c].subs(solved))
        solved[boson] = se.expand((c - definition.subs({boson: 0})) / definition.diff(boson))
    return solved


def _in_c(expression: Expression) -> Expression:
    return se.expand(expression.xreplace(_bosons_in_c()))


@cache
def c1_squared() -> Expression:
    """The relation among the c's, from c5 written in the other four."""
    relation = _in_c(_DEFINITIONS[C5]) - C5
    return se.expand(-relation.subs({C1: 0}) / (relation.diff(C1).diff(C1) / 2))


@cache
def _powers_of_c1() -> dict[Expression, Expression]:
    return {C1**n: C1 ** (n % 2) * c1_squared() ** (n // 2) for n in range(2, 6)}


def _reduced(vector: Expression) -> Expression:
    """Bring c1 down to the powers 0 and 1."""
    return se.expand(se.expand(vector).xreplace(_powers_of_c1()))


def _first_order(field: dict[Expression, Expression]) -> Derivative:
    """Σ field[x] ∂/∂x over bosons x.

    It acts on what Σ ξ ∂/∂η annihilates, as the states and their derivatives in η. Every whole
    operator leads to such a vector again. That is free of η_1, which may as well be 0 throughout.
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
    return _first_order({boson: se.Integer(1)})


@cache
def _exchange() -> Derivative:
    return _first_order({XI[m]: ETA[m] for m in XI})


def exchange(vector: Expression) -> Expression:
    """F = Σ η_m ∂/∂ξ_m."""
    return _exchange()(vector)


def times(bosons: Expression, vector: Expression) -> Expression:
    return _reduced(_in_c(bosons) * vector)


def lam_of(beta: int) -> Expression:
    return _EXPONENTS[0] + 2 * _EXPONENTS[2] + beta


def state(beta: int) -> Expression:
    """u_α, eq. (bm1n)."""
    return C1**beta


def q0(vector: Expression) -> Expression:
    """Q_0 = 2N_0 − N_1 − N_−1."""
    return _q0()(vector)


@cache
def lowered_state(beta: int, k: int) -> Expression:
    """(L_−1)^k u_α, where L_−1 takes ξ_1 → ξ_0 → ξ_−1, and η likewise."""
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
    """The case n1 = α = 0."""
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
