"""Step 5 with λ and L as symbols: the polynomials Y_p and Z_p of the Gram minors.

The paper's G_p is the determinant of the overlaps of the u_α with α ≥ p. Gram–Schmidt gives y_p
the squared norm N_p = G_p/G_{p+1}, and R_p is the coefficient of y_p in u_{p−1}. Then

    N_p = constant · norm_factors(p) · Y_p/Y_{p+1},
    R_p = constant · projection_factors(p) · Z_p/Y_p,

so Y_p is G_p without its linear factors. With m values of α, Y_p has degree 2p(m − p), Z_p two
less, and both are even in λ + μ + 2 − p. The second linear factor of R_p and the evenness are not
proved. The degrees and the evenness fix a grid from which both can be interpolated:

1. `_step_5_along_L` runs Gram–Schmidt on the overlaps at each point, and solves for Y_p and Z_p.
2. `_interpolated` turns those values into polynomials.
3. `_confirm` holds the result against Gram–Schmidt off the grid, on every run.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from symbolic_bm import inputs, labels
from symbolic_bm.algebra.factors import SQUARED_PLANE, Call, Name, Named
from symbolic_bm.algebra.interpolation import interpolate
from symbolic_bm.algebra.polynomials import (
    LAM,
    L,
    Poly,
    along_second,
    content,
    substitute,
)
from symbolic_bm.algebra.products import ONE, Product, as_product, ratio
from symbolic_bm.derivation.paper import coefficients, exact_basis
from symbolic_bm.derivation.paper.gram_schmidt import Diagonals, Orthogonal, orthogonalise
from symbolic_bm.derivation.paper.multiplets import Multiplet, symbolic_multiplet
from symbolic_bm.derivation.paper.overlaps import base_norm_ratio, overlap_row
from symbolic_bm.errors import CheckError
from symbolic_bm.labels import Parity
from symbolic_bm.progress import track


class BrokenPatternError(CheckError):
    """A regularity that the interpolation assumes does not hold."""


@dataclass(frozen=True)
class Minors:
    orthogonal: Orthogonal[Product]
    y: dict[int, Product]
    """Y_p for p = 0…m. The first and the last are 1."""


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


def _offset(mu: int, p: int) -> int:
    return mu + 2 - p


class _Ingredients(NamedTuple):
    """What Step 5 needs of one α, as polynomials in λ and L."""

    overlap: Poly
    """⟨u_αmax|u_α⟩, without the factors that are common to that row."""
    q0_down: Poly
    q0_level: Poly
    q0_up: Poly
    scale_above: Poly
    scale_below: Poly
    """scale_α/scale_{α+1}, where Y_α/Y_{α+1} = scale_α · N_α if N_α comes from that row."""
    projection_factors: Poly


class _Sample(NamedTuple):
    """Y_p and Z_p at one point of the grid, each up to a constant."""

    y: dict[int, fmpq]
    z: dict[int, fmpq]


def _ingredients(multiplet: Multiplet[Poly]) -> Iterator[_Ingredients]:
    row = overlap_row(multiplet, multiplet.alphas[-1])
    q0 = coefficients.raising(multiplet.beta, 0)
    scales = [ratio(row.above, row.below) / _norm_factors(multiplet, p) for p in multiplet.alphas]
    for alpha, following in enumerate([*scales[1:], ONE]):
        step = scales[alpha] / following  # which leaves only a few linear factors to evaluate
        down, level, up = (
            substitute(q0.numerator(s), multiplet.exponents(alpha)) for s in (-1, 0, 1)
        )
        yield _Ingredients(
            overlap=row.entries[alpha],
            q0_down=down,
            q0_level=level,
            q0_up=up,
            scale_above=step.numerator().expanded(),
            scale_below=step.denominator().expanded(),
            projection_factors=_projection_factors(multiplet, alpha).expanded(),
        )


def _step_5_along_L(states: Sequence[_Ingredients], lam: int, Ls: range) -> Iterator[_Sample]:
    def at_this_lambda(name: str) -> list[fmpq_poly]:
        return [along_second(getattr(state, name), lam) for state in states]

    alphas = range(len(states))
    overlaps, linear = at_this_lambda("overlap"), at_this_lambda("projection_factors")
    above, below = at_this_lambda("scale_above"), at_this_lambda("scale_below")
    diagonals = [at_this_lambda(name) for name in ("q0_down", "q0_level", "q0_up")]
    for point in Ls:
        q0 = Diagonals(*([entry(point).p for entry in diagonal] for diagonal in diagonals))
        orthogonal = orthogonalise(
            alphas, [overlap(point) for overlap in overlaps], q0, len(alphas)
        )
        sample, scale = _Sample(y={len(alphas): fmpq(1)}, z={}), fmpq(1)
        for p in reversed(alphas):
            scale *= above[p](point) / below[p](point)
            sample.y[p] = sample.y[p + 1] * (orthogonal.norms[p] * scale)  # G_p = N_p G_{p+1}
            if p:
                sample.z[p] = sample.y[p] * orthogonal.projections[p] / linear[p](point)
        yield sample


def _interpolated(mu: int, parity: Parity) -> tuple[dict[int, Poly], dict[int, Poly]]:
    """The Y_p and the Z_p by p, as polynomials in (λ + offset)² and L."""
    multiplet = symbolic_multiplet(mu, parity)
    highest = max(_degree(multiplet, p) for p in multiplet.alphas)
    # Every α exists at every point of this grid. Each further λ stands for two more in the
    # degree, and so needs two fewer L.
    Ls = range(mu, mu + 2 * highest + 1, 2)
    first = Ls[-1] + labels.PARITIES.index(parity)
    lams = range(first, first + highest + 1, 2)
    states = list(_ingredients(multiplet))
    grid = [
        list(_step_5_along_L(states, lam, Ls[: len(Ls) - 2 * number]))
        for number, lam in enumerate(track(lams, f"Gram-Schmidt at mu = {mu}"))
    ]

    def triangle(degree: int) -> list[list[_Sample]]:
        return [grid[number][: degree - 2 * number + 1] for number in range(degree // 2 + 1)]

    y, z = {len(states): SQUARED_PLANE.constant(1)}, {}
    for p in track(multiplet.alphas, f"Interpolating at mu = {mu}"):
        squares, degree = [(lam + _offset(mu, p)) ** 2 for lam in lams], _degree(multiplet, p)
        values = [[sample.y[p] for sample in row] for row in triangle(degree)]
        y[p] = interpolate(SQUARED_PLANE, squares, Ls, values)
        if p:
            values = [[sample.z[p] for sample in row] for row in triangle(degree - 2)]
            z[p] = interpolate(SQUARED_PLANE, squares, Ls, values)
    return y, z


def name(letter: str, mu: int, parity: Parity, label: int) -> Name:
    # Up to μ = 3 there is one p, and the names are the paper's: Y_3 and Ỹ_3.
    return Name(letter, parity == "odd", (mu,) if mu <= 3 else (mu, label))


def _confirm(mu: int, parity: Parity, closed: Orthogonal[Product]) -> None:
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
        exact = exact_basis.orthogonal_basis(lam, mu, momentum)
        for forms, values in ((closed.norms, exact.norms), (closed.projections, exact.projections)):
            if any(forms[p].value(lam, momentum) != value for p, value in values.items()):
                raise BrokenPatternError(
                    f"the Gram minors of mu = {mu} are wrong at lambda = {lam}, L = {momentum}"
                )


@lru_cache(maxsize=2 * (inputs.MAX_MU_GENERATED + 1))  # `generate` comes back to each of these
def minors(mu: int, parity: Parity) -> Minors:
    """The norms N_p and the projections R_p of one μ in closed form, and the Y_p in them."""
    multiplet = symbolic_multiplet(mu, parity)
    if not multiplet.alphas:
        return Minors(Orthogonal({}, {}), {})
    y_bodies, z_bodies = _interpolated(mu, parity)

    def constant_times_name(letter: str, p: int, body: Poly) -> Product:
        constant = content(body)
        if body.is_constant():
            return Product(constant)
        named = Named(name(letter, mu, parity, p), _offset(mu, p), body / constant)
        # Used where u_p exists, and at the end of the band below it, where n2 = −1.
        lowest_L, reach = max(mu - 2 * p, 0), mu - 2 * p + 2 - multiplet.beta
        if not named.is_plainly_positive(lowest_L - reach, lowest_L):
            raise BrokenPatternError(f"{named.name.identifier} is not plainly positive")
        return as_product(Call(named)) * constant

    y = {p: constant_times_name("Y", p, body) for p, body in sorted(y_bodies.items())}
    z = {p: constant_times_name("Z", p, body) for p, body in z_bodies.items()}
    orthogonal = Orthogonal(
        {p: _norm_factors(multiplet, p) * y[p] / y[p + 1] for p in multiplet.alphas},
        {p: _projection_factors(multiplet, p) * z[p] / y[p] for p in z},
    )
    _confirm(mu, parity, orthogonal)
    return Minors(orthogonal, {p: Product(fmpq(1), v.powers) for p, v in y.items()})
