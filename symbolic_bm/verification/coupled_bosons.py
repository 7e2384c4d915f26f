"""The coupling coefficients from their definition, in the six bosons.

By the Wigner–Eckart theorem they are the reduced elements of any operator that transforms as the
tensor, normalised for each final state. The operators here are bare bosons and derivatives: the
overlap with a final state does the projecting. Nothing is shared with the derivation.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from math import factorial
from typing import TypeAlias

from flint import fmpq, fmpz_mpoly

from symbolic_bm.verification.bosons import (
    BOSONS,
    CHI,
    BasisStates,
    BosonIrrep,
    between,
    inner_products,
    listed,
)

Step: TypeAlias = tuple[int, int]

_XI, _ETA = BOSONS[:3], BOSONS[3:]
_CREATING = {(1, 0): _XI, (-1, 1): _ETA, (0, 1): CHI}
_REMOVING = {(-1, 0): _XI, (1, -1): [-eta for eta in _ETA], (0, -1): CHI}


def _vector(step: Step, m: int, state: fmpz_mpoly) -> fmpz_mpoly:
    """The component V_m of the vector with this step, applied to the state.

    A vector that removes bosons is (−1)^m times the adjoint of the component −m that creates them.
    """
    if step in _CREATING:
        return _CREATING[step][1 - m] * state
    result = 0 * state
    for monomial, coefficient in _REMOVING[step][1 + m].terms():
        term = state * coefficient * (-1) ** abs(m)
        for boson in (n for n, power in enumerate(monomial) if power):
            term = term.derivative(boson)
        result += term
    return result


def _tensor(route: Sequence[Step], rank: int, m: int, state: fmpz_mpoly) -> tuple[fmpz_mpoly, int]:
    """The component T_m of the route's tensor on the state, times √n; and that integer n."""
    if len(route) == 1:
        return _vector(route[0], m, state), 1
    pairs = [(a, m - a) for a in (1, 0, -1) if abs(m - a) <= 1]
    weights = [1] * len(pairs) if m else [1, 2, 1] if rank else [-1, 1, -1]
    terms = (_vector(route[1], b, _vector(route[0], a, state)) for a, b in pairs)
    total = sum((w * term for w, term in zip(weights, terms, strict=True)), 0 * state)
    return total, sum(w**2 for w in weights)


def _clebsch_gordan_squared(L: int, rank: int, final: int) -> fmpq:
    """The square of (L L rank final−L|final final). The coefficient itself is positive."""
    below = factorial(L + final - rank) * factorial(L + final + rank + 1)
    return fmpq(factorial(2 * L) * factorial(2 * final + 1), below)


class BosonProduct:
    """The couplings that end at one L of the final irrep, by a route of one or two vector steps."""

    def __init__(
        self, initial: BosonIrrep, final: BosonIrrep, route: Sequence[Step], L: int
    ) -> None:
        self._blocks = {}
        for rank, start in product(range(len(route), -1, -2), initial.states):
            if abs(start - L) <= rank <= start + L:
                images = [
                    _tensor(route, rank, L - start, u) for u in initial.states[start].values()
                ]
                bras, kets = listed(final.states[L].values()), listed(u for u, _ in images)
                block = inner_products(bras, kets)
                below = images[0][1] * _clebsch_gordan_squared(start, rank, L)
                self._blocks[rank, start] = block, below

    def signed_squares(
        self, kets: Mapping[int, BasisStates], bras: BasisStates
    ) -> dict[tuple[int, int, int, int], fmpq]:
        """The coefficients W between these states, as W·|W| by rank, initial L, i and j."""
        found = {
            (rank, start, i, j): value / below
            for (rank, start), (block, below) in self._blocks.items()
            for (i, j), value in between(block, kets[start], bras).items()
        }
        totals = {j: sum(abs(x) for at, x in found.items() if at[-1] == j) for j in bras.labels}
        return {at: value / totals[at[-1]] for at, value in found.items()}
