"""Step 5 with λ and L as symbols: the polynomials Y_p and Z_p of the Gram minors.

The polynomial overlaps are evaluated on a grid, Gram–Schmidt runs at each point, and Y_p and Z_p
are interpolated. This rests on an observed pattern, which `_confirm` checks on every run:

    N_p = constant · norm_factors(p) · Y_p/Y_{p+1},
    R_p = constant · projection_factors(p) · Z_p/Y_p,

where Y_p and Z_p are even in λ + μ + 2 − p, of degrees 2t(m − t) and 2t(m − t) − 2. Here m is
the number of α values and t = m − p.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from flint import fmpq

from symbolic_bm import labels
from symbolic_bm.algebra.factors import SQUARED_PLANE, Call, Name, Named
from symbolic_bm.algebra.interpolation import interpolate
from symbolic_bm.algebra.polynomials import (
    LAM,
    L,
    Poly,
    along_second,
    coefficient_sign,
    content,
    substitute,
)
from symbolic_bm.algebra.products import ONE, Product, ratio, single
from symbolic_bm.derivation import coefficients, numbers
from symbolic_bm.derivation.domains import Domain
from symbolic_bm.derivation.gram_schmidt import Diagonals, Orthogonal, orthogonalise
from symbolic_bm.derivation.multiplets import Multiplet, symbolic_multiplet
from symbolic_bm.derivation.overlaps import base_norm_ratio, overlap_row
from symbolic_bm.labels import Parity
from symbolic_bm.progress import track


class BrokenPatternError(ArithmeticError):
    """A regularity that the interpolation assumes does not hold."""


@dataclass(frozen=True)
class Minors:
    basis: Orthogonal[Product]
    y: dict[int, Product]
    """Y_p for p = 0…m. The first and the last are 1."""
    shifted: dict[Named, tuple[Domain, Poly]]
    """Where each Y and Z is used, and its form in that domain's own coordinates."""


def _norm_factors(multiplet: Multiplet[Poly], p: int) -> Product:
    K = multiplet.mu - 2 * p
    above, below = base_norm_ratio(L, multiplet.n, 0, -p)
    above += [L + r for r in range(1, K + 1)]
    above += [LAM + 2 + r for r in range(K - (K - multiplet.beta) % 2)]
    return ratio(above, below + [L - r for r in range(K)])


def _projection_factors(multiplet: Multiplet[Poly], p: int) -> Product:
    return ratio([multiplet.n - p + 1, LAM + L + multiplet.mu + 2 + multiplet.beta])


def _degree(multiplet: Multiplet[Poly], p: int) -> int:
    return 2 * p * (len(multiplet.alphas) - p)


def _samples(
    multiplet: Multiplet[Poly], lams: range, Ls: range
) -> Iterator[list[tuple[dict[int, fmpq], dict[int, fmpq]]]]:
    """For each λ, the values of every Y_p and Z_p along L, each up to a constant."""
    alphas = multiplet.alphas
    row = overlap_row(multiplet, alphas[-1])
    action = coefficients.raising(multiplet.beta, 0)
    scales = [ratio(row.above, row.below) / _norm_factors(multiplet, p) for p in alphas]
    # Stepping from one p to the next leaves only a few linear factors to evaluate.
    steps = [a / b for a, b in zip(scales, [*scales[1:], ONE], strict=True)]
    families = [
        [row.entries[alpha] for alpha in alphas],
        [step.numerator().expanded() for step in steps],
        [step.denominator().expanded() for step in steps],
        [_projection_factors(multiplet, p).expanded() for p in alphas],
        *(
            [substitute(action.numerator(s), multiplet.exponents(alpha)) for alpha in alphas]
            for s in (-1, 0, 1)
        ),
    ]
    for index, lam in enumerate(track(lams, f"Gram-Schmidt at mu = {multiplet.mu}")):
        lines = [[along_second(poly, lam) for poly in family] for family in families]
        samples = []
        for point in Ls[: len(Ls) - 2 * index]:
            top_row, above, below, linear, *q0 = ([f(point) for f in line] for line in lines)
            basis = orthogonalise(alphas, top_row, Diagonals(*([a.p for a in d] for d in q0)))
            y, z = {len(alphas): fmpq(1)}, {}
            scale = fmpq(1)
            for p in reversed(alphas):
                scale *= above[p] / below[p]
                y[p] = y[p + 1] * (basis.norms[p] * scale)
                if p:
                    z[p] = y[p] * basis.projections[p] / linear[p]
            samples.append((y, z))
        yield samples


