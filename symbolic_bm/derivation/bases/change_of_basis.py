"""The states of any basis, as combinations of the orthogonal y of a banded basis, the carrier.

With |i⟩ = Σ_p c_ip y_p and the carrier's block T y_p = Σ_q M_qp y′_q, an element is

    ⟨j|T|i⟩ = √scale · Σ_{p,q} c′_jq N′_q M_qp c_ip/√(⟨j|j⟩⟨i|i⟩),    where ⟨i|i⟩ = Σ_p c_ip² N_p.

The N are the squared norms of the y, and a prime marks the final states.
"""

from functools import lru_cache

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from symbolic_bm.algebra.polynomials import substitute
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import POSITIVE, VERGADOS, Basis
from symbolic_bm.derivation.bases import elliott
from symbolic_bm.derivation.bases.elliott import Combination, Projected
from symbolic_bm.derivation.operators import banded
from symbolic_bm.derivation.operators.banded import Coordinates
from symbolic_bm.derivation.paper import coefficients, exact_basis
from symbolic_bm.derivation.paper.multiplets import numeric_multiplet
from symbolic_bm.tensors import Coupling, final_irrep


@lru_cache(maxsize=16)
def _weights(lam: int, mu: int, L: int, carrier: Basis) -> list[fmpq]:
    """The squared norms of the y in ascending labels, in units of the first."""
    norms = exact_basis.orthogonal_basis(lam, mu, L, carrier).norms
    ascending = [norms[carrier.alpha(mu, label)] for label in carrier.labels(lam, mu, L)]
    return [norm / ascending[0] for norm in ascending]


def _lowest_along_bm(lam: int, mu: int, L: int) -> Coordinates:
    """Elliott's state of the lowest K, as coordinates along the y of the paper's basis.

    A coordinate is ⟨y|K⟩/N. Q_0 gives each y along the u_α from those of larger α, as in
    `gram_schmidt`, and `elliott` gives the overlap of each u_α with |K⟩.
    """
    multiplet, q0 = numeric_multiplet(lam, mu, L), banded.block(lam, mu, L, 0, POSITIVE, None)
    action, alphas = coefficients.raising(multiplet.beta, 0), multiplet.alphas
    on_u = {}
    for alpha in alphas:
        exponents = multiplet.exponents(alpha)
        below = substitute(action.denominator, exponents)
        on_u[alpha] = {
            alpha + s: substitute(n, exponents) / below for s, n in action.numerators.items()
        }
        on_u[alpha] = {row: entry for row, entry in on_u[alpha].items() if entry}
    steps = (
        (
            q0.rational(p, p),
            q0.rational(p, p + 1) if p + 1 in alphas else fmpq(0),
            q0.rational(p, p - 1),
        )
        for p in alphas[:0:-1]
    )
    ys = elliott.three_term(on_u, {alphas[-1]: fmpq(1)}, steps)[::-1]
    overlaps = {alpha: elliott.overlap_with_lowest(lam, mu, L, alpha) for alpha in alphas}
    return {
        n: sum((overlaps[alpha] * x for alpha, x in y.items()), start=fmpq(0)) / weight
        for n, (y, weight) in enumerate(zip(ys, _weights(lam, mu, L, POSITIVE), strict=True))
    }


@lru_cache(maxsize=16)
def _projected(lam: int, mu: int, L: int, carrier: Basis) -> Projected:
    lowest = {0: fmpq(1)} if carrier.reflected else _lowest_along_bm(lam, mu, L)
    q0 = banded.block(lam, mu, L, 0, carrier, None).columns
    return Projected(lam, mu, L, dict(enumerate(q0)), _weights(lam, mu, L, carrier), lowest)


@lru_cache(maxsize=1024)
def along_carrier(
    lam: int, mu: int, L: int, label: int, basis: Basis, carrier: Basis
) -> Combination:
    """A state of the basis as a combination of the carrier's y, in ascending labels."""
    present = basis.labels(lam, mu, L)
    position = present.index(label)
    if basis.reflected != carrier.reflected or not basis.is_banded(lam, mu, L, 0):
        return _projected(lam, mu, L, carrier).state(position, drops_lowest=basis.rotated)
    unit = fmpz_mat([[basis.state_sign(label, present) * (other == label)] for other in present])
    return Combination(unit, _weights(lam, mu, L, carrier)[position])


def _overlaps_with(vector: Coordinates, weights: list[fmpq]) -> tuple[fmpz_mat, fmpz]:
    """The overlap of each y with the vector, as a row of integers and one denominator."""
    return fmpq_mat([[w * vector.get(n, 0) for n, w in enumerate(weights)]]).numer_denom()


def _along(bra: Combination, overlaps: tuple[fmpz_mat, fmpz], radicand: fmpq) -> Surd:
    """⟨bra|v⟩ √radicand with the bra normalised, where the y have these overlaps with v."""
    row, denominator = overlaps
    return Surd.of(fmpq((row * bra.coordinates)[0, 0], denominator), radicand / bra.squared_norm)


def transformation(lam: int, mu: int, L: int, own: Basis, other: Basis) -> list[list[Surd]]:
    """The matrix ⟨own|other⟩ between the states of two bases at one L, in ascending labels."""
    carrier = VERGADOS if own.reflected and other.reflected else POSITIVE
    lam, mu, _ = carrier.oriented(lam, mu)
    bras, kets = (
        [along_carrier(lam, mu, L, label, basis, carrier) for label in basis.labels(lam, mu, L)]
        for basis in (own, other)
    )
    weights = _weights(lam, mu, L, carrier)
    columns = [(_overlaps_with(ket.vector, weights), 1 / ket.squared_norm) for ket in kets]
    return [[_along(bra, *column) for column in columns] for bra in bras]


@lru_cache(maxsize=128)
def _image(
    lam: int,
    mu: int,
    L: int,
    k: int,
    i: int,
    basis: Basis,
    carrier: Basis,
    coupling: Coupling | None,
) -> tuple[tuple[fmpz_mat, fmpz], fmpq]:
    """The image T|i⟩ of a state, as its overlaps with the final y and a radicand."""
    block = banded.block(lam, mu, L, k, carrier, coupling)
    ket = along_carrier(lam, mu, L, i, basis, carrier)
    image = elliott.image(dict(enumerate(block.columns)), ket.vector)
    weights = _weights(*final_irrep(lam, mu, coupling), L + k, carrier)
    first = (present[0] for present in block.present)
    return _overlaps_with(image, weights), block.radicand(*first) / ket.squared_norm


def element(
    lam: int,
    mu: int,
    at: tuple[int, int, int, int],
    basis: Basis,
    carrier: Basis,
    coupling: Coupling | None,
) -> Surd:
    """The element `at` = (L, i, j, k) in this basis, from the carrier's banded block."""
    L, i, j, k = at
    bra = along_carrier(*final_irrep(lam, mu, coupling), L + k, j, basis, carrier)
    return _along(bra, *_image(lam, mu, L, k, i, basis, carrier, coupling))
