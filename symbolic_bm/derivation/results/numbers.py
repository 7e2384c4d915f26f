"""Exact numbers for one irrep: the same steps on integers, with no closed form."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpz, fmpz_mat

from symbolic_bm.algebra.polynomials import quotient, substitute
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import PUBLISHED, VERGADOS, Basis
from symbolic_bm.derivation.other_bases.elliott import Coordinates, Projected
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.gram_schmidt import Diagonals, Orthogonal, orthogonalise
from symbolic_bm.derivation.paper.matrix_elements import Block, wigner_eckart
from symbolic_bm.derivation.paper.multiplets import numeric_multiplet
from symbolic_bm.derivation.paper.overlaps import base_norm, overlap_row
from symbolic_bm.errors import CheckError


class Element(NamedTuple):
    """⟨j, L+k| … |i, L⟩, in the labels of some basis."""

    L: int
    i: int
    j: int
    k: int


@lru_cache(maxsize=64)
def _overlaps(lam: int, mu: int, L: int, bra: int, basis: Basis, anchor: int) -> dict[int, fmpq]:
    """⟨u_bra|u_α⟩/F(L, n − anchor)."""
    row = overlap_row(numeric_multiplet(lam, mu, L, basis), bra, anchor)
    scale = quotient(row.above, row.below)
    return {alpha: entry * scale for alpha, entry in row.entries.items()}


def overlap(lam: int, mu: int, L: int, bra: int, ket: int) -> int:
    value = _overlaps(lam, mu, L, bra, PUBLISHED, 0)[ket] * base_norm(L, (lam + mu - L) // 2)
    if value.q != 1:
        raise CheckError("an overlap is not an integer")
    return int(value.p)


@lru_cache(maxsize=16)
def orthogonal_basis(lam: int, mu: int, L: int, basis: Basis = PUBLISHED) -> Orthogonal[fmpq]:
    """Step 5 at one L. The norms leave out a factor F, whose digits grow with λ itself."""
    multiplet = numeric_multiplet(lam, mu, L, basis)
    alphas = multiplet.alphas
    action = coefficients.raising(multiplet.beta, 0)
    exponents = [multiplet.exponents(alpha) for alpha in alphas]
    q0 = Diagonals(*([substitute(action.numerator(s), e).p for e in exponents] for s in (-1, 0, 1)))
    # Once λ is reflected, F(L, n − α) has a pole for each α that has dropped out.
    anchor = alphas[-1] * basis.reflected
    row = _overlaps(lam, mu, L, alphas[-1], basis, anchor)
    count = len(basis.labels(lam, mu, L))
    return orthogonalise(alphas, [row[alpha] for alpha in alphas], q0, count, anchor)


@lru_cache(maxsize=32)
def _block(lam: int, mu: int, L: int, k: int, basis: Basis) -> Block[fmpq, fmpq]:
    return Block(
        k,
        numeric_multiplet(lam, mu, L, basis),
        numeric_multiplet(lam, mu, L + k, basis),
        orthogonal_basis(lam, mu, L, basis),
        orthogonal_basis(lam, mu, L + k, basis),
        quotient,
    )


def _banded(lam: int, mu: int, element: Element, basis: Basis) -> tuple[fmpq, fmpq]:
    """(M, radicand) in a tridiagonal basis."""
    L, i, j, k = element
    block = _block(lam, mu, L, k, basis if basis.reflected else PUBLISHED)
    terms, radicand = block.element(basis.alpha(mu, i), basis.alpha(mu, j))
    sign = basis.element_sign(i, basis.labels(lam, mu, L), j, basis.labels(lam, mu, L + k), k)
    return sign * sum(terms, start=fmpq(0)), radicand


@lru_cache(maxsize=32)
def _banded_columns(lam: int, mu: int, L: int, k: int) -> list[Coordinates]:
    """Q_0 y_K, along the y at L + k of Vergados's basis."""
    final = VERGADOS.labels(lam, mu, L + k)
    return [
        {
            row: _banded(lam, mu, Element(L, i, j, k), VERGADOS)[0]
            for row, j in enumerate(final)
            if abs(i - j) <= 2
        }
        for i in VERGADOS.labels(lam, mu, L)
    ]


@lru_cache(maxsize=8)
def _projected(lam: int, mu: int, L: int) -> Projected:
    norms = orthogonal_basis(lam, mu, L, VERGADOS).norms
    ascending_K = [norms[alpha] / norms[max(norms)] for alpha in sorted(norms, reverse=True)]
    return Projected(lam, mu, L, _banded_columns(lam, mu, L, 0), ascending_K)


@lru_cache(maxsize=128)
def _overlaps_with_image(lam: int, mu: int, L: int, k: int, kappa: int) -> tuple[fmpz_mat, fmpz]:
    ket = _projected(lam, mu, L).state(kappa)
    return _projected(lam, mu, L + k).overlaps_with_image(_banded_columns(lam, mu, L, k), ket)


def _rotated(lam: int, mu: int, element: Element) -> Surd:
    """In Draayer's basis, where the block is full."""
    L, i, j, k = element
    ket = _projected(lam, mu, L).state(i)
    bra = _projected(lam, mu, L + k).state(j)
    lowest = Element(L, VERGADOS.labels(lam, mu, L)[0], VERGADOS.labels(lam, mu, L + k)[0], k)
    radicand = _banded(lam, mu, lowest, VERGADOS)[1] / (ket.squared_norm * bra.squared_norm)
    overlaps, denominator = _overlaps_with_image(lam, mu, L, k, i)
    return Surd.of(fmpq((overlaps * bra.coordinates)[0, 0], denominator), radicand)


def q(lam: int, mu: int, element: Element, basis: Basis) -> Surd:
    L, i, j, k = element
    lam, mu, sign = basis.oriented(lam, mu)
    if not basis.may_join(lam, mu, *element):
        return Surd(fmpq(0))
    if not basis.is_banded(lam, mu, L, k):
        value = _rotated(lam, mu, element)
    else:
        if basis.rotated:
            i, j = VERGADOS.labels(lam, mu, L)[i - 1], VERGADOS.labels(lam, mu, L + k)[j - 1]
        value = Surd.of(*_banded(lam, mu, Element(L, i, j, k), basis.tridiagonal))
    return value if sign > 0 else -value


def reduced(lam: int, mu: int, element: Element, basis: Basis) -> Surd:
    L, i, j, k = element
    if k < 0:
        upward = reduced(lam, mu, Element(L + k, j, i, -k), basis)
        return -upward if k % 2 else upward
    if L == 0 and k < 2:  # the triangle rule
        return Surd(fmpq(0))
    return q(lam, mu, element, basis) * Surd(quotient(*wigner_eckart(fmpq(L), k)))


def be2(lam: int, mu: int, element: Element, basis: Basis) -> Surd:
    strength = abs(reduced(lam, mu, element, basis).signed_square) / (2 * element.L + 1)
    return Surd(strength**2)


BY_QUANTITY = {"q": q, "reduced": reduced, "be2": be2}


def elements(
    lam: int, mu: int, L: int, steps: Sequence[int] = (0, 1, 2), basis: Basis = PUBLISHED
) -> Iterator[Element]:
    """Every pair of states that exist, with the initial one at L."""
    for k in steps:
        for i in basis.labels(lam, mu, L):
            for j in basis.labels(lam, mu, L + k):
                yield Element(L, i, j, k)
