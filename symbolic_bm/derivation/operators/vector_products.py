"""The tensor operators whose reduced elements, once normalised, are the coupling coefficients.

A tensor T of rank r is held as the actions of T_−r: for each k, the part of T_−r u_α(L) along
(L_−1)^(k+r) u_{α+s}(L + k). A route of one step is a vector V. A route of two, V and then V′,
gives V′_−1 V_−1 of rank 2, and V′·V/√3 of rank 0.
"""

from collections.abc import Callable
from functools import cache, partial
from math import factorial, prod

from flint import fmpq

from symbolic_bm.algebra.polynomials import Poly, ring
from symbolic_bm.bases import Basis
from symbolic_bm.derivation.operators import vectors
from symbolic_bm.derivation.paper.coefficients import Action, total_of
from symbolic_bm.derivation.paper.matrix_elements import Operator, quadrupole
from symbolic_bm.derivation.paper.multiplets import Neighbourhood, in_exponents
from symbolic_bm.tensors import Coupling, Pair, Route, total

_IRREP_RING = ring("lambda", "mu")


def _geometry(rank: int, L: Poly, k: int) -> Poly:
    """The factor h that the lowerings and the Clebsch–Gordan coefficients come to.

    With L′ = L + k, an action's coefficients a give the reduced element

        a √(h (2L′)!/(2^k (2L)! (2L′ + 1))),

    in the convention ⟨L′M′|T_m|L M⟩ = (L M r m|L′M′) ⟨‖T‖⟩.
    """
    constant = fmpq(factorial(rank + k) * factorial(rank - k), factorial(2 * rank) * 2**rank)
    return prod((2 * L + k + 1 + m for m in range(-rank, rank + 1)), start=L**0 * constant)


def _way_round(rank: int, L: Poly, k: int) -> tuple[Poly, Poly]:
    """The weight of the way to L + k and back in a scalar product, as numerator and denominator."""
    return (-1) ** abs(k) * _geometry(rank, L, k), 2 * L + 1


def _scalar_product(
    states: Neighbourhood,
    rank: int,
    step: Pair,
    first: Callable[[int, int], Action],
    second: Callable[[int, int], Action],
) -> Action:
    """The action of the scalar product of two tensors of one rank, on these states.

    Each tensor is a function from β and k to its action. The first to act takes this step in
    (λ, μ).
    """
    ways = []
    for k in range(-rank, rank + 1):
        between = states.shifted(k, step)
        way = first(states.beta, k).at(states).then(second(between.beta, -k), between)
        ways.append(way.times(*_way_round(rank, states.L, k)))
    return total_of(ways)


@cache
def action(route: Route, rank: int, beta: int, k: int) -> Action:
    """The action from L to L + k of the route's vectors, coupled to this rank."""
    if len(route) == 1:
        return vectors.actions(route[0], beta)[k]
    first, second = (partial(action, (step,), 1) for step in route)
    states = in_exponents(beta)
    if rank == 0:
        return _scalar_product(states, 1, route[0], first, second)
    ways = []
    for k_first in range(max(k - 1, -1), min(k + 1, 1) + 1):  # V′_−1 commutes with L_−1
        between = states.shifted(k_first, route[0])
        ways.append(first(beta, k_first).then(second(between.beta, k - k_first), between))
    return total_of(ways)


def _backwards(route: Route) -> Route:
    """The route that leads back. Its operator is the adjoint, up to a sign."""
    return tuple((-lam, -mu) for lam, mu in reversed(route))


def _squared_weight(rank: int) -> fmpq:
    return fmpq(1, 3) if rank == 0 else fmpq(1)


@cache
def normalisation(route: Route) -> Action:
    """The number n = Σ T_m T_m† up to its sign, as a function of the initial λ and μ.

    The sum is over all ranks and m. That makes it an invariant of SU(3), so the final irrep's
    highest state gives it.
    """
    lam, mu = (label + step for label, step in zip(_IRREP_RING.gens(), total(route), strict=True))
    highest, back = Neighbourhood(lam, mu, lam + mu, 0, mu), _backwards(route)
    return total_of(
        _scalar_product(
            highest, rank, total(back), partial(action, back, rank), partial(action, route, rank)
        ).times(_squared_weight(rank))
        for rank in range(len(route), -1, -2)
    )


@cache
def along(route: Route, rank: int, beta: int, k: int) -> Operator:
    """The normalised tensor T/√n of this route from L to L + k, as an operator for the kernel."""
    initial = in_exponents(beta)
    final = in_exponents(initial.shifted(k, total(route)).beta)

    def signed_n(lam: Poly, mu: Poly) -> tuple[Poly, Poly]:
        found = normalisation(route)
        above = found.numerator(0).compose(lam, mu) / _squared_weight(rank)
        return above, found.denominator.compose(lam, mu)

    n_above, n_below = signed_n(initial.lam, initial.mu)
    sign = 1 if n_above.leading_coefficient() * n_below.leading_coefficient() > 0 else -1
    L = initial.L
    above = [sign * n_below, _geometry(rank, L, k), *(2 * L + m + 1 for m in range(2 * k))]
    below = [n_above, (2 * L + 2 * k + 1) * fmpq(2) ** k, *(2 * L - m for m in range(-2 * k))]
    way_back = final.shifted(-k, total(_backwards(route)))
    backward = action(_backwards(route), rank, final.beta, -k).times(*_way_round(rank, final.L, -k))
    backward = backward.times(*reversed(signed_n(way_back.lam, way_back.mu)))
    return Operator(k, total(route), action(route, rank, beta, k), backward, above, below)


def operator(coupling: Coupling | None, basis: Basis, beta: int, k: int) -> Operator:
    """The kernel's operator for Q or for a simple coupling, on states whose λ may be reflected."""
    acting = basis.acting(coupling)
    return along(acting.route, acting.rank, beta, k) if acting else quadrupole(beta, k)
