"""The defining relations of SU(3), in reduced form and in exact arithmetic.

This file imports nothing from the package, and holds in any basis and at any μ. It is blind to
the signs of states, and to any other orthogonal change of basis within one L.

Every number x is held as x·|x|, so a product of numbers is the product of what is held.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import product, zip_longest
from math import prod

from flint import fmpq

ReducedElement = Callable[[int, int, int, int], fmpq]
"""A function from (L, i, j, k) to ⟨j, L+k‖Q‖i, L⟩, for k ≥ 0."""


def held(rational: fmpq | int) -> fmpq:
    """x·|x|, which is how the number x is held."""
    return fmpq(rational) * abs(fmpq(rational))


def casimir(lam: int, mu: int) -> int:
    """The eigenvalue of Q·Q + 3L·L in the irrep (λ, μ)."""
    return 4 * (lam**2 + mu**2 + lam * mu + 3 * lam + 3 * mu)


def collected(terms: Iterable[fmpq]) -> list[fmpq]:
    """The terms of a sum, with like roots added up.

    Unlike roots cannot cancel, so the sum is 0 exactly if the list is empty.
    """
    multiples: dict[fmpq, fmpq] = {}
    for term in filter(None, terms):
        for square in multiples:
            ratio = abs(term) / square
            if ratio.p.is_square() and ratio.q.is_square():
                multiples[square] += fmpq(ratio.p.isqrt(), ratio.q.isqrt()) * (1 - 2 * (term < 0))
                break
        else:
            multiples[abs(term)] = fmpq(1 - 2 * (term < 0))
    return [held(multiple) * square for square, multiple in multiples.items() if multiple]


def _factorials(above: Iterable[int], below: Iterable[int]) -> fmpq:
    """Π a!/Π b!, with the large ones cancelled in pairs."""
    pairs = zip_longest(sorted(above, reverse=True), sorted(below, reverse=True), fillvalue=0)
    ratios = (fmpq(prod(range(b + 1, a + 1)), prod(range(a + 1, b + 1))) for a, b in pairs)
    return prod(ratios, start=fmpq(1))


@lru_cache(maxsize=1024)
def six_j(a: int, b: int, c: int, d: int, e: int, f: int) -> fmpq:
    """The 6j symbol {a b c; d e f} as x·|x|, by Racah's formula."""
    triangles = (a, b, c), (a, e, f), (d, b, f), (d, e, c)
    excesses = [sum(triangle) - 2 * side for triangle in triangles for side in triangle]
    if min(excesses) < 0:
        return fmpq(0)
    lows, highs = list(map(sum, triangles)), (a + b + d + e, b + c + e + f, a + c + d + f)
    terms = (
        (-1) ** t * _factorials([t + 1], [*(t - low for low in lows), *(h - t for h in highs)])
        for t in range(max(lows), min(highs) + 1)
    )
    return held(sum(terms, start=fmpq(0))) * _factorials(excesses, [low + 1 for low in lows])


class Relations:
    """The relations of SU(3) on the states of one L of the irrep (λ, μ).

    Each public method checks one relation. It yields whether that holds, and where.
    """

    def __init__(
        self,
        irrep: tuple[int, int],
        L: int,
        tried: Sequence[int],
        states: Callable[[int], Sequence[int]],
        q: ReducedElement,
    ) -> None:
        """`states` gives the labels at any L. The relations are applied to those in `tried`."""
        (self.lam, self.mu), self.L, self._tried, self._states, self._q = irrep, L, tried, states, q
        self._column = cache(self._entries)

    def _entries(self, final: int, initial: int, i: int) -> dict[int, fmpq]:
        """The elements ⟨j final‖Q‖i initial⟩ by j, without the zeros."""
        k, entries = final - initial, {}
        for j in self._states(final) if abs(k) <= 2 <= final + initial else ():
            if value := self._q(initial, i, j, k) if k >= 0 else self._q(final, j, i, -k):
                entries[j] = -value if k == -1 else value
        return entries

    def _coupled(self, J: int, final: int, i: int) -> dict[int, list[fmpq]]:
        """The terms of ⟨j final‖(Q ⊗ Q)^J‖i L⟩, by j."""
        L, terms = self.L, defaultdict(list)
        for middle in range(max(L - 2, 0), L + 3):
            weight = (-1) ** (L + final + J) * (2 * J + 1) * six_j(2, 2, J, L, final, middle)
            for n, first in self._column(middle, L, i).items() if weight else ():
                for j, second in self._column(final, middle, n).items():
                    terms[j].append(weight * first * second)
        return terms

    def _equals(
        self, terms: dict[int, list[fmpq]], final: int, i: int, diagonal: fmpq
    ) -> Iterator[tuple[bool, object]]:
        for j in self._states(final):
            expected = diagonal if (final, j) == (self.L, i) else fmpq(0)
            yield not collected([*terms[j], -expected]), (self.lam, self.mu, self.L, i, final, j)

    def commutator(self) -> Iterator[tuple[bool, object]]:
        """(Q ⊗ Q)^1 = (3√10/2) L, and (Q ⊗ Q)^3 = 0."""
        L = self.L
        for J, size in ((1, fmpq(45, 2) * L * (L + 1) * (2 * L + 1)), (3, fmpq(0))):
            for final, i in product(range(max(L, J - L), L + J + 1), self._tried):
                yield from self._equals(self._coupled(J, final, i), final, i, size)

    def quadratic_casimir(self) -> Iterator[tuple[bool, object]]:
        """√5 (Q ⊗ Q)^0 + 3 L·L = 4(λ² + μ² + λμ + 3λ + 3μ)."""
        L = self.L
        rest = casimir(self.lam, self.mu) - 3 * L * (L + 1)
        for i in self._tried:
            yield from self._equals(self._coupled(0, L, i), L, i, held(rest) * (2 * L + 1) / 5)

    def cubic_casimir(self) -> Iterator[tuple[bool, object]]:
        """−√(7/2) Q·(Q ⊗ Q)^2 − 27 Σ L_a Q_ab L_b = 4(λ − μ)(2λ + μ + 3)(λ + 2μ + 3)."""
        lam, mu, L = self.lam, self.mu, self.L
        value = held(4 * (lam - mu) * (2 * lam + mu + 3) * (lam + 2 * mu + 3))
        lql = fmpq(-81 * L * (L + 1) * (2 * L - 1) * (2 * L + 3), 4 * (2 * L + 1))
        for i in self._tried:
            terms = defaultdict(list, {j: [lql * q] for j, q in self._column(L, L, i).items()})
            for middle in range(max(L - 2, 0), L + 3):
                weight = fmpq(-7 * (-1) ** (L + middle), 2 * (2 * L + 1) ** 2)
                for n, parts in self._coupled(2, middle, i).items():
                    for pair in collected(parts):
                        for j, last in self._column(L, middle, n).items():
                            terms[j].append(weight * pair * last)
            yield from self._equals(terms, L, i, value)
