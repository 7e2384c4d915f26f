"""The whole of Steps 4 and 5 in closed form: the overlap matrix, Ā, the Gram minors, A and Ã."""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from symbolic_bm import labels
from symbolic_bm.algebra.polynomials import Poly
from symbolic_bm.algebra.products import (
    ONE,
    ZERO,
    Product,
    common_part,
    factored,
    product,
    ratio,
    total,
    whole,
)
from symbolic_bm.algebra.radicals import Radical, radical
from symbolic_bm.derivation import formulas
from symbolic_bm.derivation.domains import Domain
from symbolic_bm.derivation.minors import minors
from symbolic_bm.derivation.multiplets import symbolic_multiplet
from symbolic_bm.derivation.overlaps import overlap_row
from symbolic_bm.labels import Parity, Phase
from symbolic_bm.progress import track

Matrix: TypeAlias = dict[tuple[int, int], Product]


@dataclass(frozen=True)
class OverlapMatrix:
    """⟨u_α|u_α′⟩ = F(L, n) · common · entries[α, α′]. The entries are polynomials."""

    mu: int
    parity: Parity
    common: Product
    entries: Matrix


class Entry(NamedTuple):
    """radical · f^(half_powers/2), where f = F(L, n) · common is the overlaps' common factor."""

    radical: Radical
    half_powers: int


@dataclass(frozen=True)
class Orthonormalisation:
    """The results of Step 5. Entries that are zero by triangularity are absent."""

    overlaps: OverlapMatrix
    phase: Phase
    gram_minors: dict[tuple[int], Entry]
    a_bar: dict[tuple[int, int], Entry]
    a: dict[tuple[int, int], Entry]
    a_tilde: dict[tuple[int, int], Entry]

    def entries(self) -> list[tuple[str, tuple[int, ...], Entry]]:
        matrices: dict[str, dict[Any, Entry]] = {
            "G": self.gram_minors,
            "A_bar": self.a_bar,
            "A": self.a,
            "A_tilde": self.a_tilde,
        }
        return [(name, *item) for name, matrix in matrices.items() for item in matrix.items()]


def base_norm_arguments(mu: int, parity: Parity) -> tuple[Poly, Poly, Poly, Poly]:
    """(a, b, c, d) with F(L, n) = a! b!! c!!/d!!."""
    multiplet = symbolic_multiplet(mu, parity)
    n, L = multiplet.n, multiplet.L
    return L, 2 * n, 2 * n + 2 * L + 1, 2 * L + 1


def shortest_common(overlaps: OverlapMatrix) -> tuple[Product, list[Poly]]:
    """F(L, n) · common as a product times a! b!! c!!/d!!, with what cancels cancelled."""
    rest, arguments = overlaps.common, list(base_norm_arguments(overlaps.mu, overlaps.parity))
    for position, step in enumerate((1, 2, 2)):
        while whole(arguments[position]).powers.keys() & rest.denominator().powers.keys():
            rest *= whole(arguments[position])
            arguments[position] = arguments[position] - step
    return rest, arguments


@cache
def overlap_matrix(mu: int, parity: Parity) -> OverlapMatrix:
    multiplet = symbolic_multiplet(mu, parity)
    entries: Matrix = {}
    for bra in track(multiplet.alphas, f"Overlaps at mu = {mu}"):
        row = overlap_row(multiplet, bra)
        scale = ratio(row.above, row.below)
        for ket in range(bra + 1):
            entries[bra, ket] = entries[ket, bra] = scale * factored(row.entries[ket])
    common = common_part(list(entries.values()))
    return OverlapMatrix(mu, parity, common, {at: e / common for at, e in entries.items()})


@cache
def y_in_u(mu: int, parity: Parity) -> Matrix:
    """y_i = Σ_α [i, α] u_α, by the three-term recurrence of `gram_schmidt`."""
    q0 = formulas.block(mu, parity, 0)
    alphas = q0.initial.alphas
    matrix: Matrix = {(i, i): ONE for i in alphas}
    known = [call for r in q0.initial_basis.projections.values() for call in r.calls()]
    for p in track(alphas[:0:-1], f"Orthogonal basis at mu = {mu}"):
        along = {j: total(q0.element(p, j)[0], whole) for j in (p, p + 1) if j in alphas}
        for alpha in alphas[p:]:
            terms = [
                q0.raising(s, alpha - s) * matrix[p, alpha - s]
                for s in (-1, 0, 1)
                if (p, alpha - s) in matrix
            ]
            terms += [-part * matrix.get((j, alpha), ZERO) for j, part in along.items()]
            matrix[p - 1, alpha] = total((t / q0.raising(-1, p) for t in terms), known=known)
    return matrix


def projection(mu: int, parity: Parity, i: int, alpha: int) -> Product:
    """⟨y_i|u_α⟩/N_i, from the overlaps."""
    overlaps, expansion = overlap_matrix(mu, parity), y_in_u(mu, parity)
    basis = minors(mu, parity).basis
    scale = overlaps.common / basis.norms[i]
    terms = (
        scale * expansion[i, other] * overlaps.entries[other, alpha]
        for other in labels.general_alphas(mu, parity)[i:]
    )
    return total(terms, known=basis.projections[i].calls() if i else ())


@cache
def u_in_y(mu: int, parity: Parity) -> Matrix:
    """u_α = Σ_i [i, α] y_i."""
    alphas = labels.general_alphas(mu, parity)
    return {
        (i, alpha): projection(mu, parity, i, alpha) if alpha < i else ONE
        for i in track(alphas, f"Inverse basis at mu = {mu}")
        for alpha in range(i + 1)
    }


def general_domain(mu: int, parity: Parity) -> Domain:
    """μ ≤ L ≤ λ + 1, where every α exists."""
    return Domain(parity, mu, labels.PARITIES.index(parity))


def orthonormalisation(mu: int, parity: Parity, phase: Phase) -> Orthonormalisation:
    overlaps = overlap_matrix(mu, parity)
    alphas = labels.general_alphas(mu, parity)
    size = len(alphas)
    norms = [minors(mu, parity).basis.norms[p] / overlaps.common for p in alphas]
    gram = [product(norms[p:]) for p in range(size + 1)]
    signs = [labels.phase_sign(i, alphas[-1], phase) for i in alphas]
    domain = general_domain(mu, parity)

    def entry(rational: Product, radicand: Product, half_powers: int) -> Entry:
        return Entry(radical([rational], radicand, domain.is_non_negative), half_powers)

    forward = sorted(y_in_u(mu, parity).items())
    return Orthonormalisation(
        overlaps,
        phase,
        gram_minors={(i,): entry(gram[i], ONE, 2 * (size - i)) for i in alphas},
        a_bar={
            (i, alpha): entry(c * gram[i + 1] * signs[i], ONE, 2 * (size - i - 1))
            for (i, alpha), c in forward
        },
        a={(i, alpha): entry(c * signs[i], norms[i] ** -1, -1) for (i, alpha), c in forward},
        a_tilde={
            (i, alpha): entry(c * signs[i], norms[i], 1)
            for (i, alpha), c in u_in_y(mu, parity).items()
        },
    )
