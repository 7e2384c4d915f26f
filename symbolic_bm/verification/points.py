"""Checks by exact evaluation at integer points. Each yields one verdict per comparison."""

import random
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from flint import fmpq

from symbolic_bm import inputs, labels
from symbolic_bm.bases import Basis
from symbolic_bm.derivation import keys, numbers
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.derivation.paper import orthonormal
from symbolic_bm.derivation.paper.overlaps import base_norm
from symbolic_bm.labels import Quantity
from symbolic_bm.verification.algebra_of_q import Relations
from symbolic_bm.verification.bosons import BosonIrrep
from symbolic_bm.verification.identities import Comparisons, Table
from symbolic_bm.verification.projection import ElliottIrrep


def _closed(table: Table, basis: Basis, lam: int, mu: int, *element: int) -> list[fmpq]:
    """The element's value x as x·|x|, once from each form of the formula that covers it."""
    L, i, j, k = element
    forms = table.get(keys.covering(lam, mu, L, i, j, k, basis), ())
    return [form.value(lam, L).signed_square for form in forms] or [fmpq(0)]


def boson_overlaps(lam: int, mu: int, irrep: BosonIrrep, closed_too: bool) -> Comparisons:
    """Hold the labels and the overlaps of one irrep against the six bosons."""
    for L in range(lam + mu + 2):
        yield list(irrep.states.get(L, ())) == list(labels.alphas(lam, mu, L)), (lam, mu, L)
    for L in irrep.states:
        for (bra, ket), expected in irrep.overlaps(L).items():
            agrees = numbers.overlap(lam, mu, L, bra, ket) == expected
            if closed_too:
                matrix = orthonormal.overlap_matrix(mu, labels.parity_of(lam - L))
                closed = (matrix.common * matrix.entries[bra, ket]).value(lam, L)
                agrees &= closed * base_norm(L, (lam + mu - L) // 2) == expected
            yield agrees, (lam, mu, L, bra, ket)


def boson_elements(
    lam: int, mu: int, irrep: BosonIrrep, q: Mapping[Basis, Table], bases: Sequence[Basis]
) -> Comparisons:
    """Hold each q against the six bosons: its exact number, and its closed form if it has one."""
    projected = ElliottIrrep(irrep, lam, mu) if any(basis.reflected for basis in bases) else irrep
    for basis in bases:
        source, name = projected if basis.reflected else irrep, basis.phase or basis.name
        table = q.get(basis) if lam >= mu or not basis.reflected else None
        states = {L: source.orthogonal(name, L) for L in irrep.states}
        for L, k in ((L, k) for L in states for k in range(3) if L + k in states):
            expected = irrep.q(L, k, states[L], states[L + k])
            for element in numbers.elements(lam, mu, L, [k], basis):
                found = [numbers.q(lam, mu, element, basis).signed_square]
                found += [] if table is None else _closed(table, basis, lam, mu, *element)
                wanted = expected.get((element.i, element.j))
                yield all(value == wanted for value in found), (lam, mu, element, name)


def sample_points(mu: int) -> list[tuple[int, int]]:
    """Seeded points (λ, L): in the interior, at low L, at λ < μ and on every band-end row."""
    generator = random.Random(f"points {mu}")
    points = []
    for odd in (0, 1):
        L = generator.randrange(mu, inputs.MAX_LAMBDA // 2)
        points.append((L + 2 * generator.randrange(1, inputs.MAX_LAMBDA // 4) + odd, L))
        points += [(2 * generator.randrange(mu, 500) + odd, L) for L in (0, 1, mu // 2)]
        lam = generator.randrange(max(mu, 1))
        points.append((lam, generator.randrange(lam + mu + 1)))
    for d in range(mu + 1):
        lam = generator.randrange(mu, 1000)
        points.append((lam, lam + d))
    return [(lam, L) for lam, L in points if labels.alphas(lam, mu, L)]


def integer_route(mu: int, tables: Mapping[Quantity, Table], basis: Basis) -> Comparisons:
    """Hold the closed forms against the exact numbers, at the sample points."""
    for lam, L in sample_points(mu):
        for element in numbers.elements(lam, mu, L, basis=basis):
            for quantity, table in tables.items() if lam >= mu or basis.phase else ():
                exact = numbers.BY_QUANTITY[quantity](lam, mu, element, basis).signed_square
                found = _closed(table, basis, lam, mu, *element)
                yield all(value == exact for value in found), (quantity, lam, mu, element)


def relations(mu: int, basis: Basis, reduced: Table | None) -> Iterator[Relations]:
    """The relations of SU(3) at three seeded L, on the closed forms or else on exact numbers.

    Two L have every state, one for each parity, so that every general formula is met. The third is
    at a band end.
    """
    generator = random.Random(f"relations {mu}")
    L = mu + 2 + generator.randrange(50)
    lam = L + 6 + generator.randrange(50)
    # Draayer's blocks are full at a band end, and the cubic relation takes three of them.
    end = generator.randrange(max(mu - 12, 0), mu + 1)

    def element(*at: int) -> fmpq:
        if reduced is not None:
            return _closed(reduced, basis, lam, mu, *at)[-1]
        return numbers.reduced(lam, mu, Element(*at), basis).signed_square

    for momentum in (L, L + 1, lam + end):
        tried = list(basis.labels(lam, mu, momentum))
        if mu > inputs.MAX_MU_VERIFIED_FORMULAS:
            tried = generator.sample(tried, min(len(tried), 3))
        yield Relations((lam, mu), momentum, tried, partial(basis.labels, lam, mu), element)
