"""What the coupling coefficients must obey in any basis and at any μ, in exact arithmetic.

Every number x is held as x·|x|, as in `algebra_of_q`.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

from flint import fmpq

from symbolic_bm.bases import DRAAYER, Basis
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.couplings import exact, recoupling
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.labels import dimension
from symbolic_bm.tensors import Coupling, Pair, couplings_of, plus, product_of
from symbolic_bm.verification.algebra_of_q import collected, six_j
from symbolic_bm.verification.identities import Comparisons

Sparse = Mapping[Any, fmpq]


class Uncoupled(NamedTuple):
    """A state of the initial irrep and one of the tensor, with their L coupled to a total."""

    L: int
    i: int
    rank: int
    kappa: int


class Coupled(NamedTuple):
    """A state of one copy of a final irrep."""

    step: Pair
    rho: int
    j: int


def _is_unit_vector(
    own: Hashable, vector: Sparse, matrix: Callable[[Any], Sparse], where: tuple[object, ...]
) -> Comparisons:
    """For each b, whether Σ_a vector[a] matrix(a)[b] is 1 if b = own, and else 0."""
    terms = defaultdict(list, {own: [fmpq(-1)]})
    for a, first in vector.items():
        for b, second in matrix(a).items():
            terms[b].append(first * second)
    for other, parts in terms.items():
        yield not collected(parts), (*where, own, other)


def _q_into(irrep: Pair, final_L: int, j: int, basis: Basis) -> Iterator[tuple[int, int, fmpq]]:
    """Each state (i, L) that Q joins to (j, final_L), as L, i and ⟨j, final_L‖Q‖i, L⟩."""
    for L in range(max(final_L - 2, 0), final_L + 3):
        for i in basis.labels(*irrep, L):
            yield L, i, numbers.reduced(*irrep, Element(L, i, j, final_L - L), basis).signed_square


class Multiplication:
    """The states with one total L of (λ, μ) ⊗ tensor. W takes the uncoupled ones to the coupled.

    Each public method checks one relation on the states that `tried` picks. It yields whether the
    relation holds, and where.
    """

    def __init__(
        self, irrep: Pair, tensor: Pair, L: int, basis: Basis, tried: Callable[[list[Any]], Any]
    ) -> None:
        self._irrep, self.tensor, self._L, self._basis = irrep, tensor, L, basis
        self._where, self._tried = (irrep, tensor, L, basis.name), tried
        self._couplings = couplings_of(tensor, irrep)
        self._uncoupled = self._uncoupled_at(L)
        self._coupled = [
            Coupled(step, rho, j)
            for step, rho in self._couplings.copies
            for j in basis.labels(*plus(irrep, step), L)
        ]
        self._kets, self._bras = tried(self._uncoupled), tried(self._coupled)
        self._w = cache(self._value)

    def _uncoupled_at(self, total: int) -> list[Uncoupled]:
        return [
            Uncoupled(L, i, rank, kappa)
            for rank, kappa in self._couplings.states
            for L in range(abs(total - rank), total + rank + 1)
            for i in self._basis.labels(*self._irrep, L)
        ]

    def _arguments(self, ket: Uncoupled, bra: Coupled, total: int) -> tuple[Element, Coupling]:
        coupling = Coupling(self.tensor, bra.step, ket.rank, ket.kappa, bra.rho)
        return Element(ket.L, ket.i, bra.j, total - ket.L), coupling

    def _value(self, ket: Uncoupled, bra: Coupled, total: int) -> fmpq:
        element, coupling = self._arguments(ket, bra, total)
        return exact.coefficient(self._irrep, element, self._basis, coupling).signed_square

    def _row(self, ket: Uncoupled) -> dict[Coupled, fmpq]:
        return {bra: value for bra in self._coupled if (value := self._w(ket, bra, self._L))}

    def _column(self, bra: Coupled) -> dict[Uncoupled, fmpq]:
        return {ket: value for ket in self._uncoupled if (value := self._w(ket, bra, self._L))}

    def orthonormal_columns(self) -> Comparisons:
        """Σ W W′ = δ, summed over the states of the initial irrep and of the tensor."""
        for bra in self._bras:
            yield from _is_unit_vector(bra, self._column(bra), self._row, self._where)

    def orthonormal_rows(self) -> Comparisons:
        """Σ W W′ = δ, summed over the final irreps, their copies and their states."""
        for ket in self._kets:
            yield from _is_unit_vector(ket, self._row(ket), self._column, self._where)

    def _total_q_into(self, end: Uncoupled, total: int) -> Iterator[tuple[Uncoupled, fmpq]]:
        """The terms of ⟨end, total‖Q_1 + Q_2‖state, L⟩, each after its uncoupled state."""
        own, size = self._L, (2 * self._L + 1) * (2 * total + 1)
        for L, i, q in _q_into(self._irrep, end.L, end.i, self._basis):
            if recoupled := six_j(end.L, total, end.rank, own, L, 2):
                sign = (-1) ** (end.L + end.rank + own)
                yield end._replace(L=L, i=i), sign * size * recoupled * q
        for rank, kappa, q in _q_into(self.tensor, end.rank, end.kappa, DRAAYER):
            if recoupled := six_j(end.rank, total, end.L, own, rank, 2):
                sign = (-1) ** (end.L + rank + total)
                yield end._replace(rank=rank, kappa=kappa), sign * size * recoupled * q

    def carried_q(self) -> Comparisons:
        """On a coupled state, Q of the irrep plus Q of the tensor acts as the final irrep's Q."""
        for k in (1, 2):
            total = abs(self._L - k)
            by_tensor = groupby(self._uncoupled_at(total), lambda end: (end.rank, end.kappa))
            for end in (self._tried(list(ends))[0] for _, ends in by_tensor):
                into = list(self._total_q_into(end, total))
                for bra in self._bras:
                    terms = [q * self._w(ket, bra, self._L) for ket, q in into]
                    final = plus(self._irrep, bra.step)
                    for j in self._basis.labels(*final, total):
                        element = Element(self._L, bra.j, j, total - self._L)
                        q = numbers.reduced(*final, element, self._basis).signed_square
                        terms.append(-q * self._w(end, bra._replace(j=j), total))
                    yield not collected(terms), (*self._where, bra, end, total)

    def _pairs(self) -> Iterable[tuple[Element, Coupling]]:
        return (self._arguments(ket, bra, self._L) for ket in self._kets for bra in self._coupled)

    def opposite_steps(self) -> Comparisons:
        """A simple coupling follows from the step that leads back."""
        for element, coupling in self._pairs():
            (L, i, j, k), final = element, plus(self._irrep, coupling.step)
            there = exact.coefficient(self._irrep, element, self._basis, coupling)
            back = exact.coefficient(
                final, Element(L + k, j, i, -k), self._basis, coupling.opposite
            )
            sign = -1 if (sum(coupling.step) + k + coupling.rank) % 2 else 1
            sizes = fmpq(
                dimension(*final) * (2 * L + 1), dimension(*self._irrep) * (2 * self._L + 1)
            )
            agrees = there.signed_square == sign * sizes * back.signed_square
            yield agrees, (*self._where, element, coupling)

    def by_kernel(self) -> Comparisons:
        """The recursion and the kernel give the same simple couplings."""
        for element, coupling in self._pairs():
            L, i, j, k = element
            (found,) = exact.by_recursion(self._irrep, L, k, self._basis, coupling, [i], [j])
            agrees = found == numbers.coupling(*self._irrep, element, self._basis, coupling)
            yield agrees, (*self._where, element, coupling)


def unitary_recoupling(first: Pair, second: Pair, third: Pair, final: Pair) -> Comparisons:
    """U is an orthogonal matrix, between the irreps 12 and 23 with their copies."""
    rows: dict[Any, dict[Any, fmpq]] = defaultdict(dict)
    columns: dict[Any, dict[Any, fmpq]] = defaultdict(dict)
    for left in product_of(first, second):
        for right in product_of(second, third):
            found = recoupling.u_coefficients(first, second, final, third, left, right)
            for rhos, value in found.items():
                row, column = (left, *rhos[:2]), (right, *rhos[2:])
                rows[row][column] = columns[column][row] = value.signed_square
    for lines, others in ((rows, columns), (columns, rows)):
        for own, line in lines.items():
            yield from _is_unit_vector(own, line, others.__getitem__, (first, second, third, final))
