"""Exact numbers for one irrep: the paper's steps on integers, with no closed form.

Where a block is banded, the kernel gives an element as M_ji √(scale · N′_j/N_i). Elsewhere
`change_of_basis` takes it from a basis in which the block is banded.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq

from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import POSITIVE, PUBLISHED, VERGADOS, Basis
from symbolic_bm.derivation import quantities
from symbolic_bm.derivation.bases import change_of_basis
from symbolic_bm.derivation.operators import banded
from symbolic_bm.derivation.paper import exact_basis
from symbolic_bm.derivation.paper.overlaps import base_norm
from symbolic_bm.errors import CheckError
from symbolic_bm.tensors import Coupling, final_irrep


class Element(NamedTuple):
    """The labels of an element ⟨j, L+k| … |i, L⟩, in some basis."""

    L: int
    i: int
    j: int
    k: int


def overlap(lam: int, mu: int, L: int, bra: int, ket: int) -> int:
    """The overlap ⟨u_bra|u_ket⟩ of two of the paper's unnormalised states."""
    row = exact_basis.overlaps(lam, mu, L, bra, PUBLISHED, 0)
    value = row[ket] * base_norm(L, (lam + mu - L) // 2)
    if value.q != 1:
        raise CheckError("an overlap is not an integer")
    return int(value.p)


def _element(lam: int, mu: int, element: Element, basis: Basis, coupling: Coupling | None) -> Surd:
    """An element of Q, or a simple coupling. A reflected basis needs λ ≥ μ in both irreps."""
    L, i, j, k = element
    if not basis.is_banded(lam, mu, L, k, coupling):
        return change_of_basis.element(lam, mu, element, basis, VERGADOS, coupling)
    block = banded.block(lam, mu, L, k, basis.tridiagonal, coupling)
    if basis.rotated:
        i, j = block.present[0][i - 1], block.present[1][j - 1]
    return block.element(i, j)


def q(lam: int, mu: int, element: Element, basis: Basis) -> Surd:
    """The element q = ⟨j, L+k, M=L|Q_0|i, L, M=L⟩, for k ≥ 0."""
    lam, mu, sign = basis.oriented(lam, mu)
    if not basis.may_join(lam, mu, *element):
        return Surd(fmpq(0))
    value = _element(lam, mu, element, basis, None)
    return value if sign > 0 else -value


def coupling(lam: int, mu: int, element: Element, basis: Basis, which: Coupling) -> Surd:
    """The coefficient W of a simple coupling, from the kernel."""
    if which.lowest_L(element.k) > element.L:
        return Surd(fmpq(0))
    final_lam, final_mu = final_irrep(lam, mu, which)
    if not basis.reflected or (lam >= mu and final_lam >= final_mu):
        return _element(lam, mu, element, basis, which)
    if lam < mu and final_lam < final_mu:
        return _element(mu, lam, element, basis, which.conjugate) * Surd(
            fmpq(which.sign_of_conjugation)
        )
    # Across λ = μ the two irreps have different intrinsic states.
    return change_of_basis.element(lam, mu, element, basis, POSITIVE, which)


def reduced(lam: int, mu: int, element: Element, basis: Basis) -> Surd:
    """The reduced element ⟨j, L+k‖Q‖i, L⟩, for k of either sign."""
    L, i, j, k = element
    if k < 0:
        upward = reduced(lam, mu, Element(L + k, j, i, -k), basis)
        return -upward if k % 2 else upward
    if L == 0 and k < 2:  # the triangle rule
        return Surd(fmpq(0))
    return q(lam, mu, element, basis) * Surd(quantities.squared_reduced_over_q(fmpq(L), k))


def be2(lam: int, mu: int, element: Element, basis: Basis) -> Surd:
    """B(E2) from (i, L) to (j, L + k), which is the squared reduced element over 2L + 1."""
    squared = abs(reduced(lam, mu, element, basis).signed_square)
    return Surd(quantities.be2(squared, element.L) ** 2)


BY_QUANTITY = {"q": q, "reduced": reduced, "be2": be2}


def elements(
    lam: int,
    mu: int,
    L: int,
    steps: Sequence[int] = (0, 1, 2),
    basis: Basis = PUBLISHED,
    coupling: Coupling | None = None,
) -> Iterator[Element]:
    """The labels of every pair of states that exist, with the initial one at L."""
    for k in steps:
        final = basis.labels(*final_irrep(lam, mu, coupling), L + k)
        for i in basis.labels(lam, mu, L) if not coupling or coupling.lowest_L(k) <= L else ():
            for j in final:
                yield Element(L, i, j, k)