def _interpolated(mu: int, parity: Parity) -> tuple[dict[int, Poly], dict[int, Poly]]:
    multiplet = symbolic_multiplet(mu, parity)
    highest = max(_degree(multiplet, p) for p in multiplet.alphas)
    # Every α exists at every point of this grid.
    Ls = range(mu, mu + 2 * highest + 1, 2)
    first = Ls[-1] + labels.PARITIES.index(parity)
    lams = range(first, first + highest + 1, 2)
    samples = list(_samples(multiplet, lams, Ls))

    def fit(which: int, p: int, degree: int) -> Poly:
        squares = [(lam + _offset(mu, p)) ** 2 for lam in lams]
        values = [
            [sample[which][p] for sample in samples[a][: degree - 2 * a + 1]]
            for a in range(degree // 2 + 1)
        ]
        return interpolate(SQUARED_PLANE, squares, Ls, values)

    y, z = {len(multiplet.alphas): SQUARED_PLANE.constant(1)}, {}
    for p in track(multiplet.alphas, f"Interpolating at mu = {mu}"):
        y[p] = fit(0, p, _degree(multiplet, p))
        if p:
            z[p] = fit(1, p, _degree(multiplet, p) - 2)
    return y, z


def _offset(mu: int, p: int) -> int:
    return mu + 2 - p


def _name(letter: str, mu: int, parity: Parity, p: int) -> Name:
    # Up to μ = 3 there is one p, and the names are the paper's: Y_3 and Ỹ_3.
    return Name(letter, parity == "odd", (mu,) if mu <= 3 else (mu, p))


def _confirm(mu: int, parity: Parity, basis: Orthogonal[Product]) -> None:
    """Hold the closed forms against Gram–Schmidt on integers, off the grid and at band ends."""
    generator = random.Random(mu)
    odd = labels.PARITIES.index(parity)
    points = []
    for _ in range(2):
        far = mu + generator.getrandbits(40)
        points.append((far + 2 * generator.getrandbits(40) + odd, far))
    for d in range(2 + odd, mu + 1, 2):
        lam = mu + generator.randrange(100)
        points.append((lam, lam + d))
    for lam, momentum in points:
        exact = numbers.orthogonal_basis(lam, mu, momentum)
        for closed, values in ((basis.norms, exact.norms), (basis.projections, exact.projections)):
            if any(closed[p].value(lam, momentum) != value for p, value in values.items()):
                raise BrokenPatternError(
                    f"the Gram minors of mu = {mu} are wrong at lambda = {lam}, L = {momentum}"
                )


@cache
def minors(mu: int, parity: Parity) -> Minors:
    multiplet = symbolic_multiplet(mu, parity)
    if not multiplet.alphas:
        return Minors(Orthogonal({}, {}), {}, {})
    y_bodies, z_bodies = _interpolated(mu, parity)
    shifted = {}

    def christened(letter: str, p: int, body: Poly) -> Product:
        constant = content(body)
        if body.is_constant():
            return Product(constant)
        named = Named(_name(letter, mu, parity, p), _offset(mu, p), body / constant)
        # Used where u_p exists, and at the end of the band below it, where n2 = −1.
        domain = Domain(parity, max(mu - 2 * p, 0), mu - 2 * p + 2 - multiplet.beta)
        form = named.at(*domain.coordinates())
        if coefficient_sign(form) != 1 or form(0, 0) == 0:
            raise BrokenPatternError(f"{named.name.identifier} is not plainly positive")
        shifted[named] = domain, form
        return single(Call(named)) * constant

    y = {p: christened("Y", p, body) for p, body in sorted(y_bodies.items())}
    z = {p: christened("Z", p, body) for p, body in z_bodies.items()}
    basis = Orthogonal(
        {p: _norm_factors(multiplet, p) * y[p] / y[p + 1] for p in multiplet.alphas},
        {p: _projection_factors(multiplet, p) * z[p] / y[p] for p in z},
    )
    _confirm(mu, parity, basis)
    return Minors(basis, {p: Product(fmpq(1), value.powers) for p, value in y.items()}, shifted)
