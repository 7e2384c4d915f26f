"""The closed forms of q_ijk and of the reduced matrix elements, with their band-end rows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Literal

from symbolic_bm import labels
from symbolic_bm.algebra.polynomials import L, Poly
from symbolic_bm.algebra.products import Product, ratio
from symbolic_bm.algebra.radicals import Radical, radical
from symbolic_bm.derivation.band_ends import at_band_end
from symbolic_bm.derivation.domains import Domain, existence
from symbolic_bm.derivation.gram_schmidt import Orthogonal
from symbolic_bm.derivation.matrix_elements import Block, wigner_eckart
from symbolic_bm.derivation.minors import minors
from symbolic_bm.derivation.multiplets import symbolic_multiplet
from symbolic_bm.labels import Parity, Phase
from symbolic_bm.progress import track

Quantity = Literal["q", "reduced"]
QUANTITIES: tuple[Quantity, ...] = ("q", "reduced")


@dataclass(frozen=True)
class Key:
    """Which formula: the general one, or the band-end row L = λ + at."""

    mu: int
    parity: Parity
    k: int
    i: int
    j: int
    at: int | None = None

    @property
    def existence(self) -> Domain:
        return existence(self.mu, self.parity, self.i, self.j, self.k)

    @property
    def domain(self) -> Domain:
        if self.at is not None:
            return replace(self.existence, reach=self.at, band_end=True)
        # L + k ≤ λ + 1, where no α has dropped out yet.
        reach = 1 - self.k
        return replace(self.existence, reach=reach - (labels.parity_of(reach) != self.parity))

    def alphas(self, k: int) -> range:
        """The α at L + k, for large λ."""
        if self.at is None:
            return labels.general_alphas(self.mu, labels.shifted_parity(self.parity, k))
        lam = 2 * self.mu + abs(self.at)
        return labels.alphas(lam, self.mu, lam + self.at + k)


@dataclass(frozen=True)
class Formula:
    quantity: Quantity
    phase: Phase
    key: Key
    radical: Radical


@cache
def block(mu: int, parity: Parity, k: int) -> Block[Poly, Product]:
    final = minors(mu, labels.shifted_parity(parity, k)).basis
    return Block(
        k,
        symbolic_multiplet(mu, parity),
        symbolic_multiplet(mu, parity, k),
        minors(mu, parity).basis,
        Orthogonal(
            {p: norm.shifted(k) for p, norm in final.norms.items()},
            {p: projection.shifted(k) for p, projection in final.projections.items()},
        ),
        ratio,
    )


@lru_cache(maxsize=2048)
def general(quantity: Quantity, key: Key) -> Radical:
    """The positive phase, right for every pair of states that exist."""
    terms, radicand = block(key.mu, key.parity, key.k).element(key.i, key.j)
    if quantity == "reduced":
        radicand *= ratio(*wigner_eckart(L, key.k))
    return radical(terms, radicand, key.existence.is_non_negative)


def formula(quantity: Quantity, key: Key, phase: Phase) -> Formula:
    body = general(quantity, replace(key, at=None))
    initial, final = key.alphas(0), key.alphas(key.k)
    if key.at is not None:
        body = at_band_end(body, key.domain, multiplicity=len(initial))
    sign = labels.phase_sign(key.i, initial[-1], phase) * labels.phase_sign(key.j, final[-1], phase)
    return Formula(quantity, phase, key, body.times(sign))


def _pairs(mu: int, parity: Parity, k: int, at: int | None) -> Iterator[Key]:
    row = Key(mu, parity, k, 0, 0, at)
    for i in row.alphas(0):
        yield from (replace(row, i=i, j=j) for j in row.alphas(k) if abs(i - j) <= 1)


def general_keys(mu: int) -> list[Key]:
    return [key for p in labels.PARITIES for k in range(3) for key in _pairs(mu, p, k, None)]


def keys(mu: int) -> list[Key]:
    """By parity and k, with the band-end rows after the general ones."""
    return [
        key
        for parity in labels.PARITIES
        for k in range(3)
        for at in (None, *(d for d in range(2 - k, mu - k + 1) if labels.parity_of(d) == parity))
        for key in _pairs(mu, parity, k, at)
    ]


def table(quantity: Quantity, chosen: list[Key], phase: Phase) -> list[Formula]:
    """The non-zero formulas among those chosen."""
    formulas = (formula(quantity, key, phase) for key in track(chosen, "Formulas"))
    return [item for item in formulas if item.radical]
