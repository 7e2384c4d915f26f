"""Which formulas there are, each named by a `Key`. Finding that out needs no derivation.

Stored pickles name this file, so it stays here.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from symbolic_bm import labels
from symbolic_bm.bases import PUBLISHED, Basis
from symbolic_bm.derivation.domains import Domain, existence
from symbolic_bm.labels import Parity, Quantity
from symbolic_bm.tensors import LARGE_LAMBDA, Coupling, Pair, final_irrep, step_of


@dataclass(frozen=True)
class Key:
    """The name of one formula for the element from (i, L) to (j, L + k).

    It is the general formula, unless `at` picks the band-end row L = λ + at, or `L` a fixed L.
    """

    mu: int
    parity: Parity
    k: int
    i: int
    j: int
    at: int | None = None
    basis: Basis = PUBLISHED
    L: int | None = None
    coupling: Coupling | None = None

    @property
    def step(self) -> Pair:
        return step_of(self.coupling)

    @property
    def final_mu(self) -> int:
        return self.mu + self.step[1]

    @property
    def rise(self) -> int:
        """The change in L − λ from the initial state to the final one."""
        return self.k - self.step[0]

    @property
    def existence(self) -> Domain:
        """The (λ, L) at which both states exist, band ends included."""
        return existence(self.mu, self.parity, self.i, self.j, self.k, self.basis, self.coupling)

    @property
    def domain(self) -> Domain:
        """The (λ, L) at which this formula holds."""
        if self.at is not None:
            return self.existence.at_gap(self.at)
        # Both states at or below their λ + 1, where none has dropped out yet.
        reach = 1 - max(self.rise, 0)
        domain = replace(self.existence, reach=reach - (labels.parity_of(reach) != self.parity))
        return domain if self.L is None else domain.at_L(self.L)

    @property
    def upward(self) -> "Key":
        """The key of the element of Q that leads back, from (j, L + k) to (i, L)."""
        at = None if self.at is None else self.at + self.k
        parity = labels.shifted_parity(self.parity, self.k)
        return Key(self.mu, parity, -self.k, self.j, self.i, at, self.basis)

    @property
    def states(self) -> tuple[range, range]:
        """The labels that exist at L and at L + k in this formula's domain, for large λ."""
        far = LARGE_LAMBDA
        L = far + abs(self.at or 0) if self.L is None else self.L
        lam = L + far + labels.PARITIES.index(self.parity) if self.at is None else L - self.at
        final = final_irrep(lam, self.mu, self.coupling)
        return self.basis.labels(lam, self.mu, L), self.basis.labels(*final, L + self.k)


def rows(start: Key, quantity: Quantity) -> Iterator[Key]:
    """A key for each row of the table that `start` is in. A row is the formulas of all i and j.

    The rows come by parity and k, each general one followed by its band-end rows. If `start` has an
    `at` or an `L`, only the rows of that line come.
    """
    for parity in labels.PARITIES:
        for k in start.coupling.ks if start.coupling else labels.STEPS[quantity]:
            row = replace(start, parity=parity, k=k)
            if row.coupling and row.L is not None and row.coupling.lowest_L(k) > row.L:
                continue
            last = min(row.mu, row.final_mu - row.rise)
            ends = range(2 - max(row.rise, 0), last + 1) if start.L is None else ()
            for d in (None, *ends) if start.at is None else (start.at,):
                if d is None or labels.parity_of(d) == parity:
                    yield replace(row, at=d)


def within(row: Key, i: int | None = None, j: int | None = None) -> Iterator[Key]:
    """The keys of one row, for the given i and j or for all.

    A pair of bands too far apart to have an element comes only if both of its labels are given.
    """
    initial, final = row.states
    reach = row.coupling.reach_in_K if row.coupling else 2
    for a in initial if i is None else [i] * (i in initial):
        for b in final if j is None else [j] * (j in final):
            change = row.basis.band(row.final_mu, b) - row.basis.band(row.mu, a)
            if abs(change) <= reach or (i, j) == (a, b):
                yield replace(row, i=a, j=b)


def selected(
    mu: int, basis: Basis = PUBLISHED, quantity: Quantity = "q", coupling: Coupling | None = None
) -> list[Key]:
    """The key of every formula of one μ that may differ from 0."""
    start = Key(mu, "even", 0, 0, 0, basis=basis, coupling=coupling)
    return [key for row in rows(start, quantity) for key in within(row)]


def covering(
    lam: int,
    mu: int,
    L: int,
    i: int,
    j: int,
    k: int,
    basis: Basis,
    coupling: Coupling | None = None,
) -> Key:
    """The key of the formula that has this element in its domain."""
    key = Key(mu, labels.parity_of(lam - L), k, i, j, basis=basis, coupling=coupling)
    return key if L + max(key.rise, 0) <= lam + 1 else replace(key, at=L - lam)
