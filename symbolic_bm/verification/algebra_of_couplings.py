"""What the coupling coefficients must obey in any basis and at any μ, in exact arithmetic.

Every number x is held as x·|x|, as in `algebra_of_q`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

from flint import fmpq

from symbolic_bm.bases import Basis
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.labels import dimension
from symbolic_bm.tensors import RANKS, ROUTES, Coupling, Pair, final_irrep
from symbolic_bm.verification.algebra_of_q import casimir, collected, held, six_j
from symbolic_bm.verification.identities import Comparisons


class Uncoupled(NamedTuple):
    L: int
    i: int
    rank: int


class Coupled(NamedTuple):
    step: Pair
    j: int


def _products(
    vector: Mapping[Any, fmpq], matrix: Callable[[Any], Mapping[Any, fmpq]]
) -> dict[Any, list[fmpq]]:
    """The terms of Σ_a vector[a] matrix(a)[b], by b."""
    terms = defaultdict(list)
    for a, first in vector.items():
        for b, second in matrix(a).items():
            terms[b].append(first * second)
    return terms


class Multiplication:
    """The states with one total L of (λ, μ) ⊗ tensor. W takes the uncoupled ones to the coupled.

    Each relation is applied to the states that `tried` picks.
    """

    def __init__(
        self, irrep: Pair, tensor: Pair, L: int, basis: Basis, tried: Callable[[list[Any]], Any]
    ) -> None:
        self._irrep, self.tensor, self._L, self._basis = irrep, tensor, L, basis
        self._where = irrep, tensor, L, basis.name
        self._uncoupled = [
            Uncoupled(initial, i, rank)
            for rank in RANKS[tensor]
            for initial in range(abs(L - rank), L + rank + 1)
            for i in basis.labels(*irrep, initial)
        ]
        steps = (Coupling(tensor, step, 0) for step in ROUTES[tensor])
        self._coupled = [
            Coupled(coupling.step, j)
            for coupling in steps
            if coupling.is_held(*irrep)
            for j in basis.labels(*final_irrep(*irrep, coupling), L)
        ]
        self._kets, self._bras = tried(self._uncoupled), tried(self._coupled)
        self._w = cache(self._forward)

    def _value(self, irrep: Pair, coupling: Coupling, L: int, i: int, final: int, j: int) -> fmpq:
        element = Element(L, i, j, final - L)
        return numbers.coupling(*irrep, element, self._basis, coupling).signed_square

    def _forward(self, ket: Uncoupled, bra: Coupled) -> fmpq:
        coupling = Coupling(self.tensor, bra.step, ket.rank)
        return self._value(self._irrep, coupling, ket.L, ket.i, self._L, bra.j)

    def _by_opposite(self, ket: Uncoupled, bra: Coupled) -> fmpq:
        """W, from the step that leads back."""
        coupling = Coupling(self.tensor, bra.step, ket.rank)
        final = final_irrep(*self._irrep, coupling)
        back = self._value(final, coupling.opposite, self._L, bra.j, ket.L, ket.i)
        sign = -1 if (sum(bra.step) + self._L - ket.L + ket.rank) % 2 else 1
        sizes = fmpq(dimension(*final), dimension(*self._irrep))
        return sign * back * sizes * (2 * ket.L + 1) / (2 * self._L + 1)

    def _row(self, ket: Uncoupled) -> dict[Coupled, fmpq]:
        return {bra: value for bra in self._coupled if (value := self._w(ket, bra))}

    def _column(self, bra: Coupled) -> dict[Uncoupled, fmpq]:
        return {ket: value for ket in self._uncoupled if (value := self._w(ket, bra))}

    def _is_unit(
        self, terms: dict[Any, list[fmpq]], own: object, among: Iterable[Any]
    ) -> Comparisons:
        for other in among:
            yield (
                not collected([*terms[other], -fmpq(int(other == own))]),
                (*self._where, own, other),
            )

    def orthonormal_columns(self) -> Comparisons:
        """Σ W W′ = δ, summed over i, L and the rank."""
        for bra in self._bras:
            yield from self._is_unit(_products(self._column(bra), self._row), bra, self._coupled)

    def orthonormal_rows(self) -> Comparisons:
        """Σ W W′ = δ, summed over the final irreps and their states."""
        for ket in self._kets:
            yield from self._is_unit(_products(self._row(ket), self._column), ket, self._uncoupled)

    def opposite_steps(self) -> Comparisons:
        for ket in self._kets:
            for bra in self._coupled:
                yield self._w(ket, bra) == self._by_opposite(ket, bra), (*self._where, ket, bra)

    def rebuilt_q(self) -> Comparisons:
        """Of a vector: the Casimir operator of the product is C + C′ + 2Q·Q′ + 6L·L′."""
        (lam, mu), total = self._irrep, self._L
        vector_q = fmpq(-30 if self.tensor == (1, 0) else 30)  # ⟨1‖Q′‖1⟩

        def way_back(bra: Coupled) -> dict[Uncoupled, fmpq]:
            weight = held(casimir(lam + bra.step[0], mu + bra.step[1]))
            return {ket: weight * self._by_opposite(ket, bra) for ket in self._uncoupled}

        for ket in self._kets:
            terms = _products(self._row(ket), way_back)
            rotational = 3 * (total * (total + 1) - ket.L * (ket.L + 1) - 2)
            terms[ket].append(-held(casimir(lam, mu) + casimir(*self.tensor) + rotational))
            for other in self._uncoupled:
                element = Element(ket.L, ket.i, other.i, other.L - ket.L)
                q = numbers.reduced(lam, mu, element, self._basis).signed_square
                recoupled = (-1) ** (ket.L + total + 1) * six_j(total, 1, other.L, 2, ket.L, 1)
                rest = collected([*terms[other], -held(2) * recoupled * q * vector_q])
                yield not rest, (*self._where, ket, other)

    def _through(self, first: Coupling, second: Coupling, bra: Coupled) -> dict[Uncoupled, fmpq]:
        """W of two vector steps, recoupled, up to a positive factor."""
        middle, total, terms = final_irrep(*self._irrep, first), self._L, defaultdict(list)
        for L in range(abs(total - 1), total + 2):
            for n in self._basis.labels(*middle, L):
                last = self._value(middle, second, L, n, total, bra.j)
                for ket in self._uncoupled if last else ():
                    if weight := six_j(ket.L, 1, L, 1, total, ket.rank):
                        weight *= (-1) ** (ket.L + total + (ket.rank == 0))
                        weight *= (2 * L + 1) * (2 * ket.rank + 1)
                        before = self._value(self._irrep, first, ket.L, ket.i, L, n)
                        terms[ket].append(weight * before * last)
        return {ket: value for ket, parts in terms.items() for value in collected(parts)}

    def paths(self) -> Comparisons:
        """Of (2,0) and (0,2): two steps of a vector give W, through either irrep between."""
        vector = self.tensor[0] // 2, self.tensor[1] // 2
        for bra in self._bras:
            route = ROUTES[self.tensor][bra.step]
            for path in sorted({route, route[::-1]}):
                first, second = (Coupling(vector, step, 1) for step in path)
                found = self._through(first, second, bra)
                size = sum(map(abs, found.values()))
                normalised = {ket: value / size for ket, value in found.items()}
                yield normalised == self._column(bra), (*self._where, bra, path)
