"""The whole of Steps 4 and 5 in closed form: the overlap matrix, Ā, the Gram minors, A and Ã."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from symbolic_bm import labels
from symbolic_bm.algebra.factors import Call, Factor
from symbolic_bm.algebra.polynomials import Poly, substitute
from symbolic_bm.algebra.products import (
    ONE,
    ZERO,
    Product,
    as_product,
    common_part,
    factored,
    product,
    ratio,
    sum_of,
    unfactored,
)
from symbolic_bm.algebra.radicals import Radical, radical
from symbolic_bm.bases import BY_PHASE
from symbolic_bm.derivation.domains import Domain
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.minors import minors
from symbolic_bm.derivation.paper.multiplets import symbolic_multiplet
from symbolic_bm.derivation.paper.overlaps import base_norm_ratio, overlap_row
from symbolic_bm.labels import Parity, Phase
from symbolic_bm.progress import track

Entries: TypeAlias = dict[tuple[int, int], Product]

_MATRICES_KEPT = 8


@dataclass(frozen=True)
class OverlapMatrix:
    """⟨u_α|u_α′⟩ = F(L, n) · common · entries[α, α′]. The entries are polynomials."""

    mu: int
    parity: Parity
    common: Product
    entries: Entries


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
        while unfactored(arguments[position]).powers.keys() & rest.denominator().powers.keys():
            rest *= unfactored(arguments[position])
            arguments[position] = arguments[position] - step
    return rest, arguments


@lru_cache(maxsize=_MATRICES_KEPT)
def overlap_matrix(mu: int, parity: Parity) -> OverlapMatrix:
    multiplet = symbolic_multiplet(mu, parity)
    entries: Entries = {}
    for bra in track(multiplet.alphas, f"Overlaps at mu = {mu}"):
        row = overlap_row(multiplet, bra)
        scale = ratio(row.above, row.below)
        for ket in range(bra + 1):
            entries[bra, ket] = entries[ket, bra] = scale * factored(row.entries[ket])
    common = common_part(list(entries.values()))
    return OverlapMatrix(mu, parity, common, {at: e / common for at, e in entries.items()})


@lru_cache(maxsize=4)  # those of every lower μ would fill gigabytes
def _raised_by_c3(mu: int, parity: Parity) -> Entries:
    """y_i = Σ_α [i, α] u_α, by recursion in μ: c3 y_p(μ − 1, L − 1) = y_p + e_{p+1} y_{p+1}.

    There is no further term, because c3† takes at most 1 from α. That term gives e_p.
    """
    multiplet, lower_parity = symbolic_multiplet(mu, parity), labels.shifted_parity(parity, -1)
    matrix: Entries = {(i, i): ONE for i in multiplet.alphas}
    if len(multiplet.alphas) < 2:
        return matrix
    lower = {at: entry.shifted(-1) for at, entry in _raised_by_c3(mu - 1, lower_parity).items()}
    norms, lower_norms = (
        minors(mu, parity).orthogonal.norms,
        minors(mu - 1, lower_parity).orthogonal.norms,
    )
    action = coefficients.removing_c3(multiplet.beta)
    for p in track(multiplet.alphas[:0:-1], f"Orthogonal basis at mu = {mu}"):
        above, below = base_norm_ratio(multiplet.L, multiplet.n, -1, 0)
        above.append(substitute(action.numerator(-1), multiplet.exponents(p)))
        below.append(substitute(action.denominator, multiplet.exponents(p)))
        e = ratio(above, below) * lower_norms[p - 1].shifted(-1) / norms[p]
        for alpha in multiplet.alphas[p:]:
            terms = lower.get((p - 1, alpha), ZERO), -e * matrix[p, alpha]
            matrix[p - 1, alpha] = sum_of(terms, unfactored)
    return matrix


@lru_cache(maxsize=_MATRICES_KEPT)
def y_in_u(mu: int, parity: Parity) -> Entries:
    """The coefficients of y_i = Σ_α [i, α] u_α, with no name of a lower μ in them."""

    def own(factor: Factor) -> Product:
        is_own = isinstance(factor, Call) and factor.named.name.subscript[0] == mu
        return as_product(factor) if is_own else factored(factor.poly)

    projections = minors(mu, parity).orthogonal.projections
    return {
        (i, alpha): -projections[alpha] if alpha == i + 1 else entry.mapped(own)
        for (i, alpha), entry in _raised_by_c3(mu, parity).items()
    }


def projection(mu: int, parity: Parity, i: int, alpha: int) -> Product:
    """⟨y_i|u_α⟩/N_i, from the overlaps."""
    overlaps, expansion = overlap_matrix(mu, parity), y_in_u(mu, parity)
    basis = minors(mu, parity).orthogonal
    scale = overlaps.common / basis.norms[i]
    terms = (
        scale * expansion[i, other] * overlaps.entries[other, alpha]
        for other in labels.general_alphas(mu, parity)[i:]
    )
    return sum_of(terms, known=basis.projections[i].calls() if i else ())


@lru_cache(maxsize=_MATRICES_KEPT)
def u_in_y(mu: int, parity: Parity) -> Entries:
    """The coefficients of u_α = Σ_i [i, α] y_i."""
    alphas = labels.general_alphas(mu, parity)
    return {
        (i, alpha): projection(mu, parity, i, alpha) if alpha < i else ONE
        for i in track(alphas, f"Inverse basis at mu = {mu}")
        for alpha in range(i + 1)
    }


def general_domain(mu: int, parity: Parity) -> Domain:
    """The domain μ ≤ L ≤ λ + 1, where every α exists."""
    return Domain(parity, mu, labels.PARITIES.index(parity))


def orthonormalisation(mu: int, parity: Parity, phase: Phase) -> Orthonormalisation:
    overlaps = overlap_matrix(mu, parity)
    alphas = labels.general_alphas(mu, parity)
    size = len(alphas)
    norms = [minors(mu, parity).orthogonal.norms[p] / overlaps.common for p in alphas]
    gram = [product(norms[p:]) for p in range(size + 1)]
    signs = [BY_PHASE[phase].state_sign(i, alphas) for i in alphas]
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
